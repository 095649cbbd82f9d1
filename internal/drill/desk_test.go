package drill

import (
	"slices"
	"sync"
	"testing"
	"time"

	"muster/client"
	"muster/internal/systest"
)

// desk is a dispatcher in a town of its own.
type desk struct {
	*client.Client
	t    *testing.T
	town *Town

	mu      sync.Mutex
	packets map[*client.Call][]client.Packet
	talkers map[*client.Call][]string // each unit that took the floor, in order
}

func newDesk(t *testing.T, changes ...func(*pace)) *desk {
	t.Helper()
	pace := realPace
	for _, change := range changes {
		change(&pace)
	}
	town, err := start(Options{}, pace)
	must(t, err)
	t.Cleanup(town.Close)
	return deskIn(t, town)
}

func deskIn(t *testing.T, town *Town) *desk {
	t.Helper()
	d := &desk{t: t, town: town, packets: map[*client.Call][]client.Packet{}, talkers: map[*client.Call][]string{}}
	config := town.Desk()
	config.Observe, config.OnSpeech = true, d.onSpeech
	var err error
	d.Client, err = client.New(config)
	must(t, err)
	var reading sync.WaitGroup
	reading.Go(d.readEvents)
	t.Cleanup(func() { d.Close(); reading.Wait() })
	must(t, d.WaitRegistered(systest.Context(t)))
	systest.Eventually(t, "the directory", func() bool {
		available := slices.DeleteFunc(d.Directory(), func(u client.User) bool { return u.Presence != client.Available })
		return len(available) > len(town.units) && d.user(tanker).Position != nil
	})
	return d
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func idOf(name string) client.ID { return client.ID("sip:" + name + "@alderwick.example") }

func (d *desk) onSpeech(call *client.Call, p client.Packet) {
	p.Payload = slices.Clone(p.Payload)
	d.mu.Lock()
	defer d.mu.Unlock()
	d.packets[call] = append(d.packets[call], p)
}

func (d *desk) readEvents() {
	last := map[*client.Call]client.ID{}
	for ev := range d.Events(d.t.Context()) {
		if ev, ok := ev.(client.FloorChanged); ok {
			if talker := ev.Floor.Talker; talker != "" && talker != last[ev.Call] {
				d.mu.Lock()
				d.talkers[ev.Call] = append(d.talkers[ev.Call], talker.User())
				d.mu.Unlock()
			}
			last[ev.Call] = ev.Floor.Talker
		}
	}
}

func (d *desk) heard(call *client.Call) []client.Packet {
	d.mu.Lock()
	defer d.mu.Unlock()
	return slices.Clone(d.packets[call])
}

func (d *desk) replies(call *client.Call) []string {
	d.mu.Lock()
	defer d.mu.Unlock()
	return slices.Clone(d.talkers[call])
}

// gather calls some units and waits until all have joined.
func (d *desk) gather(names ...string) *client.Call {
	d.t.Helper()
	var invite []client.ID
	for _, name := range names {
		invite = append(invite, idOf(name))
	}
	return d.assemble(client.CallRequest{Invite: invite}, len(names))
}

// assemble places a call and waits until so many units have joined.
func (d *desk) assemble(request client.CallRequest, units int) *client.Call {
	d.t.Helper()
	call, err := d.Call(request)
	must(d.t, err)
	must(d.t, call.Wait(systest.Context(d.t)))
	systest.Eventually(d.t, "every unit joining", func() bool {
		joined := slices.DeleteFunc(call.State().Participants, func(p client.Participant) bool { return p.State != client.Joined })
		return len(joined) == units+1
	})
	return call
}

func (d *desk) says(call *client.Call, words clip) {
	d.t.Helper()
	must(d.t, words.say(systest.Context(d.t), call))
}

// awaitReply waits until the nth reply has begun, and returns who makes it.
func (d *desk) awaitReply(call *client.Call, n int) string {
	d.t.Helper()
	systest.Eventually(d.t, "a reply", func() bool { return len(d.replies(call)) >= n })
	return d.replies(call)[n-1]
}

// hears waits for the talker to let go, and checks that exactly these packets have come.
func (d *desk) hears(call *client.Call, want clip) {
	d.t.Helper()
	systest.Eventually(d.t, "the end of the reply", func() bool {
		return len(d.heard(call)) >= len(want) && call.State().Floor.State == client.FloorIdle
	})
	got := d.heard(call)
	if !slices.EqualFunc(got, want, func(p client.Packet, frame []byte) bool { return slices.Equal(p.Payload, frame) }) {
		d.t.Fatalf("heard %d packets that are not the %d expected", len(got), len(want))
	}
}

// staysQuiet gives a reply that should not come the time to show itself.
func (d *desk) staysQuiet(call *client.Call) {
	d.t.Helper()
	replies, packets := len(d.replies(call)), len(d.heard(call))
	time.Sleep(pause + pause/2)
	if got := d.replies(call); len(got) != replies || len(d.heard(call)) != packets {
		d.t.Fatalf("a unit spoke out of turn; the talkers were %v", got)
	}
}

func voice(t *testing.T, name string) []clip {
	t.Helper()
	clips, err := voiceOf(idOf(name))
	must(t, err)
	return clips
}

// briefly is a fifth of a second of the dispatcher's voice.
func briefly(t *testing.T) clip { return voice(t, "dispatch")[0][:10] }

// parked keeps every unit where it starts.
func parked(p *pace) { p.tick = time.Hour }

func (d *desk) unit(name string) *unit {
	return d.town.units[slices.IndexFunc(d.town.units, func(u *unit) bool { return u.client.ID() == idOf(name) })]
}

func (d *desk) user(id client.ID) client.User {
	users := d.Directory()
	return users[slices.IndexFunc(users, func(u client.User) bool { return u.ID == id })]
}
