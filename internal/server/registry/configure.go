package registry

import (
	"cmp"
	"slices"

	"muster/internal/mcptt"
	"muster/internal/server/config"
)

// Configure takes a configuration. Users who stay keep their devices and position, and those aliases and
// affiliations that it still allows. It returns the users who are gone.
func (r *Registry) Configure(cfg *config.Config) (gone []mcptt.ID) {
	r.mu.Lock()
	defer r.mu.Unlock()
	before, groupsBefore := r.accounts, map[mcptt.ID]*config.Group{}
	for _, g := range r.groups {
		groupsBefore[g.ID] = g
	}
	r.accounts, r.order, r.groups = make(map[mcptt.ID]*account, len(cfg.Users)), nil, cfg.Groups
	r.bySIPID = make(map[mcptt.ID]*config.User, len(cfg.Users))
	for _, u := range cfg.Users {
		r.bySIPID[cmp.Or(u.SIPID, u.ID)] = u
		a := before[u.ID]
		if a == nil {
			a = &account{}
		}
		delete(before, u.ID)
		a.User, r.accounts[u.ID], r.order = u, a, append(r.order, a)
		a.Groups = r.groupsOf(u.ID, func(g *config.Group) bool {
			newMember := groupsBefore[g.ID] == nil || !groupsBefore[g.ID].Members[u.ID]
			return slices.Contains(a.Groups, g.ID) || (g.AutoAffiliate && newMember)
		})
	}
	for id, a := range before {
		r.remove(a, func(*binding) bool { return true })
		gone = append(gone, id)
	}
	r.configureAliases(cfg.Aliases)
	for _, a := range r.order {
		r.show(a)
	}
	return gone
}

func (r *Registry) configureAliases(configured []config.Alias) {
	next := make(map[mcptt.ID]*alias, len(configured))
	for i := range configured {
		next[configured[i].ID] = &alias{Alias: &configured[i]}
	}
	for id, was := range r.aliases {
		now := next[id]
		for _, holder := range slices.Clone(was.holders) {
			if now == nil || !slices.Contains(now.Users, holder.ID) {
				r.deactivate(holder, id)
			}
		}
		if now != nil {
			now.holders = was.holders
		}
	}
	r.aliases = next
}
