package server

import (
	"muster/internal/mcptt"
	"muster/internal/mcptt/body"
	"muster/internal/mcptt/sipua"
	"muster/internal/server/config"
	"muster/internal/server/feed"
)

func (s *Server) subscribe(r *request) *mcptt.Refusal {
	switch r.Token("Event") {
	case body.DirectoryEvent:
		return s.subscribeToDirectory(r)
	case "conference":
		return s.subscribeToRoster(r)
	default:
		return &mcptt.Refusal{Status: statusBadEvent}
	}
}

func (s *Server) subscribeToDirectory(r *request) *mcptt.Refusal {
	if !s.forService(r) {
		return mcptt.Refuse(mcptt.WarnNoController)
	}
	s.directory.Subscribe(s.sip, r.Request, feed.Terms[body.DirectoryUser]{
		User:    r.user.ID,
		Contact: sipua.ClientContact(sipua.ContactURI(s.config.PSI.User(), s.Addr(), r.Peer.Transport)),
		Render: func(page feed.Page[body.DirectoryUser]) body.Part {
			return body.Directory{Full: page.Full, More: page.More, Users: page.Rows}.Part()
		},
	})
	return nil
}

// subscribeToRoster serves TS 24.379 §10.1.3. The caller may always see who came (TS 23.379 §10.19.3.1.1); other
// participants need the right.
func (s *Server) subscribeToRoster(r *request) *mcptt.Refusal {
	c := s.findCall(r)
	if c == nil || !c.do(func() {
		if !c.machine.Has(r.user.ID) || (r.user != c.initiator && !r.user.Profile.Allows(config.SeeParticipants)) {
			s.refuse(r.Request, mcptt.Refuse(mcptt.WarnRosterNotAllowed))
			return
		}
		c.roster.Subscribe(s.sip, r.Request, feed.Terms[mcptt.Participant]{User: r.user.ID, Contact: c.contact(r.Peer), Render: c.renderRoster})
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

func (c *call) renderRoster(page feed.Page[mcptt.Participant]) body.Part {
	return body.Conference{Group: c.group, Version: page.Version, Full: page.Full, Participants: page.Rows}.Part()
}
