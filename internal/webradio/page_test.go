package webradio

import (
	"math"
	"strings"
	"testing"
	"time"

	"muster/client"
	"muster/internal/audiotest"
	"muster/internal/server/config"
	"muster/internal/systest"
	"muster/internal/systest/phonetest"
)

func TestPhoneJoinsACallAndSpeechCrossesBothWays(t *testing.T) {
	c := newClass(t)
	page := phonetest.Open(t, c.URL(), speaking())
	page.Shows("#chooser", "Opus only")
	page.Type("#trainee", "Sam")
	page.Screenshot("chooser")
	page.Take("Engine 1")
	page.Screenshot("standing-by")
	call := c.call(page)

	stop := sing(t, c.desk, call, deskTone)
	page.Shows("#talker", "Desk 1")
	hears(page, deskTone)
	page.Screenshot("listening")
	stop()
	if n := len(c.desk.Heard()); n > 0 {
		t.Fatalf("the desk heard %d packets before any press", n)
	}

	page.Shows("#talker", "Nobody is talking")
	page.Talk()
	if floor := c.desk.Floor(call, client.FloorReceiving); floor.Talker != engine1 {
		t.Errorf("the talker is %s", floor.Talker)
	}
	page.Until("the desk has heard the phone", func() bool { return audiotest.Heard(sound(t, c.desk), phoneTone) >= 400*time.Millisecond })
	page.Screenshot("talking")
	want := Phone{Unit: engine1, Name: "Engine 1", Trainee: "Sam", Connected: true, InCall: true, Talking: true}
	if got := c.Phones(); len(got) != 1 || got[0] != want {
		t.Errorf("the trainer sees %+v, want %+v", got, want)
	}
	page.Lift()
	c.desk.Floor(call, client.FloorIdle)
	if packets := len(c.desk.Heard()); len(sound(t, c.desk)) != packets*frameTicks {
		t.Errorf("%d packets hold %d samples, which is not 20 ms each", packets, len(sound(t, c.desk)))
	}

	sing(t, c.desk, call, 1700) // a second transmission continues the page's one stream
	hears(page, 1700)

	foreign := phonetest.Eval[[]string](page, `() => performance.getEntriesByType("resource").map(r => r.name).filter(n => !n.startsWith(location.href))`)
	if len(foreign) > 0 {
		t.Errorf("the page fetched %v", foreign)
	}
	page.Tap("#give-back")
	page.Until("the unit is back", func() bool { return len(c.shelf.Free()) == 2 && len(c.Phones()) == 0 })
	c.desk.Ends(call, client.EndTooFew)
}

func TestEmergencyAndPositionReachTheDispatcher(t *testing.T) {
	c := newClass(t)
	page := c.phone(speaking())
	page.Tap("#open-map")
	page.Tap(`#chart .landmark[cx]:nth-of-type(3)`) // in the order of their names
	hospital := client.Point{Lat: 48.1027, Lon: 7.85916}
	near := func(at *client.Point) bool {
		return at != nil && math.Abs(at.Lat-hospital.Lat) < 0.0002 && math.Abs(at.Lon-hospital.Lon) < 0.0002
	}
	page.Until("the desk sees the unit at the hospital", func() bool { return near(c.entry().Position) })
	page.Screenshot("map")
	page.Tap("#close-map")

	page.Touch("#emergency")
	page.Lift()
	alert := systest.Await[client.AlertRaised](c.desk)
	if alert.User != engine1 || !near(alert.Position) {
		t.Errorf("the alert is from %s at %v", alert.User, alert.Position)
	}
	page.Shows("#emergency", "EMERGENCY SENT")
	c.desk.Place(client.CallRequest{Alert: alert.Group, Kind: client.Emergency})
	page.Shows("#call", "EMERGENCY · Call from Desk 1")
	c.system.SignIn("engine2").RaiseAlert("tag:fire")
	page.Shows("#alerts", "Engine 2")
	for name, size := range map[string][2]int{"small": {320, 454}, "sideways": {664, 330}, "usual": {390, 664}} {
		page.Resize(size[0], size[1])
		page.Screenshot("emergency-" + name)
		clipped := phonetest.Eval[[]string](page, `(width, height) => [...document.querySelectorAll("#radio button")].filter(b => {
			const box = b.getBoundingClientRect();
			return box.right > width || box.bottom > height || b.scrollHeight > b.clientHeight || b.scrollWidth > b.clientWidth;
		}).map(b => b.id)`, size[0], size[1])
		if len(clipped) > 0 {
			t.Errorf("on a screen of %v, these are clipped: %v", size, clipped)
		}
	}

	page.Tap("#cancel-emergency")
	if cleared := systest.Await[client.AlertCleared](c.desk); cleared.By != engine1 {
		t.Errorf("the alert was cleared by %s", cleared.By)
	}
	page.Shows("#notice", "Your emergency has been cleared")
	page.Until("the emergency is over", func() bool { return !c.Phones()[0].Emergency && page.Text("#cancel-emergency") == "" })
}

