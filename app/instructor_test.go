package app_test

import (
	"net"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/driver/desktop"

	"muster/app"
	"muster/app/apptest"
	"muster/client"
	"muster/internal/systest"
	"muster/internal/systest/phonetest"
	"muster/ui"
)

const engine4 = "sip:engine4@alderwick.example"

func writeDrill(t *testing.T, path, steps string) string {
	t.Helper()
	text := "version = 1\ntitle = 'Small <fire>'\nbrief = 'Stand by.'\npatience = '1s'\n[[unit]]\nname = 'Engine 4'\nat = '48.1, 7.85'\n" + steps
	must(t, os.WriteFile(path, []byte(text), 0o600))
	return path
}

// small starts a drill in which Engine 4 alone is on the air, and nothing happens for an hour.
func small(t *testing.T) (c, panel *apptest.Console) {
	t.Helper()
	c = apptest.Start(t, app.Config{Drill: writeDrill(t, filepath.Join(t.TempDir(), "small.toml"), "[[step]]\nafter = '59m'\nexpect = 'call'\nunits = ['Engine 4']\nwithin = '1s'\n")})
	c.AwaitIn("drill", "Small <fire>", "Running", "Stand by.")
	return c, c.Instructor()
}

func TestInstructorMakesAUnitMoveTalkDeclineAlertAndDropOut(t *testing.T) {
	c, panel := small(t)
	panel.AwaitIn("map", "Engine 4")
	from, to := client.Point{Lat: 48.1, Lon: 7.85}, client.Point{Lat: 48.106, Lon: 7.865}
	c.DrawCircle(ui.Point(to), 300)
	c.AwaitIn("new-call", "Nobody matches")
	drag(panel, from, to)
	c.AwaitIn("new-call", "1 matches Engine 4")

	panel.Tap("town:decline")
	panel.AwaitIn("town:"+engine4, "declines")
	c.Tap("call")
	c.AwaitIn("log", "Declined: Engine 4")
	panel.Tap("town:decline")

	panel.Tap("town:talk")
	c.AwaitIn("log", "Engine 4 is talking")
	panel.Tap("town:alert")
	c.AwaitIn(row1, "Engine 4")

	panel.Tap("tab:story")
	panel.AwaitIn("story", "Engine 4 needs help", "TS 24.379 §12.1A.3.3", "Engine 4 has the floor", "TS 24.380 §8.2.9")

	panel.Tap("tab:town")
	panel.Tap("loss:more")
	panel.AwaitText("2%")
	panel.Tap("delay:more")
	panel.AwaitText("50 ms")
	panel.Tap("town:drop")
	c.AwaitIn("unit:"+engine4, "EMERGENCY", "offline")

	c.Tap(row1 + ":clear")
	c.AwaitIn(row1 + ":real")
	c.Tap(row1 + ":real")
	panel.Tap("tab:story")
	panel.AwaitIn("story", "the alert of Engine 4 is over")
}

func TestPTTKeysWorkInTheInstructorsWindowAndEndWithIt(t *testing.T) {
	c, panel := small(t)
	c.AwaitIn("unit:"+engine4, "available")
	c.Tap("unit:" + engine4)
	c.AwaitIn("new-call", "1 ticked")
	released := func() bool { return !has(c, "ptt", "TX") }
	panel.KeyDown(fyne.KeyF8)
	c.AwaitIn("ptt", "TX")
	panel.KeyUp(fyne.KeyF8)
	c.Await("the release", released)

	panel.KeyDown(fyne.KeySpace)
	c.AwaitIn("ptt", "TX")
	panel.Window().Close()
	c.Await("the release", released)
}

