package server

import (
	"testing"
	"time"

	"muster/internal/mcptt"
	"muster/internal/server/adhoc"
	"muster/internal/server/config"
)

func TestAFormerKeyIsOnOfferOnlyWhileItsSpeechCanStillCome(t *testing.T) {
	renewed := time.Now()
	for _, tc := range []struct {
		name  string
		held  int
		after time.Duration
		want  int
	}{
		{"the opening may be repeated", 3, time.Second, 1},
		{"someone still talks under it", 1, time.Minute, 1},
		{"everyone has the new one", 3, 2 * time.Second, 0},
		{"another newcomer has none yet", 0, 2 * time.Second, 0},
	} {
		c := &call{
			keys: &callKeys{generation: 3, former: []formerKey{{generation: 1, outdated: renewed}}},
			legs: map[adhoc.Leg]*leg{1: {admitted: true, key: legKey{held: tc.held}}},
		}
		if c.forgetSpentKeys(renewed.Add(tc.after)); len(c.keys.former) != tc.want {
			t.Errorf("%s: %d former keys are on offer, want %d", tc.name, len(c.keys.former), tc.want)
		}
	}
}

func TestAnOutgoingKeyIsAskedOfTheInitiatorAndNeverOfWhoIsRemoved(t *testing.T) {
	for removed, want := range map[mcptt.ID]mcptt.ID{"a": "desk", "desk": "a"} {
		for range 20 { // a map has a new order each time
			c := &call{keys: &callKeys{generation: 1}, legs: map[adhoc.Leg]*leg{}, initiator: &config.User{ID: "desk"}}
			c.plane = &mediaPlane{byUser: map[mcptt.ID][]*leg{}}
			for i, id := range []mcptt.ID{"a", "b", "desk", "c"} {
				l := &leg{id: adhoc.Leg(i), user: &config.User{ID: id}, admitted: true, key: legKey{held: 1}}
				c.legs[l.id], c.plane.byUser[id] = l, []*leg{l}
			}
			if c.lockOut(removed); c.keys.former[0].holder.user.ID != want {
				t.Fatalf("without %s, %s is asked, want %s", removed, c.keys.former[0].holder.user.ID, want)
			}
		}
	}
}
