// Package config reads and checks the server's configuration file.
package config

import (
	"net/netip"
	"slices"
	"time"

	"muster/internal/mcptt"
	"muster/internal/mcptt/geo"
)

// Config is a checked configuration, with defaults filled in.
type Config struct {
	Domain   string
	PSI      mcptt.ID
	Listen   Listen
	Adhoc    Adhoc
	Floor    Floor
	Users    []*User
	Groups   []Group
	Aliases  []Alias
	Criteria map[string]string // by label
	Areas    []geo.Area
	Location Location
}

// Location says when clients report their position.
type Location struct {
	Period, MinInterval time.Duration
	Metres              int
}

// Listen says where the server opens its sockets.
type Listen struct {
	SIP        netip.AddrPort // port 0 means a free one
	Media      netip.Addr
	MediaPorts PortRange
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
	InviteTimeout              time.Duration
	ReleaseWhenInitiatorLeaves bool
	MinParticipants            int
}

// Floor is the policy for floor control.
type Floor struct {
	TalkLimit       time.Duration
	PreemptPriority uint8
	QueueSize       int // 0 denies instead of queueing
}

// User is someone who may sign in.
type User struct {
	ID      mcptt.ID
	Name    string
	Tags    []string
	Profile *Profile // never nil; shared between users
}

// Group is a preconfigured group.
type Group struct {
	ID                mcptt.ID
	Name              string
	PreconfiguredOnly bool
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

// Allows reports whether the profile has the right.
func (p *Profile) Allows(right mcptt.Right) bool { return slices.Contains(p.Rights, right) }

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
