package drill

import (
	"fmt"
	"slices"
	"strings"

	"muster/assets"
	"muster/client"
	"muster/internal/server/config"
)

// groupTags says who belongs to Alderwick's groups, by the part of their IDs before the @.
var groupTags = map[string]string{"fire": "fire", "medical": "medic", "police": "police"}

// plan is a town before it starts: its two systems, its map and its units' parts.
type plan struct {
	town, county *config.Config
	geoJSON      []byte
	desk         client.ID
	roles        map[client.ID]role // of every unit
}

func loadSystem() (*config.Config, error) { return config.LoadFS(assets.Town, systemFile) }

// freePlay is Alderwick with all its units.
func freePlay() (p *plan, err error) {
	p = &plan{roles: map[client.ID]role{}}
	if p.town, err = loadSystem(); err == nil {
		p.county, err = loadCounty()
	}
	if err == nil {
		p.geoJSON, err = assets.Town.ReadFile(mapFile)
	}
	if err != nil {
		return nil, fmt.Errorf("read the training town: %w", err)
	}
	for _, user := range p.users() {
		if user.Profile.Name == deskProfile {
			p.desk = user.ID
		} else {
			p.roles[user.ID] = roles[user.ID.User()]
		}
	}
	return p, nil
}

func (p *plan) users() []*config.User { return slices.Concat(p.town.Users, p.county.Users) }

func (p *plan) user(id client.ID) *config.User {
	users := p.users()
	if i := slices.IndexFunc(users, func(u *config.User) bool { return u.ID == id }); i >= 0 {
		return users[i]
	}
	return nil
}

func (p *plan) isPartner(id client.ID) bool {
	return strings.HasSuffix(string(id), "@"+p.county.Domain)
}

func (p *plan) aliasID(user string) client.ID { return client.ID("sip:" + user + "@" + p.town.Domain) }

func (p *plan) alias(id client.ID) *config.Alias {
	if i := slices.IndexFunc(p.town.Aliases, func(a config.Alias) bool { return a.ID == id }); i >= 0 {
		return &p.town.Aliases[i]
	}
	return nil
}

// settle fits the groups and aliases to the users that the town now has. It changes nothing that another plan shares.
func (p *plan) settle() {
	p.town.Groups = mapped(p.town.Groups, func(g *config.Group) *config.Group {
		g = new(*g)
		g.Members = map[client.ID]bool{}
		for _, u := range p.town.Users {
			if !g.PreconfiguredOnly && (u.Profile.Name == deskProfile || slices.Contains(u.Tags, groupTags[g.ID.User()])) {
				g.Members[u.ID] = true
			}
		}
		return g
	})
	p.town.Aliases = mapped(p.town.Aliases, func(a config.Alias) config.Alias {
		a.Users = slices.DeleteFunc(slices.Clone(a.Users), func(id client.ID) bool { return p.user(id) == nil })
		return a
	})
}

// copyToStart returns a plan whose systems a town may give their addresses and seats.
func (p *plan) copyToStart() *plan {
	own := *p
	own.town, own.county = new(*p.town), new(*p.county)
	return &own
}
