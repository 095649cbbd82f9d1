package ui

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
)

// roster is the Units tab.
type roster struct {
	root                 *fyne.Container
	ticks                *ticks
	search               *entry
	list                 *list
	total, empty         *label
	clearSearch, tickAll *button

	units []Unit
	found []*Unit
}

func newRoster(in *input, ticks *ticks) *roster {
	r := &roster{ticks: ticks, total: newElided(1, fontSmall, inkMuted), empty: newElided(2, fontBody, inkMuted)}
	r.empty.align = fyne.TextAlignCenter
	r.search = newEntry(in, "search", "Search name, alias, ID or tag", func(string) {
		r.filter()
		r.list.ScrollToTop()
	})
	r.list = newList(in, "units", func() int { return len(r.found) }, func() *pickRow { return newPickRow(ticks) }, r.showUnit)
	r.list.onEnter = func(i int) { ticks.toggle(r.found[i].ID) }
	r.clearSearch = newButton(in, "search:clear", "", glyphCross, lookQuiet, func() { r.search.SetText("") })
	r.tickAll = newSmallButton(in, "tick-all", "Tick all shown", glyphNone, lookLink, r.tickFound)

	r.root = down(0,
		inset(12, 0, down(2,
			across(6, newIcon(16, glyphSearch, inkMuted), grow(r.search), r.clearSearch),
			across(8, grow(r.total), r.tickAll),
		)),
		grow(inset(4, 2, r.list), inset(12, 0, r.empty)),
	)
	r.filter()
	return r
}

func (r *roster) update(units []Unit, ticksChanged bool) {
	if ticksChanged || !sameSlice(units, r.units) {
		r.units = units
		r.filter()
	}
}

func (r *roster) filter() {
	words := strings.Fields(fold(r.search.Text))
	r.found = r.found[:0]
	for i, unit := range r.units {
		if matches(unit, words) {
			r.found = append(r.found, &r.units[i])
		}
	}

	total, empty := count(len(r.units), "unit"), ""
	if len(words) > 0 {
		total = fmt.Sprintf("%d of %d", len(r.found), len(r.units))
	}
	if len(r.units) == 0 {
		empty = "No units yet"
	} else if len(r.found) == 0 {
		empty = "No unit matches “" + r.search.Text + "”"
	}
	r.total.setText(total)
	r.empty.setText(empty)
	showIf(r.clearSearch, r.search.Text != "")
	r.tickAll.offer(slices.ContainsFunc(r.found, func(u *Unit) bool { return !r.ticks.isTicked[u.ID] }), lookLink)
	rearrange(r.root)
	r.list.reload()
}

func (r *roster) tickFound() {
	ids := make([]UnitID, len(r.found))
	for i, unit := range r.found {
		ids[i] = unit.ID
	}
	report2(r.ticks.in.intents.Tick, ids, true)
}

func (u Unit) displayName() string { return cmp.Or(u.Name, string(u.ID)) }

func (r *roster) showUnit(i int, row *pickRow) {
	unit := r.found[i]
	state := presenceCues[unit.Presence]
	if unit.Emergency {
		state = cue{"EMERGENCY", glyphWarning, inkRed}
	}
	row.update(pick{
		name: "unit:", id: unit.ID, title: unit.displayName(), glyph: serviceGlyph(unit.Tags), state: state, detail: unit.Alias,
		dimmed: !unit.Emergency && (unit.Presence == PresenceOffline || unit.Presence == PresenceStale), cursor: r.list.hasCursor(i),
	})
}
