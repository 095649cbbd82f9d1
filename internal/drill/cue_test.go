package drill

import (
	"testing"
	"time"

	"muster/client"
)

func TestWhenAReplyIsOwed(t *testing.T) {
	var (
		idle       = client.Floor{State: client.FloorIdle}
		dispatcher = client.Floor{State: client.FloorReceiving, Talker: idOf("dispatch")}
		otherUnit  = client.Floor{State: client.FloorReceiving, Talker: idOf("medic2")}
		itself     = client.Floor{State: client.FloorTalking}
	)
	type change struct {
		ms    int64
		floor client.Floor
	}
	for _, c := range []struct {
		name    string
		changes []change
		speech  bool
		replyAt int64 // 0 for never
	}{
		{"after a pause", []change{{0, dispatcher}, {2000, idle}}, true, 2400},
		{"after a short word", []change{{0, dispatcher}, {100, idle}}, true, 500},
		{"after a silent hold", []change{{0, dispatcher}, {1000, idle}}, false, 1400},
		{"not after a tap", []change{{0, dispatcher}, {5, idle}}, false, 0},
		{"not while PTT is held again", []change{{0, dispatcher}, {1000, idle}, {1300, dispatcher}}, true, 0},
		{"later after a second press", []change{{0, dispatcher}, {1000, idle}, {1300, dispatcher}, {1305, idle}}, false, 1705},
		{"not to another unit", []change{{0, otherUnit}, {2000, idle}}, true, 0},
		{"not to itself", []change{{0, itself}, {2000, idle}}, true, 0},
		{"after a pre-emption", []change{{0, otherUnit}, {500, dispatcher}, {1500, idle}}, true, 1900},
	} {
		t.Run(c.name, func(t *testing.T) {
			var q cue
			for _, change := range c.changes {
				q.observe(time.UnixMilli(change.ms), change.floor, cast{idOf("medic2"): true})
			}
			var replies []int64
			for ms := c.changes[len(c.changes)-1].ms; ms < 5000; ms++ {
				if q.ready(time.UnixMilli(ms)) && q.settle(c.speech) {
					replies = append(replies, ms)
				}
			}
			if c.replyAt == 0 && len(replies) > 0 || c.replyAt != 0 && (len(replies) != 1 || replies[0] != c.replyAt) {
				t.Errorf("replies at %v ms, want %d", replies, c.replyAt)
			}
		})
	}
}

func TestTapeStopsAtItsLimit(t *testing.T) {
	t.Parallel()
	call := newDesk(t).gather("engine1")
	tapes := newTapes(3)
	for i := range byte(5) {
		tapes.record(call, client.Packet{SSRC: 1, Marker: i == 0, Payload: []byte{i}})
	}
	if got := tapes.take(call).speech; len(got) != 3 || got[2][0] != 2 {
		t.Errorf("kept %v", got)
	}
}
