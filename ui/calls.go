package ui

import (
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"

	"muster/internal/view"
)

const (
	tileGap       = 8
	tileMinWidth  = 356
	tileMaxHeight = 284
	// A compact tile's pitch is its height and the gap below it.
	compactGap                          = 2
	leastPitch, dockedPitch, amplePitch = 33, 38, 56
	warningLine                         = 16
)

// callTile is a call in either of its forms.
type callTile interface {
	fyne.CanvasObject
	update(view.Call, tileFacts)
}

// callsPane is the tiles, in the view's order. They are full while all fit, and compact otherwise. The selected
// call's controls are then docked below them or, if that would take their room, in the foot.
type callsPane struct {
	root, body, empty *fyne.Container
	// pinned holds the emergency calls while grid has to scroll.
	pinned, grid   *fyne.Container
	in             *input
	head           *callsHead
	scroll         *container.Scroll
	hint           *label
	dock, footDock *callDock
	onFootDock     func()

	view     view.Snapshot
	facts    []tileFacts
	tiles    map[view.CallID]callTile
	plan     tilePlan
	height   float32 // of the grid
	selected view.CallID
}

// tilePlan is how the tiles share the pane.
type tilePlan struct {
	// lined says that compact tiles with a warning have a third line.
	compact, docked, scrolls, lined bool
	columns                         int
	pitch                           float32
}

func newCallsPane(in *input) *callsPane {
	p := &callsPane{in: in, hint: newElided(9, fontBody, inkMuted), dock: newCallDock(in), footDock: newCallDock(in)}
	p.head = newCallsHead(in, p.showIncoming, p.showHidden)
	placedByPane := func(fyne.Size) {}
	p.pinned = container.New(arranged{arrange: placedByPane})
	p.grid = container.New(arranged{func() fyne.Size { return fyne.NewSize(0, p.height) }, placedByPane})
	p.scroll = container.NewVScroll(p.grid)
	p.scroll.OnScrolled = func(fyne.Position) { p.countHidden() }
	p.body = container.New(arranged{arrange: p.arrange}, p.pinned, p.scroll, p.dock)

	title := newLabel("No calls", fontTitle, inkText)
	title.align, p.hint.align = fyne.TextAlignCenter, fyne.TextAlignCenter
	p.empty = inset(24, 0, down(6, grow(), newIcon(40, glyphRadio, inkDim), title, p.hint, grow()))
	p.root = down(0, inset(tileGap, 4, down(4, p.head.root, p.head.exposing.root)), grow(newArea("calls", container.New(arranged{arrange: func(size fyne.Size) {
		p.body.Resize(size)
		p.empty.Resize(size)
	}}, p.body, p.empty))))
	p.root = container.NewStack(newBox(0, boxStyle{fill: inkWell}), p.root)
	p.head.exposing.onChange = func() { rearrange(p.root) }
	return p
}

func (p *callsPane) update(v *view.Snapshot) {
	facts := make([]tileFacts, len(v.Calls))
	for i := range v.Calls {
		facts[i] = factsOf(i, v)
	}
	moved := !slices.EqualFunc(facts, p.facts, func(a, b tileFacts) bool {
		return a.id == b.id && a.height() == b.height() && a.urgent() == b.urgent() && a.call == b.call && a.selected == b.selected && a.warned() == b.warned()
	})
	p.view, p.facts = *v, facts
	p.hint.setText(v.Hint)
	showIf(p.empty, len(facts) == 0)
	p.head.update(v)
	if moved {
		p.arrange(p.body.Size())
	} else {
		p.draw()
		p.countHidden()
	}
	if id := selectedCall(v).ID; id != p.selected {
		p.selected = id
		p.reveal(id)
	}
}

func (p *callsPane) draw() {
	for i, f := range p.facts {
		f.lined = p.plan.lined && f.warned()
		p.tiles[f.id].update(p.view.Calls[i], f)
		for _, dock := range []*callDock{p.dock, p.footDock} {
			if f.selected && dock.Visible() {
				dock.update(f)
			}
		}
	}
}

func (p *callsPane) reveal(id view.CallID) {
	if t := p.tiles[id]; t != nil {
		revealIn(p.scroll, t)
		p.countHidden()
	}
}

// hidden returns the live calls that are scrolled out above or below, by enough to cut off their name or state.
func (p *callsPane) hidden() (above, below []view.CallID) {
	for _, f := range p.facts {
		t := p.tiles[f.id]
		if !p.plan.scrolls || t == nil || f.call == view.CallEnded || slices.Contains(p.pinned.Objects, fyne.CanvasObject(t)) {
			continue
		}
		if top, quarter := t.Position().Y-p.scroll.Offset.Y, t.Size().Height/4; top+quarter < 0 {
			above = append(above, f.id)
		} else if top+3*quarter > p.scroll.Size().Height {
			below = append(below, f.id)
		}
	}
	return above, below
}

func (p *callsPane) countHidden() {
	above, below := p.hidden()
	p.head.setHidden(outOfSight{len(above), len(below), p.heardUnseen() != ""})
}

// heardUnseen returns the first hidden call in which someone is talking.
func (p *callsPane) heardUnseen() view.CallID {
	hidden := slices.Concat(p.hidden())
	for _, f := range p.facts {
		if f.floor == view.FloorReceiving && slices.Contains(hidden, f.id) {
			return f.id
		}
	}
	return ""
}

// showHidden scrolls to a hidden talker, or else down a page, or from the last one back to the top.
func (p *callsPane) showHidden() {
	if id := p.heardUnseen(); id != "" {
		p.reveal(id)
		return
	}
	var top float32
	if _, below := p.hidden(); len(below) > 0 {
		top = min(p.tiles[below[0]].Position().Y, p.height-p.scroll.Size().Height)
	}
	p.scroll.ScrollToOffset(fyne.NewPos(0, top))
	p.countHidden()
}

// showIncoming scrolls to the first call that waits for an answer. The grid does not scroll to it unasked, which
// would move buttons from under the pointer.
func (p *callsPane) showIncoming() { p.reveal(firstIncoming(&p.view).ID) }

func findCall(v *view.Snapshot, is func(view.Call) bool) view.Call {
	if i := slices.IndexFunc(v.Calls, is); i >= 0 {
		return v.Calls[i]
	}
	return view.Call{}
}

func selectedCall(v *view.Snapshot) view.Call {
	return findCall(v, func(c view.Call) bool { return c.Selected && c.Open() })
}

func firstIncoming(v *view.Snapshot) view.Call {
	return findCall(v, func(c view.Call) bool { return c.State == view.CallIncoming })
}

func callByID(v *view.Snapshot, id view.CallID) view.Call {
	return findCall(v, func(c view.Call) bool { return c.ID == id })
}
