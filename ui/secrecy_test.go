package ui_test

import (
	"testing"

	"muster/internal/view"
)

// showMixed shows a clear emergency call patched to an encrypted one, an encrypted call that lacks someone, and more.
func (d *desk) showMixed(more int) {
	calls := manyCalls(3 + more)
	for i := range calls {
		calls[i].Encrypted = i > 0
	}
	calls[0].Kind, calls[0].Patch, calls[1].Patch, calls[2].Selected = view.KindEmergency, "A", "A", true
	calls[2].Participants = append(calls[2].Participants, view.Participant{Name: "Medic 2", State: view.ParticipantNoKey})
	d.showCalls(calls...)
}

func TestCompactTilesKeepTheirWarnings(t *testing.T) {
	for _, more := range []int{0, 3, 12, 30} {
		d := newDesk(t)
		d.showMixed(more)
		d.wantIn("call:0", "EMERGENCY", "NOT ENCRYPTED", "PATCH A")
		d.wantIn("call:1", "HEARD IN CLEAR", "PATCH A")
		d.wantIn("call:2", "No key: Medic 2")
		d.wantShown("No key: Medic 2 · joined 1 of 2", true) // on the dock
		d.wantWithin("calls", "call:0:unlocked", "call:1:unlocked", "call:2:lock")
		d.wantAbsent("call:0:lock", "call:1:lock", "call:2:unlocked")

		d.view.Calls[0].Floor = view.Floor{State: view.FloorReceiving, Talker: "Engine 4"}
		d.showCalls(d.view.Calls...)
		if d.wantIn("call:0", "Engine 4"); more < 12 {
			d.wantIn("call:0", "NOT ENCRYPTED")
		} else if !d.Shows("NOT ENCRYPTED") {
			d.wantIn("call:0", "CLEAR")
		}
	}
}

func TestPTTSaysWhetherTheVoiceIsEncrypted(t *testing.T) {
	d := newDesk(t)
	for secrecy, want := range map[view.Secrecy]string{view.SecrecyEncrypted: "ENCRYPTED", view.SecrecyClear: "NOT ENCRYPTED", view.SecrecyMixed: "PARTLY ENCRYPTED"} {
		for _, floor := range []view.FloorState{view.FloorIdle, view.FloorTransmitting} {
			d.view.PTT = view.PTT{Target: view.Target{Call: "a"}, Name: "Fire", Kind: view.KindEmergency, Secrecy: secrecy, Floor: view.Floor{State: floor}}
			d.draw()
			d.wantShown(want, true)
			d.wantShown("NOT ENCRYPTED", secrecy == view.SecrecyClear)
			d.wantShown("PUSH TO TALK", floor == view.FloorIdle)
		}
	}
	d.view.PTT.Secrecy = view.SecrecyUnstated
	d.draw()
	d.wantShown("ENCRYPTED", false)
}
