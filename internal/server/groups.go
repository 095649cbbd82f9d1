package server

import (
	"crypto/rand"
	"slices"
	"strings"

	"github.com/emiago/sipgo/sip"

	"muster/internal/mcptt"
	"muster/internal/mcptt/sipua"
	"muster/internal/server/config"
)

const sessionPrefix = "session-"

func isSession(target sipua.URI) bool { return strings.HasPrefix(target.User(), sessionPrefix) }

// enrol gives a call its group and session identity, which exist only until forget. For an alert's or a prearranged
// group that already has a call, it returns that one instead.
func (s *Server) enrol(c *call, u setUp) (running *call, refusal *mcptt.Refusal) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.closed {
		return nil, &mcptt.Refusal{Status: sip.StatusServiceUnavailable}
	}
	c.group = u.info.RequestURI
	named := u.onAlert() || c.sessionType == mcptt.Prearranged
	if running = s.groups[c.group]; running != nil && named {
		return running, nil
	}
	if refusal = s.checkCalls(u.request); refusal != nil {
		return nil, refusal
	}
	for !named && !s.isFree(c.group) {
		c.group = mcptt.ID("sip:adhoc-" + randomName()[:8] + "@" + s.config().Domain)
	}
	c.session = sessionPrefix + randomName()
	s.groups[c.group], s.sessions[c.session] = c, c
	if c.sessionType == mcptt.Prearranged {
		if state := s.urgent[c.group]; state.kind.Urgency() > c.kind.Urgency() {
			c.kind, c.raisedBy = state.kind, state.by
		} else if c.kind.Urgency() > 0 {
			s.urgent[c.group] = urgency{c.kind, c.raisedBy}
			s.saveUrgencies()
		}
		s.showGroup(c.group)
	}
	return nil, nil
}

func (s *Server) forget(c *call) {
	s.mu.Lock()
	defer s.mu.Unlock()
	delete(s.groups, c.group)
	delete(s.sessions, c.session)
	s.showGroup(c.group)
}

// isFree reports whether id is of our domain and names nothing yet. It needs s.mu.
func (s *Server) isFree(id mcptt.ID) bool {
	return id.Domain() == s.config().Domain && id != s.config().PSI && s.groups[id] == nil && s.users.User(id) == nil &&
		s.users.Alias(id) == nil && s.alerts.recipients(id) == nil &&
		!slices.ContainsFunc(s.config().Groups, func(g *config.Group) bool { return g.ID == id })
}

func (s *Server) isTemplate(id mcptt.ID) bool {
	return slices.ContainsFunc(s.config().Groups, func(g *config.Group) bool { return g.ID == id && g.PreconfiguredOnly })
}

// templateFor picks the preconfigured group whose settings a call borrows: the caller's proposal, if it is one.
func (s *Server) templateFor(r *request) mcptt.ID {
	if s.isTemplate(r.info.PreconfiguredGroup) {
		return r.info.PreconfiguredGroup
	}
	return s.config().Adhoc.PreconfiguredGroup
}

func randomName() string { return strings.ToLower(rand.Text()) }
