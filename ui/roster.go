package ui

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"fyne.io/fyne/v2"

	"muster/internal/mcptt"
	"muster/internal/view"
)

// roster is the Units tab.
type roster struct {
	root                 *fyne.Container
	ticks                *ticks
	search               *entry
	list                 *list
	total, empty         *label
	clearSearch, tickAll *button

	units []view.Unit
	found []*view.Unit
}

func newRoster(in *input, ticks *ticks) *roster {
	r := &roster{ticks: ticks, total: newElided(1, fontSmall, inkMuted), empty: newElided(2, fontBody, inkMuted)}
	r.empty.align = fyne.TextAlignCenter
	r.search = newEntry(in, "search", "Name, alias, ID, tag or agency", func(string) {
		r.filter()
		r.list.cursor = 0
		r.list.ScrollToTop()
	})
	r.list = newList(in, "units", func() int { return len(r.found) }, func() *pickRow { return newPickRow(ticks) }, r.showUnit)
	r.list.onEnter = func(i int) { ticks.toggle(r.found[i].ID) }
	r.search.onDown = func() { in.canvas.Focus(r.list) }
	r.clearSearch = newButton(in, "search:clear", "", glyphCross, lookQuiet, func() { r.search.SetText("") })
	r.tickAll = newSmallButton(in, "tick-all", "Tick all shown", glyphNone, lookLink, r.tickFound)
	importer := newSmallButton(in, "import", "Import…", glyphNone, lookLink, func() { in.sheets.open(view.SheetImportRoster) })

	r.root = down(0,
		inset(12, 0, down(2,
			across(6, newIcon(16, glyphSearch, inkMuted), grow(r.search), r.clearSearch),
			across(0, grow(r.total), importer, r.tickAll),
		)),
		grow(inset(4, 2, r.list), inset(12, 0, r.empty)),
	)
	r.filter()
	return r
}

func (r *roster) update(units []view.Unit, ticksChanged bool) {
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

	if id, err := mcptt.ParseID(r.search.Text); err == nil && len(r.found) == 0 && strings.Contains(id.Domain(), ".") {
		r.found = append(r.found, &view.Unit{ID: view.UnitID(id), Name: id.User()}) // a partner's user, perhaps, whom no directory lists
	}

	total, empty := count(len(r.units), "unit"), ""
	if len(words) > 0 {
		total = fmt.Sprintf("%d of %d", len(r.found), len(r.units))
	}
	if len(r.units)+len(r.found) == 0 {
		empty = "No units yet"
	} else if len(r.found) == 0 {
		empty = "No unit matches “" + r.search.Text + "”"
	}
	r.total.setText(total)
	r.empty.setText(empty)
	showIf(r.clearSearch, r.search.Text != "")
	r.tickAll.offer(slices.ContainsFunc(r.found, func(u *view.Unit) bool { return !r.ticks.isTicked[u.ID] }), lookLink)
	rearrange(r.root)
	r.list.reload()
}

func (r *roster) tickFound() {
	ids := make([]view.UnitID, len(r.found))
	for i, unit := range r.found {
		ids[i] = unit.ID
	}
	report2(r.ticks.in.intents.Tick, ids, true)
}

func (r *roster) showUnit(i int, row *pickRow) {
	unit := r.found[i]
	state := presenceCues[unit.Presence]
	if unit.Emergency {
		state = cue{joinWords("EMERGENCY", map[view.Presence]string{view.PresenceOffline: "offline"}[unit.Presence]), glyphWarning, inkRed}
	}
	detail := unit.Alias
	if state.word == "" {
		// Nothing is known of its presence, so the line says what is known, and claims neither available nor offline.
		detail = cmp.Or(joinWords(unit.Alias, strings.Join(unit.Tags, ", ")), strings.TrimPrefix(string(unit.ID), "sip:"))
	}
	row.update(pick{
		name: "unit:", id: unit.ID, title: unit.DisplayName(), agency: unit.Agency, glyph: serviceGlyph(unit.Tags), state: state, detail: detail,
		dimmed: !unit.Emergency && state.word != "" && state.ink == inkDim, cursor: r.list.hasCursor(i),
	})
}
