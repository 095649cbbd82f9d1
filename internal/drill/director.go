package drill

import (
	"context"
	"maps"
	"slices"
	"time"

	"muster/client"
	"muster/internal/server/config"
)

// lateBy is how long after the acknowledgement timeout the slow unit answers.
const lateBy = 3 * time.Second

const maxOrders = 64

// report is an event of one unit's client.
type report struct {
	unit  *unit
	event client.Event
}

// director decides which unit speaks when. It knows only what the units' clients report. One goroutine owns it.
type director struct {
	cast   cast
	pace   pace
	policy config.Adhoc
	// inbox has no buffer: each client queues its own events.
	inbox  chan report
	spoken chan spoken
	// orders is the instructor's and the drill's. When it is full, an order is refused.
	orders chan func()
	scenes map[client.ID]*scene // by ad hoc group
	// ringing says when each call that rings is to be answered.
	ringing map[*client.Call]time.Time
	// openings are the first words of the calls that units have been told to place.
	openings map[*client.Call]*utterance
}

func newDirector(units cast, pace pace, policy config.Adhoc) *director {
	return &director{
		cast: units, pace: pace, policy: policy, inbox: make(chan report), spoken: make(chan spoken),
		scenes: map[client.ID]*scene{}, ringing: map[*client.Call]time.Time{},
		orders: make(chan func(), maxOrders), openings: map[*client.Call]*utterance{},
	}
}

// follow passes a unit's events on until ctx ends, and shows them to the run, if there is one.
func (d *director) follow(ctx context.Context, u *unit, run *Run) {
	for ev := range u.client.Events(ctx) {
		if run != nil {
			run.see(u, ev)
		}
		select {
		case d.inbox <- report{u, ev}:
		case <-ctx.Done():
			return
		}
	}
}

func (d *director) run(ctx context.Context) {
	for {
		var timer <-chan time.Time
		if due := d.nextDue(); !due.IsZero() {
			timer = d.pace.after(time.Until(due))
		}
		select {
		case r := <-d.inbox:
			d.note(time.Now(), r)
		case order := <-d.orders:
			order()
		case end := <-d.spoken:
			end.scene.finish(end)
		case now := <-timer:
			d.wake(ctx, now)
		case <-ctx.Done():
			for _, s := range d.scenes {
				s.hush()
			}
			return
		}
		for _, s := range d.scenes {
			s.announce(ctx)
		}
	}
}

func (d *director) nextDue() time.Time {
	dues := slices.Collect(maps.Values(d.ringing))
	for _, s := range d.scenes {
		if !s.cue.due.IsZero() {
			dues = append(dues, s.cue.due)
		}
	}
	if len(dues) == 0 {
		return time.Time{}
	}
	return slices.MinFunc(dues, time.Time.Compare)
}

func (d *director) wake(ctx context.Context, now time.Time) {
	for call, due := range d.ringing {
		if !now.Before(due) {
			delete(d.ringing, call)
			call.Answer()
		}
	}
	for _, s := range d.scenes {
		if s.cue.ready(now) {
			s.reply(ctx)
		}
	}
}

func (d *director) note(now time.Time, r report) {
	switch ev := r.event.(type) {
	case client.CallIncoming:
		switch {
		case !ev.Ringing, r.unit.silent.Load():
		case r.unit.declining.Load():
			ev.Call.Decline()
		default:
			d.ringing[ev.Call] = now.Add(d.policy.AckTimeout + lateBy)
		}
	case client.CallEstablished:
		d.enter(now, &part{unit: r.unit, call: ev.Call}, ev.Group)
	case client.FloorChanged:
		if s := d.scenes[ev.Call.State().Group]; s != nil {
			s.observe(now, ev.Call, ev.Floor)
		}
	case client.RosterChanged:
		if state := ev.Call.State(); state.Phase == client.PhaseActive && !state.Incoming && isAlone(r.unit, state) {
			ev.Call.Leave() // the server lets a call go on with one
		}
	case client.CallEnded:
		d.exit(now, r.unit, ev)
	case client.AlertRefused:
		r.unit.logger.Warn("alert refused", "error", ev.Err)
		r.unit.client.CancelEmergency()
	case client.AlertCleared:
		if ev.User == r.unit.client.ID() {
			r.unit.client.CancelEmergency()
		}
	}
}

// isAlone reports whether the roster shows that all the others have gone.
func isAlone(u *unit, call client.CallState) bool {
	return len(call.Participants) > 1 && !slices.ContainsFunc(call.Participants, func(p client.Participant) bool {
		return p.ID != u.client.ID() && (p.State == client.Joined || p.State == client.Invited || p.State == client.Ringing)
	})
}

func (d *director) enter(now time.Time, p *part, group client.ID) {
	maps.DeleteFunc(d.scenes, func(_ client.ID, s *scene) bool {
		return len(s.parts) == 0 && now.Sub(s.began) > d.policy.MaxDuration
	})
	s, running := d.scenes[group]
	if !running {
		s = newScene(now, group, d.cast, d.spoken)
		d.scenes[group] = s
	}
	s.parts = append(s.parts, p)
	switch state := p.call.State(); {
	case d.openings[p.call] != nil:
		d.openings[p.call].part = p
		s.ordered = append(s.ordered, d.openings[p.call])
		delete(d.openings, p.call)
	case !state.Incoming:
		s.owe(now, p, calling)
	case running && state.Criteria != "" && now.Sub(s.began) >= d.pace.settling && now.Sub(s.lastOwed) >= d.pace.together:
		s.owe(now, p, joining)
	}
}

func (d *director) exit(now time.Time, u *unit, ev client.CallEnded) {
	u.tapes.take(ev.Call)
	delete(d.ringing, ev.Call)
	d.openings[ev.Call].over()
	delete(d.openings, ev.Call)
	group := ev.Call.State().Group
	s := d.scenes[group]
	if s == nil {
		return
	}
	// A call that has only lost its last unit goes on, and the next to drive in must not take it for new.
	if s.leave(now, ev.Call); len(s.parts) == 0 && ev.Reason != client.EndUnmatched && ev.Reason != client.EndRemoved {
		delete(d.scenes, group)
	}
}
