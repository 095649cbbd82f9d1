//go:build interop && linux

package core

import (
	"fmt"
	"net"
	"path/filepath"
	"strings"

	"muster/client"
	"muster/internal/server/login"
	"muster/internal/systest"
)

// node describes a musterd with the users desk, engine and medic, whose SIP identities are at sipDomain if that is set.
type node struct {
	host, domain, sipDomain string
	// more is the rest of its configuration.
	more string
}

const behindKamailio = "[core]\ntrusted = [\"" + kamailioHost + "\"]\n"

var (
	north = node{host: northHost, domain: "north.mc.example"}
	south = node{host: southHost, domain: "south.mc.example"}
)

func (o node) with(more string) node {
	o.more += more
	return o
}

func (o node) id(name string) client.ID { return client.ID("sip:" + name + "@" + o.domain) }

func (o node) asPartner() string {
	return fmt.Sprintf("[[partner]]\ndomain = %q\npsi = %q\naddress = \"%s:5060\"\nshare_users = true\nprofile = \"all\"\nsecret = \"shared by north and south\"\n",
		o.domain, o.id("mcptt"), o.host)
}

func (n *network) startNode(o node) *systest.Daemon {
	n.Helper()
	file := filepath.Join(n.TempDir(), "passwords.json")
	passwords, err := login.Load(file, o.domain)
	n.must(err)
	text := fmt.Sprintf(`domain = %q
listen.sip = "%s:5060"
auth.passwords = %q
profile.all.allow = ["adhoc-call", "participate", "see-participants", "raise-alert", "cancel-any-alert"]
`, o.domain, o.host, file)
	for _, name := range []string{"desk", "engine", "medic"} {
		text += fmt.Sprintf("[[user]]\nid = %q\nprofile = \"all\"\n", o.id(name))
		if o.sipDomain != "" {
			text += fmt.Sprintf("sip_id = \"sip:ims-%s@%s\"\n", name, o.sipDomain)
		}
		passwords.Set(o.id(name), systest.PasswordOf(name), []login.Algorithm{login.SHA256})
	}
	n.must(passwords.Save(file))
	return systest.StartDaemon(n, text+o.more, n.outside.Wrap(n.daemon)...)
}

const shipped = "../../../docs/kamailio"

func (n *network) startKamailio(file string) (stop func()) {
	n.Helper()
	nodes, err := filepath.Abs(filepath.Join(shipped, "dispatcher.list"))
	n.must(err)
	file, err = filepath.Abs(file)
	n.must(err)
	log, stop := n.start("kamailio", "-DD", "-E", "-f", file, "-Y", n.TempDir(), "-A", fmt.Sprintf("NODES=%q", nodes))
	systest.Eventually(n, "Kamailio listens", func() bool {
		if strings.Contains(log.String(), "bad config file") {
			n.FailNow()
		}
		conn, err := net.Dial("tcp", kamailioHost+":5060")
		return err == nil && conn.Close() == nil
	})
	return stop
}
