package ui

import (
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"

	"muster/internal/view"
)

// planFor chooses the roomiest form in which every call shows. The pitch is that of a pane already well filled, so
// that tiles stay where they are as calls are added.
func (p *callsPane) planFor(size fyne.Size) tilePlan {
	plan := tilePlan{columns: max(int((size.Width-tileGap)/(scaled(tileMinWidth)+tileGap)), 1)}
	if size.Width >= scaled(tileMinWidth) && p.fullHeight(plan.columns) <= size.Height {
		return plan
	}
	plan.compact = true
	rows, room := float32((len(p.facts)+plan.columns-1)/plan.columns), size.Height
	least, filled := scaled(leastPitch), float32(12)
	if left := room - p.dock.MinSize().Height - tileGap; rows*scaled(dockedPitch) <= left {
		plan.docked, room, least, filled = true, left, scaled(dockedPitch), 9
	}
	plan.pitch = min(max(float32(int(room/max(rows, filled))), least), scaled(amplePitch))
	plan.scrolls = rows*plan.pitch > room
	needed := rows * plan.pitch
	for row := range slices.Chunk(p.facts, plan.columns) {
		if slices.ContainsFunc(row, tileFacts.warned) {
			needed += scaled(warningLine)
		}
	}
	plan.lined = needed <= room
	return plan
}

// rowHeight is what a row of full tiles needs, and whether it has a use for more: only a list of participants does.
func rowHeight(row []tileFacts) (least float32, stretches bool) {
	for _, f := range row {
		least, stretches = max(least, scaled(f.height())), stretches || f.open()
	}
	return least, stretches
}

func (p *callsPane) fullHeight(columns int) (height float32) {
	for row := range slices.Chunk(p.facts, columns) {
		least, _ := rowHeight(row)
		height += least + tileGap
	}
	return height
}

func (p *callsPane) arrange(size fyne.Size) {
	plan := p.planFor(size)
	tiles := make(map[view.CallID]callTile, len(p.facts))
	var pinned, rest, ended []fyne.CanvasObject
	maxPinned := int(size.Height/max(plan.pitch, 1)-1) * plan.columns
	for _, f := range p.facts {
		t := p.tiles[f.id]
		switch {
		case t != nil && plan.compact == p.plan.compact:
		case plan.compact:
			t = newCompactTile(p.in, f.id)
		default:
			t = newTile(p.in, f.id)
		}
		switch tiles[f.id] = t; {
		case plan.scrolls && f.urgent() && len(pinned) < maxPinned:
			pinned = append(pinned, t)
		case plan.scrolls && f.call == view.CallEnded: // it must not push a live call out of sight
			ended = append(ended, t)
		default:
			rest = append(rest, t)
		}
	}
	rest = append(rest, ended...)
	p.plan, p.tiles, p.pinned.Objects, p.grid.Objects = plan, tiles, pinned, rest

	hasSelected := slices.ContainsFunc(p.facts, func(f tileFacts) bool { return f.selected })
	showIf(p.dock, plan.docked && hasSelected)
	if inFoot := plan.compact && !plan.docked && hasSelected; inFoot != p.footDock.Visible() {
		showIf(p.footDock, inFoot)
		signal(p.onFootDock)
	}
	p.draw()

	top, bottom := p.placeCompact(pinned, size.Width), size.Height
	if plan.compact {
		p.height = p.placeCompact(rest, size.Width)
	} else {
		p.height = p.placeFull(size)
	}
	if plan.docked {
		height := p.dock.MinSize().Height
		bottom -= height + tileGap
		place(p.dock, fyne.NewPos(tileGap, bottom+tileGap/2), fyne.NewSize(size.Width-2*tileGap, height))
	}
	p.pinned.Resize(fyne.NewSize(size.Width, top))
	place(p.scroll, fyne.NewPos(0, top), fyne.NewSize(size.Width, bottom-top))
	p.grid.Resize(fyne.NewSize(size.Width, max(p.height, bottom-top)))
	p.scroll.Offset.Y = max(min(p.scroll.Offset.Y, p.height-(bottom-top)), 0)
	p.scroll.Base.Refresh() // the bars alone; the scroller's own Refresh repaints every tile
	canvas.Refresh(p.body)
	p.countHidden()
}

func (p *callsPane) placeRow(row []fyne.CanvasObject, paneWidth, y, height float32) {
	width := max(int(paneWidth-tileGap)/p.plan.columns-tileGap, 0)
	for i, t := range row {
		place(t, fyne.NewPos(float32(tileGap+i*(width+tileGap)), y), fyne.NewSize(float32(width), height))
	}
}

func (p *callsPane) placeCompact(tiles []fyne.CanvasObject, width float32) (y float32) {
	gap := float32(compactGap)
	if p.plan.pitch >= scaled(dockedPitch+6) {
		gap *= 2
	}
	lined := func(t fyne.CanvasObject) bool {
		compact, ok := t.(*compactTile)
		return ok && compact.third.Visible()
	}
	for row := range slices.Chunk(tiles, p.plan.columns) {
		pitch := p.plan.pitch
		if slices.ContainsFunc(row, lined) {
			pitch += scaled(warningLine)
		}
		p.placeRow(row, width, y, pitch-gap)
		y += pitch
	}
	return y
}

func (p *callsPane) placeFull(size fyne.Size) (y float32) {
	columns, stretching := p.plan.columns, 0
	for row := range slices.Chunk(p.facts, columns) {
		if _, stretches := rowHeight(row); stretches {
			stretching++
		}
	}
	spare := float32(int(size.Height-p.fullHeight(columns)) / max(stretching, 1))
	for i := 0; i < len(p.facts); i += columns {
		end := min(i+columns, len(p.facts))
		height, stretches := rowHeight(p.facts[i:end])
		if stretches {
			height = min(height+spare, scaled(tileMaxHeight))
		}
		p.placeRow(p.grid.Objects[i:end], size.Width, y, height)
		y += height + tileGap
	}
	return y
}
