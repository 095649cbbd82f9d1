package xcap

import (
	"slices"

	"muster/internal/mcptt"
	"muster/internal/mcptt/body"
	"muster/internal/server/config"
)

func userProfile(cfg *config.Config, user *config.User) body.Part {
	p := body.UserProfile{User: body.Named{ID: user.ID, Name: user.Name}, Rights: user.Profile.Granted()}
	for _, other := range cfg.Users {
		if other != user {
			p.Contacts = append(p.Contacts, body.Named{ID: other.ID, Name: other.Name, Tags: other.Tags})
		}
	}
	for _, g := range cfg.Groups {
		if entry := (body.Named{ID: g.ID, Name: g.Name}); g.Members[user.ID] {
			if p.Groups = append(p.Groups, entry); g.AutoAffiliate {
				p.Implicit = append(p.Implicit, entry)
			}
		}
	}
	for _, a := range cfg.Aliases {
		entry := body.Named{ID: a.ID, Name: a.Name}
		if slices.Contains(a.Users, user.ID) {
			p.Aliases, p.MayTakeOver = append(p.Aliases, entry), p.MayTakeOver || a.TakeOver
		}
		if a.MayCall(user.ID) {
			p.CallableAliases = append(p.CallableAliases, entry)
		}
	}
	return p.Part()
}

func serviceConfig(cfg *config.Config) body.Part {
	c := body.ServiceConfig{
		Domain: cfg.Domain, Adhoc: cfg.Adhoc.Enabled, MaxInvitees: cfg.Adhoc.MaxParticipants, HangTime: cfg.Adhoc.HangTime,
		MaxDuration: cfg.Adhoc.MaxDuration, TalkLimit: cfg.Floor.TalkLimit, QueueSize: cfg.Floor.QueueSize,
	}
	for _, a := range cfg.Aliases {
		c.Aliases = append(c.Aliases, body.ServiceAlias{ID: a.ID, MaxHolders: a.MaxActivations, TakeOver: a.TakeOver, Users: unnamed(a.Users)})
	}
	return c.Part()
}

func unnamed(ids []mcptt.ID) (entries []body.Named) {
	for _, id := range ids {
		entries = append(entries, body.Named{ID: id})
	}
	return entries
}
