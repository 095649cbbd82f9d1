package ui_test

import (
	"testing"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/driver/desktop"

	"muster/internal/view"
)

func TestVolumeAndMute(t *testing.T) {
	d := newDesk(t)
	d.showCalls(active("plain"), offering("a"))
	d.wantAbsent("call:plain:mute", "call:plain:volume", "call:plain:mark")
	d.Tap("call:a:mute")
	d.TapAt("call:a:volume", fyne.NewPos(1, 8))
	middle := d.Find("call:a:volume").Size().Width / 2
	d.Drag("call:a:volume", fyne.NewPos(middle, 8), fyne.NewPos(middle*5, 8))
	d.focus("call:a:volume")
	d.Key(fyne.KeyRight)
	d.wantIntents("mute a true", "volume a 0", "volume a 100", "volume a 60")

	call := offering("a")
	call.Muted = true
	d.showCalls(call)
	d.wantIn("call:a", "MUTED", "50")
	call.Kind, call.MuteOverridden = view.KindEmergency, true
	d.showCalls(call)
	d.wantIn("call:a", "Emergency overrides mute")
}

func TestMuteAllCountsDown(t *testing.T) {
	d := newDeskInCalls(t)
	d.view.MutedUntil = start.Add(42 * time.Second)
	d.draw()
	d.wantIn("calls:mute-all", "ALL MUTED 0:42")
	d.Tap("calls:mute-all")
	d.view.Now = d.view.MutedUntil
	d.draw()
	d.Tap("calls:mute-all")
	d.wantIntents("mute all false", "mute all true")
}

func TestPatchAndTonesGoWherePTTWould(t *testing.T) {
	d := newDeskInCalls(t)
	a, b := offering("a"), offering("b")
	d.showCalls(a, b)
	d.wantAbsent("calls:patch")
	d.Tap("call:b:mark")
	d.KeyDown(desktop.KeyControlLeft)
	d.TapAt("call:a", fyne.NewPos(60, 12))
	d.KeyUp(desktop.KeyControlLeft)
	b.Marked, d.view.PTT.Target.Also = true, []view.CallID{"b"}
	d.showCalls(a, b)
	d.Tap("tone:2")
	d.Tap("calls:patch")
	d.wantIntents("mark b true", "mark a true", "tone 2 [a b]", "patch [a b]")

	a.Patch, b.Patch, b.Floor = "A", "A", view.Floor{State: view.FloorRelaying, Talker: "Medic 2"}
	b.Offers.Tones.Refusal = "No tones on a patch"
	d.showCalls(a, b)
	d.wantIn("call:b", "PATCH A", "RELAYING", "Medic 2", "Hold to talk")
	d.Tap("tone:1")
	d.wantIn("notice", "No tones on a patch")
	d.Tap("calls:patch")
	d.wantIntents("unpatch A")
}

func TestLongIncident(t *testing.T) {
	d := newDesk(t)
	call := offering("a")
	call.Scope, call.Kind, call.HeldOpen = view.ScopeGroup, view.KindEmergency, true
	d.view.Desks = []view.Desk{{ID: "d2", Name: "Desk 2"}, {ID: "d3", Offline: true}}
	d.showCalls(call)
	d.wantIn("call:a", "EMERGENCY", "GROUP · HELD OPEN")
	d.Tap("call:a:more")
	d.Tap("details:name")
	d.Key(fyne.KeyEnd)
	d.Type(" fire ")
	d.Key(fyne.KeyReturn)
	d.Tap("details:hold")
	d.wantIntents("rename a Call a fire", "hold a false")

	d.Tap("details:desk:d3")
	d.wantAbsent("details:hand-over:confirm")
	d.Tap("details:desk:d2")
	d.wantIn("sheet", "Hand this call to Desk 2?")
	d.wantIntents()
	d.Tap("details:hand-over:confirm")
	d.Tap("details:downgrade")
	d.wantIntents("hand over a d2")
	d.Tap("details:downgrade:confirm")
	d.wantIntents("downgrade a")

	call.State = view.CallEnded
	d.showCalls(call)
	d.wantIn("sheet", "You are no longer in this call.")
	d.wantAbsent("details:rename")
	d.Tap("call:a:redial")
	d.wantIntents("redial a")
}

