package arbiter

import (
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"muster/internal/mcptt/floor"
	"muster/internal/mcptt/floor/participant"
	"muster/internal/mcptt/geo"
)

const tick = 100 * time.Millisecond

type radio struct {
	*participant.Machine
	leg      Leg
	held     bool
	refusals int // as of the last press
}

type packet struct {
	radio    *radio
	upstream bool
	bytes    []byte
	arrives  time.Time
}

// network joins real participants to an arbiter through encoded packets, and checks after every step what must
// always hold.
type network struct {
	*testing.T
	seed    uint64
	random  *rand.Rand
	arbiter *Arbiter
	radios  []*radio
	now     time.Time
	flying  []packet
	stormy  bool // packets are lost, repeated and delayed
	watch   func(floor.Message)
	grants  map[uint16]Leg // by sequence number
}

func newNetwork(t *testing.T, seed uint64, watch func(floor.Message)) *network {
	n := &network{T: t, seed: seed, random: rand.New(rand.NewPCG(seed, 0)), now: time.Unix(1e9, 0), watch: watch, grants: map[uint16]Leg{}}
	n.arbiter = New(Config{SSRC: 9, TalkLimit: 6 * time.Second, QueueSize: n.random.IntN(3)})
	for leg := desk; leg <= police; leg++ {
		r := &radio{Machine: participant.New(participant.Config{SSRC: uint32(leg), Indicator: floor.Normal}), leg: leg}
		n.radios = append(n.radios, r)
		implicit := leg == desk && n.chance(2)
		if implicit {
			n.press(r)
		}
		n.serve(Join{Leg: leg, Member: n.member(leg), Implicit: implicit})
		n.step(r, participant.Established{Implicit: implicit})
	}
	return n
}

func (n *network) chance(oneIn int) bool { return n.random.IntN(oneIn) == 0 }

func (n *network) member(leg Leg) Member {
	m := memberOf(leg)
	m.Alias, m.SharesLocation = "sip:chief@x.org", true
	m.Queueing, m.Emergency, m.ReceiveOnly = !n.chance(4), n.chance(5), n.chance(10)
	return m
}

func (n *network) post(r *radio, upstream bool, m floor.Message) {
	n.watch(m)
	copies := 1
	if n.stormy {
		copies = []int{0, 1, 1, 1, 2}[n.random.IntN(5)]
	}
	for range copies {
		p := packet{radio: r, upstream: upstream, bytes: m.Append(nil), arrives: n.now}
		if n.stormy && n.chance(2) {
			p.arrives = n.now.Add(tick << n.random.IntN(7))
		}
		n.flying = append(n.flying, p)
	}
}

func (n *network) serve(ev Event) {
	for _, action := range n.arbiter.Step(n.now, ev) {
		send, ok := action.(Send)
		if !ok {
			continue
		}
		if m := send.Message; m.Type == floor.Granted {
			talker, _ := n.arbiter.Talker()
			if other, used := n.grants[m.Sequence.Value]; talker != send.To || used && other != send.To {
				n.Fatalf("seed %d: granted to %s while %s talks", n.seed, names[send.To], names[talker])
			}
			n.grants[m.Sequence.Value] = send.To
		}
		n.post(n.radios[send.To-desk], false, send.Message)
	}
}

func (n *network) step(r *radio, ev participant.Event) {
	for _, m := range r.Step(n.now, ev) {
		n.post(r, true, m)
	}
	if s := r.Status(); s.State == participant.Talking && (!r.held || s.Refusal.Count != r.refusals) {
		n.Fatalf("seed %d: %s talks without a press after %+v", n.seed, names[r.leg], ev)
	}
}

func (n *network) press(r *radio) {
	r.held, r.refusals = true, r.Status().Refusal.Count
	n.step(r, participant.Press{Alias: "sip:chief@x.org", Location: &geo.Point{Lat: 48.1, Lon: 7.85}})
}

func (n *network) letGo(r *radio) {
	r.held = false
	n.step(r, participant.Release{})
}

