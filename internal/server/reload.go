package server

import (
	"fmt"
	"maps"
	"slices"

	"muster/internal/mcptt"
	"muster/internal/server/adhoc"
	"muster/internal/server/config"
)

// Reload takes a new configuration while calls go on: they keep their timers, and follow the new users and rights.
// A configuration that needs a restart is refused whole.
func (s *Server) Reload(next *config.Config) error {
	s.reloading.Lock()
	defer s.reloading.Unlock()
	if key := s.config().NeedsRestartFor(next); key != "" {
		return fmt.Errorf("a change of %s needs a restart", key)
	}
	if err := s.loadCertificate(next); err != nil {
		return err
	}
	s.current.Store(next)
	partners := s.setPartners(next)
	gone := s.users.Configure(next)
	s.aliasStatus.Remove(gone)
	s.groupStatus.Remove(gone)
	s.directory.remove(gone)
	s.mu.Lock()
	for group := range s.urgent {
		if next.Prearranged(group) == nil {
			delete(s.urgent, group)
			s.saveUrgencies()
		}
	}
	s.listNames()
	calls := slices.Collect(maps.Values(s.groups))
	s.mu.Unlock()
	s.directory.restart()
	s.alerts.configure()
	for _, p := range partners {
		p.watch()
	}
	for _, p := range s.allPartners() {
		for _, tie := range p.Ties() {
			if tie.User != "" && s.users.User(tie.User) == nil {
				tie.End(mcptt.ReleasedRemoved)
			}
		}
	}
	for _, c := range calls {
		c.do(func() { c.reloaded(gone) })
	}
	return nil
}

// reloaded takes out those who are no longer users, and gives the others their new rights.
func (c *call) reloaded(gone []mcptt.ID) {
	renew := func(user **config.User) {
		if now := c.server.users.User((*user).ID); now != nil {
			*user = now
		}
	}
	renew(&c.initiator)
	for _, l := range c.legs {
		renew(&l.user)
		c.refreshMember(l.user.ID)
	}
	c.raise(adhoc.Modify{Remove: slices.DeleteFunc(slices.Clone(gone), func(id mcptt.ID) bool { return !c.machine.Has(id) })})
}
