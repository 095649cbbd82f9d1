package ui

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
)

// roster is the left pane: the units, and the new call that is made of those ticked.
type roster struct {
	root                 *fyne.Container
	in                   *input
	search               *searchBox
	list                 *list
	total, empty         *label
	clearSearch, tickAll *button
	newCall              *newCallPanel

	units    []Unit
	ticked   []UnitID
	isTicked map[UnitID]bool
	found    []*Unit
}

func newRoster(in *input) *roster {
	r := &roster{
		in:       in,
		total:    newElided(1, fontSmall, inkMuted),
		empty:    newElided(2, fontBody, inkMuted),
		newCall:  newNewCallPanel(in),
		isTicked: map[UnitID]bool{},
	}
	r.empty.align = fyne.TextAlignCenter
	r.search = newSearchBox(in, func(string) {
		r.filter()
		r.list.ScrollToTop()
	})
	r.list = newList(in, "units", func() int { return len(r.found) }, r.newRow, func(i int, row *unitRow) {
		row.update(*r.found[i], r.isTicked[r.found[i].ID], r.list.hasCursor(i))
	})
	r.list.onEnter = func(i int) { r.toggle(r.found[i].ID) }
	r.clearSearch = newButton(in, "search:clear", "", glyphCross, lookQuiet, func() { r.search.SetText("") })
	r.tickAll = newButton(in, "tick-all", "Tick all shown", glyphNone, lookLink, r.tickFound)

	r.root = onPanel(down(0,
		inset(12, 6, down(4,
			across(8, newLabel("UNITS", fontSmallBold, inkMuted), grow(r.total), r.tickAll),
			across(6, newIcon(16, glyphSearch, inkMuted), grow(r.search), r.clearSearch),
		)),
		grow(inset(4, 2, r.list), inset(12, 0, r.empty)),
		rule(),
		r.newCall,
	))
	r.filter()
	return r
}

func (r *roster) update(units []Unit, ticked []UnitID) {
	if sameSlice(units, r.units) && slices.Equal(ticked, r.ticked) {
		return
	}
	r.units, r.ticked = units, ticked
	clear(r.isTicked)
	for _, id := range ticked {
		r.isTicked[id] = true
	}
	r.newCall.update(units, ticked)
	r.filter()
}

func (r *roster) filter() {
	words := strings.Fields(fold(r.search.Text))
	r.found = r.found[:0]
	for i, unit := range r.units {
		if matches(unit, words) {
			r.found = append(r.found, &r.units[i])
		}
	}

	total, empty := fmt.Sprint(len(r.units)), ""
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
	r.tickAll.offer(slices.ContainsFunc(r.found, func(u *Unit) bool { return !r.isTicked[u.ID] }), lookLink)
	rearrange(r.root)
	r.list.reload()
}

func (r *roster) toggle(id UnitID) { r.in.intents.tick([]UnitID{id}, !r.isTicked[id]) }

func (r *roster) tickFound() {
	ids := make([]UnitID, len(r.found))
	for i, unit := range r.found {
		ids[i] = unit.ID
	}
	r.in.intents.tick(ids, true)
}

func (u Unit) displayName() string { return cmp.Or(u.Name, string(u.ID)) }

type unitRow struct {
	surface
	id             UnitID
	back, checkBox *box
	check, service *icon
	title          *label
	presence       cueView
}

func (r *roster) newRow() *unitRow {
	row := &unitRow{
		back:     newBox(4, boxStyle{}),
		checkBox: newBox(3, boxStyle{}),
		check:    newIcon(16, glyphCheck, inkOnFill),
		service:  newIcon(16, glyphNone, inkMuted),
		title:    newElided(1, fontBody, inkText),
		presence: newCueView(fontSmall),
	}
	row.in, row.onClick = r.in, func() { r.toggle(row.id) }
	row.content = container.NewStack(row.back, inset(8, 5, across(9,
		container.NewCenter(atLeast(16, 16, row.checkBox, row.check)),
		row.service, grow(row.title), atLeast(76, 0, row.presence.root),
	)))
	row.ExtendBaseWidget(row)
	return row
}

func (row *unitRow) update(unit Unit, ticked, cursor bool) {
	row.id, row.name = unit.ID, "unit:"+string(unit.ID)
	back, checkBox := emphasis(false, cursor), boxStyle{edge: inkDim, edgeWidth: 1}
	if ticked {
		back.fill, checkBox = inkTint, boxStyle{fill: inkBlue}
	}
	row.back.set(back)
	row.checkBox.set(checkBox)
	showIf(row.check, ticked)

	text, service := inkText, inkMuted
	if unit.Presence == PresenceOffline || unit.Presence == PresenceStale {
		text, service = inkDim, inkDim
	}
	row.title.set(unit.displayName(), text)
	row.service.set(serviceGlyph(unit.Tags), service)
	presence := presenceCues[unit.Presence]
	row.presence.icon.set(presence.glyph, presence.ink)
	row.presence.word.set(presence.word, service)
	rearrange(row.content)
}
