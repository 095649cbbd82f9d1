package ui_test

import (
	"testing"
	"time"

	"muster/internal/view"
)

func TestEveryCallShowsItsLossJitterAndRoundTrip(t *testing.T) {
	d := newDesk(t)
	call := active("a")
	call.Quality = view.Quality{RoundTrip: 12 * time.Millisecond}
	d.showCalls(call)
	d.wantIn("call:a", "round trip 12 ms")
	d.wantShown("loss", false) // nobody has talked

	call.Quality = view.Quality{Heard: true, LossPercent: 20, Jitter: 31 * time.Millisecond, RoundTrip: 640 * time.Millisecond}
	d.showCalls(call)
	d.wantIn("call:a", "loss 20% · jitter 31 ms · round trip 640 ms")

	call.Selected = true
	d.showCalls(append(manyCalls(7), call)...)
	d.wantIn("call:a", "POOR LINK")
	d.wantIn("selected", "joined 1 of 1 · loss 20% · jitter 31 ms · RTT 640 ms")
	d.Tap("selected:more")
	d.wantShown("loss 20% · jitter 31 ms · round trip 640 ms", true)

	call.Quality = view.Quality{Heard: true, LossPercent: 1}
	d.showCalls(append(manyCalls(7), call)...)
	d.wantShown("POOR LINK", false)
}

func TestATalkerWhoIsNotHeardIsNotShownAsReceived(t *testing.T) {
	d := newDesk(t)
	call := active("a")
	call.Floor = view.Floor{State: view.FloorReceiving, Talker: "Medic 2", Unheard: true}
	for _, others := range []int{0, 7} {
		d.showCalls(append(manyCalls(others), call)...)
		d.wantIn("call:a", "NO SPEECH", "Medic 2")
		d.wantShown("RECEIVING", false)
	}
}
