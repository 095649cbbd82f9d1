package registry

import (
	"slices"

	"muster/internal/mcptt"
	"muster/internal/server/config"
)

// Affiliate makes wanted a user's whole set of affiliations, less the groups of which they are no member.
func (r *Registry) Affiliate(user mcptt.ID, wanted []mcptt.ID) {
	r.update(user, func(a *account) {
		a.Groups = r.groupsOf(user, func(g *config.Group) bool { return slices.Contains(wanted, g.ID) })
	})
}

// Affiliated reports whether a user is affiliated to a group.
func (r *Registry) Affiliated(user, group mcptt.ID) bool {
	return slices.Contains(r.Status(user).Groups, group)
}

func (r *Registry) groupsOf(user mcptt.ID, wanted func(*config.Group) bool) (ids []mcptt.ID) {
	for _, g := range r.groups {
		if g.Members[user] && wanted(g) {
			ids = append(ids, g.ID)
		}
	}
	return ids
}
