package app_test

import (
	"slices"
	"testing"

	"fyne.io/fyne/v2"

	"muster/app"
	"muster/app/apptest"
	"muster/client"
	"muster/internal/mcptt/geo"
	"muster/internal/server/config"
	"muster/internal/systest"
	"muster/ui"
)

// The first call of a console, and the second.
const (
	first  = "call:1"
	second = "call:2"
)

func unit(name string) string { return "unit:" + string(systest.ID(name)) }

// signIn opens a console as Desk 1 of the sample system.
func signIn(t *testing.T, system *systest.System, changes ...func(*app.Config)) *apptest.Console {
	t.Helper()
	config := app.Config{Server: system.Addr().String(), ID: systest.ID("desk1")}
	for _, change := range changes {
		change(&config)
	}
	c := apptest.Start(t, config)
	c.AwaitIn("status", "Desk 1", "Connected")
	c.AwaitIn(unit("engine1"))
	return c
}

func tick(c *apptest.Console, names ...string) {
	for _, name := range names {
		c.AwaitIn(unit(name))
		c.Tap(unit(name))
	}
	c.AwaitIn("new-call", string(rune('0'+len(names)))+" ticked")
}

// inCall has the console call Engine 1 without talking, and returns Engine 1's side.
func inCall(t *testing.T, system *systest.System) (*apptest.Console, *systest.User, *client.Call) {
	t.Helper()
	engine := system.SignIn("engine1")
	c := signIn(t, system)
	tick(c, "engine1")
	c.Tap("call")
	call := engine.Joins()
	c.AwaitIn(first, "Engine 1", "SELECTED", "IDLE", "joined 1 of 1")
	return c, engine, call
}

// notice waits for a sentence on the notice line, where the log's copy does not count.
func notice(c *apptest.Console, text string) {
	c.AwaitIn("notice", text)
}

// typeIn adds to an entry's text and presses Enter.
func typeIn(c *apptest.Console, entry, text string) {
	c.Tap(entry)
	c.Key(fyne.KeyEnd)
	c.Type(text)
	c.Key(fyne.KeyReturn)
}

func wantAbsent(t *testing.T, c *apptest.Console, control string) {
	t.Helper()
	if c.Find(control) != nil {
		t.Fatalf("%s is on screen, which shows %q", control, c.Texts())
	}
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// The places of withAreas: the middle of each, 2 km apart.
var (
	yard  = client.Point{Lat: 48.1, Lon: 7.85}
	docks = yard.Move(90, 2000)
)

func withAreas(cfg *config.Config) {
	square := func(name string, middle client.Point) geo.Area {
		ring := geo.Ring{middle.Move(45, 900), middle.Move(135, 900), middle.Move(225, 900), middle.Move(315, 900)}
		return geo.Area{Name: name, Polygons: [][]geo.Ring{{ring}}}
	}
	cfg.Areas = []geo.Area{square("North yard", yard), square("Docks", docks)}
}

func signInAt(t *testing.T, system *systest.System, name string, at client.Point) *systest.User {
	t.Helper()
	user := system.SignIn(name)
	must(t, user.ReportPosition(systest.Context(t), at))
	return user
}

func drag(c *apptest.Console, from, to client.Point) {
	c.Drag("map", c.OnMap(ui.Point(from)), c.OnMap(ui.Point(to)))
}

func profileOf(cfg *config.Config, name string) *config.Profile {
	i := slices.IndexFunc(cfg.Users, func(u *config.User) bool { return u.ID == systest.ID(name) })
	return cfg.Users[i].Profile
}

func callDesk(from *systest.User, kind client.Kind) *client.Call {
	return from.Place(client.CallRequest{Invite: systest.IDs("desk1"), Kind: kind})
}
