//go:build cgo

package radio

import (
	"errors"
	"slices"
	"testing"
	"time"

	"muster/audio"
	"muster/client"
	"muster/internal/audiotest"
	"muster/internal/systest"
)

func (st *station) awaitTargets(want ...Target) {
	st.t.Helper()
	systest.Eventually(st.t, "the targets are right", func() bool { return slices.Equal(st.Targets(), want) })
}

func TestMultiSelectGoesOnUntilNoCallIsLeft(t *testing.T) {
	d := newDesk(t)
	d.talk(500, d.fire, d.aid, d.fire)
	d.awaitTargets(Target{Call: d.fire, Granted: true}, Target{Call: d.aid, Granted: true})
	d.engine.hears(500, 200*milli)
	d.medic.hears(500, 200*milli)
	d.Release()
	awaitFloor(t, client.FloorIdle, d.engine.side(d.fire), d.medic.side(d.aid))
	d.hears(permit, 60*milli)
	if heard := audiotest.Heard(d.ear.Recorded(), permit); heard > 150*milli {
		t.Errorf("the permit tone sounded for %v", heard)
	}

	must(t, d.PressAll(d.fire, d.aid))
	awaitFloor(t, client.FloorTalking, d.fire, d.aid)
	must(t, d.engine.side(d.fire).Upgrade(systest.Context(t)))
	d.engine.talk(1300, d.engine.side(d.fire)) // an emergency pre-empts
	d.awaitTargets(Target{Call: d.fire, Dropped: true}, Target{Call: d.aid, Granted: true})
	d.medic.hears(500, audiotest.Heard(d.medic.ear.Recorded(), 500)+200*milli)
	d.neverHeard(denied)
	if d.Held() != d.aid {
		t.Error("PTT is not held on the call that is left")
	}
	d.aid.End()
	d.hears(denied, 300*milli)
	d.awaitTargets()
}

func TestMutedCallIsHeardOnceItIsAnEmergency(t *testing.T) {
	d := newDesk(t)
	d.Listen(d.fire, Listening{Muted: true, Volume: -30})
	d.engine.talk(500, d.engine.side(d.fire))
	d.medic.talk(1300, d.medic.side(d.aid))
	systest.Eventually(t, "the muted call's meter moves", func() bool { return d.Level(d.fire) > 0.7 })
	d.hears(1300, 300*milli)
	d.neverHeard(500)
	must(t, d.engine.side(d.fire).Upgrade(systest.Context(t)))
	d.hears(500, 200*milli)
}

func TestAlertToneIsSentWholeAndGivesTheFloorsBack(t *testing.T) {
	d := newDesk(t)
	d.mouth.Say(audiotest.Tone(400, 5*time.Second))
	must(t, d.SendAlertTone(audio.AlertWarble, d.fire, d.aid))
	if d.AlertTone() != audio.AlertWarble || d.Held() != nil {
		t.Errorf("the tone is %v, and PTT is held on %v", d.AlertTone(), d.Held())
	}
	for _, listener := range []*station{d.engine, d.medic, d.station} {
		listener.hears(1500, 1200*milli)
		listener.hears(800, 1200*milli)
		listener.neverHeard(400)
	}
	d.awaitTargets()
	awaitFloor(t, client.FloorIdle, d.engine.side(d.fire), d.medic.side(d.aid))
	d.neverHeard(permit)
}

func TestPTTTakesOverFromAnAlertTone(t *testing.T) {
	d := newDesk(t)
	must(t, d.SendAlertTone(audio.AlertSteady, d.fire, d.aid))
	d.engine.hears(1000, 100*milli)
	d.talk(400, d.fire)
	d.awaitTargets(Target{Call: d.fire, Granted: true})
	d.engine.hears(400, 200*milli)
	d.hears(permit, 60*milli)
	awaitFloor(t, client.FloorIdle, d.medic.side(d.aid))
	d.medic.neverHeard(400)
	if err := d.SendAlertTone(audio.AlertSteady, d.aid); !errors.Is(err, ErrTransmitting) {
		t.Errorf("a tone under PTT: %v", err)
	}
}
