package ui

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"

	"muster/internal/view"
)

const (
	panelMargin = 10
	// Below these the filters start folded, and the position and the nearest fold with them.
	unfoldedHeight, unfoldedWidth = 540, 480
)

// under puts the panel below the map, which gets all the height that the panel can do without.
func (p *newCallPanel) under(chart fyne.CanvasObject) *fyne.Container {
	line := rule()
	arrange := func(size fyne.Size) {
		narrow := size.Width < scaled(unfoldedWidth)
		if !p.foldChosen {
			p.folded = narrow || size.Height < scaled(unfoldedHeight)
		}
		p.flow.width = size.Width - 2*panelMargin
		if p.folded {
			p.filters.face.icon.set(glyphUp, inkMuted)
		} else {
			p.filters.face.icon.set(glyphFold, inkMuted)
		}
		peril := kindChoices[view.KindImminentPeril].text
		if narrow {
			peril = "Peril"
		}
		p.kinds[view.KindImminentPeril].face.text.setText(peril)
		showIf(p.chips.root, !p.folded)
		showIf(p.placing, !p.folded || !narrow)
		height := p.MinSize().Height
		y := max(size.Height-height, 1)
		chart.Resize(fyne.NewSize(size.Width, y-1))
		place(line, fyne.NewPos(0, y-1), fyne.NewSize(size.Width, 1))
		place(p, fyne.NewPos(0, y), fyne.NewSize(size.Width, height))
		rearrange(p.content)
	}
	centre := container.New(arranged{arrange: arrange}, chart, line, p)
	p.resized = func() { arrange(centre.Size()) }
	return centre
}

func (p *newCallPanel) chooseFold(folded bool) {
	p.folded, p.foldChosen = folded, true
	p.resized()
}

func (p *newCallPanel) focusCoordinates() {
	if !p.placing.Visible() {
		p.chooseFold(false)
	}
	p.editor.in.canvas.Focus(p.coordinates.entry)
}

// nextKind passes over the kinds that are dimmed.
func (p *newCallPanel) nextKind() {
	for step := 1; step < len(p.kinds) && !p.shown.editing; step++ {
		if b := p.kinds[(int(p.shown.kind)+step)%len(p.kinds)]; !b.disabled {
			b.act()
			return
		}
	}
	report(p.editor.in.onBriefTip, "No other kind of call can be chosen now")
}
