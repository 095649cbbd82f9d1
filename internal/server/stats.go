package server

import "sync/atomic"

// Stats are the server's state now, and its counts since it started.
type Stats struct {
	// Calls are those that it controls now; Evaluations, partners' calls whose criteria it is following.
	Calls, Evaluations int
	// Registered counts users who are signed in; Participants, devices in calls.
	Registered, Participants int
	Connections, OpenAlerts  int
	// Forwarded counts speech packets sent. Malformed counts packets that could not be read; Stray, those from
	// outside a call or from a participant without the floor.
	Forwarded, Malformed, Stray uint64
	// Refused counts requests that were; Overloaded, those of them that met a limit of the server's.
	Refused, Overloaded uint64
	// RosterNotifications counts those sent, and RosterBytes their bodies.
	RosterNotifications, RosterBytes uint64
	Stopping                         bool
}

// tallies are the counts that nothing else keeps.
type tallies struct {
	participants                                          atomic.Int64
	refused, overloaded, rosterNotifications, rosterBytes atomic.Uint64
}

// Stats returns the counts. It takes each of the server's shared locks in turn.
func (s *Server) Stats() Stats {
	t := &s.tallies
	stats := Stats{
		Registered: s.users.Registered(), Participants: int(t.participants.Load()), Connections: s.sip.Connections(),
		Forwarded: s.counters.Forwarded.Load(), Malformed: s.counters.Malformed.Load() + s.sip.Malformed(), Stray: s.counters.Stray.Load(),
		Refused: t.refused.Load(), Overloaded: t.overloaded.Load(), RosterNotifications: t.rosterNotifications.Load(), RosterBytes: t.rosterBytes.Load(),
	}
	for _, p := range s.allPartners() {
		p.mu.Lock()
		stats.Evaluations += len(p.evaluations)
		p.mu.Unlock()
	}
	s.alerts.mu.Lock()
	stats.OpenAlerts = len(s.alerts.book.Open)
	s.alerts.mu.Unlock()
	s.mu.Lock()
	defer s.mu.Unlock()
	stats.Calls, stats.Stopping = len(s.groups), s.closed
	return stats
}
