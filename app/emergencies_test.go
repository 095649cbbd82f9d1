package app

import (
	"slices"
	"testing"
	"time"
)

func TestAlarmRepeatsUntilAcknowledgedAndThenOnlyReminds(t *testing.T) {
	var es emergencies
	start := time.Date(2026, 3, 14, 14, 0, 0, 0, time.UTC)
	e := es.add("sip:engine1@mc.example")
	e.alert, es.lastAlarm = "sip:alert@mc.example", start

	var sounded []int
	for second := 1; second <= 300; second++ {
		now := start.Add(time.Duration(second) * time.Second)
		if second == 5 {
			e.acknowledged = true
			e.attend(now)
		}
		inCall := second >= 130 && second <= 200
		sound, remind := es.step(now, func(*emergency) bool { return inCall })
		if sound {
			es.lastAlarm, sounded = now, append(sounded, second)
		}
		if len(remind) > 0 && !e.unattended || inCall && e.unattended {
			t.Errorf("at %d s, unattended is %t", second, e.unattended)
		}
	}
	if want := []int{2, 4, 65, 125, 260}; !slices.Equal(sounded, want) {
		t.Errorf("sounded at %v s, want %v", sounded, want)
	}
}
