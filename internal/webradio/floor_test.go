package webradio

import (
	"slices"
	"strings"
	"testing"
	"time"

	"muster/client"
	"muster/internal/audiotest"
	"muster/internal/server/config"
	"muster/internal/systest"
	"muster/internal/systest/phonetest"
)

// talking returns a phone that holds the floor, on a server that would leave it so for longer than any test waits.
func talking(t *testing.T, grace int, script string) (*class, *phonetest.Page, *client.Call) {
	t.Helper()
	c := newClassWith(t, grace, func(c *config.Config) { c.Floor.TalkLimit = time.Hour })
	options := speaking()
	options.Script = script
	page := c.phone(options)
	call := c.call(page)
	page.Talk()
	c.desk.Floor(call, client.FloorReceiving)
	return c, page, call
}

// only keeps from the page every event that would let go, but one.
func only(event string) string {
	return `for (const name of ["pointerup", "pointercancel", "lostpointercapture", "blur", "pagehide", "visibilitychange"]) {
		if (name !== "` + event + `") addEventListener(name, e => e.stopImmediatePropagation(), true);
	}`
}

// lastNotice tells the bridge's letting go from the server's, which also frees a floor on which nothing is sent.
func lastNotice(c *class) string {
	said := make(chan string, 1)
	p := c.present()[0]
	if !p.do(func() { said <- p.notice.Text }) {
		c.t.Fatal("the unit has gone back")
	}
	return <-said
}

func TestTouchCancelLetsGo(t *testing.T) {
	c, page, call := talking(t, beatsToGiveBack, only("pointercancel"))
	page.CancelTouch()
	c.desk.Floor(call, client.FloorIdle)
	page.Shows("#ptt", "HOLD TO TALK")
}

func TestHiddenTabLetsGo(t *testing.T) {
	c, page, call := talking(t, beatsToGiveBack, only("visibilitychange"))
	page.Hide()
	c.desk.Floor(call, client.FloorIdle)
	sing(t, c.desk, call, deskTone) // and it still listens
	hears(page, deskTone)
}

func TestClosedConnectionLetsGo(t *testing.T) {
	c, page, call := talking(t, beatsToGiveBack, `RTCPeerConnection = class extends RTCPeerConnection { constructor(c) { super(c); window.peer = this } }`)
	phonetest.Eval[bool](page, `() => { peer.close(); return true }`)
	c.desk.Floor(call, client.FloorIdle)
	if said := lastNotice(c); said != "" {
		t.Errorf("the floor was held until a timer ran out: %s", said)
	}
}

// The microphone's packets keep coming, so only the heartbeat can tell.
func TestFrozenPageLetsGoAndIsToldSo(t *testing.T) {
	c, page, call := talking(t, beatsToGiveBack, "")
	thaw := page.Freeze()
	frozen := time.Now()
	c.desk.Floor(call, client.FloorIdle)
	t.Logf("the floor was free after %v", time.Since(frozen))
	systest.Eventually(t, "the trainer sees that it is silent", func() bool { return !c.Phones()[0].Connected })

	thaw()
	page.Shows("#ptt", "NOT HEARD")
	page.Shows("#notice", "The connection was lost")
	page.Screenshot("not-heard")
	if floor := call.State().Floor; floor.State != client.FloorIdle {
		t.Fatalf("with no new press, the floor is %s", floor.State)
	}
	page.Lift()
	page.Talk()
}

func TestVanishedPhoneLetsGoAndLosesItsUnit(t *testing.T) {
	c, page, call := talking(t, 5*beatsToLetGo, "")
	page.Kill()
	c.desk.Floor(call, client.FloorIdle)
	if said := lastNotice(c); !strings.Contains(said, "connection was lost") {
		t.Errorf("it was not the heartbeat that let go: %q", said)
	}
	systest.Eventually(t, "the unit is back", func() bool { return len(c.shelf.Free()) == 2 })
}

func TestSilentPhoneKeepsItsUnitUntilItsEmergencyIsCleared(t *testing.T) {
	c := newClassWith(t, 5*beatsToLetGo)
	page := c.phone(speaking())
	page.Tap("#emergency")
	alert := systest.Await[client.AlertRaised](c.desk)
	page.Kill()
	p := c.present()[0]
	systest.Eventually(t, "its time is up", func() bool {
		silence := make(chan int, 1)
		if !p.do(func() { silence <- p.silence }) {
			t.Fatal("the unit went back in its emergency")
		}
		return <-silence > c.grace
	})
	if err := c.desk.CancelAlert(systest.Context(t), alert.Group, client.AlertReal); err != nil {
		t.Fatal(err)
	}
	systest.Eventually(t, "the unit is back", func() bool { return len(c.shelf.Free()) == 2 })
}

func TestPreemptedPhoneIsToldSo(t *testing.T) {
	c, page, call := talking(t, beatsToGiveBack, "")
	sing(t, c.desk, call, deskTone)
	page.Shows("#ptt", "NOT HEARD")
	page.Shows("#notice", "You were cut off")
	hears(page, deskTone)
}

// The microphone hums at 2,500 Hz until the touch, says a word of 1,500 Hz in the 300 ms from it, and goes on at
// 600 Hz. The press is held up until the word is over, as by a lost packet.
const lateWord = `
	navigator.mediaDevices.getUserMedia = async () => {
		const context = new AudioContext();
		const voice = new OscillatorNode(context, {frequency: 2500}), out = new MediaStreamAudioDestinationNode(context);
		voice.connect(new GainNode(context, {gain: 0.3})).connect(out);
		voice.start();
		addEventListener("pointerdown", () => {
			voice.frequency.setValueAtTime(1500, context.currentTime).setValueAtTime(600, context.currentTime + 0.3);
		}, {once: true});
		return out.stream;
	};
	const send = RTCDataChannel.prototype.send;
	RTCDataChannel.prototype.send = function (text) {
		if (text.includes('"press"')) setTimeout(() => send.call(this, text), 350);
		else send.call(this, text);
	};`

func TestFirstWordSurvivesALatePressAndTheCallItPlaces(t *testing.T) {
	c := newClass(t)
	options := speaking()
	options.Script = lateWord
	page := c.phone(options)
	var idle [][]byte
	page.Until("the microphone runs", func() bool {
		kept := make(chan []earlyFrame, 1)
		p := c.present()[0]
		p.do(func() { kept <- slices.Clone(p.up.early) })
		idle = nil
		for _, frame := range <-kept {
			idle = append(idle, frame.data)
		}
		return len(idle) == maxEarly
	})
	if hertz := audiotest.Frequency(decode(t, idle)); hertz != 0 {
		t.Errorf("with the button up, the page sends a sound of %v Hz", hertz)
	}
	page.Talk()
	if state := c.desk.Joins().State(); state.Caller != engine1 {
		t.Errorf("the call is from %s", state.Caller)
	}
	page.Until("the desk has heard what follows", func() bool { return audiotest.Heard(sound(t, c.desk), phoneTone) >= 200*time.Millisecond })
	word := audiotest.Heard(sound(t, c.desk), 1500)
	t.Logf("the desk heard %v of the first word", word)
	if word < 200*time.Millisecond { // a busy machine makes the browser drop some
		t.Errorf("the desk heard %v of a first word of 300 ms", word)
	}
}
