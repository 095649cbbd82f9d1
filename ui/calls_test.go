package ui_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"muster/internal/view"
)

func manyCalls(n int) []view.Call {
	calls := make([]view.Call, n)
	for i := range calls {
		calls[i] = active(view.CallID(fmt.Sprint(i)))
	}
	return calls
}

func TestHintShowsOnlyWithoutCalls(t *testing.T) {
	d := newDesk(t)
	d.view.Hint = "Tick two units on the left, then hold Space and speak. Let go, and one of them answers aloud."
	d.draw()
	d.wantShown(d.view.Hint, true)
	d.showCalls(active("a"))
	d.wantShown("Tick two units", false)
}

func TestTileFollowsACallFromStartToEnd(t *testing.T) {
	d := newDesk(t)
	call := view.Call{ID: "a", Title: "North yard", Selected: true, Started: start.Add(-65 * time.Second)}
	d.showCalls(call)
	d.wantIn("call:a", "North yard", "CALLING", "SELECTED", "1:05", "Cancel")
	d.wantAbsent("call:a:leave")
	d.Tap("call:a:end")
	d.wantIntents("end a")

	call.State = view.CallActive
	for floor, want := range map[view.Floor][]string{
		{State: view.FloorWaiting, QueuePosition: 3}:                      {"WAIT", "Position 3 in the queue"},
		{State: view.FloorTransmitting, Deadline: start.Add(time.Minute)}: {"TRANSMITTING", "TX", "1:00 left"},
		{State: view.FloorReceiving, Talker: "Medic 2"}:                   {"RECEIVING", "Medic 2"},
		{Talker: "Medic 2"}: {"IDLE", "Last: Medic 2"},
	} {
		call.Floor = floor
		d.showCalls(call)
		d.wantIn("call:a", want...)
	}
	d.wantAbsent("call:a:end")
	call.CanEnd = true
	d.showCalls(call)
	d.Tap("call:a")
	d.Tap("call:a:leave")
	d.Tap("call:a:end")
	d.wantIntents("select a", "leave a", "end a")

	call.State, call.Reason, call.Ended = view.CallEnded, "Everyone else has left.", start.Add(time.Hour)
	d.view.Now = start.Add(2 * time.Hour)
	d.showCalls(call)
	d.wantIn("call:a", "ENDED", "Everyone else has left.", "1:01:05")
	d.wantShown("SELECTED", false)
	d.wantAbsent("call:a:ptt", "call:a:end", "call:a:leave")
	d.Tap("call:a")
	d.Tap("call:a:dismiss")
	d.wantIntents("dismiss a")
}

func TestIncomingCallSaysWhoCalls(t *testing.T) {
	d := newDesk(t)
	d.showCalls(view.Call{ID: "a", State: view.CallIncoming, Caller: "Medic 2", Group: "North yard"})
	d.wantIn("call:a", "INCOMING", "Medic 2 is calling on North yard")
	d.wantAbsent("call:a:ptt")
	d.Tap("call:a:answer")
	d.Tap("call:a:decline")
	d.wantIntents("answer a", "decline a")
}

func TestClickThatSlidesOffAButtonDoesNothing(t *testing.T) {
	d := newDeskInCalls(t)
	d.MouseDown("call:a:end")
	d.MouseMove("call:a:leave")
	d.MouseUp()
	d.wantIntents()
}

func TestIncomingCallOutOfSightIsAnnounced(t *testing.T) {
	d := newDesk(t)
	d.showCalls(append(manyCalls(25), view.Call{ID: "new", State: view.CallIncoming})...)
	d.wantAbsent("call:new")
	d.wantIn("calls:incoming", "1 incoming")
	d.Tap("calls:incoming")
	d.Tap("call:new:answer")
	d.wantIntents("answer new")

	d.showCalls(manyCalls(1)...)
	d.wantAbsent("calls:incoming")
	d.wantIn("call:0", "Call 0")
}

func TestEndedCallsNeverPushALiveOneOutOfSight(t *testing.T) {
	d := newDesk(t)
	calls := manyCalls(25)
	for i := range 20 {
		calls[i].State = view.CallEnded
	}
	d.showCalls(calls...)
	d.wantIn("call:24", "Call 24")
	d.wantAbsent("call:19", "calls:hidden")
}

func TestLiveCallsOutOfSightAreCountedAndReachedByPages(t *testing.T) {
	d := newDesk(t)
	const all = 40
	d.showCalls(manyCalls(all)...)
	inSight := func() (ids []int) {
		for i := range all {
			if d.Find(fmt.Sprint("call:", i)) != nil {
				ids = append(ids, i)
			}
		}
		return ids
	}
	seen := map[int]bool{}
	for page := 0; len(seen) < all; page++ {
		if page == all {
			t.Fatalf("only %d calls came into sight", len(seen))
		}
		var counted int
		_, _ = fmt.Sscanf(d.TextsIn("calls:hidden")[0], "%d more", &counted)
		if unseen := all - len(inSight()); counted < unseen || counted > unseen+2 { // a sliver at either edge counts as hidden
			t.Fatalf("%d are counted, and %d are out of sight", counted, unseen)
		}
		for _, i := range inSight() {
			seen[i] = true
		}
		d.Tap("calls:hidden")
	}
	d.wantIn("call:0", "Call 0")
	d.showCalls(manyCalls(3)...)
	d.wantAbsent("calls:hidden")
}

