package drill

import (
	"errors"
	"slices"
	"testing"
	"time"

	"muster/client"
	"muster/internal/systest"
)

func TestAlertMaydayAndAllClear(t *testing.T) {
	t.Parallel()
	d := newDesk(t)
	// The first that drives, so that stopping shows.
	var alert client.Alert
	for n := 1; roles[alert.User.User()].travel.speed == 0 || n <= 2; n++ {
		must(t, d.town.RaiseAlert())
		systest.Eventually(t, "the alert", func() bool { return len(d.Alerts()) == n })
		alert = d.Alerts()[n-1]
	}
	if d.Alerts()[0].User == alert.User || alert.Position == nil {
		t.Fatalf("the alerts are %+v", d.Alerts())
	}
	u := d.unit(alert.User.User())
	call := d.assemble(client.CallRequest{Alert: alert.Group}, 1+colleaguesAlerted)
	stopped := *u.client.Position()
	d.says(call, briefly(t))
	if got := d.awaitReply(call, 1); got != alert.User.User() {
		t.Errorf("%s replied to the alert of %s", got, alert.User)
	}
	d.hears(call, u.lines[mayday])
	if now := *u.client.Position(); now != stopped {
		t.Errorf("%s drove from %v to %v in emergency", u.name, stopped, now)
	}

	must(t, d.CancelAlert(systest.Context(t), alert.Group, client.AlertReal))
	systest.Eventually(t, "the unit driving on", func() bool { return !u.client.Emergency().Active && *u.client.Position() != stopped })
}

func TestRaiseAlertRunsOutOfUnits(t *testing.T) {
	t.Parallel()
	d := newDesk(t, parked)
	raised := 0
	for ; d.town.RaiseAlert() == nil; raised++ {
		if raised > len(d.town.units) {
			t.Fatal("a unit with an open alert raised another")
		}
	}
	systest.Eventually(t, "every alert", func() bool { return raised > 1 && len(d.Alerts()) == raised })
}

func TestUnitRingsSpeaksAndHangsUpAfterTheDesk(t *testing.T) {
	t.Parallel()
	d := newDesk(t, parked)
	must(t, d.SetAnswerMode(client.Manual))
	must(t, d.town.Ring())
	systest.Eventually(t, "a call", func() bool { return len(d.Calls()) == 1 })
	call := d.Calls()[0]
	if state := call.State(); state.Phase != client.PhaseRinging || state.Kind != client.Normal {
		t.Fatalf("the call is %+v", state)
	}
	u := d.unit(call.State().Caller.User())
	call.Answer()
	d.hears(call, u.lines[calling])
	call.Leave()
	systest.Eventually(t, "the unit hanging up", func() bool { return len(u.client.Calls()) == 0 })
}

func TestTrackCrewAcknowledgesLate(t *testing.T) {
	t.Parallel()
	d := newDesk(t, parked)
	call, err := d.Call(client.CallRequest{Required: []client.ID{idOf("engine1"), idOf("trackcrew")}})
	must(t, err)
	systest.Eventually(t, "the timeout", func() bool {
		ack := call.State().Acknowledgement
		return ack.State == client.AckProceeded && slices.Equal(ack.Missing, []client.ID{idOf("trackcrew")})
	})
	systest.Eventually(t, "the late answer", func() bool { return len(call.State().Acknowledgement.Missing) == 0 })
}

func TestAliasesAndLabels(t *testing.T) {
	t.Parallel()
	d := newDesk(t, parked)
	for criteria, want := range map[string]int{"medics": 7, "train-drivers": 3, "alias:safety-officer@alderwick.example": 0} {
		if got, err := d.Match(criteria); err != nil || len(got) != want {
			t.Errorf("%s matches %v (%v), want %d", criteria, got, err, want)
		}
	}
	commander := idOf("incident-commander")
	call := d.assemble(client.CallRequest{Invite: []client.ID{commander}}, 1)
	d.says(call, briefly(t))
	systest.Eventually(t, "a reply under the alias", func() bool {
		floor := call.State().Floor
		return floor.Talker == idOf("firechief") && floor.TalkerAlias == commander
	})
	must(t, d.ActivateAlias(systest.Context(t), idOf("control")))
	if err := d.ActivateAlias(systest.Context(t), commander); !errors.Is(err, client.ErrAliasTaken) {
		t.Errorf("activating the Fire Chief's alias: %v", err)
	}
	must(t, d.TakeOverAlias(systest.Context(t), commander))
}

// field is an area away from the town, which holds only the units that a test puts there.
const field = "circle:48.2;7.85;100"

var inField, outOfField = client.Point{Lat: 48.2, Lon: 7.85}, client.Point{Lat: 48.3, Lon: 7.85}

// timeless gives the director a timer that never fires, so that whatever a unit says follows from events alone.
func timeless(p *pace) {
	parked(p)
	p.settling, p.together, p.after = 0, 0, func(time.Duration) <-chan time.Time { return nil }
}

func (d *desk) moves(name string, to client.Point) {
	d.t.Helper()
	must(d.t, d.unit(name).client.ReportPosition(systest.Context(d.t), to))
}

// callField calls the field with Medic 2 in it, and returns once the director knows of the call.
func (d *desk) callField() *client.Call {
	d.t.Helper()
	d.moves("medic2", inField)
	call := d.assemble(client.CallRequest{Criteria: field}, 1)
	d.staysQuiet(call) // those invited at the start do not announce themselves
	return call
}

func TestAnnouncementFollowsTheReportWithNoTimer(t *testing.T) {
	t.Parallel()
	d := newDesk(t, timeless)
	call := d.callField()
	d.moves("medic2", outOfField)
	systest.Eventually(t, "the last unit leaving", func() bool { return len(d.unit("medic2").client.Calls()) == 0 })
	d.moves("engine4", inField)
	d.hears(call, d.unit("engine4").lines[joining])
}

func TestAnnouncementWaitsForTheFloorAndOneDoesForMany(t *testing.T) {
	t.Parallel()
	d := newDesk(t, timeless, func(p *pace) { p.together = time.Hour })
	call := d.callField()
	call.Press()
	systest.Eventually(t, "the floor", func() bool { return call.State().Floor.State == client.FloorTalking })
	for _, name := range []string{"engine4", "engine1", "patrol11"} {
		d.moves(name, inField)
		systest.Eventually(t, name+" listening", func() bool {
			calls := d.unit(name).client.Calls()
			return len(calls) == 1 && calls[0].State().Floor.State == client.FloorReceiving
		})
	}
	call.Release()
	d.hears(call, d.unit(d.awaitReply(call, 1)).lines[joining])
	d.staysQuiet(call)
}
