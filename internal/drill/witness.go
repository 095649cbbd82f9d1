package drill

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"muster/client"
)

// witness is what the units have seen. The run's lock guards it.
type witness struct {
	calls  []*seenCall
	legs   map[*client.Call]*seenCall // those that have not ended
	alarms []*alarm
	spurts []*spurt
	// frames counts those in spurts, and spoke is when the last came.
	frames int
	spoke  time.Time
}

func newWitness() witness { return witness{legs: map[*client.Call]*seenCall{}} }

// moment is when something was done, if it has been.
type moment struct {
	done bool
	at   time.Duration
}

// alarm is a unit's alert.
type alarm struct {
	unit, group           client.ID
	raised                time.Duration
	acknowledged, cleared moment
	refusal               error
}

// seenCall is one call, pieced together from its units' sides of it.
type seenCall struct {
	group, caller client.ID
	kind          client.Kind
	priority      int
	criteria      string
	encrypted     bool
	members       map[client.ID]*member
	legs          int
	// invited is when the last unit was.
	began, invited, ended time.Time
	// reason is set when the call is over for everyone.
	reason client.EndReason
	// counted says that its end has met an expectation.
	counted bool
}

// member is how a unit that was invited stands in a call. The call's end leaves it as it was.
type member struct {
	joined, required bool
	// informed says that it has had the roster, and so all who were invited with it are known.
	informed bool
	alias    client.ID // through which it was called
	// out says how it has dropped out, and is empty if it has not.
	out   string
	outAt time.Time
}

// departures are the ends that concern one unit, while the call may go on.
var departures = map[client.EndReason]string{
	client.EndDeclined: "declines the call", client.EndMissed: "does not answer", client.EndUnmatched: "is out of the area and leaves the call",
	client.EndRemoved: "is removed from the call", client.EndConnectionLost: "drops out of the call", client.EndPartnerLost: "drops out of the call",
	client.EndNoKey: "lacks the call's key", client.EndUnaffiliated: "leaves the group", client.EndFailed: "fails to join the call",
}

func (c *seenCall) running() bool { return c.reason == "" && c.legs > 0 }

// ranSince reports whether the call was running at that time or later.
func (c *seenCall) ranSince(t time.Time) bool { return c.running() || c.ended.After(t) }

// rosterWait is how long a call's invitations are given to arrive, where a unit gets no roster.
const rosterWait = 3 * time.Second

// known reports whether it is safe to say that a unit was not invited.
func (c *seenCall) known() bool {
	for _, m := range c.members {
		if m.joined && !m.informed {
			return time.Since(c.invited) > rosterWait
		}
	}
	return true
}

func (c *seenCall) member(id client.ID) *member {
	if c.members[id] == nil {
		c.members[id] = &member{}
	}
	return c.members[id]
}

func (r *Run) isDispatcher(id client.ID) bool {
	_, simulated := r.town.plan.roles[id]
	return !simulated
}

func (r *Run) nameOf(id client.ID) string {
	if user := r.town.plan.user(id); user != nil {
		return user.Name
	} else if id == "" {
		return "Dispatch"
	}
	return id.User()
}

// see takes in an event of a unit's client.
func (r *Run) see(u *unit, event client.Event) {
	r.mu.Lock()
	defer r.mu.Unlock()
	id := u.client.ID()
	switch ev := event.(type) {
	case client.CallIncoming:
		c := r.callOf(ev.Call)
		m := c.member(id)
		*m, c.invited = member{alias: ev.Call.State().CalledAlias, required: m.required}, time.Now()
		// A trainee's console cannot tell the run that it has acknowledged, but its Call button does both.
		if slices.ContainsFunc(r.town.seats, func(s Seat) bool { return s.ID == ev.Caller }) {
			r.acknowledge(id)
		}
	case client.CallEstablished:
		r.callOf(ev.Call).member(id).joined = true
		r.note(EventCall, u.name, u.name+" joins the call")
	case client.CallUpgraded:
		r.callOf(ev.Call)
	case client.CriteriaChanged:
		r.callOf(ev.Call)
	case client.RosterChanged:
		if c := r.seen.legs[ev.Call]; c != nil {
			c.member(id).informed = true
			r.seeRoster(c, ev.Changed)
		}
	case client.CallEnded:
		r.seeEnd(u, ev)
	case client.AlertRaised:
		if a := r.seen.alarmOf(ev.User); a != nil && ev.User == id {
			a.group = ev.Group
		}
	case client.AlertRefused:
		if a := r.seen.alarmOf(id); a != nil && !ev.Retrying {
			a.refusal = ev.Err
		}
	case client.AlertCleared:
		if a := r.seen.alarmOf(ev.User); a != nil && ev.User == id && !a.cleared.done {
			a.cleared = moment{true, r.now()}
			r.note(EventCleared, u.name, "The alert of "+u.name+" is cleared")
		}
	}
}

