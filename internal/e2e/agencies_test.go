package e2e

import (
	"cmp"
	"fmt"
	"strings"
	"testing"

	"muster/client"
	"muster/internal/server"
	"muster/internal/server/config"
	. "muster/internal/systest"
)

// agency is one system of several. Each has the users desk, engine1, engine2, medic1 and barred, and the alias chief.
type agency struct {
	t                     *testing.T
	name, domain, address string
	// adhoc and more are lines for its configuration.
	adhoc, more string
	// listen, if set, stands in for the plain listener.
	listen string
}

func newAgency(t *testing.T, name string) *agency {
	return &agency{t: t, name: name, domain: strings.ToLower(name) + ".example", address: FreeAddress(t)}
}

// agencies returns two that have each other as partners, on the same terms.
func agencies(t *testing.T, terms string) (city, county *agency) {
	city, county = newAgency(t, "City"), newAgency(t, "County")
	city.partner(county, terms)
	county.partner(city, terms)
	return city, county
}

const sharing = "share_users = true"

func (a *agency) partner(other *agency, terms string) {
	a.more += fmt.Sprintf("[[partner]]\ndomain = %q\nname = %q\naddress = %q\n%s\n", other.domain, other.name, other.address, terms)
}

func (a *agency) id(name string) client.ID { return client.ID("sip:" + name + "@" + a.domain) }

func (a *agency) configuration() string {
	text := fmt.Sprintf(`domain = %[1]q
name = %[2]q
%[3]s
auth.mode = "none"
[adhoc]
preconfigured_group = "template@%[1]s"
%[4]s
[profile.desk]
allow = ["adhoc-call", "participate", "emergency-call", "imminent-peril-call", "broadcast-call", "modify-participants",
  "see-participants", "see-non-acknowledged", "see-locations", "share-location-when-talking"]
floor_priority = 200
[profile.field]
allow = ["adhoc-call", "participate", "emergency-call"]
floor_priority = 100
[profile.none]
[[group]]
id = "template@%[1]s"
preconfigured_only = true
[[alias]]
id = "chief@%[1]s"
name = "%[2]s chief"
users = ["desk@%[1]s", "engine1@%[1]s"]
`, a.domain, a.name, cmp.Or(a.listen, fmt.Sprintf("listen.sip = %q", a.address)), a.adhoc)
	for _, u := range [][3]string{{"desk", "desk", "desk"}, {"engine1", "field", "fire"}, {"engine2", "field", "fire"}, {"medic1", "field", "medic"}, {"barred", "none", "fire"}} {
		text += fmt.Sprintf("[[user]]\nid = %q\nname = \"%s %s\"\nprofile = %q\ntags = [%q]\n", a.id(u[0]), a.name, u[0], u[1], u[2])
	}
	return text + a.more
}

func (a *agency) config() *config.Config {
	a.t.Helper()
	cfg, err := config.Parse("system.toml", []byte(a.configuration()))
	must(a.t, err)
	return cfg
}

// serve runs its server in this process.
func (a *agency) serve() *server.Server {
	a.t.Helper()
	s, err := server.Start(a.config(), server.Options{})
	must(a.t, err)
	a.t.Cleanup(s.Close)
	return s
}

// run runs it as a process of its own.
func (a *agency) run(musterd string) *Daemon {
	a.t.Helper()
	return StartDaemon(a.t, a.configuration(), musterd)
}

func (a *agency) signIn(name string, changes ...func(*client.Config)) *User {
	a.t.Helper()
	return SignInAt(a.t, a.address, a.id(name), changes...)
}

func (a *agency) signInAt(name string, p client.Point) *User {
	a.t.Helper()
	u := a.signIn(name)
	drives(a.t, u, p)
	return u
}

func logs(t *testing.T, d *Daemon, text string) {
	t.Helper()
	Eventually(t, "the server logs "+text, func() bool { return strings.Contains(d.Log(), text) })
}

// lists waits until a user's directory has an entry that meets a condition, and returns it.
func lists(t *testing.T, u *User, id client.ID, holds func(client.User) bool) (found client.User) {
	t.Helper()
	Eventually(t, fmt.Sprintf("the directory of %s has %s as expected", u.ID(), id), func() bool {
		for _, found = range u.Directory() {
			if found.ID == id && holds(found) {
				return true
			}
		}
		return false
	})
	return found
}

func online(u client.User) bool { return u.Presence != client.Offline }

func troubled(t *testing.T, call *client.Call, want string) {
	t.Helper()
	Eventually(t, fmt.Sprintf("the call's trouble is %q", want), func() bool { return call.State().Details.PartnerTrouble == want })
}
