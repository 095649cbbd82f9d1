package server

import (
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
		return s.subscribeToAliases(r)
	default:
		return &mcptt.Refusal{Status: statusBadEvent}
	}
}

// subscribeToRoster serves TS 24.379 §10.1.3. The caller may always see who came (TS 23.379 §10.19.3.1.1); other
// participants need the right.
func (s *Server) subscribeToRoster(r *request) *mcptt.Refusal {
	c := s.findCall(r)
	if c == nil || !c.do(func() {
		if !c.machine.Has(r.user.ID) || (r.user != c.initiator && !r.user.Profile.Allows(mcptt.RightSeeParticipants)) {
			s.refuse(r.Request, mcptt.Refuse(mcptt.WarnRosterNotAllowed))
			return
		}
		c.roster.Subscribe(s.sip, r.Request, feed.Terms[mcptt.Participant]{
			User: r.user.ID, Contact: c.contact(r.Peer),
			Render: func(page feed.Page[mcptt.Participant]) body.Part { return c.renderRoster(r.user, page) },
		})
	}) {
		return mcptt.Refuse(mcptt.WarnNoSuchCall)
	}
	return nil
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
		Group: c.group, Version: page.Version, Full: page.Full, Participants: page.Rows, Complete: true, Criteria: c.criteriaText(),
	}.Part()
}
