package drill

import (
	"context"
	"time"

	"muster/client"
)

// report is an event of one unit's client.
type report struct {
	unit  *unit
	event client.Event
}

// director decides which unit speaks when. It knows only what the units' clients report. One goroutine owns it.
type director struct {
	cast cast
	// inbox has no buffer: each client queues its own events.
	inbox  chan report
	scenes map[client.ID]*scene // by ad hoc group
}

func newDirector(units cast) *director {
	return &director{cast: units, inbox: make(chan report), scenes: map[client.ID]*scene{}}
}

// follow passes a unit's events on until ctx ends.
func (d *director) follow(ctx context.Context, u *unit) {
	for ev := range u.client.Events(ctx) {
		select {
		case d.inbox <- report{u, ev}:
		case <-ctx.Done():
			return
		}
	}
}

func (d *director) run(ctx context.Context) {
	timer := time.NewTimer(0)
	defer timer.Stop()
	for {
		if due := d.nextDue(); due.IsZero() {
			timer.Stop()
		} else {
			timer.Reset(time.Until(due))
		}
		select {
		case r := <-d.inbox:
			d.note(time.Now(), r)
		case now := <-timer.C:
			for _, s := range d.scenes {
				if s.cue.ready(now) {
					s.reply(ctx)
				}
			}
		case <-ctx.Done():
			for _, s := range d.scenes {
				s.hush()
			}
			return
		}
	}
}

func (d *director) nextDue() (first time.Time) {
	for _, s := range d.scenes {
		if due := s.cue.due; !due.IsZero() && (first.IsZero() || due.Before(first)) {
			first = due
		}
	}
	return first
}

func (d *director) note(now time.Time, r report) {
	switch ev := r.event.(type) {
	case client.CallEstablished:
		if d.scenes[ev.Group] == nil {
			d.scenes[ev.Group] = newScene(d.cast)
		}
		d.scenes[ev.Group].join(r.unit, ev.Call)
	case client.FloorChanged:
		if s := d.scenes[ev.Call.State().Group]; s != nil {
			s.observe(now, ev.Call, ev.Floor)
		}
	case client.CallEnded:
		r.unit.tapes.take(ev.Call)
		group := ev.Call.State().Group
		if s := d.scenes[group]; s != nil {
			if s.leave(now, ev.Call); len(s.parts) == 0 {
				s.hush()
				delete(d.scenes, group)
			}
		}
	}
}
