// Package config reads and checks the server's configuration file.
package config

import (
	"net/netip"
	"slices"
	"time"

	"muster/internal/mcptt"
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
}

// Profile is what a class of users may do.
type Profile struct {
	Name          string
	Rights        []Right
	FloorPriority uint8
	AckPolicy     AckPolicy
}

// Allows reports whether the profile has the right.
func (p *Profile) Allows(right Right) bool { return slices.Contains(p.Rights, right) }

// AckPolicy says what becomes of a call that a required user does not acknowledge.
type AckPolicy string

// The policies, as they are written in the file.
const (
	AckProceed AckPolicy = "proceed"
	AckAbandon AckPolicy = "abandon"
)

// Right is one thing that a profile may allow.
type Right string

// The rights, as they are written in the file.
const (
	AdhocCall                Right = "adhoc-call"
	Participate              Right = "participate"
	EmergencyCall            Right = "emergency-call"
	ImminentPerilCall        Right = "imminent-peril-call"
	BroadcastCall            Right = "broadcast-call"
	ModifyParticipants       Right = "modify-participants"
	SeeParticipants          Right = "see-participants"
	SeeNonAcknowledged       Right = "see-non-acknowledged"
	SeeLocations             Right = "see-locations"
	RaiseAlert               Right = "raise-alert"
	CancelAlert              Right = "cancel-alert"
	CancelAnyAlert           Right = "cancel-any-alert"
	CallAlertGroup           Right = "call-alert-group"
	ShareLocationWhenTalking Right = "share-location-when-talking"
)

var allRights = []Right{
	AdhocCall, Participate, EmergencyCall, ImminentPerilCall, BroadcastCall, ModifyParticipants, SeeParticipants,
	SeeNonAcknowledged, SeeLocations, RaiseAlert, CancelAlert, CancelAnyAlert, CallAlertGroup,
	ShareLocationWhenTalking,
}
