package config

import (
	"cmp"
	"net/netip"
	"slices"
	"time"

	"muster/internal/keys/kms"
	"muster/internal/mcptt"
)

// DefaultKeyPeriod is that of the example in TS 33.180 F.2.1.2.
const DefaultKeyPeriod = 30 * 24 * time.Hour

const (
	longestKeyPeriod     = 366 * 24 * time.Hour
	shortestServerSecret = 16
)

// Keys describes the key service, which is a process of its own. It names files and holds nothing from them, as the
// call server reads it too.
type Keys struct {
	// Listen is the zero value, and URL empty, if there is no key service.
	Listen netip.AddrPort
	// URL is where clients and the call server find it.
	URL string
	// Pair, if set, has it serve HTTPS.
	Pair
	// Period is how long a key is used, in whole seconds.
	Period time.Duration
	// Passwords is the path of the key service's own hashes.
	Passwords string
	// ServerSecret is the password with which the call server fetches the keys of its PSI.
	ServerSecret string
	Groups       []ForeignGroup
}

// ForeignGroup is a partner's group, whose keys some of our users get.
type ForeignGroup struct {
	ID mcptt.ID
	// File is the path of the secret that the partner exported.
	File string
	// Users get its keys; all do if it is empty.
	Users []mcptt.ID
}

// KeyRealm returns the key service's URI and digest realm. It is not the call server's realm, so that the hashes of
// one do not open the other.
func (c *Config) KeyRealm() string { return "kms." + c.Domain }

func (c *Config) readKeys(t *table, d *directory, files source, open bool) Keys {
	defer t.refuseUnknownKeys()
	listen, url, period, passwords, secret := t.get("listen"), t.get("url"), t.get("period"), t.get("passwords"), t.get("server_secret")
	k := Keys{Listen: readAddrPort(listen, netip.AddrPort{}), Period: period.duration(DefaultKeyPeriod, longestKeyPeriod)}
	k.Pair = readPair(t, files, false)
	if k.Period%time.Second != 0 {
		period.fail("must be a whole number of seconds")
	}
	name, _ := passwords.text()
	if k.Passwords = files.path(cmp.Or(name, "key-passwords.json")); k.Passwords == c.Auth.Passwords {
		passwords.fail("must not be the file of auth.passwords, which the call server reads")
	}
	if k.ServerSecret, _ = secret.text(); k.ServerSecret != "" && len(k.ServerSecret) < shortestServerSecret {
		secret.fail("must have at least %d characters", shortestServerSecret)
	}
	for _, group := range t.get("group").tables() {
		k.Groups = append(k.Groups, readForeignGroup(group, k.Groups, d, files))
	}
	if !listen.present() && url.present() {
		listen.fail("is missing, so there is no key service at keys.url")
	}
	if !k.Listen.IsValid() {
		return k
	}
	if open && !k.Listen.Addr().IsLoopback() {
		listen.fail(`%v is not a loopback address, and with auth.mode = "none" anyone who reaches it can fetch any user's keys; use 127.0.0.1`, k.Listen.Addr())
	}
	if !open && !secret.present() {
		secret.fail("is missing; the call server signs in to the key service with it, so make up %d or more random characters", shortestServerSecret)
	}
	k.URL = readKeyURL(url, k.Listen, k.Certificate != "")
	return k
}

func readKeyURL(v value, listen netip.AddrPort, certified bool) string {
	switch text, ok := v.text(); {
	case ok:
		base, err := kms.ParseURL(text)
		if err != nil {
			v.fail("%v", err)
			return ""
		}
		return base.String()
	case !v.present() && (listen.Port() == 0 || listen.Addr().IsUnspecified()):
		v.fail("is missing, and %v cannot be told to clients as the place of the key service", listen)
		return ""
	case listen.Addr().IsLoopback() && !certified:
		return "http://" + listen.String()
	default:
		return "https://" + listen.String()
	}
}

func readForeignGroup(t *table, earlier []ForeignGroup, d *directory, files source) ForeignGroup {
	defer t.refuseUnknownKeys()
	v, users := t.require("id"), t.get("users")
	id, ok := v.id()
	if own, taken := d.defined[id]; taken {
		v.fail("%s is already the ID of the %s on line %d; [[keys.group]] is for a partner's group", id, own.kind, own.line)
	} else if ok && slices.ContainsFunc(earlier, func(g ForeignGroup) bool { return g.ID == id }) {
		v.fail("%s is listed twice", id)
	}
	if users.isEmptyList() {
		users.fail("must name at least one user; leave the key out to give the keys to all")
	}
	file, _ := t.require("file").text()
	return ForeignGroup{id, files.path(file), d.referToUsers(users)}
}
