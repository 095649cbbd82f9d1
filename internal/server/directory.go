package server

import (
	"slices"
	"time"

	"muster/internal/mcptt"
	"muster/internal/mcptt/body"
	"muster/internal/server/config"
	"muster/internal/server/feed"
	"muster/internal/server/registry"
)

// entry is a row of the directory: an alias, or else a user.
type entry struct {
	alias *config.Alias
	user  body.DirectoryUser
}

// directory is kept twice, so that those who may not see positions do not even learn when someone moves.
type directory struct {
	plain, located *feed.Feed[entry]
}

func newDirectory(aliases []config.Alias) directory {
	d := directory{feed.New[entry](), feed.New[entry]()}
	for i, alias := range aliases {
		d.plain.Set(alias.ID, entry{alias: &aliases[i]})
		d.located.Set(alias.ID, entry{alias: &aliases[i]})
	}
	return d
}

func (d directory) setUser(was, now registry.Status) {
	user := body.DirectoryUser{
		ID: now.ID, Name: now.Name, Tags: now.Tags, Presence: now.Presence, Aliases: now.Aliases, Barred: !now.Profile.Allows(mcptt.RightParticipate),
	}
	if was.Presence != now.Presence || !slices.Equal(was.Aliases, now.Aliases) {
		d.plain.Set(now.ID, entry{user: user})
	}
	user.Position, user.Reported = now.Position, now.Reported
	d.located.Set(now.ID, entry{user: user})
}

func (s *Server) subscribeToDirectory(r *request) *mcptt.Refusal {
	if !s.forService(r) {
		return mcptt.Refuse(mcptt.WarnNoController)
	}
	table, user := s.directory.plain, r.user
	if user.Profile.Allows(mcptt.RightSeeLocations) {
		table = s.directory.located
	}
	table.Subscribe(s.sip, r.Request, feed.Terms[entry]{
		User: user.ID, Contact: s.contact(r.Peer),
		Render: func(page feed.Page[entry]) body.Part { return s.renderDirectory(user, page) },
	})
	return nil
}

func (s *Server) renderDirectory(to *config.User, page feed.Page[entry]) body.Part {
	d := body.Directory{Full: page.Full, More: page.More, Now: time.Now()}
	if page.Full {
		d.System = &body.DirectorySystem{
			Rights: to.Profile.Rights, MaxInvitees: s.config.Adhoc.MaxParticipants, MaxPriority: to.Profile.MaxCallPriority,
			Labels: s.config.Criteria, Areas: s.config.Areas,
		}
	}
	for _, row := range page.Rows {
		a := row.alias
		if a == nil {
			row.user.Shielded = !s.users.User(row.user.ID).Profile.Reachable(to.ID)
			d.Users = append(d.Users, row.user)
			continue
		}
		mine := slices.Contains(a.Users, to.ID)
		d.Aliases = append(d.Aliases, body.DirectoryAlias{
			ID: a.ID, Name: a.Name, MaxHolders: a.MaxActivations, MayActivate: mine, MayTakeOver: mine && a.TakeOver, MayCall: a.MayCall(to.ID),
		})
	}
	return d.Part()
}
