// Package config reads and checks the server's configuration file.
package config

import (
	"net/netip"
	"slices"
	"time"

	"muster/internal/mcptt"
	"muster/internal/mcptt/geo"
	"muster/internal/server/login"
)

// Config is a checked configuration, with defaults filled in.
type Config struct {
	Domain string
	// Name is the agency, as dispatchers see it beside its partners.
	Name   string
	PSI    mcptt.ID
	Listen Listen
	TLS    TLS
	Auth   Auth
	Keys   Keys
	Core   Core
	Speech Speech
	// LiveDirectory offers Muster's own directory beside the standard's documents.
	LiveDirectory bool
	Adhoc         Adhoc
	Floor         Floor
	Users         []*User
	Groups        []*Group
	Aliases       []Alias
	Partners      []*Partner
	Criteria      map[string]string // by label
	Areas         []geo.Area
	Location      Location
	Limits        Limits
}

// Location says when clients report their position.
type Location struct {
	Period, MinInterval time.Duration
	Metres              int
}

// Listen says where the server opens its sockets.
type Listen struct {
	SIP           netip.AddrPort // port 0 means a free one; the zero value is off, here and below
	TLS           netip.AddrPort
	Media         netip.Addr
	MediaPorts    PortRange
	XCAP, XCAPTLS netip.AddrPort
	// Monitor serves health and metrics.
	Monitor netip.AddrPort
}

// Host returns the address at which the server signals: that of TLS, if plain SIP is off or kept to this machine.
func (l Listen) Host() netip.Addr {
	if l.TLS.IsValid() && (!l.SIP.IsValid() || l.SIP.Addr().IsLoopback()) {
		return l.TLS.Addr()
	}
	return l.SIP.Addr()
}

// Auth says how users prove who they are.
type Auth struct {
	// Digest asks for passwords. Without it and OIDC, the From header is believed.
	Digest bool
	OIDC   OIDC
	// MD5 offers that algorithm too, for equipment that has no other.
	MD5 bool
	// Passwords is the path of the file with the hashes.
	Passwords string
}

// Algorithms returns the digest algorithms to offer, the best first.
func (a Auth) Algorithms() []login.Algorithm {
	if a.MD5 {
		return []login.Algorithm{login.SHA256, login.MD5}
	}
	return []login.Algorithm{login.SHA256}
}

// NeedsRestartFor names a key in which next differs and that a running server cannot change, if there is one.
func (c *Config) NeedsRestartFor(next *Config) string {
	switch {
	case c.Domain != next.Domain:
		return "domain"
	case c.PSI != next.PSI:
		return "psi"
	case c.Listen != next.Listen:
		return "[listen]"
	case c.Auth != next.Auth:
		return "[auth]"
	case c.Keys.URL != next.Keys.URL || c.Keys.ServerSecret != next.Keys.ServerSecret:
		return "[keys]"
	default:
		return ""
	}
}

// PortRange includes both ends. The zero value means any free ports.
type PortRange struct{ First, Last uint16 }

// Adhoc is the policy for ad hoc group calls.
type Adhoc struct {
	Enabled                    bool
	MaxParticipants            int      // invitees; the caller is not counted
	PreconfiguredGroup         mcptt.ID // empty, or one of Groups
	AckTimeout                 time.Duration
	HangTime                   time.Duration
	MaxDuration                time.Duration
	MaxHeld                    time.Duration // the limit of a call that is held open
	InviteTimeout              time.Duration
	ReleaseWhenInitiatorLeaves bool
	MinParticipants            int
	Host                       string // the domain of the partner that hosts the calls, if one does
}

// Floor is the policy for floor control.
type Floor struct {
	TalkLimit       time.Duration
	PreemptPriority uint8
	QueueSize       int // 0 denies instead of queueing
}

// User is someone who may sign in.
type User struct {
	ID mcptt.ID
	// SIPID is the identity in SIP headers, where that is not ID.
	SIPID   mcptt.ID
	Name    string
	Tags    []string
	Profile *Profile // never nil; shared between users
}

// Group is a prearranged group, or a template for ad hoc calls.
type Group struct {
	ID                mcptt.ID
	Name              string
	PreconfiguredOnly bool
	Members           map[mcptt.ID]bool
	// AutoAffiliate affiliates members when they sign in.
	AutoAffiliate bool
}

// Prearranged returns a group that can be called, or nil.
func (c *Config) Prearranged(id mcptt.ID) *Group {
	if i := slices.IndexFunc(c.Groups, func(g *Group) bool { return g.ID == id && !g.PreconfiguredOnly }); i >= 0 {
		return c.Groups[i]
	}
	return nil
}

// Alias is a functional alias.
type Alias struct {
	ID             mcptt.ID
	Name           string
	Users          []mcptt.ID // who may activate it
	Callers        []mcptt.ID // who may call it; anyone if empty
	MaxActivations int        // 0 means no limit
	TakeOver       bool       // a user may displace the longest holder when it is full
}

// Profile is what a class of users may do.
type Profile struct {
	Name          string
	Rights        []mcptt.Right
	FloorPriority uint8
	AckPolicy     AckPolicy
	// MaxCallPriority is the highest priority that its users may request for a call.
	MaxCallPriority int
	// CalledBy lists who may reach its users through an alias; anyone if empty.
	CalledBy []mcptt.ID
}

// Allows reports whether the profile has the right. An ad hoc call to one user is as good as a private one, so the
// right to the first includes the second.
func (p *Profile) Allows(right mcptt.Right) bool {
	return slices.Contains(p.Rights, right) || (right == mcptt.RightPrivateCall && slices.Contains(p.Rights, mcptt.RightCall))
}

// Granted lists all that the profile allows.
func (p *Profile) Granted() []mcptt.Right {
	return slices.DeleteFunc(mcptt.AllRights(), func(right mcptt.Right) bool { return !p.Allows(right) })
}

// AckPolicy says what becomes of a call that a required user does not acknowledge.
type AckPolicy string

// The policies, as they are written in the file.
const (
	AckProceed AckPolicy = "proceed"
	AckAbandon AckPolicy = "abandon"
)

// MayCall reports whether a user may call the alias.
func (a *Alias) MayCall(caller mcptt.ID) bool {
	return len(a.Callers) == 0 || slices.Contains(a.Callers, caller)
}

// Reachable reports whether a user may reach the profile's users through an alias.
func (p *Profile) Reachable(caller mcptt.ID) bool {
	return len(p.CalledBy) == 0 || slices.Contains(p.CalledBy, caller)
}
