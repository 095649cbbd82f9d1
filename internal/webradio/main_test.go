package webradio

import (
	"errors"
	"net/netip"
	"slices"
	"sync"
	"testing"
	"time"

	"go.uber.org/goleak"

	"muster/assets"
	"muster/audio"
	"muster/client"
	"muster/internal/audiotest"
	"muster/internal/server/config"
	"muster/internal/systest"
	"muster/internal/systest/phonetest"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

const phoneTone, deskTone = 600, 1100

var (
	loopback = netip.MustParseAddr("127.0.0.1")
	engine1  = systest.ID("engine1")
	townHall = client.Point{Lat: 48.10171, Lon: 7.8496}
)

// shelf lends two units of the sample system.
type shelf struct {
	server string
	mu     sync.Mutex
	units  []Unit
	lent   map[client.ID]bool
}

func (s *shelf) Free() []Unit {
	s.mu.Lock()
	defer s.mu.Unlock()
	return slices.DeleteFunc(slices.Clone(s.units), func(u Unit) bool { return s.lent[u.ID] })
}

func (s *shelf) Lend(id client.ID) (client.Config, func(), error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.lent[id] {
		return client.Config{}, nil, errors.New("it is lent")
	}
	s.lent[id] = true
	return client.Config{Server: s.server, ID: id}, func() {
		s.mu.Lock()
		defer s.mu.Unlock()
		delete(s.lent, id)
	}, nil
}

// class is a system with a dispatcher, open to phones.
type class struct {
	*Server
	t      *testing.T
	system *systest.System
	shelf  *shelf
	desk   *systest.User
}

func newClass(t *testing.T, changes ...func(*config.Config)) *class {
	return newClassWith(t, beatsToGiveBack, changes...)
}

func newClassWith(t *testing.T, grace int, changes ...func(*config.Config)) *class {
	t.Helper()
	patient := func(c *config.Config) { c.Adhoc.HangTime, c.Floor.TalkLimit = time.Hour, time.Hour }
	c := &class{t: t, system: systest.Start(t, append(changes, patient)...)}
	c.desk = c.system.SignIn("desk1", systest.Observing)
	c.shelf = &shelf{server: c.system.Addr().String(), lent: map[client.ID]bool{}, units: []Unit{
		{ID: engine1, Name: "Engine 1", Position: &townHall}, {ID: systest.ID("medic1"), Name: "Medic 1"},
	}}
	town, err := assets.Town.ReadFile("town/alderwick.geojson")
	if err != nil {
		t.Fatal(err)
	}
	if c.Server, err = start(Config{Address: loopback, Units: c.shelf, Map: town}, grace); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		if c.Close(); len(c.shelf.Free()) != len(c.shelf.units) {
			t.Errorf("after Close, these are still lent: %v", c.shelf.lent)
		}
	})
	return c
}

func speaking() phonetest.Options {
	return phonetest.Options{Microphone: audiotest.Tone(phoneTone, 5*time.Second)}
}

// phone opens the page and takes Engine 1.
func (c *class) phone(options phonetest.Options) *phonetest.Page {
	c.t.Helper()
	page := phonetest.Open(c.t, c.URL(), options)
	page.Take("Engine 1")
	return page
}

// call has the desk call a phone.
func (c *class) call(page *phonetest.Page) *client.Call {
	c.t.Helper()
	c.desk.Place(client.CallRequest{Invite: []client.ID{engine1}})
	call := c.desk.Joins()
	page.Shows("#call", "Call from Desk 1")
	return call
}

// entry is Engine 1 as the desk sees it.
func (c *class) entry() client.User {
	users := c.desk.Directory()
	return users[slices.IndexFunc(users, func(u client.User) bool { return u.ID == engine1 })]
}

// sound decodes what a user has heard.
func sound(t *testing.T, u *systest.User) []int16 {
	t.Helper()
	var frames [][]byte
	for _, p := range u.Heard() {
		frames = append(frames, p.Payload)
	}
	return decode(t, frames)
}

func decode(t *testing.T, frames [][]byte) []int16 {
	t.Helper()
	needOpus(t)
	pcm, err := audio.Decode(audio.Opus, frames)
	if err != nil {
		t.Fatal(err)
	}
	return pcm
}

func needOpus(t *testing.T) {
	t.Helper()
	if err := audio.Opus.Validate(); err != nil {
		t.Skip(err)
	}
}

// sing takes the floor and sends a tone until stop is called, which leaves the floor too.
func sing(t *testing.T, u *systest.User, call *client.Call, hertz float64) (stop func()) {
	t.Helper()
	needOpus(t)
	microphone := audiotest.LiveInput()
	microphone.Say(slices.Repeat(audiotest.Tone(hertz, time.Second), 300)) // before the press, whose notice a page shows for 10 s
	engine := audio.Open(audio.Config{Input: microphone})
	call.Press()
	u.Floor(call, client.FloorTalking)
	if _, err := engine.Transmit(audio.Opus, call.Send); err != nil {
		t.Fatal(err)
	}
	stop = sync.OnceFunc(func() { _ = engine.Close(); call.Release() })
	t.Cleanup(stop)
	return stop
}

func hears(page *phonetest.Page, hertz float64) {
	var heard time.Duration
	page.Until("the page has played the tone", func() bool {
		heard += audiotest.Heard(page.Heard(), hertz)
		return heard >= 400*time.Millisecond
	})
}
