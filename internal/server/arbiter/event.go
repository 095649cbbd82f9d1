package arbiter

import (
	"muster/internal/mcptt"
	"muster/internal/mcptt/floor"
	"muster/internal/mcptt/geo"
)

// Leg names one participant's connection to a call.
type Leg uint32

// Member is what call control knows about the user on a leg.
type Member struct {
	User, Alias    mcptt.ID
	AudioSSRC      uint32 // for the member's RTP; 0 leaves the choice to the member
	Priority       uint8  // the most it may ask for, and what it has if it does not ask
	Queueing       bool   // negotiated mc_queueing
	ReceiveOnly    bool
	MayRevoke      bool // may stop another talker
	Emergency      bool // is in emergency; the indicator in a request proves nothing
	SharesLocation bool
}

// Event is something that happens to an Arbiter. Events of an unknown leg are ignored.
type Event interface{ event() }

// Join adds a leg. The first to join is the originator, who alone talks in a broadcast.
type Join struct {
	Leg      Leg
	Member   Member
	Implicit bool       // with an implicit floor request
	Location *geo.Point // of that request
}

// Leave removes a leg.
type Leave struct{ Leg Leg }

// Update replaces a leg's Member. It also applies to a floor that the leg holds or waits for.
type Update struct {
	Leg    Leg
	Member Member
}

// Indicate changes the kind of the call.
type Indicate struct{ Indicator floor.Indicator }

// Received is a message from a leg.
type Received struct {
	Leg     Leg
	Message floor.Message
}

// Media says that RTP came from a leg, talker or not. One report in 100 ms is enough.
type Media struct{ Leg Leg }

// Timeout says that Deadline has come. An early one does nothing.
type Timeout struct{}

func (Join) event()     {}
func (Leave) event()    {}
func (Update) event()   {}
func (Indicate) event() {}
func (Received) event() {}
func (Media) event()    {}
func (Timeout) event()  {}

// Action is work that an Arbiter leaves to its caller.
type Action interface{ action() }

// Send asks for a message to be sent.
type Send struct {
	To      Leg
	Message floor.Message
}

// Inactive says that nobody has held the floor for the hang time (T4). It repeats while the call goes on so.
type Inactive struct{}

// Drop asks for the release of a leg that keeps sending without permission. It stays a member until its Leave.
type Drop struct{ Leg Leg }

// BroadcastEnded says that the transmission of a broadcast call is over, which ends the call (§6.3.5.3.4).
type BroadcastEnded struct{}

func (Send) action()           {}
func (Inactive) action()       {}
func (Drop) action()           {}
func (BroadcastEnded) action() {}