// act lets a user, or call control, do something at random.
func (n *network) act() {
	switch r := n.radios[n.random.IntN(len(n.radios))]; {
	case n.chance(60):
		n.serve(Update{r.leg, n.member(r.leg)})
	case n.chance(50):
		n.step(r, participant.RevokeTalker{})
	case n.chance(100):
		n.step(r, participant.Configure{Priority: uint8(n.random.IntN(256)), Indicator: floor.Emergency})
	case n.chance(300):
		n.serve(Indicate{floor.Emergency})
	case !r.held && n.chance(5):
		n.press(r)
	case r.held && n.chance(10):
		n.letGo(r)
	}
}

func (n *network) deliver() {
	for range 1000 {
		i := slices.IndexFunc(n.flying, func(p packet) bool { return !p.arrives.After(n.now) })
		if i < 0 {
			return
		}
		p := n.flying[i]
		n.flying = slices.Delete(n.flying, i, i+1)
		messages, err := floor.Parse(p.bytes)
		if err != nil {
			n.Fatal(err)
		}
		if p.upstream {
			n.serve(Received{p.radio.leg, messages[0]})
		} else {
			n.step(p.radio, participant.Received{Message: messages[0]})
		}
	}
	n.Fatalf("seed %d: the machines answer each other without end", n.seed)
}

func (n *network) tick() {
	n.now = n.now.Add(tick)
	if n.due(n.arbiter.Deadline()) {
		n.serve(Timeout{})
	}
	for _, r := range n.radios {
		if n.due(r.Deadline()) {
			n.step(r, participant.Timeout{})
		}
		if s := r.Status(); s.State == participant.Talking {
			n.relay(r, s.AudioSSRC)
		}
	}
	n.deliver()
}

func (n *network) due(deadline time.Time) bool { return !deadline.IsZero() && !deadline.After(n.now) }

func (n *network) relay(from *radio, ssrc uint32) {
	n.serve(Media{from.leg})
	if talker, _ := n.arbiter.Talker(); talker != from.leg {
		return
	}
	for _, r := range n.radios {
		if r != from {
			n.step(r, participant.Media{SSRC: ssrc})
		}
	}
}

func (n *network) run(d time.Duration, each func()) {
	for range int(d / tick) {
		each()
		n.tick()
	}
}

func ignore(floor.Message) {}

func TestNoFloorSticksAfterLossRepetitionAndDelay(t *testing.T) {
	for seed := range uint64(200) {
		n := newNetwork(t, seed, ignore)
		n.stormy = true
		n.run(40*time.Second, n.act)
		for _, r := range n.radios {
			n.letGo(r)
		}
		n.stormy = false
		n.run(15*time.Second, func() {})
		if talker, taken := n.arbiter.Talker(); taken || len(n.arbiter.queue) > 0 {
			t.Fatalf("seed %d: %s still holds the floor, and %d wait", seed, names[talker], len(n.arbiter.queue))
		}
		for _, r := range n.radios {
			if s := r.Status(); s.State != participant.Idle || !r.Deadline().IsZero() {
				t.Fatalf("seed %d: %s is left %v", seed, names[r.leg], s.State)
			}
		}
		r := n.radios[1]
		n.serve(Update{r.leg, memberOf(r.leg)})
		n.press(r)
		n.deliver()
		if s := r.Status(); s.State != participant.Talking {
			t.Fatalf("seed %d: the next press ends as %+v", seed, s)
		}
	}
}

func TestOnASoundNetworkEveryoneAgreesOnTheTalker(t *testing.T) {
	for seed := range uint64(100) {
		n := newNetwork(t, seed, ignore)
		n.run(40*time.Second, func() {
			n.act()
			n.deliver()
			talker, taken := n.arbiter.Talker()
			for _, r := range n.radios {
				s := r.Status()
				agrees := s.Talker == ""
				if taken && talker != r.leg {
					agrees = s.Talker == memberOf(talker).User
				}
				if !agrees || (s.State == participant.Talking) != (talker == r.leg) || s.Refusal.Kind > participant.Revoked {
					t.Fatalf("seed %d: %s talks, but %s shows %+v", seed, names[talker], names[r.leg], s)
				}
			}
		})
	}
}
