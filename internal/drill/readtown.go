package drill

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"muster/client"
	"muster/internal/basemap"
	"muster/internal/mcptt"
	"muster/internal/mcptt/geo"
	"muster/internal/server/config"
)

// readTown starts the drill's plan from Alderwick's, with the desk and no units.
func (r *reader) readTown(t config.Table) {
	town, county := *r.alderwick.town, *r.alderwick.county
	p := &plan{town: &town, county: &county, geoJSON: r.alderwick.geoJSON, desk: r.alderwick.desk, roles: map[client.ID]role{}}
	r.drill.plan = p
	desk := *r.alderwick.user(p.desk)
	desk.Profile = new(*desk.Profile)
	town.Users, county.Users, town.Aliases = []*config.User{&desk}, nil, slices.Clone(town.Aliases)

	if policy := word(t.Get("ack_policy"), "policy", config.AckProceed, config.AckAbandon); policy != "" {
		desk.Profile.AckPolicy = policy
	}
	town.Adhoc.AckTimeout = t.Get("ack_timeout").Duration(town.Adhoc.AckTimeout, time.Hour)
	town.Adhoc.InviteTimeout = max(town.Adhoc.InviteTimeout, town.Adhoc.AckTimeout)
	r.readMap(t.Get("map"))
	for _, a := range town.Aliases {
		r.aliases = append(r.aliases, Party{a.ID, a.Name})
	}
	for _, v := range t.Get("aliases").List() {
		if name, ok := v.Text(); ok {
			if _, exists := lookUp(name, r.aliases, partyName); !exists {
				id := r.newID(name)
				town.Aliases = append(town.Aliases, config.Alias{ID: id, Name: name, MaxActivations: 1, TakeOver: true})
				r.aliases = append(r.aliases, Party{id, name})
			}
		}
	}
	for _, g := range town.Groups {
		if !g.PreconfiguredOnly {
			r.groups = append(r.groups, Party{g.ID, g.Name})
		}
	}
	t.RefuseUnknownKeys()
}

func (r *reader) readMap(v config.Value) {
	name, ok := v.Text()
	if !ok {
		return
	}
	r.ownMap, r.mapUnread = true, true
	path := r.path(name)
	data, err := readFile(path, basemap.MaxBytes)
	if err != nil {
		failToOpen(v, path, err)
		return
	}
	areas, err := geo.ReadAreas(path, data)
	if err != nil {
		v.Fail("%v", err)
		return
	}
	ground, err := basemap.Read(data)
	if err != nil {
		v.Fail(`%s: %v; each area needs the property "kind": "area"`, path, err)
		return
	}
	r.ground, r.mapUnread, r.drill.plan.geoJSON, r.drill.plan.town.Areas = ground, false, data, areas
}

// newID makes an ID of a name's plain letters and digits, unlike any other in the town.
func (r *reader) newID(name string) client.ID {
	stem := strings.Map(func(c rune) rune {
		if c >= 'a' && c <= 'z' || c >= '0' && c <= '9' {
			return c
		}
		return -1
	}, strings.ToLower(name))
	stem = stem[:min(len(stem), 40)]
	p := r.drill.plan
	for n, user := 1, stem; ; n++ {
		id := client.ID("sip:" + user + "@" + p.town.Domain)
		_, known := roles[user]
		if user != "" && !known && id != p.town.PSI && p.user(id) == nil && r.alderwick.user(id) == nil && p.alias(id) == nil &&
			!slices.ContainsFunc(p.town.Groups, func(g *config.Group) bool { return g.ID == id }) {
			return id
		}
		user = fmt.Sprintf("%su%d", stem, n)
	}
}

func (r *reader) readUnit(t config.Table) {
	defer t.RefuseUnknownKeys()
	p := r.drill.plan
	named, tagged, at, alias, roams, reply := t.Require("name"), t.Get("tags"), t.Get("at"), t.Get("alias"), t.Get("roams"), t.Get("reply")
	name, ok := named.Text()
	if !ok {
		return
	}
	if _, twice := lookUp(name, r.units, partyName); twice {
		named.Fail("the drill has a unit %q already", name)
		return
	}
	townsfolk := slices.DeleteFunc(r.alderwick.users(), func(u *config.User) bool { return u.ID == p.desk })
	userName := func(u *config.User) string { return u.Name }
	user := config.User{ID: r.newID(name), Name: name, Profile: townsfolk[0].Profile}
	part := role{travel: byRoad}
	if known, ok := lookUp(name, townsfolk, userName); ok {
		user, part = *known, r.alderwick.roles[known.ID]
	} else if !tagged.Present() {
		near := config.Suggest(name, mapped(townsfolk, userName))
		named.Fail("the town has no unit %q, and a new one needs tags%s", name, near)
		// It stands in for the unit that was meant, so that the steps do not repeat the mistake.
		if i := slices.IndexFunc(townsfolk, func(u *config.User) bool { return near != "" && config.Suggest(name, []string{u.Name}) == near }); i >= 0 {
			user.Tags, part = townsfolk[i].Tags, r.alderwick.roles[townsfolk[i].ID]
			part.alias = ""
			r.meant = append(r.meant, Party{user.ID, townsfolk[i].Name})
		}
	}
	if tagged.Present() {
		user.Tags = nil
		for _, v := range tagged.List() {
			if tag, ok := v.Text(); ok && !slices.Contains(user.Tags, tag) {
				user.Tags = append(user.Tags, tag)
			}
		}
	}
	// A drill is judged by what its units see, so they see the whole roster.
	user.Profile = new(*user.Profile)
	user.Profile.Rights = append(slices.Clone(user.Profile.Rights), mcptt.RightSeeParticipants, mcptt.RightSeeNonAcknowledged)

	part.slow, part.losesFix, part.parked, part.reply = false, false, !roams.Boolean(), r.readWords(reply)
	if r.ownMap {
		part.start = ""
	}
	if at.Present() {
		part.at = new(r.readPlace(at).at)
	}
	if !part.parked && !part.onMap() {
		roams.Fail("%s is not on the map; give it at", name)
	}
	if !part.parked && part.travel.speed == 0 {
		part.travel.speed = nearHome.speed
	}
	self := Party{user.ID, user.Name}
	if alias.Present() {
		part.alias = r.readAliasFor(alias, self).ID.User()
	}
	for id, other := range p.roles {
		if part.alias != "" && other.alias == part.alias {
			t.Fail("%s and %s would both start with the alias %s, which has one holder", p.user(id).Name, name, p.alias(p.aliasID(part.alias)).Name)
			part.alias = ""
		}
	}
	home := p.town
	if p.isPartner(user.ID) {
		home = p.county
	}
	home.Users, p.roles[user.ID], r.units = append(home.Users, &user), part, append(r.units, self)
}

// readAliasFor reads an alias's name, and lets the unit hold it.
func (r *reader) readAliasFor(v config.Value, unit Party) Party {
	found := party(v, "alias", r.aliases)
	if r.drill.plan.isPartner(unit.ID) {
		v.Fail("%s is a partner's unit, and cannot hold the town's aliases", unit.Name)
	} else if a := r.drill.plan.alias(found.ID); a != nil && !slices.Contains(a.Users, unit.ID) {
		a.Users = append(slices.Clone(a.Users), unit.ID)
	}
	return found
}
