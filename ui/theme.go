package ui

import (
	"cmp"
	"image/color"
	"math"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/theme"

	"muster/internal/view"
)

// Appearance chooses between the dark and the light palette.
type Appearance = view.Appearance

// The appearances. AppearanceSystem follows the desktop's setting.
const (
	AppearanceSystem = view.AppearanceSystem
	AppearanceDark   = view.AppearanceDark
	AppearanceLight  = view.AppearanceLight
)

// The range of text sizes, in percent of the usual one.
const (
	minTextSize = 90
	maxTextSize = 150
)

// Theme returns the console's colours and sizes, for the application's Settings().SetTheme. The size of text, and of
// controls to match, is a percentage that is kept within 90 and 150; zero is 100. Setting another theme redraws an open
// console.
func Theme(appearance Appearance, textSize int) fyne.Theme {
	textSize = min(max(cmp.Or(textSize, 100), minTextSize), maxTextSize)
	return consoleTheme{Theme: theme.DefaultTheme(), appearance: appearance, scale: float32(textSize) / 100}
}

// ink is a colour's role. It is one of Fyne's standard names or a fixed colour, so the views draw under any theme.
type ink = fyne.ThemeColorName

const (
	inkNone   ink = ""
	inkPanel      = theme.ColorNameBackground // most of the window, which is cleared to it far faster than painted
	inkWell       = theme.ColorNameHeaderBackground
	inkCard       = theme.ColorNameMenuBackground
	inkButton     = theme.ColorNameButton
	inkRule       = theme.ColorNameSeparator
	inkEdge       = theme.ColorNameInputBorder
	inkText       = theme.ColorNameForeground
	inkMuted      = theme.ColorNamePlaceHolder
	inkDim        = theme.ColorNameDisabled
	inkTint       = theme.ColorNameSelection
	inkBlue       = theme.ColorNamePrimary
	inkGreen      = theme.ColorNameSuccess
	inkAmber      = theme.ColorNameWarning
	inkRed        = theme.ColorNameError
	inkOnFill     = theme.ColorNameForegroundOnPrimary
)

// Amber dark enough for text on white looks brown, and too like TX when it fills a button. So fills use one bright
// amber in both palettes.
const (
	inkAmberFill ink = "amberFill"
	inkOnAmber   ink = "onAmber"
)

var fixedColors = map[ink]color.Color{
	inkNone:      color.Transparent,
	inkAmberFill: color.NRGBA{R: 0xf3, G: 0xb6, B: 0x3f, A: 0xff},
	inkOnAmber:   color.NRGBA{R: 0x0b, G: 0x10, B: 0x16, A: 0xff},
}

// palette holds 0xRRGGBBAA, dark then light.
var palette = map[ink][2]uint32{
	inkWell:                            {0x0e1218ff, 0xe9edf2ff},
	inkPanel:                           {0x161c25ff, 0xf8fafcff},
	inkCard:                            {0x1c242fff, 0xffffffff},
	inkButton:                          {0x2a3443ff, 0xe4e9f0ff},
	inkRule:                            {0x2a3340ff, 0xd0d7e1ff},
	inkEdge:                            {0x3f4c5eff, 0xb2bcc9ff},
	inkText:                            {0xe8edf4ff, 0x16202cff},
	inkMuted:                           {0xa0adbeff, 0x4f5d70ff},
	inkDim:                             {0x778496ff, 0x768293ff},
	inkTint:                            {0x1b3252ff, 0xdbe9fdff},
	inkBlue:                            {0x62a8ffff, 0x155cc4ff},
	inkGreen:                           {0x45cf8cff, 0x0e7140ff},
	inkAmber:                           {0xf3b63fff, 0x8f5600ff},
	inkRed:                             {0xff6f66ff, 0xc2231cff},
	inkOnFill:                          {0x0b1016ff, 0xffffffff},
	theme.ColorNameForegroundOnError:   {0x0b1016ff, 0xffffffff},
	theme.ColorNameForegroundOnSuccess: {0x0b1016ff, 0xffffffff},
	theme.ColorNameForegroundOnWarning: {0x0b1016ff, 0xffffffff},
	theme.ColorNameInputBackground:     {0x0e1218ff, 0xffffffff},
	theme.ColorNameOverlayBackground:   {0x1c242fff, 0xffffffff},
	theme.ColorNameHover:               {0xffffff14, 0x16202c12},
	theme.ColorNameFocus:               {0x62a8ff55, 0x155cc444},
	theme.ColorNameScrollBar:           {0xa0adbe99, 0x4f5d7099},
	theme.ColorNameScrollBarBackground: {0x00000000, 0x00000000},
	theme.ColorNameShadow:              {0x00000030, 0x16202c14},
}

var textSizes = map[fyne.ThemeSizeName]float32{
	theme.SizeNameText:           13,
	theme.SizeNameCaptionText:    12,
	theme.SizeNameSubHeadingText: 15,
	theme.SizeNameHeadingText:    21,
	theme.SizeNameInlineIcon:     16,
}

var sizes = map[fyne.ThemeSizeName]float32{
	theme.SizeNamePadding:         1, // also the gap between a list's rows
	theme.SizeNameInnerPadding:    7,
	theme.SizeNameScrollBar:       10,
	theme.SizeNameScrollBarSmall:  4,
	theme.SizeNameInputRadius:     5,
	theme.SizeNameSelectionRadius: 4,
}

type consoleTheme struct {
	fyne.Theme
	appearance Appearance
	scale      float32
}

func (t consoleTheme) Color(name fyne.ThemeColorName, variant fyne.ThemeVariant) color.Color {
	switch t.appearance {
	case AppearanceDark:
		variant = theme.VariantDark
	case AppearanceLight:
		variant = theme.VariantLight
	}
	pair, ok := palette[name]
	if !ok {
		return t.Theme.Color(name, variant)
	}
	rgba := pair[0]
	if variant == theme.VariantLight {
		rgba = pair[1]
	}
	return color.NRGBA{R: uint8(rgba >> 24), G: uint8(rgba >> 16), B: uint8(rgba >> 8), A: uint8(rgba)}
}

func (t consoleTheme) Size(name fyne.ThemeSizeName) float32 {
	if size, ok := textSizes[name]; ok {
		return size * t.scale
	}
	if size, ok := sizes[name]; ok {
		return size
	}
	return t.Theme.Size(name)
}

func textScale() float32 { return theme.TextSize() / textSizes[theme.SizeNameText] }

// scaled is a length that goes with text, at the text size in use.
func scaled(length float32) float32 {
	if length <= 2 {
		return length // rules stay thin
	}
	return float32(math.Round(float64(length * textScale())))
}

func colorOf(name ink) color.Color {
	if fixed, ok := fixedColors[name]; ok {
		return fixed
	}
	return theme.Color(name)
}
