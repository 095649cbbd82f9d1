package mapview

import (
	"image/color"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/theme"
)

// palette is the map's colours. The ground is kept quiet, so that strong colour always means a unit or a call.
type palette struct {
	ground, builtUp, industry, park, wood, water, building color.NRGBA
	street, streetEdge, road, roadEdge, rail               color.NRGBA
	streetName, waterName, border, areaName                color.NRGBA

	card, edge, text, muted, onFill color.NRGBA
	blue, green, amber, red         color.NRGBA

	// tileStrength is how much of a tile's own colour shows, out of 256. The rest is the ground's.
	tileStrength uint64
}

func rgb(v uint32) color.NRGBA {
	return color.NRGBA{R: uint8(v >> 16), G: uint8(v >> 8), B: uint8(v), A: 0xff}
}

func faded(c color.NRGBA, opacity float64) color.NRGBA {
	c.A = uint8(float64(c.A) * opacity)
	return c
}

var (
	darkGround = palette{
		ground: rgb(0x141a21), builtUp: rgb(0x1f2732), industry: rgb(0x252532), park: rgb(0x182d26), wood: rgb(0x162720),
		water: rgb(0x1a3c5a), building: rgb(0x3a3d4e), street: rgb(0x3d495a), streetEdge: rgb(0x1f2732),
		road: rgb(0x666b78), roadEdge: rgb(0x141a21), rail: rgb(0x7c8696),
		streetName: rgb(0xb0bac8), waterName: rgb(0x79aad4), border: rgb(0x8a7bb8), areaName: rgb(0xbcb0e2),
		tileStrength: 116,
	}
	lightGround = palette{
		ground: rgb(0xf0f1e9), builtUp: rgb(0xe5e3de), industry: rgb(0xe2dde6), park: rgb(0xd3e8c8), wood: rgb(0xc4ddbb),
		water: rgb(0xa6cdea), building: rgb(0xc3bdc6), street: rgb(0xffffff), streetEdge: rgb(0xcfcdc8),
		road: rgb(0xfdeab4), roadEdge: rgb(0xcdb985), rail: rgb(0x737b87),
		streetName: rgb(0x555d68), waterName: rgb(0x2f6592), border: rgb(0x8873bd), areaName: rgb(0x5a449a),
		tileStrength: 208,
	}
)

// paletteFor judges dark from light by the background, since a theme may overrule the desktop's variant.
func paletteFor(w fyne.Widget) palette {
	themed := func(name fyne.ThemeColorName) color.NRGBA {
		return color.NRGBAModel.Convert(theme.ColorForWidget(name, w)).(color.NRGBA)
	}
	p := lightGround
	if themed(theme.ColorNameBackground).G < 0x80 {
		p = darkGround
	}
	p.card, p.edge = themed(theme.ColorNameMenuBackground), themed(theme.ColorNameInputBorder)
	p.text, p.muted = themed(theme.ColorNameForeground), themed(theme.ColorNamePlaceHolder)
	p.onFill, p.blue = themed(theme.ColorNameForegroundOnPrimary), themed(theme.ColorNamePrimary)
	p.green, p.amber, p.red = themed(theme.ColorNameSuccess), themed(theme.ColorNameWarning), themed(theme.ColorNameError)
	return p
}

func (p *palette) urgency(u Urgency) color.NRGBA {
	switch u {
	case UrgencyEmergency:
		return p.red
	case UrgencyPeril:
		return p.amber
	default:
		return p.muted
	}
}
