package client

import (
	"slices"
	"time"

	"muster/internal/mcptt"
	"muster/internal/mcptt/body"
	"muster/internal/mcptt/sipua"
)

// AckState is how a call stands with those who must acknowledge it.
type AckState string

// The states. It is empty for a call in which nobody must.
const (
	AckWaiting   AckState = "waiting"   // speech has not started
	AckComplete  AckState = "complete"  // all have acknowledged
	AckProceeded AckState = "proceeded" // the call goes on without some
	AckAbandoned AckState = "abandoned" // the call was given up for want of some
)

// Acknowledgement says who has yet to acknowledge a call.
type Acknowledgement struct {
	State AckState
	// Deadline is when the server stops waiting, if it has said.
	Deadline time.Time
	Missing  []ID
}

// reviewAck works the missing out from the roster, which also serves on a server that ignores the request to wait.
func (c *Call) reviewAck(state AckState) {
	was := c.state.Acknowledgement
	now := Acknowledgement{State: state, Deadline: c.ackDeadline}
	required := was.State != ""
	for _, p := range c.state.Participants {
		required = required || p.Required
		if p.Required && !p.Acknowledged {
			now.Missing = append(now.Missing, p.ID)
		}
	}
	if state != AckWaiting && state != AckAbandoned {
		if now.State = AckProceeded; len(now.Missing) == 0 {
			now.State = AckComplete
		}
	}
	if required && (now.State != was.State || now.Deadline != was.Deadline || !slices.Equal(now.Missing, was.Missing)) {
		c.state.Acknowledgement = now
		c.report(AcknowledgementChanged{Call: c, Acknowledgement: now})
	}
}

// ackAnswered ends the wait. A server that waited and gives no warning has had every acknowledgement, though the
// roster may not say so yet.
func (c *Call) ackAnswered(res *sipua.Response, info body.Info) {
	if info.AckTimeout > 0 && mcptt.ParseRefusal(res.Status, res.Header("Warning")).Warning != mcptt.WarnProceeded {
		c.editParticipants(func(p *Participant) { p.Acknowledged = p.Acknowledged || p.Required })
	}
	c.reviewAck(AckProceeded)
}

// informed takes the INFO that names those who have not acknowledged (TS 24.379 §6.3.3.3).
func (c *Call) informed(req *sipua.Request) {
	parts, info, err := req.Bodies()
	if err != nil {
		req.Refuse(mcptt.Malformed(err))
		return
	}
	if req.Token("Info-Package") == body.CallKeyPackage {
		c.keyNews(req, parts)
		return
	}
	req.OK()
	if c.hasRoster || req.Token("Info-Package") != "g.3gpp.mcptt-info" {
		return // the roster says the same, and in step with itself
	}
	c.editParticipants(func(p *Participant) {
		missing := slices.Contains(info.NonAcknowledged, p.ID)
		p.Required, p.Acknowledged = p.Required || missing, p.Acknowledged || (p.Required && !missing)
	})
	c.reviewAck(c.state.Acknowledgement.State)
}

func (c *Call) editParticipants(edit func(*Participant)) {
	c.state.Participants = slices.Clone(c.state.Participants) // the old slice has been published
	for i := range c.state.Participants {
		edit(&c.state.Participants[i])
	}
}
