package config

import (
	"math"
	"time"

	"muster/internal/mcptt"
)

// MostParticipants is the size of the largest call, and so of the largest group.
const MostParticipants = 5000

const (
	longestQueue  = 253 // the last position that Floor Queue Position Info can name
	shortestTimer = 10 * time.Millisecond
	longestCall   = 365 * 24 * time.Hour
)

func (c *Config) readAdhoc(t *table, d *directory) Adhoc {
	defer t.refuseUnknownKeys()
	a := Adhoc{
		Enabled:                    t.get("enabled").boolean(true),
		MaxParticipants:            t.get("max_participants").integer(1000, 1, MostParticipants),
		PreconfiguredGroup:         d.refer(t.get("preconfigured_group"), kindGroup),
		AckTimeout:                 t.get("ack_timeout").duration(10*time.Second, time.Hour),
		HangTime:                   t.get("hang_time").duration(30*time.Second, longestCall),
		MaxDuration:                t.get("max_duration").duration(time.Hour, longestCall),
		MaxHeld:                    t.get("max_held_duration").duration(24*time.Hour, longestCall),
		InviteTimeout:              t.get("invite_timeout").duration(30*time.Second, time.Hour),
		Host:                       c.readHost(t.get("host")),
		ReleaseWhenInitiatorLeaves: t.get("release_when_initiator_leaves").boolean(true),
	}
	a.MinParticipants = t.get("min_participants").integer(2, 0, a.MaxParticipants+1) // this one counts the caller
	return a
}

func readFloor(t *table) Floor {
	defer t.refuseUnknownKeys()
	return Floor{
		TalkLimit:       t.get("talk_limit").duration(30*time.Second, time.Hour),
		PreemptPriority: uint8(t.get("preempt_priority").integer(200, 1, math.MaxUint8)),
		QueueSize:       t.get("queue_size").integer(10, 0, longestQueue),
	}
}

func readProfile(name string, t *table) *Profile {
	p := &Profile{
		Name:            name,
		FloorPriority:   uint8(t.get("floor_priority").integer(0, 0, math.MaxUint8)),
		AckPolicy:       AckProceed,
		MaxCallPriority: t.get("max_call_priority").integer(math.MaxUint8, 0, math.MaxUint8),
	}
	if policy, ok := oneOf(t.get("ack_policy"), "policy", AckProceed, AckAbandon); ok {
		p.AckPolicy = policy
	}
	for _, v := range t.get("allow").list() {
		if right, ok := oneOf(v, "right", mcptt.AllRights()...); ok && !p.Allows(right) {
			p.Rights = append(p.Rights, right)
		}
	}
	return p
}

func readLocation(t *table) Location {
	defer t.refuseUnknownKeys()
	// Reports further apart than criteria.MaxAge would drop a unit that stands still out of every area.
	const longest = 4 * time.Minute
	return Location{
		Period:      max(time.Second, t.get("period").duration(time.Minute, longest)),
		MinInterval: max(time.Second, t.get("min_interval").duration(time.Second, longest)),
		Metres:      t.get("distance").integer(10, 1, 100_000),
	}
}
