//go:build screenshots

// These scenes retake the manual's pictures: make screenshots.

package app_test

import (
	"fmt"
	"image"
	"image/color"
	"image/draw"
	"image/png"
	"os"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"fyne.io/fyne/v2"

	"muster/app"
	"muster/app/apptest"
	"muster/audio"
	"muster/client"
	"muster/internal/audiotest"
	"muster/internal/drill"
	"muster/internal/server/config"
	"muster/internal/systest"
	"muster/internal/systest/phonetest"
	"muster/ui"
)

func picture(name string) string { return filepath.Join("..", "docs", "images", name+".png") }

// stage is dark, and has a home folder that tells nothing of this machine. Nothing is written there.
func stage(t *testing.T) func(*app.Config) {
	t.Setenv("HOME", "/home/dispatch")
	return func(c *app.Config) { c.Appearance = new(ui.AppearanceDark) }
}

func inTown(t *testing.T, config app.Config) *apptest.Console {
	stage(t)(&config)
	c := apptest.Start(t, config)
	c.AwaitIn("units", "available")
	return c
}

func sayToAll(c *apptest.Console) {
	c.KeyDown(fyne.KeyF8)
	c.AwaitIn("ptt", "TX")
	c.Say(apptest.Tone(300, 2*time.Second))
	c.AwaitSaid()
	c.KeyUp(fyne.KeyF8)
	c.AwaitIn("ptt", "RECEIVING")
	from := len(c.Heard())
	c.Await("the reply", func() bool { return sounding(c.Heard()[from:]) > 400*time.Millisecond })
}

func TestScreenshotOfAnAreaCallAndItsHistory(t *testing.T) {
	c := inTown(t, app.Config{})
	c.DrawCircle(ui.Point{Lat: 48.1011, Lon: 7.8503}, 900)
	c.AwaitIn("new-call", "match")
	c.Tap("kind:emergency")
	c.AwaitIn("ptt", "EMERGENCY")
	sayToAll(c)
	c.Screenshot(picture("console"))

	c.AwaitIn(first, "IDLE")
	sayToAll(c)
	c.AwaitIn(first, "IDLE")
	c.Key(fyne.KeyF9)
	c.AwaitIn("history:results", "is talking")
	c.Tap("history:results")
	c.AwaitIn("history:timeline", "You placed the call")
	c.Screenshot(picture("history"))
}

func TestScreenshotOfATrace(t *testing.T) {
	c := inTown(t, app.Config{})
	pick(c, "Engine 4")
	pick(c, "Medic 2")
	sayToAll(c)
	c.AwaitIn(first, "IDLE")
	c.Key(fyne.KeyF9)
	c.Tap("history:trace")
	c.AwaitIn("trace:text", "INVITE sip:")
	c.Screenshot(picture("trace"))
}

func TestScreenshotOfAPartnerThatIsDown(t *testing.T) {
	c := inTown(t, app.Config{})
	for _, name := range []string{"Tanker 31", "Engine 4", "Medic 2"} {
		pick(c, name)
	}
	c.Tap("call")
	c.AwaitIn(first, "joined 3 of 3")
	c.Tap("training:county")
	c.AwaitIn(first+":participants", "Brook County does not answer")
	c.AwaitIn("training:county", "County down")
	c.Screenshot(picture("partner"))
}

func TestScreenshotOfADrill(t *testing.T) {
	drills, err := drill.Bundled()
	must(t, err)
	d := drills[slices.IndexFunc(drills, func(d *drill.Drill) bool { return d.Name == "firefighter-down" })]
	c := inTown(t, app.Config{Drill: d.Name, DrillSpeed: 2})
	person := trainee{Console: c, t: t, panel: c.Instructor()}
	for _, move := range d.Script {
		if !person.awaited(move.Expectation) {
			continue
		}
		if move.Kind == drill.MoveClear {
			person.panel.Tap("town:sip:ladder2@alderwick.example")
			person.panel.Screenshot(picture("instructor"))
			person.panel.Tap("tab:story")
			person.panel.AwaitIn("story", "has the floor")
			person.panel.Screenshot(picture("story"))
		}
		person.make(move)
	}
	c.AwaitIn("drill", "The drill is over")
	person.panel.Tap("tab:debrief")
	person.panel.AwaitIn("debrief", "Passed")
	person.panel.Screenshot(picture("debrief"))
}

// busyDesk is a desk with a call from each of twelve units, most of whom talk.
type busyDesk struct {
	*apptest.Console
	system *systest.System
	units  []*systest.User
}

