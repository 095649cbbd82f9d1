package ui

import (
	"math"
	"slices"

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
	ring    *box
}

func newList[Row fyne.CanvasObject](in *input, name string, length func() int, create func() Row, update func(int, Row)) *list {
	l := &list{in: in, name: name, ring: newBox(4, boxStyle{})}
	l.HideSeparators = true
	l.Length = length
	l.CreateItem = func() fyne.CanvasObject {
		row := create()
		l.rowHeight = row.MinSize().Height + theme.Padding()
		return row
	}
	l.UpdateItem = func(i int, row fyne.CanvasObject) {
		if styled, ok := row.(interface{ restyle() }); ok {
			styled.restyle()
		}
		update(i, row.(Row))
	}
	l.ExtendBaseWidget(l)
	l.MinSize() // builds the scroller, without which widget.List panics when told to scroll
	return l
}

func (l *list) ControlName() string { return l.name }

func (l *list) CreateRenderer() fyne.WidgetRenderer {
	return ringedRenderer{l.List.CreateRenderer(), l.ring}
}

// ringedRenderer shows the focus on a list that has no cursor to show it.
type ringedRenderer struct {
	fyne.WidgetRenderer
	ring *box
}

func (r ringedRenderer) Objects() []fyne.CanvasObject {
	return append(slices.Clip(r.WidgetRenderer.Objects()), r.ring)
}

func (r ringedRenderer) Layout(size fyne.Size) {
	r.WidgetRenderer.Layout(size)
	r.ring.Resize(size)
}

func (l *list) setFocused(focused bool) {
	l.focused = focused
	l.ring.set(emphasis(false, focused && (l.onEnter == nil || l.Length() == 0)))
	if focused && l.rowHeight > 0 {
		// The cursor starts in sight, wherever the wheel has left the list.
		first := int(math.Ceil(float64(l.GetScrollOffset() / l.rowHeight)))
		last := max(min(int((l.GetScrollOffset()+l.Size().Height+1)/l.rowHeight), l.Length())-1, 0)
		if l.cursor = min(max(l.cursor, first), last); l.follow {
			l.cursor = last
		}
		l.in.reveal(l)
	}
	l.Refresh()
}

func (l *list) maxOffset() float32 {
	return max(float32(l.Length())*l.rowHeight-theme.Padding()-l.Size().Height, 0)
}

func (l *list) atEnd() bool {
	return l.Size().Height <= 0 || l.GetScrollOffset() >= l.maxOffset()-l.rowHeight/2
}

func (l *list) scrollBy(distance float32) {
	l.ScrollToOffset(min(max(l.GetScrollOffset()+distance, 0), l.maxOffset()))
}

// reload redraws the rows. widget.List keeps an offset past the end of rows that have become fewer.
func (l *list) reload() {
	l.cursor = max(min(l.cursor, l.Length()-1), 0)
	l.Refresh()
	if l.GetScrollOffset() > l.maxOffset() {
		l.ScrollToBottom()
	}
}

// Refresh keeps the end in view when the text size changes the rows' height.
func (l *list) Refresh() {
	follow, height := l.follow && l.atEnd(), l.rowHeight
	l.List.Refresh()
	if follow && height != l.rowHeight {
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
func (l *list) FocusGained()                     { l.setFocused(true) }
func (l *list) FocusLost()                       { l.setFocused(false) }
func (l *list) KeyUp(key *fyne.KeyEvent)         { l.in.keyUp(key) }

func (l *list) KeyDown(key *fyne.KeyEvent) {
	if l.in.enters(key, l) && l.onEnter != nil && l.cursor < l.Length() {
		l.onEnter(l.cursor)
	}
	l.in.keyDown(key)
}

func (l *list) TypedKey(key *fyne.KeyEvent) {
	l.in.typedKey(key)
	page := max(int(l.Size().Height/max(l.rowHeight, 1))-1, 1)
	step, ok := map[fyne.KeyName]int{
		fyne.KeyUp: -1, fyne.KeyDown: 1, fyne.KeyPageUp: -page, fyne.KeyPageDown: page, fyne.KeyHome: -l.Length(), fyne.KeyEnd: l.Length(),
	}[key.Name]
	switch {
	case !ok || l.in.modifiers() != 0:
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

func newSurface(in *input, name string, onClick func(), content *fyne.Container) *surface {
	s := &surface{in: in, onClick: onClick}
	s.name, s.content = name, content
	s.ExtendBaseWidget(s)
	return s
}

func (s *surface) Tapped(*fyne.PointEvent)          {}
func (s *surface) MouseUp(*desktop.MouseEvent)      {}
func (s *surface) MouseDown(ev *desktop.MouseEvent) { s.in.click(ev, s.onClick) }
