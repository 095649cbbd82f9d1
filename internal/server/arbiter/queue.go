package arbiter

import (
	"cmp"
	"slices"
	"time"

	"muster/internal/mcptt/floor"
	"muster/internal/mcptt/geo"
)

// claim is a request for the floor, waiting or granted.
type claim struct {
	*member
	asked    floor.Optional[uint8]
	location floor.Optional[geo.Point]
	preempts bool            // the present holder
	told     floor.QueueInfo // what the member last heard of its place
}

// priority is the effective priority of §6.3.5.4.4.
func (c *claim) priority() uint8 { return min(c.asked.Or(c.Priority), c.Priority) }

// rank orders the queue: those who pre-empt, then those in emergency, then by priority.
func (c *claim) rank() int {
	rank := int(c.priority())
	if c.Emergency {
		rank |= 1 << 8
	}
	if c.preempts {
		rank |= 1 << 9
	}
	return rank
}

func (a *Arbiter) preempts(c *claim) bool {
	return c.Emergency && !a.holder.Emergency ||
		c.priority() >= a.config.PreemptPriority && c.priority() > a.holder.priority()
}

func (a *Arbiter) queues(m *member) bool { return m.Queueing && a.config.QueueSize > 0 }

func (a *Arbiter) queued(m *member) *claim {
	for _, c := range a.queue {
		if c.member == m {
			return c
		}
	}
	return nil
}

// contend handles a request while someone else holds the floor. One that pre-empts waits in the queue for the
// holder to stop, even if the queue is full or was not negotiated.
func (a *Arbiter) contend(now time.Time, c *claim) {
	c.preempts, c.told = a.preempts(c), floor.QueueInfo{}
	earlier := a.queued(c.member)
	switch {
	case !c.preempts && !a.queues(c.member):
		a.deny(c.member, floor.DenyAnotherTalker)
		a.withdraw(c.member)
		return
	case earlier != nil:
		*earlier = *c // a repeat keeps its place among equals
	case !c.preempts && !c.Emergency && len(a.queue) >= a.config.QueueSize:
		a.deny(c.member, floor.DenyQueueFull)
		return
	default:
		a.queue = append(a.queue, c)
	}
	if c.preempts {
		a.revoke(now, floor.RevokePreempted)
	}
	a.sortQueue()
	a.tellPositions()
}

func (a *Arbiter) sortQueue() {
	slices.SortStableFunc(a.queue, func(x, y *claim) int { return cmp.Compare(y.rank(), x.rank()) })
}

// settleQueue follows a change of holder: those who pre-empted the last one now wait like anyone else, if they can.
func (a *Arbiter) settleQueue() {
	for _, c := range a.queue {
		c.preempts = false
	}
	a.sortQueue()
	a.denyQueued(floor.DenyAnotherTalker, func(c *claim) bool { return !a.queues(c.member) })
}

func (a *Arbiter) denyQueued(cause floor.Cause, unfit func(*claim) bool) {
	for _, c := range a.queue {
		if unfit(c) {
			a.deny(c.member, cause)
		}
	}
	a.queue = slices.DeleteFunc(a.queue, unfit)
	a.tellPositions()
}

func (a *Arbiter) withdraw(m *member) {
	a.queue = slices.DeleteFunc(a.queue, func(c *claim) bool { return c.member == m })
	a.tellPositions()
}

// tellPositions informs those whose place has changed.
func (a *Arbiter) tellPositions() {
	for i, c := range a.queue {
		info := floor.QueueInfo{Position: floor.PositionUnknown, Priority: c.priority()}
		if i+1 < floor.NotQueued {
			info.Position = uint8(i + 1)
		}
		if info != c.told {
			c.told = info
			if c.Queueing {
				a.sendPosition(c.member, info)
			}
		}
	}
}

// tellPosition answers a Floor Queue Position Request.
func (a *Arbiter) tellPosition(now time.Time, m *member) {
	if a.holds(m) {
		a.remindHolder(now) // it has missed its grant
	} else if c := a.queued(m); c != nil {
		a.sendPosition(m, c.told)
	} else {
		a.sendPosition(m, floor.QueueInfo{Position: floor.NotQueued})
	}
}
