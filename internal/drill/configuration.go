package drill

import (
	"maps"
	"slices"

	"github.com/pelletier/go-toml/v2"

	"muster/client"
	"muster/internal/server/config"
)

// AreasFile is the name under which a [Drill.Configuration] looks for its map, beside itself.
const AreasFile = "areas.geojson"

const configurationHead = `# The system that a drill expects, for "musterd --config". A partner's units are users here like any other.
`

type systemFileText struct {
	Domain string `toml:"domain"`
	Name   string `toml:"name"`
	Areas  string `toml:"areas"`
	Listen struct {
		SIP string `toml:"sip"`
	} `toml:"listen"`
	Auth struct {
		Mode string `toml:"mode" comment:"Beyond loopback, use \"digest\" and give every user the same password."`
	} `toml:"auth"`
	Keys  *keysText `toml:"keys,omitempty" comment:"The drill encrypts, so run \"musterd keys\" with this file too."`
	Adhoc struct {
		Group           client.ID `toml:"preconfigured_group"`
		AckTimeout      string    `toml:"ack_timeout"`
		InviteTimeout   string    `toml:"invite_timeout"`
		HangTime        string    `toml:"hang_time"`
		MinParticipants int       `toml:"min_participants"`
	} `toml:"adhoc"`
	Profiles map[string]profileText `toml:"profile"`
	Users    []entryText            `toml:"user"`
	Groups   []entryText            `toml:"group"`
	Aliases  []entryText            `toml:"alias"`
}

type keysText struct {
	Listen string `toml:"listen"`
}

type profileText struct {
	Allow         []client.Right   `toml:"allow"`
	FloorPriority uint8            `toml:"floor_priority"`
	AckPolicy     config.AckPolicy `toml:"ack_policy"`
}

// entryText is a user, a group or an alias.
type entryText struct {
	ID             client.ID   `toml:"id"`
	Name           string      `toml:"name"`
	Profile        string      `toml:"profile,omitempty"`
	Tags           []string    `toml:"tags,omitempty"`
	Template       bool        `toml:"preconfigured_only,omitempty"`
	Members        []client.ID `toml:"members,omitempty"`
	Users          []client.ID `toml:"users,omitempty"`
	MaxActivations int         `toml:"max_activations,omitempty"`
}

// Configuration returns a file for musterd with the drill's users, groups, aliases and policy, and the map that goes
// beside it as [AreasFile].
func (d *Drill) Configuration() (system, areas []byte, err error) {
	town := d.plan.town
	f := systemFileText{Domain: town.Domain, Name: town.Name, Areas: AreasFile, Profiles: map[string]profileText{}}
	f.Listen.SIP, f.Auth.Mode = "127.0.0.1:5060", "none"
	if d.encrypts() {
		f.Keys = &keysText{"127.0.0.1:8443"}
	}
	f.Adhoc.Group, f.Adhoc.MinParticipants = town.Adhoc.PreconfiguredGroup, town.Adhoc.MinParticipants
	f.Adhoc.AckTimeout, f.Adhoc.InviteTimeout, f.Adhoc.HangTime = town.Adhoc.AckTimeout.String(), town.Adhoc.InviteTimeout.String(), town.Adhoc.HangTime.String()
	for _, u := range d.plan.users() {
		profile := u.Profile.Name
		if d.plan.isPartner(u.ID) {
			profile = "partner"
		}
		f.Profiles[profile] = profileText{u.Profile.Rights, u.Profile.FloorPriority, u.Profile.AckPolicy}
		f.Users = append(f.Users, entryText{ID: u.ID, Name: u.Name, Profile: profile, Tags: u.Tags})
	}
	for _, g := range town.Groups {
		f.Groups = append(f.Groups, entryText{ID: g.ID, Name: g.Name, Template: g.PreconfiguredOnly, Members: slices.Sorted(maps.Keys(g.Members))})
	}
	for _, a := range town.Aliases {
		f.Aliases = append(f.Aliases, entryText{ID: a.ID, Name: a.Name, Users: a.Users, MaxActivations: a.MaxActivations})
	}
	system, err = toml.Marshal(f)
	return append([]byte(configurationHead), system...), d.plan.geoJSON, err
}
