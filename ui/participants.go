package ui

import (
	"cmp"
	"slices"

	"fyne.io/fyne/v2"

	"muster/internal/view"
)

// The order in which participants are listed.
const (
	rankNotReached = iota
	rankLeft
	rankPending
	rankJoined
	rankLetGo // removed or no longer matching, and so no longer counted
)

func participantRank(s view.ParticipantState) int {
	switch s {
	case view.ParticipantJoined:
		return rankJoined
	case view.ParticipantInvited, view.ParticipantRinging:
		return rankPending
	case view.ParticipantRemoved, view.ParticipantUnmatched:
		return rankLetGo
	case view.ParticipantLeft:
		return rankLeft
	default:
		return rankNotReached
	}
}

// participantList counts a call's participants and lists them in whatever height the tile can spare.
type participantList struct {
	root             *fyne.Container
	joined, problems *label
	list             *list
	given            []view.Participant
	lines            []participantLine
	removal          view.Offer
}

func newParticipantList(in *input, name string, onClick func(), remove func(view.UnitID), add *button) *participantList {
	p := &participantList{joined: newElided(1, fontSmallBold, inkMuted), problems: newLabel("", fontSmallBold, inkAmber)}
	p.list = newList(in, name, func() int { return len(p.lines) },
		func() *participantRow { return newParticipantRow(in, onClick, remove) },
		func(i int, row *participantRow) { row.update(name, p.lines[i], p.removal) })
	p.list.onClick = onClick
	p.root = down(1, inset(0, 1, rule()), atLeast(0, 22, across(8, grow(p.joined), p.problems, add)), grow(p.list))
	return p
}

func (p *participantList) update(call view.Call, f tileFacts) {
	removal := view.Offer{Offered: f.scope == view.ScopeAdHoc, Refusal: refusal(f.denied.Modify, "remove participants")}
	if removal == p.removal && p.joined.text == f.joinedText() && (sameSlice(call.Participants, p.given) || slices.Equal(call.Participants, p.given)) {
		return
	}
	p.given, p.removal = call.Participants, removal
	p.lines = p.lines[:0]
	for _, participant := range p.given {
		if p.lines = append(p.lines, participantLine{participant, false}); participant.Reason != "" {
			p.lines = append(p.lines, participantLine{participant, true})
		}
	}
	slices.SortStableFunc(p.lines, func(a, b participantLine) int { return cmp.Compare(participantRank(a.State), participantRank(b.State)) })
	p.joined.setText(f.joinedText())
	p.problems.setText(f.unreachedText())
	rearrange(p.root)
	p.list.reload()
}

// participantLine is a participant or, below that, the reason, since a list's rows are of one height.
type participantLine struct {
	view.Participant
	isReason bool
}

type participantRow struct {
	surface
	icon                 *icon
	title, agency, state *label
	end                  *fyne.Container
	remove               *button
	id                   view.UnitID
}

func newParticipantRow(in *input, onClick func(), remove func(view.UnitID)) *participantRow {
	row := &participantRow{icon: newIcon(14, glyphNone, inkText), title: newElided(1, fontSmall, inkText), state: newLabel("", fontSmall, inkText)}
	row.in, row.onClick = in, onClick
	row.remove = newSmallButton(in, "", "", glyphCross, lookQuiet, func() { remove(row.id) })
	row.remove.face.root.Layout = fillLayout{}
	row.agency = newLabel("", fontSmall, inkMuted)
	row.end = across(6, row.agency, row.state, atLeast(28, 0, row.remove))
	row.content = across(6, atLeast(14, 0, row.icon), grow(row.title), row.end, atLeast(2, 0))
	row.ExtendBaseWidget(row)
	return row
}

func (row *participantRow) update(list string, p participantLine, removal view.Offer) {
	row.id, row.remove.name, row.remove.tip = p.ID, list+":remove:"+string(p.ID), "Remove "+p.Name+" from the call"
	row.remove.present(removal.While(!p.isReason && p.ID != "" && (participantRank(p.State) == rankPending || p.State == view.ParticipantJoined)), lookQuiet)
	state := participantCues[p.State]
	row.icon.set(state.glyph, state.ink)
	row.title.set(p.Name, inkText)
	if p.isReason {
		row.title.set(p.Reason, inkAmber)
	}
	row.agency.setText(shorten(p.Agency, 16) + " ·")
	showIf(row.agency, p.Agency != "")
	showIf(row.icon, !p.isReason)
	showIf(row.end, !p.isReason)
	if p.State == view.ParticipantJoined {
		state.ink = inkMuted // the usual case should not draw the eye
	}
	row.state.set(state.word, state.ink)
	rearrange(row.content)
}
