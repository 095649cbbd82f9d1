package server

import (
	"cmp"
	"reflect"
	"slices"
	"time"

	"muster/internal/mcptt"
	"muster/internal/mcptt/body"
	"muster/internal/server/config"
	"muster/internal/server/feed"
	"muster/internal/server/registry"
)

// entry is a row of the directory: an alias, a group, or else a user.
type entry struct {
	alias *config.Alias
	group *config.Group
	// kind, by and running are the group's state.
	kind    mcptt.Kind
	by      mcptt.ID
	running bool
	user    body.DirectoryUser
	profile *config.Profile
	// shared says that it comes from a partner.
	shared bool
}

// directory is kept twice, so that those who may not see positions do not even learn when someone moves.
type directory struct {
	plain, located *feed.Feed[entry]
	// names are the aliases and groups that it lists. The server's mutex guards them.
	names []mcptt.ID
}

func (d *directory) set(id mcptt.ID, row entry) {
	d.plain.Set(id, row)
	d.located.Set(id, row)
}

func (d *directory) remove(ids []mcptt.ID) {
	d.plain.Remove(ids)
	d.located.Remove(ids)
}

// restart has everyone subscribe anew, and so be sent what their rights now allow.
func (d *directory) restart() {
	d.plain.Restart()
	d.located.Restart()
}

func (d *directory) setUser(was, now registry.Status) {
	row := entry{profile: now.Profile, user: body.DirectoryUser{
		ID: now.ID, Name: now.Name, Tags: now.Tags, Presence: now.Presence, Aliases: now.Aliases,
		Barred: !now.Profile.Allows(mcptt.RightParticipate), Desk: isDesk(now.User),
	}}
	if was.User != now.User || was.Presence != now.Presence || !slices.Equal(was.Aliases, now.Aliases) {
		d.plain.Set(now.ID, row)
	}
	row.user.Position, row.user.Reported = now.Position, now.Reported
	d.located.Set(now.ID, row)
}

// setShared takes a row from a partner's directory.
func (d *directory) setShared(id mcptt.ID, was, now entry) {
	d.located.Set(id, now)
	was.user.Position, was.user.Reported, now.user.Position, now.user.Reported = nil, time.Time{}, nil, time.Time{}
	if !reflect.DeepEqual(was, now) {
		d.plain.Set(id, now)
	}
}

// listNames puts the configured aliases and groups into the directory. It needs s.mu.
func (s *Server) listNames() {
	cfg, d := s.config(), &s.directory
	d.remove(slices.DeleteFunc(d.names, func(id mcptt.ID) bool { return s.users.User(id) != nil })) // an ID may have passed to a user
	d.names = nil
	for i, alias := range cfg.Aliases {
		d.set(alias.ID, entry{alias: &cfg.Aliases[i]})
		d.names = append(d.names, alias.ID)
	}
	for _, group := range cfg.Groups {
		s.showGroup(group.ID)
		d.names = append(d.names, group.ID)
	}
}

// showGroup gives the directory the state of a group, if it is a prearranged one. It needs s.mu.
func (s *Server) showGroup(id mcptt.ID) {
	if group := s.config().Prearranged(id); group != nil {
		s.directory.set(id, entry{group: group, kind: cmp.Or(s.urgent[id].kind, mcptt.Normal), by: s.urgent[id].by, running: s.groups[id] != nil})
	}
}

func (s *Server) subscribeToDirectory(r *request) *mcptt.Refusal {
	s.reloading.RLock() // or the subscription could miss its restart, and keep rights that are gone
	defer s.reloading.RUnlock()
	user := s.users.User(r.user.ID)
	switch {
	case !s.config().LiveDirectory:
		return &mcptt.Refusal{Status: statusBadEvent}
	case !s.forService(r):
		return mcptt.Refuse(mcptt.WarnNoController)
	case user == nil:
		return mcptt.Refuse(mcptt.WarnUserUnknown)
	}
	table := s.directory.plain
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
	d := listRows(to.ID, page)
	if cfg := s.config(); page.Full {
		d.System = &body.DirectorySystem{
			Rights: to.Profile.Granted(), MaxInvitees: cfg.Adhoc.MaxParticipants, MaxPriority: to.Profile.MaxCallPriority,
			Labels: cfg.Criteria, Areas: cfg.Areas, AdhocOff: !cfg.Adhoc.Enabled,
		}
	}
	return d.Part()
}

// listRows returns a page as it concerns one subscriber.
func listRows(to mcptt.ID, page feed.Page[entry]) body.Directory {
	d := body.Directory{Full: page.Full, More: page.More, Now: time.Now()}
	for _, row := range page.Rows {
		switch a, g := row.alias, row.group; {
		case a != nil:
			mine := slices.Contains(a.Users, to)
			d.Aliases = append(d.Aliases, body.DirectoryAlias{
				ID: a.ID, Name: a.Name, MaxHolders: a.MaxActivations, MayActivate: mine, MayTakeOver: mine && a.TakeOver, MayCall: a.MayCall(to),
			})
		case g == nil:
			row.user.Shielded = !row.profile.Reachable(to)
			if at := &row.user.Reported; !at.IsZero() { // its age is right even if the wall clock has jumped since
				*at = d.Now.Add(-d.Now.Sub(*at))
			}
			d.Users = append(d.Users, row.user)
		case g.Members[to]:
			d.Groups = append(d.Groups, body.DirectoryGroup{ID: g.ID, Name: g.Name, Kind: row.kind, Running: row.running, DeclaredBy: row.by})
		}
	}
	return d
}
