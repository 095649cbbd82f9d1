package drill

import (
	"time"

	"muster/client"
)

const (
	// pause is how long the floor stays idle before a unit replies.
	pause = 400 * time.Millisecond
	// shortestHold tells a transmission without speech from a tap. A dispatcher who lets go before the grant arrives
	// has still held the floor for a moment, as the units see it.
	shortestHold = 200 * time.Millisecond
)

// cue works out when a call's dispatcher is owed a reply. It is a state machine without I/O.
type cue struct {
	since time.Time // when the dispatcher took the floor; zero while they do not have it
	open  bool      // the dispatcher has had the floor since the last reply
	held  bool      // and for longer than a tap
	due   time.Time // zero unless the pause is running
}

// observe follows the floor as one unit sees it.
func (c *cue) observe(now time.Time, floor client.Floor, units cast) {
	dispatcher := floor.Talker != "" && !units[floor.Talker]
	switch {
	case dispatcher && c.since.IsZero():
		c.since, c.open = now, true
	case !dispatcher && !c.since.IsZero():
		c.held = c.held || now.Sub(c.since) >= shortestHold
		c.since = time.Time{}
	}
	switch {
	case floor.State != client.FloorIdle:
		c.due = time.Time{}
	case c.open && c.due.IsZero():
		c.due = now.Add(pause)
	}
}

// ready reports whether the pause is over.
func (c *cue) ready(now time.Time) bool { return !c.due.IsZero() && !now.Before(c.due) }

// settle ends the pause, and reports whether a unit should reply.
func (c *cue) settle(heardSpeech bool) bool {
	owed := c.held || heardSpeech
	*c = cue{}
	return owed
}
