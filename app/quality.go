package app

import (
	"cmp"
	"math"
	"time"

	"muster/client"
	"muster/internal/journal"
	"muster/internal/view"
)

// unheardTime is how long a talker may hold the floor without any speech coming. The server takes 4 s to free it.
const unheardTime = 2 * time.Second

// readQuality rounds to what is shown, so that nothing less causes a repaint.
func (d *desk) readQuality() {
	for _, t := range d.tiles {
		if t.view.Quality = (view.Quality{}); t.view.State != view.CallActive || !d.connected() {
			continue
		}
		q := t.call.Quality()
		t.view.Quality = view.Quality{Heard: !q.Heard.IsZero(), LossPercent: int(math.Ceil(100 * q.Loss)), Jitter: q.Jitter.Round(time.Millisecond)}
		if q.RoundTrip > 0 {
			t.view.Quality.RoundTrip = max(q.RoundTrip.Round(time.Millisecond), time.Millisecond)
		}
	}
}

// watchTalkers tells of a talker whose speech has stopped coming, and reports whether any has stopped or resumed.
func (d *desk) watchTalkers() (changed bool) {
	for _, t := range d.tiles {
		unheard := t.view.Floor.State == view.FloorReceiving && d.connected() &&
			d.now.Sub(t.floorChanged) > unheardTime && d.now.Sub(t.call.Quality().Heard) > unheardTime
		if unheard == t.unheard {
			continue
		}
		if t.unheard, changed = unheard, true; unheard {
			text := "No speech is coming from " + cmp.Or(t.view.Floor.Talker, "the talker")
			d.logAs(journal.KindCall, view.SeverityWarning, t, client.ID(t.view.Floor.TalkerID), text)
		}
	}
	return changed
}
