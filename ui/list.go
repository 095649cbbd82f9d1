package ui

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/driver/desktop"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"
)

// list is widget.List without its selection, which Space would work. It passes the PTT keys on.
type list struct {
	widget.List
	in        *input
	name      string
	rowHeight float32
	focused   bool
	// follow keeps the end in view through a resize.
	follow bool
	// onEnter gives the list a cursor for the arrow keys. Without it they scroll.
	onEnter func(row int)
	cursor  int
	// onClick hears of clicks that miss every row.
	onClick func()
}

func newList[Row fyne.CanvasObject](in *input, name string, length func() int, create func() Row, update func(int, Row)) *list {
	l := &list{in: in, name: name}
	l.HideSeparators = true
	l.Length = length
	l.CreateItem = func() fyne.CanvasObject {
		row := create()
		l.rowHeight = row.MinSize().Height + theme.Padding()
		return row
	}
	l.UpdateItem = func(i int, row fyne.CanvasObject) { update(i, row.(Row)) }
	l.ExtendBaseWidget(l)
	l.MinSize() // builds the scroller, without which widget.List panics when told to scroll
	return l
}

func (l *list) ControlName() string { return l.name }

func (l *list) maxOffset() float32 {
	return max(float32(l.Length())*l.rowHeight-theme.Padding()-l.Size().Height, 0)
}

func (l *list) atEnd() bool {
	return l.Size().Height <= 0 || l.GetScrollOffset() >= l.maxOffset()-l.rowHeight/2
}

// scrollBy reports whether the list could move.
func (l *list) scrollBy(distance float32) bool {
	before := l.GetScrollOffset()
	l.ScrollToOffset(min(max(before+distance, 0), l.maxOffset()))
	return l.GetScrollOffset() != before
}

// reload redraws the rows. widget.List keeps an offset past the end of rows that have become fewer.
func (l *list) reload() {
	l.cursor = max(min(l.cursor, l.Length()-1), 0)
	l.Refresh()
	if l.GetScrollOffset() > l.maxOffset() {
		l.ScrollToBottom()
	}
}

func (l *list) Resize(size fyne.Size) {
	if size == l.Size() {
		return
	}
	follow := l.follow && l.atEnd()
	l.List.Resize(size)
	if follow {
		l.ScrollToBottom()
	}
}

func (l *list) hasCursor(row int) bool { return l.focused && l.cursor == row }

func (l *list) MouseDown(ev *desktop.MouseEvent) { l.in.click(ev, l.onClick) }
func (l *list) MouseUp(*desktop.MouseEvent)      {}
func (l *list) FocusGained()                     { l.focused = true; l.Refresh() }
func (l *list) FocusLost()                       { l.focused = false; l.Refresh() }
func (l *list) KeyUp(key *fyne.KeyEvent)         { l.in.keyUp(key) }

func (l *list) KeyDown(key *fyne.KeyEvent) {
	if isEnter(key) && l.onEnter != nil && l.cursor < l.Length() {
		l.onEnter(l.cursor)
	}
	l.in.keyDown(key)
}

var arrowSteps = map[fyne.KeyName]int{fyne.KeyUp: -1, fyne.KeyDown: 1}

func (l *list) TypedKey(key *fyne.KeyEvent) {
	step, ok := arrowSteps[key.Name]
	switch {
	case !ok:
	case l.onEnter == nil:
		l.scrollBy(float32(step) * l.rowHeight)
	default:
		l.cursor = max(min(l.cursor+step, l.Length()-1), 0)
		l.ScrollTo(l.cursor)
	}
}

// surface is a row or a tile. It acts as the mouse goes down, and keeps the click from a list's own selection.
type surface struct {
	area
	in      *input
	onClick func()
}

func (s *surface) Tapped(*fyne.PointEvent)          {}
func (s *surface) MouseUp(*desktop.MouseEvent)      {}
func (s *surface) MouseDown(ev *desktop.MouseEvent) { s.in.click(ev, s.onClick) }
