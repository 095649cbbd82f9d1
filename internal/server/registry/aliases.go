package registry

import (
	"fmt"
	"slices"

	"muster/internal/mcptt"
	"muster/internal/server/config"
)

type alias struct {
	*config.Alias
	// holders has whoever has held it longest first.
	holders []*account
}

// Alias returns a configured alias, or nil.
func (r *Registry) Alias(id mcptt.ID) *config.Alias {
	r.mu.Lock()
	defer r.mu.Unlock()
	if a := r.aliases[id]; a != nil {
		return a.Alias
	}
	return nil
}

// Holders returns the users who have a configured alias active.
func (r *Registry) Holders(id mcptt.ID) []*config.User {
	r.mu.Lock()
	defer r.mu.Unlock()
	var users []*config.User
	if alias := r.aliases[id]; alias != nil {
		for _, a := range alias.holders {
			users = append(users, a.User)
		}
	}
	return users
}

// Holds reports whether a user has an alias active.
func (r *Registry) Holds(user, alias mcptt.ID) bool {
	return slices.Contains(r.Status(user).Aliases, alias)
}

// SetAliases makes wanted a user's whole set of aliases, as far as there is room in each. It returns those that are
// full and could be taken over. Asking for one that the user may not have changes nothing.
func (r *Registry) SetAliases(user mcptt.ID, wanted []mcptt.ID, takeOver bool) (contested []mcptt.ID, refusal *mcptt.Refusal) {
	r.update(user, func(a *account) {
		for _, id := range wanted {
			if alias := r.aliases[id]; alias == nil || !slices.Contains(alias.Users, user) {
				refusal = mcptt.Refuse(mcptt.WarnMayNotActivate).Because(fmt.Sprintf("%s is not one of yours", id))
				return
			}
		}
		r.deactivateExcept(a, wanted)
		for _, id := range wanted {
			alias := r.aliases[id]
			full := alias.MaxActivations > 0 && len(alias.holders) >= alias.MaxActivations
			switch {
			case slices.Contains(a.Aliases, id), full && !alias.TakeOver:
				continue
			case full && !takeOver:
				contested = append(contested, id)
				continue
			case full:
				displaced := alias.holders[0]
				r.deactivate(displaced, id)
				r.show(displaced)
			}
			alias.holders, a.Aliases = append(alias.holders, a), append(slices.Clip(a.Aliases), id)
		}
	})
	return contested, refusal
}

func (r *Registry) deactivateExcept(a *account, kept []mcptt.ID) {
	for _, id := range a.Aliases {
		if !slices.Contains(kept, id) {
			r.deactivate(a, id)
		}
	}
}

func (r *Registry) deactivate(a *account, id mcptt.ID) {
	alias := r.aliases[id]
	alias.holders = slices.DeleteFunc(alias.holders, func(holder *account) bool { return holder == a })
	a.Aliases = slices.DeleteFunc(slices.Clone(a.Aliases), func(held mcptt.ID) bool { return held == id })
}
