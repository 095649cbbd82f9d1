package ui

import (
	"fmt"
	"slices"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
)

const (
	tileGap       = 8
	tileMinWidth  = 300
	tileMinHeight = 168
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
}

func newCallsPane(in *input, notice fyne.CanvasObject) *callsPane {
	p := &callsPane{in: in, tiles: map[CallID]*tile{}, total: newLabel("", fontSmall, inkMuted), hint: newElided(4, fontBody, inkMuted)}
	p.grid = container.New(p)
	p.scroll = container.NewVScroll(p.grid)
	p.incoming = newButton(in, "calls:incoming", "", glyphBell, lookAmber, p.showIncoming)
	p.incoming.Hide()
	p.head = atLeast(0, 30, across(8, atLeast(96, 0, across(8, newLabel("CALLS", fontSmallBold, inkMuted), p.total)), notice, p.incoming))

	title := newLabel("No calls", fontTitle, inkText)
	title.align, p.hint.align = fyne.TextAlignCenter, fyne.TextAlignCenter
	p.empty = container.NewCenter(atLeast(440, 0, down(6, newIcon(40, glyphRadio, inkDim), title, p.hint)))
	p.root = down(0, inset(12, 5, p.head), grow(newArea("calls", container.NewStack(p.scroll, p.empty))))
	return p
}

func (p *callsPane) update(calls []Call, hint string, now time.Time) {
	p.hint.setText(hint)
	showIf(p.empty, len(calls) == 0)
	if !slices.EqualFunc(calls, p.grid.Objects, func(c Call, t fyne.CanvasObject) bool { return c.ID == t.(*tile).id }) {
		p.replaceTiles(calls)
	}

	wasRinging, open := len(p.ringing), 0
	p.ringing = p.ringing[:0]
	for _, call := range calls {
		p.tiles[call.ID].update(call, now)
		if call.State == CallIncoming {
			p.ringing = append(p.ringing, p.tiles[call.ID])
		}
		if call.State != CallEnded {
			open++
		}
	}
	if total := fmt.Sprintf("%d open", open); total != p.total.text || len(p.ringing) != wasRinging {
		p.total.setText(total)
		p.incoming.face.set(fmt.Sprintf("%d incoming", len(p.ringing)), glyphBell, lookAmber)
		showIf(p.incoming, len(p.ringing) > 0)
		rearrange(p.head)
	}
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
	p.grid.Resize(p.grid.MinSize().Max(p.scroll.Size()))
	p.Layout(p.grid.Objects, p.grid.Size())
	p.scroll.Offset.Y = min(p.scroll.Offset.Y, p.grid.Size().Height-p.scroll.Size().Height)
	p.scroll.Base.Refresh() // the bars alone; the scroller's own Refresh repaints every tile
}

// showIncoming scrolls to the first call that waits for an answer. The grid never scrolls by itself, which would
// move buttons from under the pointer.
func (p *callsPane) showIncoming() {
	end := p.grid.Size().Height - p.scroll.Size().Height
	p.scroll.ScrollToOffset(fyne.NewPos(0, min(p.ringing[0].Position().Y, end)))
}

func (p *callsPane) shape(tiles int) (columns, rows int) {
	columns = max(int((p.scroll.Size().Width-tileGap)/(tileMinWidth+tileGap)), 1)
	return columns, (tiles + columns - 1) / columns
}

// MinSize is that of the grid's layout.
func (p *callsPane) MinSize(tiles []fyne.CanvasObject) fyne.Size {
	if len(tiles) == 0 {
		return fyne.NewSize(tileMinWidth, 0)
	}
	_, rows := p.shape(len(tiles))
	return fyne.NewSize(tileMinWidth, float32(rows)*(tileMinHeight+tileGap))
}

// Layout fills the grid row by row. Tiles give up height before the grid starts to scroll.
func (p *callsPane) Layout(tiles []fyne.CanvasObject, size fyne.Size) {
	columns, rows := p.shape(len(tiles))
	width := int(size.Width-tileGap)/columns - tileGap
	height := min(max(int(size.Height)/max(rows, 1)-tileGap, tileMinHeight), tileMaxHeight)
	for i, t := range tiles {
		x, y := tileGap+i%columns*(width+tileGap), i/columns*(height+tileGap)
		place(t, fyne.NewPos(float32(x), float32(y)), fyne.NewSize(float32(width), float32(height)))
	}
}
