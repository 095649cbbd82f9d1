package server

import (
	"testing"
	"time"

	"muster/internal/server/adhoc"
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
