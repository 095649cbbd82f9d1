package config

import (
	"math"
	"slices"
	"strings"

	"muster/internal/mcptt"
)

// kind is the name of a table that defines identities.
type kind string

const (
	kindUser  kind = "user"
	kindGroup kind = "group"
	kindAlias kind = "alias"
)

type definition struct {
	kind kind
	line int
}

// directory checks that each identity is defined once, and that what is referred to exists.
type directory struct {
	psi           mcptt.ID
	profiles      map[string]*Profile
	profileNames  []string
	profileTables map[string]*table
	defined       map[mcptt.ID]definition
	byKind        map[kind][]mcptt.ID
	sipIDs        []sipID
}

func newDirectory(psi mcptt.ID, profiles *table) *directory {
	d := &directory{
		psi:           psi,
		profiles:      map[string]*Profile{},
		profileNames:  profiles.keys(),
		profileTables: map[string]*table{},
		defined:       map[mcptt.ID]definition{},
		byKind:        map[kind][]mcptt.ID{},
	}
	for _, name := range d.profileNames {
		d.profileTables[name] = profiles.peek(name).table()
		d.profiles[name] = readProfile(name, d.profileTables[name])
	}
	return d
}

// define reads the id and name that users, groups and aliases all have.
func (d *directory) define(t *table, k kind) (id mcptt.ID, name string) {
	v := t.require("id")
	id, ok := v.id()
	switch first, taken := d.defined[id]; {
	case !ok:
	case taken:
		v.fail("%s is already the ID of the %s on line %d", id, first.kind, first.line)
	case id == d.psi:
		v.fail("%s is already the server's own identity, psi", id)
	default:
		d.defined[id] = definition{kind: k, line: v.line}
		d.byKind[k] = append(d.byKind[k], id)
	}
	if name, ok = t.get("name").text(); !ok {
		name = id.User()
	}
	return id, name
}

func (d *directory) refer(v value, k kind) mcptt.ID {
	id, ok := v.id()
	if ok && d.defined[id].kind != k {
		hint := ""
		if !v.found.full() { // a search of every user is too slow to throw away
			hint = suggest(string(id), d.byKind[k])
		}
		v.fail("no [[%s]] has the ID %s%s", k, id, hint)
	}
	return id
}

func (d *directory) referToUsers(list value) []mcptt.ID {
	var ids []mcptt.ID
	seen := map[mcptt.ID]bool{}
	for _, v := range list.list() {
		if id := d.refer(v, kindUser); !seen[id] {
			seen[id] = true
			ids = append(ids, id)
		}
	}
	return ids
}

func (d *directory) referToProfile(v value) *Profile {
	name, ok := v.text()
	if ok && d.profiles[name] == nil {
		v.fail("unknown profile %q%s", name, suggest(name, d.profileNames))
	}
	return d.profiles[name]
}

func (d *directory) readUser(t *table) *User {
	u := &User{}
	u.ID, u.Name = d.define(t, kindUser)
	u.SIPID = d.readSIPID(t.get("sip_id"), u.ID)
	u.Profile = d.referToProfile(t.require("profile"))
	for _, v := range t.get("tags").list() {
		if tag, ok := v.text(); ok && !slices.Contains(u.Tags, tag) {
			u.Tags = append(u.Tags, tag)
		}
	}
	return u
}

func (d *directory) readGroup(t *table, users []*User) *Group {
	g := &Group{PreconfiguredOnly: t.get("preconfigured_only").boolean(false), AutoAffiliate: t.get("auto_affiliate").boolean(true), Members: map[mcptt.ID]bool{}}
	g.ID, g.Name = d.define(t, kindGroup)
	members, tags := t.get("members"), t.get("tags")
	for _, id := range d.referToUsers(members) {
		g.Members[id] = true
	}
	for _, v := range tags.list() {
		tag, _ := v.text()
		for _, u := range users {
			if slices.ContainsFunc(u.Tags, func(has string) bool { return strings.EqualFold(has, tag) }) {
				g.Members[u.ID] = true
			}
		}
	}
	for _, v := range []value{members, tags} {
		if v.present() && g.PreconfiguredOnly {
			v.fail("a group with preconfigured_only carries no calls, and so has no members")
		}
	}
	if len(g.Members) > MostParticipants {
		t.fail("%s has %d members and the limit is %d", g.ID, len(g.Members), MostParticipants)
	}
	return g
}

func (d *directory) readAlias(t *table) Alias {
	a := Alias{
		Users:          d.referToUsers(t.get("users")),
		Callers:        d.referToCallers(t.get("callers")),
		TakeOver:       t.get("allow_takeover").boolean(true),
		MaxActivations: t.get("max_activations").integer(0, 0, math.MaxInt32),
	}
	a.ID, a.Name = d.define(t, kindAlias)
	return a
}

func (d *directory) referToCallers(list value) []mcptt.ID {
	if list.isEmptyList() {
		// It reads as "nobody" and would act as "anyone".
		list.fail("must name at least one user; leave the key out to let anyone call")
	}
	return d.referToUsers(list)
}

// finishProfiles reads the part of each profile that refers to users, which in turn refer to profiles.
func (d *directory) finishProfiles() {
	for _, name := range d.profileNames {
		t := d.profileTables[name]
		d.profiles[name].CalledBy = d.referToCallers(t.get("called_by"))
		t.refuseUnknownKeys()
	}
}