func TestGroups(t *testing.T) {
	d := newDesk(t)
	d.view.Groups = []view.Group{
		{ID: "fire", Name: "Fire ground", Affiliation: view.AffiliationJoined, Kind: view.KindEmergency, InCall: true},
		{ID: "rail", Affiliation: view.AffiliationLeaving},
	}
	d.view.Emergencies = []view.Emergency{{ID: "1", Who: "Engine 4", Group: "Fire ground"}}
	d.draw()
	d.wantIn("emergency:1", "Engine 4 · on Fire ground")
	d.Tap("tab:groups")
	d.wantIn("group:fire", "Fire ground", "joined", "· call running", "EMERGENCY")
	d.wantIn("group:rail", "rail", "leaving…")
	d.Tap("group:fire:leave")
	d.Tap("group:rail:join")
	d.Tap("group:fire")
	d.wantIntents("affiliate fire false", "affiliate rail true", "pick fire")

	d.view.Selection.Group, d.view.PTT.Target.Group = "fire", "fire"
	d.draw()
	d.wantIn("new-call", "Fire ground", "Join call")
	d.Tap("call")
	d.Tap("ptt")
	d.Tap("group:fire:alert")
	d.wantIntents("call group fire", "press fire", "release")
	d.wantIn("alert:confirm", "Yes, alert Fire ground")
	d.Tap("alert:confirm")
	d.Tap("alert:raise")
	d.Tap("alert:confirm")
	d.wantIntents("alert fire", "alert")

	d.view.Denied = view.Denied{GroupCall: true, Affiliate: true}
	d.draw()
	d.Tap("call")
	d.Tap("group:fire:leave")
	d.wantIn("notice", "Your profile does not allow you to join or leave groups")
	d.wantIntents()
}

func TestPrivateIsForExactlyOne(t *testing.T) {
	d := newDesk(t)
	d.wantAbsent("private")
	d.Tap(engine)
	d.Tap("private")
	d.view.Selection.Private = true
	d.draw()
	d.wantIn("call", "Call privately")
	d.Tap("kind:broadcast")
	d.wantIntents("private true")
	d.Tap(medic)
	d.wantAbsent("private")
	d.wantIn("call", "Call 2 units")
}

func TestUnknownPresenceClaimsNothing(t *testing.T) {
	d := newDesk(t)
	if got := d.TextsIn("unit:sip:a1@city.example"); len(got) != 2 || got[1] != "a1@city.example" {
		t.Errorf("the row reads %q", got)
	}
}

func TestTakeOverNamesWhoIsDisplaced(t *testing.T) {
	d := newDesk(t)
	d.view.Aliases = []view.Alias{{ID: "ic", Name: "Commander", Displaces: "Engine 1", Full: true, MayActivate: true, MayTakeOver: true}}
	d.draw()
	d.Tap("tab:aliases")
	d.Tap("alias:ic:take-over")
	d.wantShown("Take Commander from Engine 1?", true)
	d.wantIntents()
	d.Tap("take-over:confirm")
	d.wantIntents("take over ic")
}

func TestTopBarTellsFallbackAndRecording(t *testing.T) {
	d := newDesk(t)
	d.view.Status = view.Status{Fallback: "Headset unplugged", RecordingOff: true}
	d.draw()
	d.wantIn("status", "LIVE", "Headset unplugged", "Recording off")
	d.wantShown("No microphone", false)
	d.view.Status.RecordingFault = "The disk is full."
	d.draw()
	d.MouseMove("status:recording")
	d.wantIn("status", "Recording fails")
	d.wantIn("notice", "The disk is full.")
}
