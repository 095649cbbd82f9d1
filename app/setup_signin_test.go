package app_test

import (
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"fyne.io/fyne/v2"

	"muster/app"
	"muster/app/apptest"
	"muster/client"
	"muster/internal/server/config"
	"muster/internal/settings"
	"muster/internal/systest"
)

// fillIn replaces an entry's text.
func fillIn(c *apptest.Console, entry, text string) {
	c.AwaitIn(entry)
	c.Tap(entry)
	c.Find(entry).(fyne.Shortcutable).TypedShortcut(&fyne.ShortcutSelectAll{})
	c.Key(fyne.KeyBackspace)
	c.Type(text)
}

// tapWhenShown also moves the pointer off, so that the next click is not taken for half of a double click.
func tapWhenShown(c *apptest.Console, name string) {
	c.Await(name, func() bool {
		control, dims := c.Find(name).(fyne.Disableable)
		return c.Find(name) != nil && (!dims || !control.Disabled())
	})
	c.Tap(name)
	c.MouseOut()
}

func addProfile(c *apptest.Console, name, server, id, password string) {
	tapWhenShown(c, "signin:add")
	c.AwaitIn("signin:password", "If the server asks")
	for box, text := range map[string]string{"name": name, "server": server, "id": id, "password": password} {
		fillIn(c, "signin:"+box, text)
	}
}

func wantTitle(t *testing.T, c *apptest.Console, want string) {
	t.Helper()
	if got := c.Window().Title(); got != want {
		t.Errorf("the title is %q, want %q", got, want)
	}
}

func filesHolding(t *testing.T, dir, text string) (names []string) {
	t.Helper()
	must(t, filepath.WalkDir(dir, func(path string, e fs.DirEntry, err error) error {
		if data, _ := os.ReadFile(path); strings.Contains(string(data), text) {
			names = append(names, e.Name())
		}
		return err
	}))
	return names
}

func TestFromTrainingToALiveCallAndBackAfterARestart(t *testing.T) {
	system, dir := systest.Start(t, systest.WithPasswords(t)), t.TempDir()
	engine, password := system.SignIn("engine1"), systest.PasswordOf("desk1")
	c := apptest.Start(t, app.Config{Dir: dir})
	c.AwaitIn("status", "TRAINING", "Connected")
	wantTitle(t, c, "Muster (training)")
	c.Tap("training:alert")
	c.AwaitIn("emergencies", "Acknowledge")

	c.Tap("status:mode")
	c.AwaitIn("signin:training", "IN USE")
	addProfile(c, "Control room", system.Addr().String(), "desk1@mc.example", "wrong")
	c.Tap("signin:go")
	c.AwaitIn("signin:outcome", "does not accept that password")
	c.AwaitIn("status", "TRAINING", "Connected")
	fillIn(c, "signin:password", password)
	if c.Shows(password) {
		t.Error("the password is not masked")
	}
	c.Tap("signin:reveal")
	c.AwaitText(password)
	tapWhenShown(c, "signin:test")
	c.AwaitIn("signin:outcome", "It works", "contacts")
	c.Tap("signin:go")
	c.AwaitText("Training has 1 open emergency")
	c.AwaitText("a file that only you can read")
	tapWhenShown(c, "signin:leave:confirm")
	c.AwaitIn("status", "Desk 1", "LIVE", "Connected")
	c.AwaitIn(unit("engine1"))
	wantTitle(t, c, "Muster: sip:desk1@mc.example")
	if log := strings.Join(c.TextsIn("log"), " "); strings.Contains(strings.ToLower(log), "alert") || c.Shows("Acknowledge") {
		t.Errorf("training shows through: %q", c.Texts())
	}

	c.Drop(rosterFile(t, "MCPTT ID;Name\n0042;A Relief\n"))
	tapWhenShown(c, "import:go")
	c.AwaitIn("import:outcome", "You imported 1 unit")
	c.Tap("sheet:close")
	c.AwaitIn(unit("0042"), "A Relief")
	tick(c, "engine1")
	c.KeyDown(fyne.KeySpace)
	engine.Floor(engine.Joins(), client.FloorReceiving)
	c.Close()
	if holders := filesHolding(t, dir, password); len(holders) != 1 || holders[0] != "secrets.json" {
		t.Errorf("the password is in %v", holders)
	}

	c = apptest.Start(t, app.Config{Dir: dir})
	c.AwaitIn("status", "Desk 1", "LIVE", "Connected")
	c.AwaitIn(unit("0042"), "A Relief")
}

