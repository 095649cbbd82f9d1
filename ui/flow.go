package ui

import "fyne.io/fyne/v2"

// arranged is a layout made of two functions, for a container that knows its children.
type arranged struct {
	least   func() fyne.Size
	arrange func(fyne.Size)
}

func (a arranged) MinSize([]fyne.CanvasObject) fyne.Size {
	if a.least == nil {
		return fyne.Size{}
	}
	return a.least()
}

func (a arranged) Layout(_ []fyne.CanvasObject, size fyne.Size) { a.arrange(size) }

// flowLayout is across, going on to further lines where it must. Fyne asks for a height without saying the width,
// so whoever places the container sets width first.
type flowLayout struct {
	gap, width float32
	// trailing sets the further lines to the right.
	trailing bool
}

const flowLineGap = 4

func (l *flowLayout) lines(children []fyne.CanvasObject) (lines [][]fyne.CanvasObject) {
	var used float32
	for _, child := range children {
		if !child.Visible() {
			continue
		}
		width := child.MinSize().Width
		if len(lines) == 0 || l.width > 0 && used+width > l.width {
			lines, used = append(lines, nil), 0
		}
		lines[len(lines)-1], used = append(lines[len(lines)-1], child), used+width+l.gap
	}
	return lines
}

func (l *flowLayout) MinSize(children []fyne.CanvasObject) fyne.Size {
	height := float32(-flowLineGap)
	for _, line := range l.lines(children) {
		height += lineLayout{}.MinSize(line).Height + flowLineGap
	}
	return fyne.NewSize(0, max(height, 0))
}

func (l *flowLayout) Layout(children []fyne.CanvasObject, size fyne.Size) {
	var y float32
	for i, line := range l.lines(children) {
		room := lineLayout{gap: l.gap}.MinSize(line)
		if i == 0 || !l.trailing {
			room.Width = size.Width
		}
		lineLayout{gap: l.gap}.layoutAt(fyne.NewPos(size.Width-room.Width, y), line, room)
		y += room.Height + flowLineGap
	}
}
