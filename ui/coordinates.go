package ui

import (
	"errors"
	"strings"

	"muster/internal/mcptt/geo"
)

// coordinatesBox takes a position as people type it.
type coordinatesBox struct {
	entry *entry
	swap  *button
	// problem says why the text was refused, until it is changed.
	problem string
	swapped *geo.Point
}

func newCoordinatesBox(in *input, found func(geo.Point), changed func()) *coordinatesBox {
	b := &coordinatesBox{}
	forget := func() {
		b.problem, b.swapped = "", nil
		changed()
	}
	b.entry = newEntry(in, "coordinates", "Go to: lat, lon", func(string) { forget() })
	b.entry.refuses = func(text string) bool {
		_, err := geo.ParsePoint(text)
		return err != nil && strings.TrimSpace(text) != ""
	}
	b.entry.onEnter = func(text string) {
		at, err := geo.ParsePoint(text)
		switch swapped, isSwapped := errors.AsType[*geo.SwappedError](err); {
		case strings.TrimSpace(text) == "":
		case isSwapped:
			b.problem, b.swapped = "The latitude is past 90. Were the two swapped?", &swapped.Swapped
		case err != nil:
			b.problem = "Position: " + err.Error()
		default:
			b.entry.SetText("")
			found(at)
		}
		changed()
	}
	b.swap = newSmallButton(in, "coordinates:swap", "", glyphSwap, lookAmber, func() {
		at := *b.swapped
		b.entry.SetText("")
		found(at)
	})
	return b
}

func (b *coordinatesBox) draw() {
	if b.swapped != nil {
		b.swap.face.set("Use "+b.swapped.String(), glyphSwap, lookAmber)
	}
	showIf(b.swap, b.swapped != nil)
}
