package participant

import (
	"slices"
	"time"

	"muster/internal/mcptt"
	"muster/internal/mcptt/floor"
	"muster/internal/mcptt/geo"
)

const (
	t103EndOfMedia = 4 * time.Second
	// trailTime is how long RTP may lag behind the message that ended its burst.
	trailTime = 500 * time.Millisecond
	maxTrails = 8
)

type talker struct {
	user, alias mcptt.ID
	location    floor.Optional[geo.Point]
	ssrc        floor.Optional[uint32]
}

// trail is a burst that has ended. Without an SSRC it covers any.
type trail struct {
	ssrc  floor.Optional[uint32]
	until time.Time
}

// listener works out who else is talking, from messages and RTP that may be lost or overtake each other.
type listener struct {
	holder floor.Optional[talker] // named by the last Floor Taken; outlives T103, as they may only be silent
	heard  talker                 // valid while t103 runs
	t103   floor.Timer
	trails []trail
}

func (l *listener) talker() (talker, bool) { return l.heard, l.t103.Running() }

func (l *listener) taken(now time.Time, msg floor.Message) {
	l.end(now)
	l.holder = floor.Some(talker{user: msg.GrantedParty, alias: msg.Alias, location: msg.Location, ssrc: msg.AudioSSRC})
	l.hear(now, l.holder.Value)
}

// end forgets whoever was talking.
func (l *listener) end(now time.Time) {
	if l.holder.Set {
		l.ignore(now, l.holder.Value.ssrc)
	}
	if l.t103.Running() && floor.Some(l.heard) != l.holder {
		l.ignore(now, l.heard.ssrc)
	}
	l.holder = floor.Optional[talker]{}
	l.t103.Stop()
}

// ignore keeps the last packets of a burst from being taken for a new one.
func (l *listener) ignore(now time.Time, ssrc floor.Optional[uint32]) {
	if len(l.trails) == maxTrails {
		l.trails = slices.Delete(l.trails, 0, 1)
	}
	l.trails = append(l.trails, trail{ssrc: ssrc, until: now.Add(trailTime)})
}

func (l *listener) media(now time.Time, ssrc uint32) {
	source := floor.Some(ssrc)
	switch {
	case l.holder.Value.ssrc == source:
		l.hear(now, l.holder.Value)
	case l.trailing(now, ssrc):
	case l.holder.Set && !l.holder.Value.ssrc.Set:
		l.holder.Value.ssrc = source // some servers name the SSRC only to the talker
		l.hear(now, l.holder.Value)
	default:
		l.hear(now, talker{ssrc: source}) // their Floor Taken is late or lost
	}
}

func (l *listener) trailing(now time.Time, ssrc uint32) bool {
	return slices.ContainsFunc(l.trails, func(t trail) bool {
		return now.Before(t.until) && t.ssrc.Or(ssrc) == ssrc
	})
}

func (l *listener) hear(now time.Time, t talker) {
	l.heard = t
	l.t103.Start(now, t103EndOfMedia)
}
