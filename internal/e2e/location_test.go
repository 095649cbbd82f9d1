package e2e

import (
	"fmt"
	"testing"
	"time"

	"muster/client"
	"muster/internal/mcptt"
	"muster/internal/mcptt/geo"
	. "muster/internal/systest"
)

func near(p *client.Point, want client.Point) bool { return p != nil && geo.Distance(*p, want) < 3 }

func entryOf(u *User, name string) client.User {
	for _, e := range u.Directory() {
		if e.ID == ID(name) {
			return e
		}
	}
	return client.User{}
}

func TestPositionsAreReportedByThemselvesAndShownOnlyWithTheRight(t *testing.T) {
	s := Start(t)
	desk, medic, engine := s.SignIn("desk1", Observing), s.SignIn("medic1", Observing), s.SignIn("engine1")
	for _, p := range []client.Point{yard, north(50)} {
		must(t, engine.SetPosition(p))
		Eventually(t, "the desk sees the position", func() bool { return near(entryOf(desk, "engine1").Position, p) })
	}
	_ = engine.Close()
	seesPresence(t, medic, "engine1", client.Offline)
	equal(t, "the position that a field unit sees", entryOf(medic, "engine1").Position, nil)
}

func TestDispatcherAsksForAPosition(t *testing.T) {
	s, ctx := Start(t), Context(t)
	desk, engine, medic := s.SignIn("desk1"), holding(t, s, "engine1"), s.SignIn("medic1")
	drives(t, engine, yard)
	must(t, desk.Locate(ctx, commander, medic.ID()))
	Await(desk, func(ev client.PositionReported) bool { return ev.User == engine.ID() && near(ev.Position, yard) })
	Await(desk, func(ev client.PositionReported) bool { return ev.User == medic.ID() && ev.Position == nil })
	refusedWith(t, medic.Locate(ctx, engine.ID()), 403, 193)
	refusedWith(t, desk.Locate(ctx, ID("ghost")), 403, 192)
}

func TestCallersAndTalkersPositionTravelsOnlyWhereTheyShareIt(t *testing.T) {
	s := Start(t, without("engine2", mcptt.RightShareLocation))
	desk := s.SignIn("desk1")
	for name, shares := range map[string]bool{"engine1": true, "engine2": false} {
		u := at(t, s, name, yard)
		own := u.Place(client.CallRequest{Invite: IDs("desk1"), Talk: true})
		call := desk.Joins()
		equal(t, name+" in the invitation", near(call.State().CallerPosition, yard), shares)
		equal(t, name+" on the implicit request", near(desk.Floor(call, client.FloorReceiving).TalkerPosition, yard), shares)
		own.Release()
		desk.Floor(call, client.FloorIdle)
		must(t, u.SetPosition(north(80)))
		own.Press()
		equal(t, name+" on a later press", near(desk.Floor(call, client.FloorReceiving).TalkerPosition, north(80)), shares)
	}
}

// reports sends a position by hand: 48.8584 N, 2.2945 E.
func (p *peer) reports(when time.Time) {
	p.t.Helper()
	p.expect(p.ask("MESSAGE", service, "Content-Type: application/vnd.3gpp.mcptt-location-info+xml\n", fmt.Sprintf(
		`<location-info xmlns="urn:3gpp:ns:mcpttLocationInfo:1.0"><Report ReportType="NonEmergency"><CurrentLocation><CurrentCoordinate>
		<longitude><threebytes>106931</threebytes></longitude><latitude><threebytes>4553932</threebytes></latitude>
		</CurrentCoordinate><anyExt><locTimestamp>%s</locTimestamp></anyExt></CurrentLocation></Report></location-info>`, when.Format(time.RFC3339))), 200, 0)
}

func TestOldPositionMatchesNoArea(t *testing.T) {
	s := Start(t)
	desk, p := s.SignIn("desk1", Observing), newPeer(t, s, "engine1", "tcp").signIn()
	contains(t, "the configuration", p.receives("MESSAGE").body, `ConfigScope="Full"`, `>60</PeriodicReport>`, `>10</TravelledDistance>`)
	paris := client.CallRequest{Criteria: "circle:48.8584;2.2945;10"}

	p.reports(time.Now().Add(-6 * time.Minute))
	refused(t, desk, desk.Place(paris), 403, 187)
	Eventually(t, "the desk sees its age", func() bool { return time.Since(entryOf(desk, "engine1").Reported).Round(time.Minute) == 6*time.Minute })

	p.reports(time.Now())
	desk.Place(paris)
	contains(t, "the invitation", p.accepts().body, "<call-participants-criterias>circle:48.8584;2.2945;10<")
}
