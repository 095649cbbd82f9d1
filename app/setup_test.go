package app_test

import (
	"os"
	"path/filepath"
	"testing"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/theme"

	"muster/app"
	"muster/app/apptest"
	"muster/client"
	"muster/internal/settings"
	"muster/internal/systest"
	"muster/ui"
)

func openSection(c *apptest.Console, name string) {
	if c.Find("settings:"+name) == nil {
		c.Tap("open:settings")
	}
	c.Tap("settings:" + name)
}

func isLight() bool {
	red, _, _, _ := theme.Color(theme.ColorNameBackground).RGBA()
	return red > 0x8000
}

func TestSettingsApplyAtOnceAndOutlastARestart(t *testing.T) {
	dir := t.TempDir()
	c := apptest.Start(t, app.Config{Dir: dir})
	c.AwaitIn("status", "Connected")
	c.Drag("divider:side", fyne.NewPos(3, 100), fyne.NewPos(43, 100))
	openSection(c, "sound")
	c.Tap("settings:level-control")
	openSection(c, "recording")
	c.Tap("settings:record")
	c.AwaitIn("log", "You turned recording off")
	openSection(c, "map")
	fillIn(c, "settings:areas", filepath.Join(dir, "absent.geojson"))
	openSection(c, "display")
	c.Tap("settings:theme:light")
	c.Tap("settings:text-size:more")
	c.Await("the theme", func() bool { return isLight() && theme.TextSize() > 14 })
	c.Close()

	want := settings.Default()
	want.Sound.LevelControl, want.Recording.On, want.Map.Areas = false, false, filepath.Join(dir, "absent.geojson")
	want.Display = settings.Display{Theme: settings.Light, TextSize: 110, SidePane: 324, Width: 1366, Height: 768}
	if got, _, err := settings.Read(dir); err != nil || got.Sound != want.Sound || got.Recording != want.Recording || got.Map != want.Map || got.Display != want.Display {
		t.Errorf("stored %+v, %v", got, err)
	}
	c = apptest.Start(t, app.Config{Dir: dir})
	if x := c.Find("divider:side").Position().X; !isLight() || x < 350 {
		t.Errorf("light: %v, and the side pane ends at %v", isLight(), x)
	}
	c.Close()

	c = apptest.Start(t, app.Config{Dir: dir, Appearance: new(ui.AppearanceDark)})
	openSection(c, "display")
	c.Tap("settings:reset-panes")
	c.Tap("settings:text-size:less")
	c.Await("the text size", func() bool { return theme.TextSize() == 13 })
	c.Close()
	if got, _, _ := settings.Read(dir); isLight() || got.Display.Theme != settings.Light || got.Display.SidePane != 0 {
		t.Errorf("light: %v; stored %+v", isLight(), got.Display)
	}
}

func TestLoweringALimitAsksFirst(t *testing.T) {
	c := signIn(t, systest.Start(t))
	openSection(c, "recording")
	typeIn(c, "settings:days", "x")
	c.AwaitText("A limit is a whole number")
	fillIn(c, "settings:days", "7")
	c.Tap("settings:keep")
	tapWhenShown(c, "settings:keep:back")
	c.AwaitIn("settings:days", "30")
	typeIn(c, "settings:days", "0")
	wantAbsent(t, c, "settings:keep:confirm")
	fillIn(c, "settings:size", "1")
	c.Tap("settings:keep")
	tapWhenShown(c, "settings:keep:confirm")
	c.Key(fyne.KeyF9)
	c.Await("the journal to have it", func() bool {
		c.Tap("history:refresh")
		return c.Shows("keep 300 days and 1024 MiB")
	})
}

func TestToggleModeLatchesPTT(t *testing.T) {
	c, engine, call := inCall(t, systest.Start(t))
	openSection(c, "hands")
	c.Tap("settings:mode:toggle")
	openSection(c, "recording")
	c.Tap("settings:record")
	c.AwaitIn("log", "You turned recording off") // so the view has the mode too
	c.Key(fyne.KeyF8)
	c.AwaitIn("ptt", "TX")
	engine.Floor(call, client.FloorReceiving)
	c.Key(fyne.KeyF8)
	engine.Floor(call, client.FloorIdle)
}

func TestWhatIsUnpluggedStaysListedAndALostPedalWarns(t *testing.T) {
	dir, stored := t.TempDir(), settings.Default()
	stored.Sound.Microphone, stored.Hands.PedalPort = settings.Device{ID: "gone", Name: "Old headset"}, filepath.Join(dir, "tty")
	must(t, settings.Write(dir, stored))
	c := apptest.Start(t, app.Config{Dir: dir})
	c.AwaitIn("log", "The pedal does not work")
	openSection(c, "sound")
	c.AwaitIn("settings:microphone", "Old headset (unplugged)")
	c.Tap("settings:loop")
	c.AwaitText("The microphone gave only silence")
	openSection(c, "hands")
	c.AwaitIn("settings:pedal:lamp", "Not working")
	c.Tap("settings:pedal")
	c.Tap("settings:pedal:None")
	c.AwaitIn("settings:pedal:lamp", "Off")
}

func TestSettingsThatCannotBeUsedAreToldOfAndKept(t *testing.T) {
	for content, says := range map[string]string{`{"version": 2, "sound": 1}`: "from a newer Muster", `{"version": 1, "sou`: "was damaged"} {
		dir := t.TempDir()
		must(t, os.WriteFile(filepath.Join(dir, "settings.json"), []byte(content), 0o600))
		c := apptest.Start(t, app.Config{Dir: dir})
		c.AwaitIn("log", says)
		openSection(c, "display")
		c.AwaitIn("sheet", says)
		c.Tap("settings:theme:light")
		c.Await("the theme", isLight)
		c.Close()
		if len(filesHolding(t, dir, content)) != 1 {
			t.Errorf("%s is lost", content)
		}
	}
}

func TestAFailedSaveWarns(t *testing.T) {
	dir := t.TempDir()
	c := apptest.Start(t, app.Config{Dir: dir})
	path := filepath.Join(dir, "settings.json")
	c.Await("the window's size to be stored", func() bool { return os.Remove(path) == nil })
	must(t, os.Mkdir(path, 0o700))
	openSection(c, "display")
	c.Tap("settings:theme:light")
	c.AwaitIn("log", "The settings are not saved")
}
