package ui_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"muster/ui"
)

func manyCalls(n int) []ui.Call {
	calls := make([]ui.Call, n)
	for i := range calls {
		calls[i] = active(ui.CallID(fmt.Sprint(i)))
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
	call := ui.Call{ID: "a", Title: "North yard", Selected: true, Started: start.Add(-65 * time.Second)}
	d.showCalls(call)
	d.wantIn("call:a", "North yard", "CALLING", "SELECTED", "1:05", "Cancel")
	d.wantAbsent("call:a:leave")
	d.Tap("call:a:end")
	d.wantIntents("end a")

	call.State = ui.CallActive
	for floor, want := range map[ui.Floor][]string{
		{State: ui.FloorWaiting, QueuePosition: 3}:                      {"WAIT", "Position 3 in the queue"},
		{State: ui.FloorTransmitting, Deadline: start.Add(time.Minute)}: {"TRANSMITTING", "TX", "1:00 left"},
		{State: ui.FloorReceiving, Talker: "Medic 2"}:                   {"RECEIVING", "Medic 2"},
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

	call.State, call.Reason, call.Ended = ui.CallEnded, "Everyone else has left.", start.Add(time.Hour)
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
	d.showCalls(ui.Call{ID: "a", State: ui.CallIncoming, Caller: "Medic 2", Group: "North yard"})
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
	d.showCalls(append(manyCalls(15), ui.Call{ID: "new", State: ui.CallIncoming})...)
	d.wantAbsent("call:new")
	d.wantIn("calls:incoming", "1 incoming")
	d.Tap("calls:incoming")
	d.Tap("call:new:answer")
	d.wantIntents("answer new")

	d.showCalls(manyCalls(1)...)
	d.wantAbsent("calls:incoming")
	d.wantIn("call:0", "Call 0")
}

func TestCallJustPlacedIsBroughtIntoSight(t *testing.T) {
	d := newDesk(t)
	d.showCalls(manyCalls(8)...)
	d.showCalls(append(manyCalls(8), ui.Call{ID: "new", Selected: true})...)
	d.wantIn("call:new", "SELECTED", "Cancel")
}

func TestEveryParticipantStateHasItsWord(t *testing.T) {
	d := newDesk(t)
	for state, word := range map[ui.ParticipantState]string{
		ui.ParticipantInvited: "invited", ui.ParticipantRinging: "ringing", ui.ParticipantJoined: "joined",
		ui.ParticipantDeclined: "declined", ui.ParticipantOffline: "offline", ui.ParticipantUnknown: "unknown",
		ui.ParticipantNoAnswer: "no answer", ui.ParticipantLeft: "left", ui.ParticipantNotAllowed: "not allowed",
		ui.ParticipantRemoved: "removed", ui.ParticipantUnmatched: "no longer matches", ui.ParticipantUnheld: "nobody holds it",
	} {
		d.showCalls(ui.Call{ID: "a", Participants: []ui.Participant{{Name: "Medic 2", State: state}}})
		d.wantIn("call:a:participants", "Medic 2", word)
	}
}

func TestThousandParticipantsListProblemsFirst(t *testing.T) {
	d := newDesk(t)
	calls := manyCalls(15)
	calls[0].Participants = nil
	for _, unit := range manyUnits(1000) {
		calls[0].Participants = append(calls[0].Participants, ui.Participant{Name: unit.Name, State: ui.ParticipantJoined})
	}
	calls[0].Participants[500].State, calls[0].Participants[900].State = ui.ParticipantRinging, ui.ParticipantOffline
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
	d.Scroll("call:0:participants", 1e6) // now the wheel goes to the grid
	d.wantIn("call:14", "Call 14")
}

func TestLongTextIsCutShortAndNeverWidensTheWindow(t *testing.T) {
	d := newDesk(t)
	long := "Πυροσβεστική\nПожарная " + strings.Repeat("ü", 5000)
	d.view.Status = ui.Status{Desk: long, ServerName: long, Training: true, NoMicrophone: true, NoSpeaker: true}
	d.view.Notice.Text = long
	d.view.Units, d.view.Ticked = []ui.Unit{{ID: "u", Name: long}}, []ui.UnitID{"u"}
	d.view.Log = []ui.LogEntry{{Text: long}}
	d.view.PTT = ui.PTT{Target: ui.Target{Call: "a"}, Name: long}
	d.showCalls(
		ui.Call{ID: "a", Title: long, State: ui.CallActive, Floor: ui.Floor{Talker: long}, Participants: []ui.Participant{{Name: long}}},
		ui.Call{ID: "b", State: ui.CallEnded, Reason: long},
	)
	if size := d.Window().Content().MinSize(); size.Width > 1280 || size.Height > 680 {
		t.Errorf("the window needs %v", size)
	}
	if title := d.TextsIn("call:a")[0]; !strings.HasPrefix(title, "Πυροσβεστική Пожарная") || !strings.HasSuffix(title, "…") {
		t.Errorf("the title reads %q", title)
	}
}

func BenchmarkUpdateMeters(b *testing.B) {
	d := newDesk(b)
	d.view.Units, d.view.Log = manyUnits(5000), logOf(0, ui.MaxLogEntries)
	calls := manyCalls(12)
	level := ui.Level(0.01)
	for b.Loop() {
		level = 0.51 - level
		calls = slices.Clone(calls)
		for i := range calls {
			calls[i].Floor = ui.Floor{State: ui.FloorReceiving, Level: level}
		}
		d.showCalls(calls...)
	}
}
