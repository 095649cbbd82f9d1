package adhoc

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"muster/internal/mcptt"
)

// owner carries out a call's actions as the server would, and fails on any that the server could not.
type owner struct {
	*Call
	t        *testing.T
	rand     *rand.Rand
	open     map[Leg]bool // true once admitted
	lastLeg  Leg
	now      time.Time
	finals   int
	finished bool
}

func (o *owner) step(ev Event) {
	var next []Event
	for _, action := range o.Step(o.now, ev) {
		if o.finished {
			o.t.Fatalf("%#v after Finish", action)
		}
		switch a := action.(type) {
		case Invite:
			next = append(next, o.dial(a.User))
		case Answer:
			o.finals++
		case Refuse:
			o.finals++
			delete(o.open, 1)
		case Admit:
			if admitted, open := o.open[a.Leg]; admitted || !open || o.finals != 1 {
				o.t.Fatalf("leg %d is admitted twice, when gone, or before the answer", a.Leg)
			}
			o.open[a.Leg] = true
		case Dismiss:
			if _, open := o.open[a.Leg]; !open {
				o.t.Fatalf("leg %d is dismissed when gone", a.Leg)
			}
			delete(o.open, a.Leg)
		case Finish:
			o.finished = true
		}
	}
	for _, ev := range next {
		if dialled, ok := ev.(Dialled); ok && o.finished {
			for _, leg := range dialled.Legs {
				delete(o.open, leg)
			}
		}
		o.step(ev)
	}
}

func (o *owner) dial(user mcptt.ID) Event {
	var legs []Leg
	for range o.rand.IntN(3) {
		o.lastLeg++
		o.open[o.lastLeg], legs = false, append(legs, o.lastLeg)
	}
	if len(legs) == 0 {
		return Unavailable{User: user, State: mcptt.Unreachable}
	}
	return Dialled{User: user, Legs: legs}
}

func TestAnyOrderOfEventsAnswersOnceAndLeavesNoLeg(t *testing.T) {
	for seed := range uint64(2000) {
		r := rand.New(rand.NewPCG(seed, 0))
		policy := Policy{ReleaseWhenInitiatorLeaves: r.IntN(2) == 0, MinParticipants: r.IntN(4), MaxInvitees: 4, AckTimeout: 5 * time.Second, Abandon: r.IntN(2) == 0}
		o := &owner{Call: New(policy), t: t, rand: r, open: map[Leg]bool{1: false}, lastLeg: 1, now: time.Unix(1, 0)}
		someone := func() mcptt.ID { return mcptt.ID(fmt.Sprintf("sip:%d@x", 1+r.IntN(4))) }
		start := Start{Caller: "sip:0@x", Leg: 1}
		for range 1 + r.IntN(4) {
			start.Invitees = append(start.Invitees, Invitee{ID: someone(), Required: r.IntN(3) == 0, Matched: r.IntN(2) == 0})
		}
		o.step(start)
		cancelled := false
		for range 20 {
			leg := Leg(1 + r.IntN(int(o.lastLeg)))
			events := []Event{
				Ringing{leg}, Accepted{Leg: leg}, Accepted{Leg: leg}, Gone{leg, mcptt.Left}, Gone{leg, mcptt.Lost}, Expel{Leg: leg}, Timeout{}, Escalate{},
				Modify{Add: []Invitee{{ID: someone()}}, Remove: []mcptt.ID{someone()}}, Match{In: []mcptt.ID{someone()}, Out: []mcptt.ID{someone()}}, Reachable{someone()},
			}
			ev := events[r.IntN(len(events))]
			o.now = o.now.Add(time.Second)
			if _, gone := ev.(Gone); gone {
				delete(o.open, leg)
			}
			o.step(ev)
			_, callerHere := o.open[1]
			cancelled = cancelled || (!callerHere && o.finals == 0)
		}
		o.step(Release{Reason: mcptt.ReleasedShutdown})
		if !o.finished || len(o.open) > 0 || (o.finals != 1) != cancelled {
			t.Fatalf("seed %d: finished %v, with legs %v and %d final responses", seed, o.finished, o.open, o.finals)
		}
	}
}

func TestMaximumDurationRunsFromTheStart(t *testing.T) {
	c, start := New(Policy{MaxDuration: time.Hour}), time.Unix(1, 0)
	for _, ev := range []Event{Start{Caller: "sip:a@x", Leg: 1, Invitees: []Invitee{{ID: "sip:b@x"}}}, Dialled{User: "sip:b@x", Legs: []Leg{2}}, Accepted{Leg: 2}} {
		c.Step(start, ev)
	}
	if early := c.Step(start.Add(time.Hour-1), Timeout{}); len(early) > 0 {
		t.Errorf("an early timeout gave %v", early)
	}
	if actions := c.Step(c.Deadline(), Timeout{}); !slices.Contains(actions, Action(Finish{mcptt.ReleasedMaxDuration})) {
		t.Errorf("the timeout gave %v", actions)
	}
}

func TestCallWaitsForTheSecondDeviceOfItsOnlyInvitee(t *testing.T) {
	c, now := New(Policy{MinParticipants: 2}), time.Unix(1, 0)
	for _, ev := range []Event{Start{Caller: "sip:a@x", Leg: 1, Invitees: []Invitee{{ID: "sip:b@x"}}}, Dialled{User: "sip:b@x", Legs: []Leg{2, 3}}, Accepted{Leg: 2}} {
		c.Step(now, ev)
	}
	released := Action(Finish{mcptt.ReleasedTooFew})
	if slices.Contains(c.Step(now, Gone{2, mcptt.Left}), released) || !slices.Contains(c.Step(now, Gone{3, mcptt.NoAnswer}), released) {
		t.Error("the call should end with the second device, and not before")
	}
}