func TestSignInWithASIPIdentityThroughAProxy(t *testing.T) {
	system := systest.Start(t, func(c *config.Config) { c.Users[0].SIPID = "sip:4711@ims.example" }, systest.WithPasswords(t))
	dir := t.TempDir()
	c := apptest.Start(t, app.Config{Dir: dir})
	c.AwaitIn("status", "TRAINING", "Connected")
	c.Tap("status:mode")
	addProfile(c, "Core", "mc.example", "desk1@mc.example", systest.PasswordOf("desk1"))
	tapWhenShown(c, "signin:advanced")
	fillIn(c, "signin:proxy", system.Addr().String())
	fillIn(c, "signin:sip-id", "4712@ims.example")
	tapWhenShown(c, "signin:test")
	c.AwaitIn("signin:outcome", "Check the SIP identity")
	fillIn(c, "signin:sip-id", "4711@ims.example")
	tapWhenShown(c, "signin:go")
	c.AwaitIn("status", "Desk 1", "LIVE", "Connected")
	c.Close()
	apptest.Start(t, app.Config{Dir: dir}).AwaitIn("status", "Desk 1", "LIVE", "Connected")
}

func TestTurningToTrainingAsksAndThenLetsGoOfPTT(t *testing.T) {
	c, engine, call := inCall(t, systest.Start(t))
	c.KeyDown(fyne.KeyF8)
	engine.Floor(call, client.FloorReceiving)
	c.Tap("status:mode")
	c.AwaitIn("signin:profile:Command line", "IN USE")
	c.Tap("signin:training")
	c.AwaitIn("signin:go", "Switch to training")
	c.Tap("signin:go")
	c.AwaitText("This desk has 1 open call")
	tapWhenShown(c, "signin:leave:back")
	tapWhenShown(c, "signin:go")
	c.AwaitIn("ptt", "TX")
	tapWhenShown(c, "signin:leave:confirm")
	c.AwaitIn("status", "TRAINING", "Connected")
	engine.Ends(call, client.EndInitiatorLeft)
	wantAbsent(t, c, first)
	if c.Shows("TX") {
		t.Errorf("the screen shows %q", c.Texts())
	}
}

func TestARefusalAtTheStartBringsTheSheetUp(t *testing.T) {
	system, dir := systest.Start(t, systest.WithPasswords(t)), t.TempDir()
	c := apptest.Start(t, app.Config{Server: system.Addr().String(), ID: systest.ID("desk1"), Dir: dir})
	c.AwaitIn("signin:outcome", "asks for a password")
	c.AwaitIn("signin:profile:Command line", "not connected")
	typeIn(c, "signin:password", systest.PasswordOf("desk1"))
	c.AwaitIn("status", "Desk 1", "Connected")
	wantAbsent(t, c, "sheet")
	c.Close()
	if stored, _, err := settings.Read(dir); err != nil || len(stored.Profiles) > 0 || filesHolding(t, dir, systest.PasswordOf("desk1")) != nil {
		t.Errorf("stored %+v, %v", stored, err)
	}
}

func TestALostPasswordIsAskedForAndTrainingStaysInReach(t *testing.T) {
	dir, stored := t.TempDir(), settings.Default()
	stored.Profiles = []settings.Profile{{Key: "k", Name: "Night", Server: "127.0.0.1:9", ID: "sip:desk1@mc.example", PasswordIn: "file"}}
	must(t, settings.Write(dir, stored))
	c := apptest.Start(t, app.Config{Dir: dir, Profile: "night"})
	c.AwaitIn("signin:outcome", "The kept password cannot be read")
	c.AwaitIn("status", "No server")
	c.Key(fyne.KeyF8)
	c.Tap("signin:training")
	c.AwaitIn("signin:go", "Switch to training")
	c.Tap("signin:go")
	c.AwaitIn("status", "TRAINING", "Connected")
}

func TestProfilesAreCheckedSavedAndDeleted(t *testing.T) {
	dir := t.TempDir()
	c := apptest.Start(t, app.Config{Dir: dir})
	c.Tap("status:mode")
	addProfile(c, "Day", "127.0.0.1", "desk 1", "day-secret")
	c.Tap("signin:save")
	c.AwaitIn("signin:outcome", "The MCPTT ID")
	fillIn(c, "signin:id", "desk1@mc.example")
	c.Tap("signin:save")
	c.AwaitIn("signin:profile:Day", "127.0.0.1:5060")
	addProfile(c, "day", "127.0.0.1:9", "desk2@mc.example", "")
	c.Tap("signin:save")
	c.AwaitIn("signin:outcome", "Another profile has that name")
	fillIn(c, "signin:name", "")
	c.Tap("signin:save")
	c.AwaitIn("signin:profile:desk2 at 127.0.0.1")

	c.Tap("signin:profile:Day")
	c.AwaitIn("signin:password", "Kept")
	c.Tap("signin:delete")
	tapWhenShown(c, "signin:delete:confirm")
	c.AwaitGone("signin:profile:Day")
	c.Close()
	if stored, _, _ := settings.Read(dir); len(stored.Profiles) != 1 || stored.LastUsed != "" || filesHolding(t, dir, "day-secret") != nil {
		t.Errorf("stored %+v", stored)
	}
}
