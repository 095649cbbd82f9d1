package ui

import (
	"cmp"
	"fmt"
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
)

// The order in which participants are listed.
const (
	rankNotReached = iota
	rankLeft
	rankPending
	rankJoined
	rankLetGo // removed or no longer matching, and so no longer counted
)

func (s ParticipantState) rank() int {
	switch s {
	case ParticipantJoined:
		return rankJoined
	case ParticipantInvited, ParticipantRinging:
		return rankPending
	case ParticipantRemoved, ParticipantUnmatched:
		return rankLetGo
	case ParticipantLeft:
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
	given, sorted    []Participant
	// refusal is why nobody can be removed, if so.
	refusal string
}

func newParticipantList(in *input, name string, outer fyne.Scrollable, onClick func(), remove func(UnitID), add *button) *participantList {
	p := &participantList{joined: newElided(1, fontSmallBold, inkMuted), problems: newLabel("", fontSmallBold, inkAmber)}
	p.list = newList(in, name, func() int { return len(p.sorted) },
		func() *participantRow { return newParticipantRow(in, onClick, remove) },
		func(i int, row *participantRow) { row.update(name, p.sorted[i], p.refusal) })
	p.list.onClick = onClick
	wheel := &wheelRouter{inner: p.list, outer: outer}
	wheel.content = container.NewStack()
	wheel.ExtendBaseWidget(wheel)
	p.root = down(1, inset(0, 1, rule()), atLeast(0, 22, across(8, grow(p.joined), p.problems, add)), grow(p.list, wheel))
	return p
}

func (p *participantList) update(participants []Participant, refusal string) {
	if refusal == p.refusal && (sameSlice(participants, p.given) || slices.Equal(participants, p.given)) {
		return
	}
	p.given, p.refusal = participants, refusal
	p.sorted = append(p.sorted[:0], participants...)
	slices.SortStableFunc(p.sorted, func(a, b Participant) int { return cmp.Compare(a.State.rank(), b.State.rank()) })

	var counts [rankLetGo + 1]int
	for _, participant := range participants {
		counts[participant.State.rank()]++
	}
	joined, problems := "", ""
	if len(participants) > 0 {
		joined = fmt.Sprintf("joined %d of %d", counts[rankJoined], len(participants)-counts[rankLetGo])
	}
	if n := counts[rankNotReached]; n > 0 {
		problems = fmt.Sprintf("%d missing", n)
	}
	p.joined.setText(joined)
	p.problems.setText(problems)
	rearrange(p.root)
	p.list.reload()
}

type participantRow struct {
	surface
	icon         *icon
	title, state *label
	remove       *button
	id           UnitID
}

func newParticipantRow(in *input, onClick func(), remove func(UnitID)) *participantRow {
	row := &participantRow{icon: newIcon(14, glyphNone, inkText), title: newElided(1, fontSmall, inkText), state: newLabel("", fontSmall, inkText)}
	row.in, row.onClick = in, onClick
	row.remove = newSmallButton(in, "", "", glyphCross, lookQuiet, func() { remove(row.id) })
	row.remove.face.root.Layout = fillLayout{}
	row.content = across(6, row.icon, grow(row.title), row.state, atLeast(28, 0, row.remove), atLeast(2, 0))
	row.ExtendBaseWidget(row)
	return row
}

func (row *participantRow) update(list string, p Participant, refusal string) {
	row.id, row.remove.name, row.remove.tip = p.ID, list+":remove:"+string(p.ID), "Remove "+p.Name+" from the call"
	row.remove.allow(refusal, lookQuiet)
	showIf(row.remove, p.ID != "" && (p.State.rank() == rankPending || p.State == ParticipantJoined))
	state := participantCues[p.State]
	row.icon.set(state.glyph, state.ink)
	row.title.setText(p.Name)
	if p.State == ParticipantJoined {
		state.ink = inkMuted // the usual case should not draw the eye
	}
	row.state.set(state.word, state.ink)
	rearrange(row.content)
}

// wheelRouter lies over a list inside a scroller, and gives the scroller the wheel once the list can go no further.
// Fyne would give it to the list alone, even one with nothing to scroll.
type wheelRouter struct {
	area
	inner *list
	outer fyne.Scrollable
}

func (w *wheelRouter) Scrolled(ev *fyne.ScrollEvent) {
	if !w.inner.scrollBy(-ev.Scrolled.DY) {
		w.outer.Scrolled(ev)
	}
}
