//go:build interop && linux

package faults

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync/atomic"
	"time"

	"fyne.io/fyne/v2"

	"muster/app"
	"muster/app/apptest"
	"muster/internal/systest"
)

// What tells the tiles of an incident's calls apart.
const (
	fireCall  = "Fire"
	medicCall = "Medic 1"
)

// incident is a site where a dispatcher has work. Engine 1 has an alert open, Engine 2 an emergency call on the group
// Fire, and the desk a call to Medic 1, who is in the field, and Medic 2.
type incident struct {
	*site
	c                                *apptest.Console
	engine1, engine2, medic1, medic2 *unit
	// inNeed are the names on the emergency strip.
	inNeed []string
}

func (s *site) openConsole(config app.Config) *apptest.Console {
	config.Server, config.ID, config.Password = serverAddress, systest.ID("desk1"), systest.PasswordOf("desk1")
	c := apptest.Start(s.T, config)
	c.AwaitIn("status", "Desk 1", "Connected")
	return c
}

func newIncident(s *site, config app.Config) *incident {
	in := &incident{site: s, inNeed: []string{"Engine 1", "Engine 2"}}
	in.engine1, in.engine2 = s.signIn(s.centre, "engine1", false), s.signIn(s.centre, "engine2", true)
	in.medic1, in.medic2 = s.signIn(s.field, "medic1", true), s.signIn(s.centre, "medic2", false)
	in.c = s.openConsole(config)
	in.call(in.medic1, in.medic2)
	in.awaitTile(medicCall, "IDLE")
	in.engine1.do("alert")
	in.awaitRow("Engine 1")
	in.engine2.tell("call session=prearranged group=sip:fire@mc.example kind=emergency")
	in.awaitTile(fireCall, "IDLE")
	in.acknowledge()
	systest.Eventually(s, "the server has stored both emergencies", func() bool {
		alerts, _ := os.ReadFile(filepath.Join(s.server.StateDir, "alerts.json"))
		groups, _ := os.ReadFile(filepath.Join(s.server.StateDir, "groups.json"))
		return strings.Contains(string(alerts), "engine1") && strings.Contains(string(groups), "engine2")
	})
	return in
}

// call has the desk call units, and waits until they are in.
func (in *incident) call(units ...*unit) {
	in.Helper()
	for _, u := range units {
		u.forget()
		in.c.AwaitIn("unit:"+string(u.id()), "available")
		in.c.Tap("unit:" + string(u.id()))
	}
	in.c.AwaitIn("new-call", string(rune('0'+len(units)))+" ticked")
	in.c.Tap("call")
	for _, u := range units {
		u.await("established")
	}
}

var (
	tileName = regexp.MustCompile(`^call:\d+$`)
	rowName  = regexp.MustCompile(`^emergency:\d+$`)
)

// showing returns the name of a control of a sort that shows all the texts, if there is one.
func (in *incident) showing(sort *regexp.Regexp, texts ...string) string {
	for _, name := range in.c.Names() {
		if !sort.MatchString(name) {
			continue
		}
		shown := strings.Join(in.c.TextsIn(name), " ")
		if !slices.ContainsFunc(texts, func(text string) bool { return !strings.Contains(shown, text) }) {
			return name
		}
	}
	return ""
}

func (in *incident) awaitTile(texts ...string) (name string) {
	in.Helper()
	in.c.Await("a tile with "+strings.Join(texts, " and "), func() bool { name = in.showing(tileName, texts...); return name != "" })
	return name
}

func (in *incident) awaitRow(who string) {
	in.Helper()
	in.c.Await("the emergency of "+who, func() bool { return in.showing(rowName, who) != "" })
}

func (in *incident) acknowledge() {
	in.Helper()
	for _, who := range in.inNeed {
		in.awaitRow(who)
		if button := in.showing(rowName, who) + ":acknowledge"; in.c.Find(button) != nil {
			in.c.Tap(button)
		}
	}
}

// watch checks every snapshot for a time, and up to a second more: only the clock on the screen is sure to change.
func (in *incident) watch(length time.Duration, check func()) {
	in.Helper()
	for until := time.Now().Add(length); time.Now().Before(until); {
		step := time.Now().Add(min(time.Until(until), 10*time.Second))
		in.c.Await("time to pass", func() bool { check(); return !time.Now().Before(step) })
	}
}

// watchUntil is watch that ends on time.
func (in *incident) watchUntil(end time.Time, check func()) {
	in.Helper()
	in.watch(time.Until(end)-time.Second, check)
	time.Sleep(time.Until(end))
}

// toldOf causes a fault, and fails unless the screen tells of it within three seconds. Time in which a busy machine does
// not run this process is not counted: a ticker drops the ticks that nobody takes.
func (in *incident) toldOf(fault func(), told func()) {
	in.Helper()
	const limit, tick = 3 * time.Second, 2 * time.Millisecond
	fault()
	var ticks atomic.Int64
	began, ticker, done := time.Now(), time.NewTicker(tick), make(chan struct{})
	defer close(done)
	go func() {
		for {
			select {
			case <-ticker.C:
				ticks.Add(1)
			case <-done:
				return
			}
		}
	}()
	told()
	took, running := time.Since(began), time.Duration(ticks.Load())*tick
	if in.Logf("told after %.2f s, of which %.2f s running", took.Seconds(), running.Seconds()); running > limit {
		in.Errorf("the dispatcher was not told within %v", limit)
	}
}

