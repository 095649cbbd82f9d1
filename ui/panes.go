package ui

import (
	"cmp"
	"math"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/driver/desktop"

	"muster/internal/view"
)

// These lengths are at the usual text size. The least widths add up to what fits 1366 pixels at the largest.
const (
	sideWidth, leastSideWidth   = 284, 220
	callsWidth, leastCallsWidth = 373, 310
	leastCentreWidth            = 374
	footHeight                  = 128
	leastMiddleHeight           = 230
	dividerStep                 = 16
	dividerGrip                 = 7
)

// paneSet places the panes under the emergency strip, and the dividers between them.
type paneSet struct {
	root, covered                      *fyne.Container
	in                                 *input
	side, centre, work, calls, foot    fyne.CanvasObject
	sideDivider, callsDivider, footBar *divider
	// wanted is the last view's sizes, given, until a divider is moved.
	given, wanted view.Panes
}

func newPaneSet(in *input, side, centre, calls, foot fyne.CanvasObject) *paneSet {
	p := &paneSet{in: in, side: side, centre: centre, calls: calls, foot: foot}
	p.sideDivider = newDivider(p, "side", side, &p.wanted.Side, fyne.NewDelta(1, 0))
	p.callsDivider = newDivider(p, "calls", calls, &p.wanted.Calls, fyne.NewDelta(-1, 0))
	p.footBar = newDivider(p, "foot", foot, &p.wanted.Foot, fyne.NewDelta(0, -1))
	p.covered = container.New(arranged{arrange: p.arrangeCovered}, side, centre, p.sideDivider)
	p.work = container.NewStack(p.covered, in.sheets.root)
	p.root = container.New(arranged{p.least, p.arrange}, p.work, calls, foot, p.callsDivider, p.footBar)
	return p
}

func (p *paneSet) update(sizes view.Panes) {
	if sizes != p.given {
		p.given, p.wanted = sizes, sizes
		p.rearrange()
	}
}

func (p *paneSet) rearrange() {
	p.arrange(p.root.Size())
	p.arrangeCovered(p.covered.Size())
}

func (p *paneSet) least() fyne.Size {
	return fyne.NewSize(scaled(leastSideWidth+leastCentreWidth+leastCallsWidth), leastMiddleHeight+p.foot.MinSize().Height)
}

// widths gives the side pane and the calls what they want, less their shares of what the map would lack.
func (p *paneSet) widths(total float32) (side, calls float32) {
	leastSide, leastCalls := scaled(leastSideWidth), scaled(leastCallsWidth)
	side = max(scaled(float32(cmp.Or(p.wanted.Side, sideWidth))), leastSide)
	calls = max(scaled(callsWidth), total*0.24)
	if p.wanted.Calls != 0 {
		calls = max(scaled(float32(p.wanted.Calls)), leastCalls)
	}
	lack, spare := side+calls+scaled(leastCentreWidth)-total, side-leastSide+calls-leastCalls
	if lack > 0 && spare > 0 {
		share := min(lack/spare, 1)
		side, calls = side-share*(side-leastSide), calls-share*(calls-leastCalls)
	}
	return float32(int(side)), float32(int(calls))
}

func (p *paneSet) arrange(size fyne.Size) {
	_, calls := p.widths(size.Width)
	foot := max(footHeight, size.Height*0.14)
	if p.wanted.Foot != 0 {
		foot = scaled(float32(p.wanted.Foot))
	}
	foot = float32(int(max(min(foot, size.Height-scaled(leastMiddleHeight)), p.foot.MinSize().Height)))
	x, y := max(size.Width-calls, 1), max(size.Height-foot, 1)
	place(p.foot, fyne.NewPos(0, y), fyne.NewSize(size.Width, foot))
	place(p.work, fyne.Position{}, fyne.NewSize(x-1, y-1))
	place(p.calls, fyne.NewPos(x, 0), fyne.NewSize(calls, y-1))
	place(p.callsDivider, fyne.NewPos(x-1-dividerGrip/2, 0), fyne.NewSize(dividerGrip, y-1))
	place(p.footBar, fyne.NewPos(0, y-1-dividerGrip/2), fyne.NewSize(size.Width, dividerGrip))
}

func (p *paneSet) arrangeCovered(size fyne.Size) {
	side, _ := p.widths(p.root.Size().Width)
	place(p.side, fyne.Position{}, fyne.NewSize(side, size.Height))
	place(p.centre, fyne.NewPos(side+1, 0), fyne.NewSize(max(size.Width-side-1, 0), size.Height))
	place(p.sideDivider, fyne.NewPos(side-dividerGrip/2, 0), fyne.NewSize(dividerGrip, size.Height))
}

// divider is the rule beside a pane. A drag or the arrow keys move it, and Enter puts it back.
type divider struct {
	area
	focusable
	panes *paneSet
	pane  fyne.CanvasObject
	size  *int
	// outward is the way in which the pane grows.
	outward fyne.Delta
	// dragged is the length that the pointer asks for, during a drag.
	dragged  float32
	dragging bool
}

var arrowDeltas = map[fyne.KeyName]fyne.Delta{fyne.KeyLeft: {DX: -1}, fyne.KeyRight: {DX: 1}, fyne.KeyUp: {DY: -1}, fyne.KeyDown: {DY: 1}}

func newDivider(p *paneSet, name string, pane fyne.CanvasObject, size *int, outward fyne.Delta) *divider {
	d := &divider{panes: p, pane: pane, size: size, outward: outward}
	d.focusable = newFocusable(p.in, d, 2)
	line := across(0, grow(), rule(), grow())
	if outward.DX == 0 {
		line = down(0, grow(), rule(), grow())
	}
	d.name, d.content = "divider:"+name, container.NewStack(line, d.ring)
	d.onEnter = func() {
		*size = 0
		p.rearrange()
		d.DragEnd()
	}
	d.onArrow = func(key fyne.KeyName) {
		if step := d.along(arrowDeltas[key]); step != 0 {
			d.resizePane(d.length() + step*scaled(dividerStep))
			d.DragEnd()
		}
	}
	d.ExtendBaseWidget(d)
	return d
}

func (d *divider) along(move fyne.Delta) float32 { return move.DX*d.outward.DX + move.DY*d.outward.DY }

func (d *divider) length() float32 {
	if d.outward.DX == 0 {
		return d.pane.Size().Height
	}
	return d.pane.Size().Width
}

// resizePane keeps no more than the pane could take, so that what is stored is what was seen.
func (d *divider) resizePane(length float32) {
	if d.outward.DX != 0 {
		length = min(length, d.length()+d.panes.centre.Size().Width-scaled(leastCentreWidth))
	}
	unscaled := func(length float32) int { return max(int(math.Round(float64(length/textScale()))), 1) }
	*d.size = unscaled(length)
	d.panes.rearrange()
	*d.size = unscaled(d.length())
}

func (d *divider) Dragged(ev *fyne.DragEvent) {
	if !d.dragging {
		d.dragging, d.dragged = true, d.length()
	}
	d.dragged += d.along(ev.Dragged)
	d.resizePane(d.dragged)
}

func (d *divider) DragEnd() {
	d.dragging = false
	report(d.keys.intents.ResizePanes, d.panes.wanted)
}

func (d *divider) MouseDown(*desktop.MouseEvent) { d.keys.leaveTyping() }
func (d *divider) MouseUp(*desktop.MouseEvent)   {}

func (d *divider) Cursor() desktop.Cursor {
	if d.outward.DX == 0 {
		return desktop.VResizeCursor
	}
	return desktop.HResizeCursor
}
