package server

import (
	"fmt"

	"github.com/emiago/sipgo/sip"

	"muster/internal/mcptt"
	"muster/internal/mcptt/body"
	"muster/internal/server/config"
	"muster/internal/server/feed"
)

func (s *Server) subscribe(r *request) *mcptt.Refusal {
	switch r.Token("Event") {
	case body.DirectoryEvent:
		return s.subscribeToDirectory(r)
	case "conference":
		return s.subscribeToRoster(r)
	case "presence":
		return s.subscribeToPresence(r)
	default:
		return &mcptt.Refusal{Status: statusBadEvent}
	}
}

// subscribeToRoster serves TS 24.379 §10.1.3.
func (s *Server) subscribeToRoster(r *request) *mcptt.Refusal {
	c := s.findCall(r)
	if c == nil || !c.do(func() {
		if refusal := c.checkSubscriber(r.user); refusal != nil {
			s.refuse(r.Request, refusal)
			return
		}
		c.roster.Subscribe(s.sip, r.Request, feed.Terms[mcptt.Participant]{
			User: r.user.ID, Contact: c.contact(r.Peer), Prompt: r.user.ID == c.initiator.ID,
			Render: func(page feed.Page[mcptt.Participant]) body.Part {
				part := c.renderRoster(r.user, page)
				s.tallies.rosterNotifications.Add(1)
				s.tallies.rosterBytes.Add(uint64(len(part.Data)))
				return part
			},
		})
	}) {
		return mcptt.Refuse(mcptt.WarnNoSuchCall)
	}
	return nil
}

// checkSubscriber always lets the caller see who came (TS 23.379 §10.19.3.1.1); other participants need the right. Only
// so many of them get it, as telling everyone of everyone grows with the square of the call.
func (c *call) checkSubscriber(user *config.User) *mcptt.Refusal {
	owner, limit := user.ID == c.initiator.ID, c.server.config().Limits.RostersPerCall
	switch {
	case !c.machine.Has(user.ID), !owner && !user.Profile.Allows(mcptt.RightSeeParticipants):
		return mcptt.Refuse(mcptt.WarnRosterNotAllowed)
	case !owner && !isDesk(user) && c.roster.Subscribers() >= limit:
		return &mcptt.Refusal{Status: sip.StatusBusyHere, Detail: fmt.Sprintf("the call has reached its limit of %d rosters (limits.rosters_per_call)", limit)}
	default:
		return nil
	}
}

// findCall returns the call whose session identity a request is addressed to, or nil.
func (s *Server) findCall(r *request) *call {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.sessions[r.Target().User()]
}

func (c *call) renderRoster(to *config.User, page feed.Page[mcptt.Participant]) body.Part {
	if !to.Profile.Allows(mcptt.RightSeeNonAcknowledged) {
		for i := range page.Rows {
			page.Rows[i].Required = false
		}
	}
	return body.Conference{
		Group: c.group, Version: page.Version, Full: page.Full, Participants: page.Rows, Complete: true, Criteria: c.criteriaText(), Details: *c.details.Load(),
	}.Part()
}
