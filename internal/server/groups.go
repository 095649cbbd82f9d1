package server

import (
	"crypto/rand"
	"slices"
	"strings"

	"github.com/emiago/sipgo/sip"

	"muster/internal/mcptt"
	"muster/internal/server/config"
)

// enrol gives a call its ad hoc group and session identity, which exist only until forget.
func (s *Server) enrol(c *call, proposed mcptt.ID) *mcptt.Refusal {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.closed {
		return &mcptt.Refusal{Status: sip.StatusServiceUnavailable}
	}
	for c.group = proposed; !s.isFree(c.group); {
		c.group = mcptt.ID("sip:adhoc-" + token()[:8] + "@" + s.config.Domain)
	}
	c.session = "session-" + token()
	s.groups[c.group], s.sessions[c.session] = c, c
	return nil
}

func (s *Server) forget(c *call) {
	s.mu.Lock()
	defer s.mu.Unlock()
	delete(s.groups, c.group)
	delete(s.sessions, c.session)
}

// isFree reports whether id is of our domain and names nothing yet. It needs s.mu.
func (s *Server) isFree(id mcptt.ID) bool {
	return id.Domain() == s.config.Domain && id != s.config.PSI && s.groups[id] == nil && s.users.User(id) == nil &&
		!slices.ContainsFunc(s.config.Groups, func(g config.Group) bool { return g.ID == id }) &&
		!slices.ContainsFunc(s.config.Aliases, func(a config.Alias) bool { return a.ID == id })
}

func token() string { return strings.ToLower(rand.Text()) }
