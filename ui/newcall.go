package ui

import (
	"fmt"
	"slices"
	"strings"
)

// maxNamed is how many ticked units are named before the rest are counted.
const maxNamed = 5

// newCallPanel names the ticked units and calls them.
type newCallPanel struct {
	area
	ticked         []UnitID
	summary, names *label
	clear, call    *button
}

func newNewCallPanel(in *input) *newCallPanel {
	p := &newCallPanel{summary: newElided(1, fontSmall, inkMuted), names: newElided(2, fontBody, inkText)}
	p.clear = newButton(in, "clear-ticks", "Clear", glyphNone, lookPlain, func() { in.intents.tick(slices.Clone(p.ticked), false) })
	p.call = newButton(in, "call", "Call", glyphNone, lookPlain, func() { report(in.intents.Call, slices.Clone(p.ticked)) })
	p.name, p.content = "new-call", inset(12, 10, down(4,
		across(8, newLabel("NEW CALL", fontSmallBold, inkMuted), grow(p.summary)),
		p.names,
		atLeast(0, 32, across(6, grow(p.call), atLeast(72, 0, p.clear))),
	))
	p.ExtendBaseWidget(p)
	p.update(nil, nil)
	return p
}

func (p *newCallPanel) update(units []Unit, ticked []UnitID) {
	p.ticked = ticked
	if len(ticked) == 0 {
		p.summary.setText("")
		p.names.set("Tick the units to call.", inkMuted)
		p.call.face.text.setText("Call")
	} else {
		summary, names := describeTicked(units, ticked)
		p.summary.setText(summary)
		p.names.set(names, inkText)
		p.call.face.text.setText("Call " + count(len(ticked), "unit"))
	}
	p.call.offer(len(ticked) > 0, filled(inkBlue))
	p.clear.offer(len(ticked) > 0, lookPlain)
	rearrange(p.content)
}

func describeTicked(units []Unit, ticked []UnitID) (summary, names string) {
	byID := make(map[UnitID]*Unit, len(units))
	for i := range units {
		byID[units[i].ID] = &units[i]
	}
	var named []string
	offline := 0
	for _, id := range ticked {
		unit := byID[id]
		if unit == nil {
			unit = &Unit{ID: id}
		}
		if unit.Presence == PresenceOffline {
			offline++
		}
		if len(named) < maxNamed {
			named = append(named, unit.displayName())
		}
	}

	summary, names = fmt.Sprintf("%d ticked", len(ticked)), strings.Join(named, ", ")
	if offline > 0 {
		summary += fmt.Sprintf(" · %d offline", offline)
	}
	if more := len(ticked) - len(named); more > 0 {
		names += fmt.Sprintf(" and %d more", more)
	}
	return summary, names
}