func startBusyDesk(t *testing.T) busyDesk {
	names := []string{
		"Patrol 7", "Medic 12", "Rescue 9", "Ladder 8", "Équipe Nord", "Löschzug 4",
		"Patrulla 10", "Hazmat 5", "Tanker 3", "Medic 6", "Rail 11", "Engine 13",
	}
	login := func(i int) string { return fmt.Sprint("unit", i) }
	d := busyDesk{system: systest.Start(t, systest.WithGroups, systest.WithSecondDesk, func(cfg *config.Config) {
		cfg.Adhoc.HangTime, cfg.Floor.TalkLimit = time.Hour, time.Hour
		for i, name := range names {
			cfg.Users = append(cfg.Users, &config.User{ID: systest.ID(login(i)), Name: name, Profile: profileOf(cfg, "engine1")})
		}
	})}
	d.Console = signIn(t, d.system, stage(t))
	for i, name := range names {
		user := signInAt(t, d.system, login(i), yard.Move(float64(i)*137, 500+130*float64(i)))
		kind := client.Normal
		if name == "Ladder 8" {
			kind = client.Emergency
		}
		call := callDesk(user, kind)
		user.Joins()
		d.AwaitIn(fmt.Sprint("call:", i+1))
		if d.units = append(d.units, user); i%4 != 1 {
			murmur(t, user, call, 300+40*float64(i))
		}
	}
	return d
}

func murmur(t *testing.T, unit *systest.User, call *client.Call, hertz float64) {
	microphone := audiotest.LiveInput()
	sound := audio.Open(audio.Config{Input: microphone})
	t.Cleanup(func() { _ = sound.Close() })
	call.Press()
	unit.Floor(call, client.FloorTalking)
	microphone.Say(audiotest.Tone(hertz, 2*time.Minute))
	_, err := sound.Transmit(audio.Opus, call.Send)
	must(t, err)
}

func TestScreenshotOfABusyDesk(t *testing.T) {
	d := startBusyDesk(t)
	d.units[9].RaiseAlert("")
	d.AwaitIn("emergency:2")
	d.AwaitIn("call:12", "RX")
	d.Tap("map:fit")
	d.Screenshot(picture("busy"))

	d.Tap("emergency:1:acknowledge")
	d.Tap("emergency:2:acknowledge")
	d.Tap("call:3:mute")
	d.Tap("call:2:mark")
	d.AwaitIn("calls:patch")
	d.Tap("calls:patch")
	d.AwaitIn("call:2", "PATCH A")
	openGroups(d.Console)
	d.system.SignIn("engine1").Place(client.CallRequest{Session: client.Prearranged, Group: fire, Kind: client.Emergency})
	d.AwaitIn(fireRow, "EMERGENCY")
	night := d.system.SignIn("desk2", systest.Observing)
	flood := night.Place(client.CallRequest{Invite: []client.ID{d.units[5].ID()}, Name: "Flood"})
	night.Joins()
	must(t, flood.HandOver(systest.Context(t), systest.ID("desk1")))
	notice(d.Console, "Desk 2 asks you to take over")
	d.Screenshot(picture("groups"))
}

func TestScreenshotOfPhones(t *testing.T) {
	c := apptest.Start(t, app.Config{})
	c.AwaitIn("units", "available")
	page := phonetest.Open(t, servePhones(c.Instructor()), phonetest.Options{Microphone: apptest.Tone(300, 5*time.Second)})
	page.Shows("body", "Engine 4")
	chooser := page.Screenshot("chooser")
	page.Take("Engine 4")
	pick(c, "Engine 4")
	c.Tap("call")
	page.Shows("#call", "Call from")
	page.Talk()
	talking := page.Screenshot("talking")
	page.Lift()
	page.Tap("#open-map")
	page.Tap("#chart .landmark[cx]:nth-of-type(3)")
	page.Shows("body", "Tap where you are")
	sideBySide(t, picture("phones"), chooser, talking, page.Screenshot("map"))
}

func sideBySide(t *testing.T, out string, paths ...string) {
	const gap = 12
	var row *image.RGBA
	for i, path := range paths {
		file, err := os.Open(path)
		must(t, err)
		one, err := png.Decode(file)
		must(t, err)
		must(t, file.Close())
		size := one.Bounds().Size()
		if row == nil {
			row = image.NewRGBA(image.Rect(0, 0, len(paths)*(size.X+gap)-gap, size.Y))
			draw.Draw(row, row.Rect, image.NewUniform(color.White), image.Point{}, draw.Src)
		}
		draw.Draw(row, one.Bounds().Add(image.Pt(i*(size.X+gap), 0)), one, image.Point{}, draw.Src)
	}
	file, err := os.Create(out)
	must(t, err)
	must(t, png.Encode(file, row))
	must(t, file.Close())
}
