package ui_test

import (
	"image/color"
	"math"
	"testing"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/test"
	"fyne.io/fyne/v2/theme"

	"muster/internal/view"
	"muster/ui"
)

func TestTopBarSaysWhatIsWrong(t *testing.T) {
	d := newDesk(t)
	d.view.Status = view.Status{Desk: "Desk 1", Training: true, Server: view.ServerConnected, ServerName: "127.0.0.1:5060"}
	d.draw()
	d.wantIn("status", "Desk 1", "TRAINING", "Connected", "127.0.0.1:5060", "Mic", "14:03:22")
	d.wantShown("No speaker", false)

	d.view.Status = view.Status{Server: view.ServerLost, NoMicrophone: true, NoSpeaker: true}
	d.draw()
	d.wantIn("status", "No server", "No microphone", "No speaker")
	d.wantShown("TRAINING", false)
}

func TestMeterIsInDecibels(t *testing.T) {
	d := newDesk(t)
	for level, want := range map[view.Level]int{0: 0, 0.001: 0, 0.012: 3, 0.12: 7, 1: 10, 7: 10, -1: 0} {
		d.view.Status.Microphone = level
		d.draw()
		lit := 0
		for _, object := range test.LaidOutObjects(d.Find("status")) {
			if bar, ok := object.(*canvas.Rectangle); ok && bar.FillColor == theme.Color(theme.ColorNameSuccess) {
				lit++
			}
		}
		if lit != want {
			t.Errorf("level %v lights %d bars, want %d", level, lit, want)
		}
	}
}

func TestAnswerSwitch(t *testing.T) {
	d := newDesk(t)
	d.Tap("answer:manual")
	d.Tap("answer:auto")
	d.wantIntents("manual true", "manual false")
}

func TestNoticeMovesNothingAndCanBeDismissed(t *testing.T) {
	d := newDeskInCalls(t)
	where := func() fyne.Position {
		return fyne.CurrentApp().Driver().AbsolutePositionForObject(d.Find("call:a:end"))
	}
	before := where()
	d.view.Notice = view.Notice{Severity: view.SeverityError, Text: "You are not allowed to start ad hoc calls"}
	d.draw()
	d.wantShown(d.view.Notice.Text, true)
	if where() != before {
		t.Errorf("End moved from %v to %v", before, where())
	}
	d.Tap("notice:dismiss")
	d.wantIntents("dismiss notice")

	d.view.Notice = view.Notice{}
	d.draw()
	d.wantShown("not allowed", false)
	d.wantAbsent("notice:dismiss")
}

// luminance is the relative luminance of WCAG 2.
func luminance(c color.Color) float64 {
	linear := func(channel uint32) float64 {
		v := float64(channel) / 0xffff
		if v <= 0.04045 {
			return v / 12.92
		}
		return math.Pow((v+0.055)/1.055, 2.4)
	}
	r, g, b, _ := c.RGBA()
	return 0.2126*linear(r) + 0.7152*linear(g) + 0.0722*linear(b)
}

func TestTextHasEnoughContrastInBothPalettes(t *testing.T) {
	for _, appearance := range []ui.Appearance{ui.AppearanceDark, ui.AppearanceLight} {
		palette := ui.Theme(appearance, 100)
		for _, text := range []fyne.ThemeColorName{
			theme.ColorNameForeground, theme.ColorNamePlaceHolder, theme.ColorNamePrimary,
			theme.ColorNameSuccess, theme.ColorNameWarning, theme.ColorNameError,
		} {
			for _, ground := range []fyne.ThemeColorName{
				theme.ColorNameBackground, theme.ColorNameHeaderBackground, theme.ColorNameMenuBackground,
				theme.ColorNameSelection, theme.ColorNameForegroundOnPrimary,
			} {
				a, b := luminance(palette.Color(text, theme.VariantDark)), luminance(palette.Color(ground, theme.VariantDark))
				if ratio := (max(a, b) + 0.05) / (min(a, b) + 0.05); ratio < 4.5 {
					t.Errorf("appearance %d: %s on %s has a contrast of %.1f", appearance, text, ground, ratio)
				}
			}
		}
	}
}
