package app

import (
	"cmp"
	"fmt"
	"strings"
	"unicode"

	"fyne.io/fyne/v2"

	"muster/internal/view"
	"muster/ui"
)

// frame is what lies round the views: the window's title and size, the theme and the desktop's notifications. Fyne's
// goroutine alone touches it.
type frame struct {
	desktop fyne.App
	window  fyne.Window
	resized func(fyne.Size)
	size    fyne.Size

	appearance ui.Appearance
	textSize   int

	inFront bool
	// alarms are the rows of the last view that waited to be acknowledged.
	alarms map[view.EmergencyID]bool
}

func newFrame(window fyne.Window, resized func(fyne.Size)) *frame {
	f := &frame{desktop: fyne.CurrentApp(), window: window, resized: resized}
	f.desktop.Lifecycle().SetOnEnteredForeground(func() { f.inFront = true }) // it may be shown before there are views
	return f
}

// watch adds to the hooks that the views have set.
func (f *frame) watch(views *ui.Console, dropped func(path string)) {
	lifecycle, entered := f.desktop.Lifecycle(), func() {}
	if hooks, ok := lifecycle.(interface{ OnEnteredForeground() func() }); ok {
		entered = hooks.OnEnteredForeground()
	}
	lifecycle.SetOnEnteredForeground(func() {
		f.inFront = true
		entered()
	})
	lifecycle.SetOnExitedForeground(func() {
		f.inFront = false
		views.ReleasePTT()
	})
	f.window.SetOnDropped(func(_ fyne.Position, files []fyne.URI) {
		if len(files) > 0 {
			views.OpenSheet(view.SheetImportRoster)
			dropped(files[0].Path())
		}
	})
}

func (f *frame) resize(size fyne.Size) {
	f.size = size
	f.window.Resize(size)
}

func (f *frame) follow(v *view.Snapshot) {
	f.dress(v)
	f.notify(v)
	if size := f.window.Canvas().Size(); size != f.size && !f.window.FullScreen() {
		f.size = size
		f.resized(size)
	}
}

func (f *frame) dress(v *view.Snapshot) {
	if p := v.Setup.Preferences; p.Appearance != f.appearance || p.TextSize != f.textSize {
		f.appearance, f.textSize = p.Appearance, p.TextSize
		f.desktop.Settings().SetTheme(ui.Theme(p.Appearance, p.TextSize))
	}
	title := "Muster (training)"
	if !v.Status.Training {
		title = "Muster: " + v.Setup.SignIn.ID
	}
	if title != f.window.Title() {
		f.window.SetTitle(title)
	}
}

// notify sends one notification for the emergencies that are new in a view. The desktop may be slow to take it.
func (f *frame) notify(v *view.Snapshot) {
	var news []string
	was := f.alarms
	f.alarms = map[view.EmergencyID]bool{}
	for _, e := range v.Emergencies {
		if f.alarms[e.ID] = !e.Acknowledged; !e.Acknowledged && !was[e.ID] {
			news = append(news, strings.TrimSuffix(plainText(cmp.Or(e.Who, string(e.Unit)))+", "+plainText(e.Where), ", "))
		}
	}
	if len(news) == 0 || f.inFront || !v.Setup.Preferences.Notifications {
		return
	}
	const mostNamed = 3
	if len(news) > mostNamed {
		news = append(news[:mostNamed], fmt.Sprintf("and %d more", len(news)-mostNamed))
	}
	title := "EMERGENCY"
	if v.Status.Training {
		title = "Training: emergency"
	}
	go f.desktop.SendNotification(fyne.NewNotification(title, strings.Join(news, "; ")))
}

// plainText swaps for a look-alike whatever a desktop would read as more than text: markup on Linux, and on Windows
// and macOS the syntax of the script that Fyne builds. Escapes would show as such on the desktops that read none.
func plainText(text string) string {
	const longest = 80
	runes := []rune(text)
	return strings.Map(func(r rune) rune {
		if i := strings.IndexRune("<>&$\\`\"", r); i >= 0 {
			return []rune("‹›＆＄⧵′″")[i]
		}
		switch {
		case r == '“' || r == '”' || r == '„': // quotes to PowerShell
			return '″'
		case unicode.IsControl(r):
			return ' '
		}
		return r
	}, string(runes[:min(len(runes), longest)]))
}