func TestTalkerOutOfSightIsSignalledAndOneClickAway(t *testing.T) {
	d := newDesk(t)
	d.showCalls(manyCalls(40)...)
	calls := manyCalls(40)
	calls[38].Floor = view.Floor{State: view.FloorReceiving, Talker: "Engine 2"}
	for _, now := range [][]view.Call{calls, manyCalls(40), calls} {
		d.showCalls(now...)
		if word := d.TextsIn("calls:hidden")[0]; strings.HasSuffix(word, "talking") != (now[38].Floor.Talker != "") {
			t.Errorf("the button reads %q while %q talks", word, now[38].Floor.Talker)
		}
	}
	d.Tap("calls:hidden")
	d.wantIn("call:38", "Engine 2")
}

func TestCallThatMayGoOnDoesNotReadEnded(t *testing.T) {
	d := newDesk(t)
	for parting, word := range map[view.Parting]string{
		view.PartingLeft: "LEFT", view.PartingHandedOver: "HANDED OVER", view.PartingDeclined: "DECLINED",
		view.PartingMissed: "MISSED", view.PartingLost: "LOST", view.PartingRemoved: "REMOVED",
	} {
		d.showCalls(view.Call{ID: "a", State: view.CallEnded, Parting: parting})
		d.wantIn("call:a", word)
		d.wantShown("ENDED", false)
	}
}

func TestCallJustPlacedIsBroughtIntoSight(t *testing.T) {
	d := newDesk(t)
	d.showCalls(manyCalls(25)...)
	d.showCalls(append(manyCalls(25), view.Call{ID: "new", Selected: true})...)
	d.wantIn("call:new", "CALLING")
	d.wantIn("selected", "SELECTED", "Cancel")
}

func TestEveryParticipantStateHasItsWord(t *testing.T) {
	d := newDesk(t)
	for state, word := range map[view.ParticipantState]string{
		view.ParticipantInvited: "invited", view.ParticipantRinging: "ringing", view.ParticipantJoined: "joined",
		view.ParticipantDeclined: "declined", view.ParticipantOffline: "offline", view.ParticipantUnknown: "unknown",
		view.ParticipantNoAnswer: "no answer", view.ParticipantLeft: "left", view.ParticipantNotAllowed: "not allowed",
		view.ParticipantRemoved: "removed", view.ParticipantUnmatched: "no longer matches", view.ParticipantUnheld: "nobody holds it",
	} {
		d.showCalls(view.Call{ID: "a", Participants: []view.Participant{{Name: "Medic 2", State: state}}})
		d.wantIn("call:a:participants", "Medic 2", word)
	}
}

func TestThousandParticipantsListProblemsFirst(t *testing.T) {
	d := newDesk(t)
	calls := manyCalls(2)
	calls[0].Participants = nil
	for _, unit := range manyUnits(1000) {
		calls[0].Participants = append(calls[0].Participants, view.Participant{Name: unit.Name, State: view.ParticipantJoined})
	}
	calls[0].Participants[500].State, calls[0].Participants[900].State = view.ParticipantRinging, view.ParticipantOffline
	d.showCalls(calls...)

	d.wantIn("call:0", "joined 998 of 1000", "1 missing", "End")
	want := []string{"Unit 900", "offline", "Unit 500", "ringing", "Unit 0", "joined"}
	if got := d.TextsIn("call:0:participants"); !slices.Equal(got[:len(want)], want) {
		t.Errorf("the list starts %q, want %q", got, want)
	}
	if calls[0].Participants[0].Name != "Unit 0" {
		t.Error("sorting changed the snapshot")
	}

	d.Scroll("call:0:participants", 1e6)
	d.wantIn("call:0", "Unit 999")
}

func TestLongTextIsCutShortAndNeverWidensTheWindow(t *testing.T) {
	d := newDesk(t)
	long := "Πυροσβεστική\nПожарная " + strings.Repeat("ü", 5000)
	d.view.Status = view.Status{Desk: long, ServerName: long, Training: true, NoMicrophone: true, NoSpeaker: true}
	d.view.Notice.Text = long
	d.view.Units, d.view.Ticked = []view.Unit{{ID: "u", Name: long}}, []view.UnitID{"u"}
	d.view.Log = []view.LogEntry{{Text: long}}
	d.view.PTT = view.PTT{Target: view.Target{Call: "a"}, Name: long}
	d.showCalls(
		view.Call{ID: "a", Title: long, State: view.CallActive, Floor: view.Floor{Talker: long}, Participants: []view.Participant{{Name: long}}},
		view.Call{ID: "b", State: view.CallEnded, Reason: long},
	)
	if size := d.Window().Content().MinSize(); size.Width > 1280 || size.Height > 680 {
		t.Errorf("the window needs %v", size)
	}
	if title := d.TextsIn("call:a")[1]; !strings.HasPrefix(title, "Πυροσβεστική Пожарная") || !strings.HasSuffix(title, "…") {
		t.Errorf("the title reads %q", title)
	}
}

func BenchmarkUpdateMeters(b *testing.B) {
	d := newDesk(b)
	d.view.Units, d.view.Log = manyUnits(5000), logOf(0, view.MaxLogEntries)
	calls := manyCalls(12)
	level := view.Level(0.01)
	for b.Loop() {
		level = 0.51 - level
		calls = slices.Clone(calls)
		for i := range calls {
			calls[i].Floor = view.Floor{State: view.FloorReceiving, Level: level}
		}
		d.showCalls(calls...)
	}
}
