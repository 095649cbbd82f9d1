package participant

import (
	"muster/internal/mcptt"
	"muster/internal/mcptt/floor"
	"muster/internal/mcptt/geo"
)

// Event is something that happens to a Machine.
type Event interface{ event() }

// Established is the 200 that sets up the call. Only the first one counts.
type Established struct {
	Implicit  bool   // the server accepted our implicit floor request
	Granted   bool   // the answer has mc_granted
	AudioSSRC uint32 // the answer's mc_ssrc, or 0
}

// Press is PTT going down. It does nothing while an earlier press is still requesting, queued or talking.
type Press struct {
	Alias    mcptt.ID
	Location *geo.Point
}

// Release is PTT going up.
type Release struct{}

// Received is a message from the server.
type Received struct{ Message floor.Message }

// Media is RTP from the server.
type Media struct{ SSRC uint32 }

// RevokeTalker asks the server to stop whoever is talking.
type RevokeTalker struct{}

// Configure changes what requests carry, a waiting one included.
type Configure struct {
	Priority  uint8
	Indicator floor.Indicator
}

// Timeout says that Deadline has come. An early one does nothing.
type Timeout struct{}

func (Established) event()  {}
func (Press) event()        {}
func (Release) event()      {}
func (Received) event()     {}
func (Media) event()        {}
func (RevokeTalker) event() {}
func (Configure) event()    {}
func (Timeout) event()      {}
