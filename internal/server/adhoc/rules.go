package adhoc

import (
	"maps"
	"slices"
	"time"

	"muster/internal/mcptt"
)

// review applies the rules that answer, refuse or release the call.
func (c *Call) review() {
	if !c.answered {
		c.reviewSetUp()
	}
	if !c.answered || c.finished {
		return
	}
	joined := c.count[mcptt.Joined]
	c.quorate = c.quorate || joined >= c.policy.MinParticipants
	c.regrouping = c.regrouping && c.pending() > 0
	switch {
	case c.policy.ReleaseWhenInitiatorLeaves && c.initiatorLeft():
		c.release(mcptt.ReleasedInitiator)
	case joined == 0, c.quorate && !c.regrouping && joined < c.policy.MinParticipants && !c.seek():
		c.release(mcptt.ReleasedTooFew)
	}
}

// initiatorLeft does not count being removed by someone who stays, nor a lost connection in an emergency or in a
// call that is held open.
func (c *Call) initiatorLeft() bool {
	state := c.initiator.State
	return state == mcptt.Left || state == mcptt.Failed || (state == mcptt.Lost && !c.policy.Emergency && !c.held)
}

// seek asks for others to invite, and reports whether the answer is still to come.
func (c *Call) seek() bool {
	if c.awaiting || !c.policy.ByCriteria || c.sought {
		return c.awaiting
	}
	c.do(Seek{})
	return true
}

func (c *Call) reviewSetUp() {
	somebody, incomplete := c.count[mcptt.Joined] > 1, c.missing > 0
	waiting := incomplete && !c.tng1Acknowledge.IsZero()
	switch {
	case c.legs[c.callerLeg] == nil:
		c.release(mcptt.ReleasedInitiator)
	case incomplete && c.policy.Abandon && (!waiting || (!somebody && c.pending() == 0)):
		c.refuse(mcptt.Refuse(mcptt.WarnAbandoned))
		c.release(mcptt.ReleasedAbandoned)
	// The first acceptance is enough (§17.4.2.2). Once the wait for acknowledgement is over, someone ringing is too.
	case !waiting && (somebody || (incomplete && c.pending() > 0)):
		c.answered, c.tng1Acknowledge = true, time.Time{}
		c.do(Answer{Incomplete: incomplete})
		c.do(Admit{Leg: c.callerLeg})
		for _, leg := range c.sortedLegs() {
			if leg != c.callerLeg && c.legs[leg].legs[leg] == mcptt.Joined {
				c.do(Admit{Leg: leg})
			}
		}
	case !somebody && c.pending() == 0 && !c.seek():
		c.refuse(c.nobodyCame())
		c.release(mcptt.ReleasedTooFew)
	}
}

func (c *Call) pending() int { return c.count[mcptt.Invited] + c.count[mcptt.Ringing] }

// nobodyCame chooses the refusal that best says why no invitee joined.
func (c *Call) nobodyCame() *mcptt.Refusal {
	invitees := len(c.members) - 1
	switch invitees {
	case c.count[mcptt.Unknown] + c.count[mcptt.NotAllowed] + c.count[mcptt.Unmatched]:
		return mcptt.Refuse(mcptt.WarnNoParticipants)
	case c.count[mcptt.Unknown] + c.count[mcptt.Unheld] + c.count[mcptt.Unreachable]:
		return mcptt.Refuse(mcptt.WarnNoSettings)
	case c.count[mcptt.NoKey]:
		return mcptt.Refuse(mcptt.WarnNoKey).Because("nobody who was invited has the key")
	case c.count[mcptt.NoCodec]:
		return &mcptt.Refusal{Status: 488, Detail: "nobody who was invited has the call's codec"}
	case c.count[mcptt.Declined]:
		return mcptt.Refuse(mcptt.WarnDeclined)
	}
	if c.count[mcptt.NoKey] > 0 { // which the caller can do something about
		return mcptt.Refuse(mcptt.WarnNoKey).Because("some invitees lack the key")
	}
	return &mcptt.Refusal{Status: 480}
}

func (c *Call) refuse(refusal *mcptt.Refusal) {
	c.do(Refuse{Refusal: refusal})
	delete(c.legs, c.callerLeg)
}

func (c *Call) release(reason mcptt.ReleaseReason) {
	if !c.answered && c.legs[c.callerLeg] != nil {
		status := 480
		if reason == mcptt.ReleasedShutdown {
			status = 503
		}
		c.refuse(&mcptt.Refusal{Status: status})
	}
	for _, leg := range c.sortedLegs() {
		c.do(Dismiss{Leg: leg, Reason: reason})
	}
	c.finished = true
	c.do(Finish{Reason: reason})
}

func (c *Call) sortedLegs() []Leg { return slices.Sorted(maps.Keys(c.legs)) }
