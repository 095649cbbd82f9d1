package ui

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"

	"muster/internal/view"
)

// sheet is what a page does for its host. Its focusable widgets must pass keys on to [input], as button, entry and
// list do.
type sheet interface {
	title() string
	// body is asked for once. It fills the page, and scrolls if it needs more room than that.
	body() fyne.CanvasObject
	// update comes just before opened, and then with every view until closed.
	update(*view.Snapshot)
	// opened comes once the body is on screen, so it may take the focus.
	opened()
	closed()
}

// sheetHost shows one sheet in place of what it covers. Sheets reach it as in.sheets.
type sheetHost struct {
	in      *input
	root    *area
	covered fyne.CanvasObject
	heading *label
	pages   *fyne.Container
	sheets  map[view.Sheet]sheet
	bodies  map[view.Sheet]*container.Scroll
	current view.Sheet
	// call is the one that sheetCall shows.
	call view.CallID
	view view.Snapshot
	// browser is the file browser that was opened last.
	browser *fileBrowser
	// onChange hears which sheet is now open.
	onChange func(view.Sheet)
}

func newSheetHost(in *input) *sheetHost {
	h := &sheetHost{in: in, heading: newElided(1, fontTitle, inkText), pages: grow(), bodies: map[view.Sheet]*container.Scroll{}}
	closer := newButton(in, "sheet:close", "Close", glyphCross, lookPlain, h.close)
	head := inset(12, 5, across(10, grow(h.heading), newLabel("Esc", fontSmall, inkMuted), closer))
	h.root = newArea("sheet", down(0, head, rule(), h.pages))
	h.root.Hide()
	return h
}

func (h *sheetHost) update(v *view.Snapshot) {
	h.view = *v
	if h.current != view.SheetNone {
		open := h.sheets[h.current]
		open.update(v)
		h.heading.setText(open.title())
	}
}

// takesText reports whether the open sheet has text boxes. A space that misses its box must not transmit.
func (h *sheetHost) takesText() bool {
	return h.current != view.SheetNone && h.current != view.SheetShortcuts
}

func (h *sheetHost) close() { h.open(view.SheetNone) }

// back closes the sheet, or only the file browser that covers its form.
func (h *sheetHost) back() {
	if h.browser != nil && h.browser.root.Visible() {
		h.browser.close()
	} else {
		h.close()
	}
}

func (h *sheetHost) toggle(which view.Sheet) {
	if which == h.current {
		which = view.SheetNone
	}
	h.open(which)
}

func (h *sheetHost) open(which view.Sheet) {
	next, was := h.sheets[which], h.sheets[h.current]
	if which == h.current || next == nil && which != view.SheetNone {
		return
	}
	h.in.leaveTyping() // what has the focus may be about to go out of sight
	h.current = which
	if was != nil {
		was.closed()
	}
	if h.current != which {
		return // closed has opened another
	}
	if next != nil && h.bodies[which] == nil {
		h.bodies[which] = container.NewScroll(next.body())
		h.pages.Objects = append(h.pages.Objects, h.bodies[which])
	}
	for name, body := range h.bodies {
		showIf(body, name == which)
	}
	showIf(h.covered, next == nil)
	showIf(h.root, next != nil)
	report(h.onChange, which)
	if next != nil {
		rearrange(h.root.content)
		snapshot := h.view
		h.update(&snapshot)
		next.opened()
	}
}

// OpenSheet shows a sheet in place of any other. SheetNone closes the one that is open.
func (c *Console) OpenSheet(which view.Sheet) { c.input.sheets.open(which) }