func TestDrillIsOpenedPausedMissedDebriefedAndRestarted(t *testing.T) {
	folder := t.TempDir()
	path := writeDrill(t, filepath.Join(folder, "mine.toml"), "[[step]]\ndo = 'alert'\nunit = 'Engine 5'\n")
	c := apptest.Start(t, app.Config{})
	panel := c.Instructor()
	panel.AwaitIn("drills", "Firefighter down")
	open := func(typed string) {
		panel.Tap("drills:open")
		panel.AwaitIn("files:path")
		panel.Await("the folder", func() bool { return !panel.Shows("Reading the folder") && len(panel.TextsIn("files:path")) > 0 })
		fillIn(panel, "files:path", typed)
		panel.Key(fyne.KeyReturn)
	}
	open(folder)
	panel.AwaitIn("files:entry:mine.toml")
	panel.Tap("files:entry:mine.toml")
	panel.AwaitIn("drills:problems", "mine.toml:10", "Engine 5", "Engine 4")

	writeDrill(t, path, "[[step]]\ndo = 'alert'\nunit = 'Engine 4'\n[[step]]\nexpect = 'acknowledge'\nunit = 'Engine 4'\nwithin = '5m'\n"+
		"[[step]]\ndo = 'call'\nunit = 'Engine 4'\n[[step]]\nexpect = 'clear'\nunit = 'Engine 4'\nwithin = '1s'\n")
	open(path)
	panel.AwaitIn("brief", "Stand by.")
	panel.Tap("start")
	panel.AwaitIn("expectation:0", "Awaited now")
	panel.Tap("run:pause")
	c.AwaitIn("drill", "Paused")
	panel.Tap("run:pause")
	c.AwaitIn("drill", "Running")
	c.AwaitIn(row1, "Engine 4")
	c.Tap(row1 + ":acknowledge")
	c.AwaitIn("drill", "The drill is over: 1 of 2 expectations met")

	panel.Window().Close()
	c.Tap("drill:debrief")
	panel = c.Instructor()
	panel.AwaitIn("debrief", "Small <fire>", "Not passed: 1 of 2", "Time to acknowledge", "Time to first words Never")
	panel.AwaitIn("debrief:expectation:1", "Missed", "not done within 1 s")
	before := len(c.Heard())
	panel.Tap("debrief:play:debrief-1")
	c.Await("the recording", func() bool { return sounding(c.Heard()[before:]) > 800*time.Millisecond })

	fillIn(panel, "debrief:folder", folder)
	panel.Tap("debrief:save")
	panel.AwaitIn("debrief:outcome", "Saved as")
	saved, _ := filepath.Glob(filepath.Join(folder, "debrief *.html"))
	page, err := os.ReadFile(strings.Join(saved, ""))
	if err != nil || !strings.Contains(string(page), "Small &lt;fire&gt;") || !strings.Contains(string(page), "data:audio/") {
		t.Errorf("the page %q lacks the title or the audio: %v", saved, err)
	}

	writeDrill(t, path, "[[step]]\nexpect = 'call'\nunits = ['Engine 4']\nwithin = '5m'\n")
	panel.Tap("run:restart")
	panel.AwaitIn("expectation:0", "Place a call to Engine 4", "Awaited now")
	wantAbsent(t, c, row1)
	panel.Tap("run:stop")
	panel.AwaitIn("debrief", "Stopped early")
}

// onLoopback opens the class tab, and chooses the address that no other machine can reach.
func onLoopback(panel *apptest.Console) {
	panel.Tap("tab:class")
	panel.Await("the addresses", func() bool { return len(panel.TextsIn("address")) > 0 })
	panel.Tap("address")
	for _, name := range panel.Names() {
		if strings.HasPrefix(name, "address:127.0.0.1") {
			panel.Tap(name)
		}
	}
	panel.AwaitIn("address", "127.0.0.1")
}

func TestClassJoinsWithItsPasswordsAndComesBackForTheNextDrill(t *testing.T) {
	c, panel := small(t)
	onLoopback(panel)
	panel.Tap("class:switch")
	panel.AwaitIn("class:0")
	seat := panel.TextsIn("class:0")
	_, server, _ := strings.Cut(strings.Join(panel.TextsIn("class"), " "), "to the server ")
	account := client.Config{Server: strings.Fields(server)[0], ID: client.ID(seat[0]), Password: "wrong"}
	if _, _, err := client.Check(systest.Context(t), account); err == nil {
		t.Error("a wrong password got in")
	}
	account.Password = seat[1]
	trainee, err := client.New(account)
	must(t, err)
	defer trainee.Close()
	must(t, trainee.WaitRegistered(systest.Context(t)))

	panel.Tap("start")
	c.AwaitIn("drill", "Running")
	c.AwaitIn("unit:"+seat[0], "available")
}