// loseServer causes a fault while the desk talks to the medics and Engine 2 talks to the desk. It returns when it began.
func (in *incident) loseServer(fault func()) (began time.Time) {
	in.Helper()
	in.engine2.press()
	in.c.Await("Engine 2 to be received", func() bool { return len(in.onAir()) > 0 })
	in.talk(medicCall)
	in.toldOf(func() { fault(); began = time.Now() }, func() { in.c.AwaitIn("status", "No server") })
	in.wantNothingOnAir()
	in.wantEmergencies()
	in.engine2.tell("release")
	return began
}

// serviceReturns waits for the server, with PTT still held, which must not transmit by itself.
func (in *incident) serviceReturns() {
	in.Helper()
	began := time.Now()
	in.c.AwaitIn("status", "Connected")
	in.Logf("connected after %.2f s", time.Since(began).Seconds())
	in.watch(time.Second, func() {
		if slices.Contains(in.onAir(), "TX") || in.c.Shows("you is talking") {
			in.Fatalf("the desk seems to talk: %q", in.c.Texts())
		}
	})
	in.c.KeyUp(fyne.KeyF8)
}

func (in *incident) onAir() []string {
	return slices.DeleteFunc(in.c.Texts(), func(text string) bool {
		return !slices.Contains([]string{"TX", "TRANSMITTING", "RX", "RECEIVING"}, text)
	})
}

func (in *incident) wantNothingOnAir() {
	in.Helper()
	if shown := in.onAir(); len(shown) > 0 {
		in.Fatalf("the screen shows %v: %q", shown, in.c.Texts())
	}
}

func (in *incident) wantEmergencies() {
	in.Helper()
	for _, who := range in.inNeed {
		if in.showing(rowName, who) == "" {
			in.Fatalf("the emergency of %s has gone from the screen: %q", who, in.c.Texts())
		}
	}
}

// talk selects a call once it is idle, and holds PTT.
func (in *incident) talk(title string) {
	in.Helper()
	tile := in.awaitTile(title, "IDLE")
	number, _ := in.headOf(tile)
	in.c.Key(fyne.KeyName(number))
	in.c.Await("PTT to aim at "+tile, func() bool {
		_, now := in.headOf(tile) // which changes as units come and go
		return strings.Contains(strings.Join(in.c.TextsIn("ptt"), " "), now)
	})
	in.c.KeyDown(fyne.KeyF8)
	in.c.AwaitIn("ptt", "TX")
}

func (in *incident) headOf(tile string) (number, title string) {
	texts := in.c.TextsIn(tile)
	i := slices.IndexFunc(texts, regexp.MustCompile(`^\d$`).MatchString)
	return texts[i], texts[i+1]
}

// isHeard has the desk talk on a call, and a unit in it receive that.
func (in *incident) isHeard(title string, u *unit) {
	in.Helper()
	in.awaitTile(title, "IDLE")
	u.forget()
	in.talk(title)
	in.c.Say(apptest.Tone(500, 400*time.Millisecond))
	in.c.AwaitSaid()
	in.c.KeyUp(fyne.KeyF8)
	if heard := u.await("speech", "desk1"); heard.Packets < 10 {
		in.Fatalf("%s did not hear the desk: %s", u.name, heard.text)
	}
}

// converse has the desk and a unit hear each other on a call.
func (in *incident) converse(title string, u *unit) {
	in.Helper()
	in.isHeard(title, u)
	from := len(in.c.Heard())
	u.press()
	in.c.Await(u.name+" at the speaker", func() bool { return apptest.ToneIn(in.c.Heard()[from:], voice) >= 200*time.Millisecond })
	u.release()
	in.c.Await("silence", func() bool { return len(in.onAir()) == 0 })
}

// callsGoOn also finds a call that has come to have two tiles.
func (in *incident) callsGoOn() {
	in.Helper()
	in.converse(medicCall, in.medic1)
	in.converse(fireCall, in.engine2)
	if tiles := slices.DeleteFunc(in.c.Names(), func(name string) bool { return !tileName.MatchString(name) }); len(tiles) != 2 {
		in.Errorf("the tiles are %v: %q", tiles, in.c.Texts())
	}
}

// nothingIsForgotten looks at this console, and then at a new one, which knows only what the server tells it.
func (in *incident) nothingIsForgotten() {
	in.Helper()
	in.wantEmergencies()
	in.engine1.kill()
	in.engine2.kill()
	in.c.Close()
	in.c = in.openConsole(app.Config{})
	for _, who := range in.inNeed {
		in.awaitRow(who)
	}
}
