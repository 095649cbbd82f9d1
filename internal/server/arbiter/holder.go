package arbiter

import (
	"slices"
	"time"

	"muster/internal/mcptt/floor"
)

func (a *Arbiter) request(now time.Time, c *claim) {
	switch {
	case a.holds(c.member):
		if a.revoking == 0 {
			a.t1.Start(now, t1EndOfMedia) // the talker has yet to hear of the grant
		}
		a.remindHolder(now)
	case !a.mayTalk(c.member):
		a.deny(c.member, floor.DenyReceiveOnly)
		a.withdraw(c.member)
	case a.holder == nil:
		a.grant(now, c)
	default:
		a.contend(now, c)
	}
}

func (a *Arbiter) release(now time.Time, m *member) {
	m.stray.since = time.Time{}
	if a.holds(m) {
		a.free(now)
		return
	}
	a.withdraw(m)
	a.sendState(m)
}

// grant starts T2 at once, where §6.3.4.4 waits for RTP, so that repeated requests cannot hold the floor for ever.
func (a *Arbiter) grant(now time.Time, c *claim) {
	a.holder = c
	a.t4.Stop()
	a.t7.Stop()
	a.t1.Start(now, t1EndOfMedia)
	a.t2.Start(now, a.config.TalkLimit)
	a.t20.Start(now, t20Granted)
	a.announce(now)
}

// revoke tells the holder to stop. The first cause stands, and a second one does not prolong the grace.
func (a *Arbiter) revoke(now time.Time, cause floor.Cause) {
	if a.revoking != 0 {
		return
	}
	a.revoking = cause
	a.t1.Stop()
	a.t2.Stop()
	a.t20.Stop()
	a.t3.Start(now, t3Grace)
	a.t8.Start(now, t8Revoke)
	a.remindHolder(now)
}

// free ends the holder's turn and passes the floor to the head of the queue, if there is one.
func (a *Arbiter) free(now time.Time) {
	a.holder.stray = stray{forgivenUntil: now.Add(lateMedia)}
	a.holder, a.revoking = nil, 0
	for _, t := range []*floor.Timer{&a.t1, &a.t2, &a.t3, &a.t8, &a.t20} {
		t.Stop()
	}
	if len(a.queue) > 0 {
		next := a.queue[0]
		a.queue = slices.Delete(a.queue, 0, 1)
		a.grant(now, next)
		a.settleQueue()
		return
	}
	a.announce(now)
	a.idles = 1
	a.t7.Start(now, t7Idle)
	a.startHangTime(now)
	if a.config.Indicator.Has(floor.Broadcast) {
		a.out = append(a.out, BroadcastEnded{})
	}
}

func (a *Arbiter) startHangTime(now time.Time) {
	if a.config.HangTime > 0 {
		a.t4.Start(now, a.config.HangTime)
	}
}

func (a *Arbiter) expire(now time.Time) {
	if a.t1.Fire(now) || a.t3.Fire(now) {
		a.free(now)
	}
	if a.t2.Fire(now) {
		a.revoke(now, floor.RevokeTooLong)
	}
	if a.t8.Fire(now) {
		a.remindHolder(now)
		a.t8.Start(now, t8Revoke)
	}
	if a.t20.Fire(now) {
		a.remindHolder(now)
		a.t20.Start(now, t20Granted)
	}
	if a.t7.Fire(now) {
		a.sendStateToListeners()
		if a.idles++; a.idles < c7Idle {
			a.t7.Start(now, t7Idle)
		}
	}
	if a.t4.Fire(now) {
		a.out = append(a.out, Inactive{})
		a.startHangTime(now)
	}
}
