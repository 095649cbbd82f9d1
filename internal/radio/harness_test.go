//go:build cgo

package radio

import (
	"slices"
	"sync"
	"testing"
	"time"

	"muster/audio"
	"muster/client"
	"muster/internal/audiotest"
	"muster/internal/server/config"
	"muster/internal/systest"
)

const (
	milli          = time.Millisecond
	permit, denied = 1800, 900
)

// station is a radio whose microphone and speaker are the test's, unless it is given devices.
type station struct {
	*Radio
	t     *testing.T
	sound *audio.Engine
	mouth *audiotest.Input
	ear   *audiotest.Output

	mu     sync.Mutex
	events []client.Event
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func newStation(t *testing.T, s *systest.System, name string, changes ...func(*audio.Config)) *station {
	t.Helper()
	st := &station{t: t, mouth: audiotest.LiveInput(), ear: audiotest.LiveOutput()}
	devices := audio.Config{Input: st.mouth, Output: st.ear}
	for _, change := range changes {
		change(&devices)
	}
	st.sound = audio.Open(devices)
	var err error
	st.Radio, err = New(Config{Config: client.Config{Server: s.Addr().String(), ID: systest.ID(name)}, Sound: st.sound})
	must(t, err)
	var reading sync.WaitGroup
	reading.Go(func() {
		for ev := range st.Events(t.Context()) {
			st.mu.Lock()
			st.events = append(st.events, ev)
			st.mu.Unlock()
		}
	})
	t.Cleanup(func() {
		_, _ = st.Close(), st.sound.Close()
		reading.Wait()
	})
	must(t, st.WaitRegistered(systest.Context(t)))
	return st
}

// secondDesk gives medic2 a dispatcher's rights and priority.
func secondDesk(c *config.Config) {
	i := slices.IndexFunc(c.Users, func(u *config.User) bool { return u.ID == systest.ID("medic2") })
	c.Users[i].Profile = c.Users[0].Profile
}

// gather places a call, and returns this station's side of it once all have joined.
func (st *station) gather(names ...string) *client.Call {
	st.t.Helper()
	call, err := st.Call(client.CallRequest{Invite: systest.IDs(names...)})
	must(st.t, err)
	must(st.t, call.Wait(systest.Context(st.t)))
	systest.Eventually(st.t, "all have joined", func() bool { return len(joined(call)) == len(names)+1 })
	return call
}

// side returns this station's side of another's call.
func (st *station) side(of *client.Call) (call *client.Call) {
	st.t.Helper()
	systest.Eventually(st.t, "the call has come", func() bool {
		for _, call = range st.Calls() {
			if state := call.State(); state.Group == of.State().Group && state.Phase == client.PhaseActive {
				return true
			}
		}
		return false
	})
	return call
}

// talk holds PTT and hums.
func (st *station) talk(hertz float64, calls ...*client.Call) {
	st.t.Helper()
	must(st.t, st.PressAll(calls...))
	st.mouth.Say(audiotest.Tone(hertz, 30*time.Second))
}

func (st *station) hears(hertz float64, d time.Duration) {
	st.t.Helper()
	if err := st.ear.Await(systest.Context(st.t), hertz, d); err != nil {
		st.t.Fatalf("%s: %v", st.ID(), err)
	}
}

// neverHeard allows for the click of a gap.
func (st *station) neverHeard(pitches ...float64) {
	st.t.Helper()
	for _, hertz := range pitches {
		if d := audiotest.Heard(st.ear.Recorded(), hertz); d > 10*milli {
			st.t.Errorf("%s heard %v Hz for %v", st.ID(), hertz, d)
		}
	}
}

func awaitFloor(t *testing.T, state client.FloorState, calls ...*client.Call) {
	t.Helper()
	systest.Eventually(t, "the floors are "+string(state), func() bool {
		return !slices.ContainsFunc(calls, func(c *client.Call) bool { return c.State().Floor.State != state })
	})
}

// desk is a dispatcher with two calls, and a unit in each.
type desk struct {
	*station
	system        *systest.System
	engine, medic *station
	fire, aid     *client.Call
}

func newDesk(t *testing.T, changes ...func(*audio.Config)) desk {
	s := systest.Start(t, secondDesk)
	d := desk{system: s, station: newStation(t, s, "desk1", changes...), engine: newStation(t, s, "engine1"), medic: newStation(t, s, "medic1")}
	d.fire, d.aid = d.gather("engine1"), d.gather("medic1")
	return d
}
