package config

import (
	"math"
	"time"
)

const (
	mostParticipants = 5000
	longestQueue     = 253 // the last position that Floor Queue Position Info can name
	shortestTimer    = 10 * time.Millisecond
	longestCall      = 365 * 24 * time.Hour
)

func readAdhoc(t *table, d *directory) Adhoc {
	defer t.refuseUnknownKeys()
	a := Adhoc{
		Enabled:                    t.get("enabled").boolean(true),
		MaxParticipants:            t.get("max_participants").integer(1000, 1, mostParticipants),
		PreconfiguredGroup:         d.refer(t.get("preconfigured_group"), kindGroup),
		AckTimeout:                 t.get("ack_timeout").duration(10*time.Second, time.Hour),
		HangTime:                   t.get("hang_time").duration(30*time.Second, longestCall),
		MaxDuration:                t.get("max_duration").duration(time.Hour, longestCall),
		InviteTimeout:              t.get("invite_timeout").duration(30*time.Second, time.Hour),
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
	defer t.refuseUnknownKeys()
	p := &Profile{
		Name:          name,
		FloorPriority: uint8(t.get("floor_priority").integer(0, 0, math.MaxUint8)),
		AckPolicy:     AckProceed,
	}
	if policy, ok := oneOf(t.get("ack_policy"), "policy", AckProceed, AckAbandon); ok {
		p.AckPolicy = policy
	}
	for _, v := range t.get("allow").list() {
		if right, ok := oneOf(v, "right", allRights...); ok && !p.Allows(right) {
			p.Rights = append(p.Rights, right)
		}
	}
	return p
}

func readCriteria(t *table) map[string]string {
	criteria := map[string]string{}
	for _, label := range t.keys() {
		criteria[label], _ = t.peek(label).text()
	}
	return criteria
}
