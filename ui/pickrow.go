package ui

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"

	"muster/internal/view"
)

// glyphFlag marks a partner's unit, as on the map.
const glyphFlag glyph = `<path d="M4 14.5V2L13 5.5L4 9"/>`

// pick is a unit or an alias as its row shows it.
type pick struct {
	name                  string // the start of the control's name
	id                    view.UnitID
	title, detail, agency string
	glyph                 glyph
	state                 cue
	dimmed, cursor        bool
	// barred is for an alias that may not be called.
	barred bool
}

// pickRow is a row that can be ticked for a call, and then marked as one that must acknowledge.
type pickRow struct {
	surface
	ticks          *ticks
	back, checkBox *box
	check, service *icon
	title, detail  *label
	state, agency  cueView
	must           *button

	shown            pick
	ticked, required bool
}

// newPickRow puts any further controls on a line of their own.
func newPickRow(ticks *ticks, below ...fyne.CanvasObject) *pickRow {
	row := &pickRow{
		ticks:    ticks,
		back:     newBox(4, boxStyle{}),
		checkBox: newBox(3, boxStyle{}),
		check:    newIcon(16, glyphCheck, inkOnFill),
		service:  newIcon(16, glyphNone, inkMuted),
		title:    newElided(1, fontBody, inkText),
		detail:   newElided(1, fontSmall, inkMuted),
		state:    newCueView(fontSmall),
		agency:   newCueView(fontSmall),
	}
	row.in = ticks.in
	row.onClick = func() {
		if !row.shown.barred || row.ticked {
			ticks.toggle(row.shown.id)
		}
	}
	row.must = newSmallButton(row.in, "", "must", glyphRing, lookPlain, func() { report2(row.in.intents.Require, row.shown.id, !row.required) })
	row.must.tip = "Must acknowledge: the call waits until they have answered"
	lines := append([]fyne.CanvasObject{across(6, grow(row.title), row.agency.root), across(6, row.state.root, grow(row.detail))}, below...)
	row.content = container.NewStack(row.back, inset(8, 1, across(8,
		container.NewCenter(atLeast(16, 16, row.checkBox, row.check)),
		row.service, grow(down(0, lines...)), container.NewCenter(row.must),
	)))
	row.ExtendBaseWidget(row)
	return row
}

func (row *pickRow) update(p pick) {
	ticked, required := row.ticks.isTicked[p.id], row.ticks.must[p.id]
	if p == row.shown && ticked == row.ticked && required == row.required {
		return
	}
	row.shown, row.ticked, row.required = p, ticked, required
	row.name = p.name + string(p.id)
	row.must.name = row.name + ":must"
	back, checkBox := emphasis(false, p.cursor), boxStyle{edge: inkDim, edgeWidth: 1}
	if ticked {
		back.fill, checkBox = inkTint, boxStyle{fill: inkBlue}
	} else if p.barred {
		checkBox = boxStyle{}
	}
	row.back.set(back)
	row.checkBox.set(checkBox)
	showIf(row.check, ticked)
	if required {
		row.must.face.set("must", glyphCheck, lookAmber)
	} else {
		row.must.face.set("must", glyphRing, look{inkCard, inkMuted})
	}
	showIf(row.must, ticked)

	text, faint := inkText, inkMuted
	if p.dimmed {
		text, faint = inkDim, inkDim
	}
	row.title.set(p.title, text)
	row.agency.set(cue{shorten(p.agency, 14), glyphFlag, faint})
	showIf(row.agency.root, p.agency != "")
	row.detail.set(p.detail, text)
	if p.state.word == "" {
		row.detail.set(p.detail, faint)
	}
	showIf(row.state.root, p.state.word != "")
	row.service.set(p.glyph, faint)
	if p.state.ink == inkRed {
		faint = inkRed
	}
	row.state.icon.set(p.state.glyph, p.state.ink)
	row.state.word.set(p.state.word, faint)
	rearrange(row.content)
}