// callOf returns the call of which this is one unit's side, brought up to date.
func (r *Run) callOf(leg *client.Call) *seenCall {
	w, state := &r.seen, leg.State()
	c := w.legs[leg]
	if c == nil {
		if i := slices.IndexFunc(w.calls, func(c *seenCall) bool { return c.reason == "" && c.group != "" && c.group == state.Group }); i >= 0 {
			c = w.calls[i]
		} else {
			c = &seenCall{group: state.Group, caller: state.Caller, began: time.Now(), members: map[client.ID]*member{}}
			w.calls = append(w.calls, c)
			who := ""
			if !r.isDispatcher(c.caller) {
				who = r.nameOf(c.caller)
			}
			r.note(EventCall, who, r.nameOf(c.caller)+" places "+aCall(state.Kind, state.Encryption != client.Clear))
		}
		w.legs[leg] = c
		c.legs++
	}
	c.kind, c.priority, c.encrypted = state.Kind, max(c.priority, state.Priority), state.Encryption != client.Clear
	c.criteria = cmp.Or(state.Criteria, c.criteria)
	return c
}

// seeRoster learns who must acknowledge, and of the units that cannot tell for themselves.
func (r *Run) seeRoster(c *seenCall, changed []client.Participant) {
	for _, p := range changed {
		u := r.town.unit(p.ID)
		if u == nil {
			continue
		}
		m := c.member(p.ID)
		m.required = m.required || p.Required
		switch {
		case !u.away():
		case p.State == client.Joined:
			m.joined, m.out = true, ""
		case p.State == client.Removed, p.State == client.Unmatched, p.State == client.Left && c.running():
			m.out, m.outAt = "leaves the call", time.Now()
		}
	}
}

func (r *Run) seeEnd(u *unit, ev client.CallEnded) {
	c := r.seen.legs[ev.Call]
	if c == nil {
		return // its own call, which nobody answered
	}
	delete(r.seen.legs, ev.Call)
	if c.legs--; c.reason != "" {
		return
	}
	c.ended = time.Now()
	if how, alone := departures[ev.Reason]; alone {
		m := c.member(u.client.ID())
		m.out, m.outAt = how, c.ended
		r.note(EventCall, u.name, u.name+" "+how)
		return
	}
	c.reason = ev.Reason
	r.note(EventCall, "", cmp.Or(lapses[ev.Reason], "The call is ended"))
}

// lapses are the ends of a call that are not the dispatcher's doing.
var lapses = map[client.EndReason]string{
	client.EndAbandoned: "The call is abandoned for want of an acknowledgement", client.EndBroadcastOver: "The broadcast is over",
	client.EndHangTime: "The call ends after a long silence", client.EndMaxDuration: "The call reaches its time limit",
	client.EndServerStopped: "The call ends with its server", client.EndSessionExpired: "The call expires",
}

// alarmOf returns a unit's latest, or nil.
func (w *witness) alarmOf(unit client.ID) *alarm {
	for _, a := range slices.Backward(w.alarms) {
		if a.unit == unit {
			return a
		}
	}
	return nil
}

func (r *Run) alerted(u *unit) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if a := r.seen.alarmOf(u.client.ID()); r.live && (a == nil || a.cleared.done || a.refusal != nil) {
		r.seen.alarms = append(r.seen.alarms, &alarm{unit: u.client.ID(), raised: r.now()})
		r.note(EventAlert, u.name, u.name+" raises an emergency alert")
	}
}

// Acknowledged tells the run that the dispatcher has acknowledged a unit's alarm, which nothing on the wire shows.
func (r *Run) Acknowledged(unit client.ID) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.acknowledge(unit)
}

func (r *Run) acknowledge(unit client.ID) {
	if a := r.seen.alarmOf(unit); r.live && a != nil && !a.acknowledged.done {
		a.acknowledged = moment{true, r.now()}
		r.note(EventAcknowledged, "", fmt.Sprintf("The alert of %s is acknowledged", r.nameOf(unit)))
	}
}
