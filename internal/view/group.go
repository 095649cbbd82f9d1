package view

import "cmp"

// GroupID is the MCPTT group ID of a prearranged group.
type GroupID string

// Group is one row of the Groups tab.
type Group struct {
	ID GroupID
	// Name is shown, or the ID where it is empty.
	Name        string
	Affiliation Affiliation
	// Kind is KindEmergency or KindImminentPeril while the group is in that state.
	Kind CallKind
	// InCall says that a call is running on the group, so that calling it joins that call.
	InCall bool
}

// DisplayName is what to call the group.
func (g Group) DisplayName() string { return cmp.Or(g.Name, string(g.ID)) }

// Affiliation is whether the desk hears a group.
type Affiliation int

// The states of affiliation. Joining and leaving wait for the server.
const (
	AffiliationNone Affiliation = iota
	AffiliationJoining
	AffiliationJoined
	AffiliationLeaving
)

// Wanted reports whether the desk hears the group, or has asked to.
func (a Affiliation) Wanted() bool { return a == AffiliationJoining || a == AffiliationJoined }
