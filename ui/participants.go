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
)

func (s ParticipantState) rank() int {
	switch s {
	case ParticipantJoined:
		return rankJoined
	case ParticipantInvited, ParticipantRinging:
		return rankPending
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
}

func newParticipantList(in *input, name string, outer fyne.Scrollable, onClick func()) *participantList {
	p := &participantList{joined: newElided(1, fontSmallBold, inkMuted), problems: newLabel("", fontSmallBold, inkAmber)}
	p.list = newList(in, name, func() int { return len(p.sorted) },
		func() *participantRow { return newParticipantRow(in, onClick) },
		func(i int, row *participantRow) { row.update(p.sorted[i]) })
	p.list.onClick = onClick
	wheel := &wheelRouter{inner: p.list, outer: outer}
	wheel.content = container.NewStack()
	wheel.ExtendBaseWidget(wheel)
	p.root = down(1, inset(0, 1, rule()), across(8, grow(p.joined), p.problems), grow(p.list, wheel))
	return p
}

func (p *participantList) update(participants []Participant) {
	if sameSlice(participants, p.given) || slices.Equal(participants, p.given) {
		return
	}
	p.given = participants
	p.sorted = append(p.sorted[:0], participants...)
	slices.SortStableFunc(p.sorted, func(a, b Participant) int { return cmp.Compare(a.State.rank(), b.State.rank()) })

	var counts [rankJoined + 1]int
	for _, participant := range participants {
		counts[participant.State.rank()]++
	}
	joined, problems := "", ""
	if len(participants) > 0 {
		joined = fmt.Sprintf("joined %d of %d", counts[rankJoined], len(participants))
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
}

func newParticipantRow(in *input, onClick func()) *participantRow {
	row := &participantRow{icon: newIcon(14, glyphNone, inkText), title: newElided(1, fontSmall, inkText), state: newLabel("", fontSmall, inkText)}
	row.in, row.onClick = in, onClick
	row.content = across(6, row.icon, grow(row.title), row.state, atLeast(2, 0))
	row.ExtendBaseWidget(row)
	return row
}

func (row *participantRow) update(p Participant) {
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
