package ui

import (
	"fmt"
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
)

const (
	tileGap       = 8
	tileMinWidth  = 356
	tileMinHeight = 164
	tileMaxHeight = 258
)

// callsPane is the grid of tiles.
type callsPane struct {
	root, head, grid, empty *fyne.Container
	in                      *input
	scroll                  *container.Scroll
	total, hint             *label
	incoming                *button
	tiles                   map[CallID]*tile
	ringing                 []*tile
	selected                CallID
}

func newCallsPane(in *input) *callsPane {
	p := &callsPane{in: in, tiles: map[CallID]*tile{}, total: newLabel("", fontSmall, inkMuted), hint: newElided(9, fontBody, inkMuted)}
	p.grid = container.New(p)
	p.scroll = container.NewVScroll(p.grid)
	p.incoming = newSmallButton(in, "calls:incoming", "", glyphBell, lookAmber, p.showIncoming)
	p.incoming.Hide()
	p.head = atLeast(0, 22, across(8, newLabel("CALLS", fontSmallBold, inkMuted), grow(p.total), p.incoming))

	title := newLabel("No calls", fontTitle, inkText)
	title.align, p.hint.align = fyne.TextAlignCenter, fyne.TextAlignCenter
	p.empty = container.NewCenter(atLeast(320, 0, down(6, newIcon(40, glyphRadio, inkDim), title, p.hint)))
	p.root = down(0, inset(12, 4, p.head), grow(newArea("calls", container.NewStack(p.scroll, p.empty))))
	return p
}

func (p *callsPane) update(v *View) {
	calls := v.Calls
	p.hint.setText(v.Hint)
	showIf(p.empty, len(calls) == 0)
	revealed := p.newlySelected(calls)
	moved := !slices.EqualFunc(calls, p.grid.Objects, func(c Call, t fyne.CanvasObject) bool { return c.ID == t.(*tile).id })
	if moved {
		p.replaceTiles(calls)
	}

	wasRinging, open := len(p.ringing), 0
	p.ringing = p.ringing[:0]
	for _, call := range calls {
		t := p.tiles[call.ID]
		least, most := t.heights()
		t.update(call, v)
		if l, m := t.heights(); l != least || m != most {
			moved = true
		}
		if call.State == CallIncoming {
			p.ringing = append(p.ringing, t)
		}
		if call.State != CallEnded {
			open++
		}
	}
	if moved {
		p.arrange()
	}
	if t := p.tiles[revealed]; t != nil {
		p.reveal(t)
	}
	if total := fmt.Sprintf("%d open", open); total != p.total.text || len(p.ringing) != wasRinging {
		p.total.setText(total)
		p.incoming.face.set(fmt.Sprintf("%d incoming", len(p.ringing)), glyphBell, lookAmber)
		showIf(p.incoming, len(p.ringing) > 0)
		rearrange(p.head)
	}
}

// newlySelected names a call that has just been placed, or an emergency call that has just become the target.
func (p *callsPane) newlySelected(calls []Call) CallID {
	i := slices.IndexFunc(calls, func(c Call) bool { return c.Selected })
	if i < 0 || calls[i].ID == p.selected {
		return ""
	}
	if p.selected = calls[i].ID; p.tiles[p.selected] != nil && calls[i].Kind != KindEmergency {
		return ""
	}
	return p.selected
}

// reveal scrolls no further than it takes to show a tile.
func (p *callsPane) reveal(t *tile) {
	top := t.Position().Y
	p.scroll.ScrollToOffset(fyne.NewPos(0, min(max(p.scroll.Offset.Y, top+t.Size().Height+tileGap-p.scroll.Size().Height), top)))
}

func (p *callsPane) replaceTiles(calls []Call) {
	tiles := make(map[CallID]*tile, len(calls))
	p.grid.Objects = make([]fyne.CanvasObject, len(calls))
	for i, call := range calls {
		t := p.tiles[call.ID]
		if t == nil {
			t = newTile(p.in, call.ID, p.scroll)
		}
		tiles[call.ID], p.grid.Objects[i] = t, t
	}
	p.tiles = tiles
}

func (p *callsPane) arrange() {
	p.grid.Resize(p.grid.MinSize().Max(p.scroll.Size()))
	p.Layout(p.grid.Objects, p.grid.Size())
	p.scroll.Offset.Y = min(p.scroll.Offset.Y, p.grid.Size().Height-p.scroll.Size().Height)
	p.scroll.Base.Refresh() // the bars alone; the scroller's own Refresh repaints every tile
}

// showIncoming scrolls to the first call that waits for an answer. The grid does not scroll to it unasked, which
// would move buttons from under the pointer.
func (p *callsPane) showIncoming() {
	end := p.grid.Size().Height - p.scroll.Size().Height
	p.scroll.ScrollToOffset(fyne.NewPos(0, min(p.ringing[0].Position().Y, end)))
}

func (p *callsPane) columns() int {
	return max(int((p.scroll.Size().Width-tileGap)/(tileMinWidth+tileGap)), 1)
}

// heights bounds a tile's height. Only a list of participants has a use for more room.
func (t *tile) heights() (least, most float32) {
	if !t.shown.open() {
		return t.least, t.least
	}
	return max(t.least, tileMinHeight), max(t.least, tileMaxHeight)
}

func rowHeights(row []fyne.CanvasObject) (least, most float32) {
	for _, t := range row {
		l, m := t.(*tile).heights()
		least, most = max(least, l), max(most, m)
	}
	return least, most
}

// MinSize is that of the grid's layout.
func (p *callsPane) MinSize(tiles []fyne.CanvasObject) fyne.Size {
	size := fyne.NewSize(tileMinWidth, 0)
	for row := range slices.Chunk(tiles, p.columns()) {
		least, _ := rowHeights(row)
		size.Height += least + tileGap
	}
	return size
}

// Layout fills the grid row by row. Tiles give up height before the grid starts to scroll.
func (p *callsPane) Layout(tiles []fyne.CanvasObject, size fyne.Size) {
	columns, growing := p.columns(), 0
	for row := range slices.Chunk(tiles, columns) {
		if least, most := rowHeights(row); most > least {
			growing++
		}
	}
	width := int(size.Width-tileGap)/columns - tileGap
	spare := float32(max(int(size.Height-p.MinSize(tiles).Height), 0) / max(growing, 1))
	var y float32
	for row := range slices.Chunk(tiles, columns) {
		least, most := rowHeights(row)
		height := min(least+spare, most)
		for i, t := range row {
			place(t, fyne.NewPos(float32(tileGap+i*(width+tileGap)), y), fyne.NewSize(float32(width), height))
		}
		y += height + tileGap
	}
}