func TestGoingLiveClosesTheInstructorsWindowAndWhatItOpened(t *testing.T) {
	system := systest.Start(t)
	c, panel := small(t)
	address, err := url.Parse(servePhones(panel))
	must(t, err)
	c.Tap("status:mode")
	c.AwaitIn("signin:training", "IN USE")
	addProfile(c, "Control room", system.Addr().String(), "desk1@mc.example", "")
	c.Tap("signin:go")
	c.AwaitIn("status", "LIVE", "Connected")
	wantAbsent(t, c, "training:instructor")
	wantAbsent(t, c, "drill")
	c.KeyDown(desktop.KeyShiftLeft)
	c.Key(fyne.KeyF1)
	notice(c, "opens only in training")
	for _, window := range fyne.CurrentApp().Driver().AllWindows() {
		if strings.Contains(window.Title(), "instructor") {
			t.Error("the instructor's window is open")
		}
	}
	systest.Eventually(t, "the phones' page is gone", func() bool {
		conn, err := net.Dial("tcp", address.Host)
		if err == nil {
			conn.Close()
		}
		return err != nil
	})
}

func servePhones(panel *apptest.Console) string {
	onLoopback(panel)
	panel.Tap("phones:switch")
	panel.AwaitIn("phones:url", "https://127.0.0.1:")
	return strings.Join(panel.TextsIn("phones:url"), "")
}

func TestPhoneAndConsoleHearEachOtherAndItsEmergencyRaisesTheBanner(t *testing.T) {
	const phonesTone, desksTone = 700, 2500
	c, panel := small(t)
	page := phonetest.Open(t, servePhones(panel), phonetest.Options{Microphone: apptest.Tone(phonesTone, time.Second)})
	page.Take("Engine 4")
	panel.AwaitIn("phones", "On phones: Engine 4")

	c.AwaitIn("unit:"+engine4, "available")
	c.Tap("unit:" + engine4)
	c.AwaitIn("new-call", "1 ticked")
	c.KeyDown(fyne.KeyF8)
	c.AwaitIn(first, "TX", "joined 1 of 1")
	c.Say(apptest.Tone(desksTone, 20*time.Second))
	var heard time.Duration
	page.Until("the desk is heard", func() bool {
		heard += apptest.ToneIn(page.Heard(), desksTone)
		return heard > 300*time.Millisecond
	})
	c.KeyUp(fyne.KeyF8)
	c.AwaitIn(first, "IDLE")

	page.Talk()
	c.AwaitIn("log", "Engine 4 is talking")
	c.AwaitTone(phonesTone, 300*time.Millisecond)
	page.Lift()

	page.Touch("#emergency")
	c.AwaitIn(row1, "EMERGENCY", "Engine 4")
	panel.Tap("tab:town")
	panel.AwaitIn("map", "Engine 4 · EMERGENCY")
}

func TestNextDrillEndsTheDesksEmergency(t *testing.T) {
	c, panel := small(t)
	c.Tap("alert:raise")
	c.AwaitIn("alert:confirm")
	c.Tap("alert:confirm")
	c.AwaitText("YOU ARE IN EMERGENCY")
	panel.Tap("drill:first-call")
	panel.AwaitText("EXPECTED IN “Small <fire>”")
	panel.Tap("start")
	c.AwaitIn("drill", "First call", "Running")
	if c.Shows("YOU ARE IN EMERGENCY") {
		t.Error("the desk is still in emergency")
	}
}

func TestFreshTownFitsBothMapsAgain(t *testing.T) {
	c, panel := small(t)
	panel.AwaitIn("map", "Engine 4")
	c.AwaitIn("map", "Engine 4")
	inSight := func(window *apptest.Console) bool {
		at, size := window.OnMap(ui.Point{Lat: 48.1, Lon: 7.85}), window.Find("map").Size()
		return at.X > 0 && at.Y > 0 && at.X < size.Width && at.Y < size.Height
	}
	c.Tap("map:pan")
	for _, window := range []*apptest.Console{c, panel} {
		for range 5 {
			window.Drag("map", fyne.NewPos(220, 120), fyne.NewPos(20, 120))
		}
		if inSight(window) {
			t.Fatal("the map has not moved away")
		}
	}
	panel.Tap("tab:story")
	panel.Tap("drill:")
	panel.AwaitIn("brief", "Every unit is on the air")
	panel.Tap("start")
	c.AwaitText("Ladder 2")
	panel.Tap("tab:town")
	if !inSight(c) || !inSight(panel) {
		t.Errorf("the town is in sight of the desk: %t, and of the instructor: %t", inSight(c), inSight(panel))
	}
}