// The link dies unnoticed just as the button is tapped.
func TestEmergencyOutlastsALostConnection(t *testing.T) {
	c := newClass(t)
	page := c.phone(speaking())
	call := c.call(page)
	phonetest.Eval[bool](page, `() => {
		const send = RTCDataChannel.prototype.send;
		let dead;
		RTCDataChannel.prototype.send = function (text) {
			if (!dead && text.includes("emergency")) (dead = this).onmessage = () => {};
			if (this !== dead) send.call(this, text);
		};
		return true;
	}`)
	page.Tap("#emergency")
	page.Shows("#emergency", "EMERGENCY SENT")
	systest.Await[client.AlertRaised](c.desk)
	page.Talk() // in the same call
	c.desk.Floor(call, client.FloorReceiving)
}

func TestReloadedPageGoesOnInItsCall(t *testing.T) {
	c := newClass(t)
	page := c.phone(speaking())
	call := c.call(page)
	page.Visit(c.URL())
	page.Take("Go on as Engine 1")
	sing(t, c.desk, call, deskTone)
	hears(page, deskTone)
}

func TestReloadedPageKeepsItsTraineesName(t *testing.T) {
	c := newClass(t)
	page := phonetest.Open(t, c.URL(), speaking())
	page.Type("#trainee", "Sam")
	page.Take("Engine 1")
	page.Visit(c.URL())
	page.Take("Go on as Engine 1")
	if got := c.Phones(); len(got) != 1 || got[0].Trainee != "Sam" {
		t.Errorf("the trainer sees %+v", got)
	}
}

func TestEmergencyCallTakesThePhoneFromANormalOne(t *testing.T) {
	c := newClass(t)
	page := c.phone(speaking())
	sing(t, c.desk, c.call(page), deskTone)
	hears(page, deskTone)

	medic := c.system.SignIn("medic2")
	medic.Place(client.CallRequest{Invite: []client.ID{engine1}, Kind: client.Emergency})
	urgent := medic.Joins()
	page.Shows("#call", "EMERGENCY · Call from Medic 2 (+1 more)")
	sing(t, medic, urgent, 1700)
	hears(page, 1700)

	page.Tap("#leave-call")
	page.Shows("#call", "Call from Desk 1")
	page.Heard()
	hears(page, deskTone)
}

func TestPageSaysWhyItMissedACallInAnotherCodec(t *testing.T) {
	c := newClass(t)
	page := c.phone(speaking())
	medic := c.system.SignIn("medic2", func(c *client.Config) { c.Codecs = []client.Codec{client.AMRWB} })
	medic.Place(client.CallRequest{Invite: []client.ID{engine1}})
	page.Shows("#notice", "it is not in Opus")
	page.Screenshot("codec")
}

func TestRefusedMicrophoneIsExplainedAndTakesNoUnit(t *testing.T) {
	c := newClass(t)
	page := phonetest.Open(t, c.URL(), phonetest.Options{})
	page.Pick("Engine 1")
	page.Shows("#problem", "The microphone was refused")
	page.Screenshot("refused")
	if phones := c.Phones(); len(phones) > 0 {
		t.Errorf("the trainer sees %+v", phones)
	}
}

func TestNamesStayTextOnThePage(t *testing.T) {
	const name = `<img src=x>&amp; "Bo"`
	c := newClass(t, func(c *config.Config) { c.Users[0].Name = name })
	c.shelf.units[0].Name = name
	page := phonetest.Open(t, c.URL(), speaking())
	page.Type("#trainee", name)
	page.Take(name)
	c.desk.Place(client.CallRequest{Invite: []client.ID{engine1}, Name: name})
	sing(t, c.desk, c.desk.Joins(), deskTone)
	for _, selector := range []string{"#unit", "#call", "#talker"} {
		page.Shows(selector, name)
	}
	if markup := phonetest.Eval[string](page, `() => document.body.innerHTML`); strings.Contains(markup, "<img") {
		t.Error("a name became markup")
	}
	if got := c.Phones()[0].Trainee; got != name {
		t.Errorf("the trainer sees %q", got)
	}
}
