package e2e

import (
	"testing"
	"time"

	"muster/client"
	"muster/internal/mcptt/body"
	"muster/internal/mcptt/geo"
	"muster/internal/server"
	. "muster/internal/systest"
)

// silence is an Opus packet, for tshark looks inside.
const silence = "\xf8\xff\xfe"

// captureShift runs every exchange that there is, and returns the traffic once all is closed.
func captureShift(t *testing.T) *Capture {
	t.Helper()
	c := &Capture{}
	s := StartWith(t, server.Options{Tap: c.Tap}, quickAck, WithGroups, WithSecondDesk, WithPasswords(t))
	desk, engine, medic := s.SignIn("desk1", Observing), s.SignIn("engine1"), s.SignIn("medic1", Manual)
	second := s.SignIn("desk1", OverUDP)

	call := desk.Place(client.CallRequest{Invite: IDs("engine1", "medic1", "medic2"), Group: ID("yard"), Talk: true})
	atEngine, atMedic := engine.Joins(), Await[client.CallIncoming](medic).Call
	atMedic.Answer()
	desk.Sees(call, medic.ID(), client.Joined)
	desk.Says(call, silence)
	atEngine.Press()
	engine.Floor(atEngine, client.FloorTalking)
	atMedic.Press()
	medic.Floor(atMedic, client.FloorQueued)
	atMedic.Release()
	desk.Says(call, silence)
	Await[client.FloorRefused](engine)
	call.End()
	engine.Ends(atEngine, client.EndByParticipant)

	for _, kind := range []client.Kind{client.Emergency, client.ImminentPeril, client.Broadcast} {
		call, atEngine = desk.Place(client.CallRequest{Invite: IDs("engine1"), Kind: kind, Talk: true}), engine.Joins()
		desk.Floor(call, client.FloorTalking)
		if kind == client.Broadcast {
			atEngine.Press()
			Await[client.FloorRefused](engine)
		}
		call.End()
		<-atEngine.Done()
		desk.CancelEmergency()
	}
	refused(t, engine, engine.Place(client.CallRequest{Invite: IDs("desk1"), Kind: client.ImminentPeril}), 403, 100)
	call = desk.Place(invite("medic1"))
	desk.Sees(call, medic.ID(), client.Ringing)
	call.Leave()

	captureOtherCalls(t, desk, engine)
	captureProcedures(t, desk, engine)

	for _, u := range []*User{desk, engine, medic, second} {
		_ = u.Close()
	}
	s.Close()
	return c
}

// captureOtherCalls runs affiliation, a group's call, emergency and alert, a call's details, and a private call.
func captureOtherCalls(t *testing.T, desk, engine *User) {
	t.Helper()
	ctx := Context(t)
	must(t, desk.Deaffiliate(ctx, ID("medical")))
	call := engine.Place(onGroup(fire, client.Emergency))
	atDesk := Await(desk, func(ev client.CallEstablished) bool { return ev.Group == fire }).Call
	must(t, atDesk.Rename(ctx, "Yard <fire>"))
	must(t, atDesk.HoldOpen(ctx, true))
	must(t, atDesk.Downgrade(ctx))
	must(t, desk.CancelGroupState(ctx, fire, client.ImminentPeril))
	engine.RaiseGroupAlert(fire)
	must(t, desk.CancelAlert(ctx, Await[client.AlertRaised](desk).Group, client.AlertReal))
	Await[client.AlertCleared](engine)
	engine.CancelEmergency()
	atDesk.End()
	Await(engine, func(ev client.CallEstablished) bool { return ev.Call == call })

	must(t, engine.ActivateAlias(ctx, commander))
	call = desk.Place(privately(commander))
	engine.Joins().Leave()
	<-call.Done()
}

// captureProcedures runs aliases, location, acknowledgement, criteria, changes in mid-call and alerts.
func captureProcedures(t *testing.T, desk, engine *User) {
	t.Helper()
	ctx := Context(t)
	must(t, engine.ActivateAlias(ctx, commander))
	must(t, engine.ReportPosition(ctx, yard))
	must(t, desk.Locate(ctx, engine.ID()))
	Await[client.PositionReported](desk)

	call := desk.Place(client.CallRequest{Required: []client.ID{commander}, Priority: 7})
	atEngine := engine.Joins()
	engine.Says(atEngine, silence)
	must(t, call.Add(ctx, ID("medic2"), ID("desk1")))
	must(t, call.Remove(ctx, ID("medic2")))
	must(t, atEngine.Upgrade(ctx))
	Await[client.CallUpgraded](desk)
	call.End()
	<-atEngine.Done()

	call = desk.Place(client.CallRequest{Criteria: around(yard, 100)})
	atEngine = engine.Joins()
	must(t, call.SetCriteria(ctx, "tag:fire"))
	call.End()
	<-atEngine.Done()

	engine.RaiseAlert("medics")
	alert := Await[client.AlertRaised](desk)
	call = desk.Place(client.CallRequest{Alert: alert.Group})
	must(t, call.Wait(ctx))
	must(t, desk.CancelAlert(ctx, alert.Group, client.AlertFalse))
	Await[client.AlertCleared](engine)

	call = desk.Place(client.CallRequest{Invite: IDs("engine1"), Required: IDs("medic2")})
	must(t, call.Wait(ctx))
}

func TestTsharkDecodesACallWithoutWarning(t *testing.T) {
	c := captureShift(t)
	decoded := c.Decode(t, "sip.Method", "rtcp.app.name", "rtcp.app.subtype", "rtcp.mcptt.granted_partys_id", "rtp.p_type")
	contains(t, "tshark's reading", decoded, "\tREGISTER\t", "\tPUBLISH\t", "\tINVITE\t", "\tACK\t", "\tSUBSCRIBE\t", "\tNOTIFY\t", "\tCANCEL\t", "\tBYE\t", "\tMESSAGE\t",
		"mime_multipart:sdp", ":xml", "udp:sip", "\t111\n",
		"MCPT\t0\t", "MCPT\t17\t", "MCPT\t2\tsip:desk1@mc.example", "MCPT\t3\t", "MCPT\t4\t", "MCPT\t5\t", "MCPT\t6\t", "MCPT\t9\t", "MCPT\t10\t")
}

func TestSchemasAcceptEveryBodyThatIsSent(t *testing.T) {
	SpecDir(t)
	c := captureShift(t)
	contains(t, "what was checked", validate(t, bodies(t, c)), "<Configuration ", "<Request ", "<Report ", "<adhoc-alert-ind>", "<adhoc-emergency-ind>",
		"<called-functional-alias-URI ", "<user-requested-priority>", "<call-participants-criterias>", "<adhoc-grp-emg-alert-grp-ind>", "<originated-by ",
		"<emergency-ind ", "<alert-ind ", "<alert-ind-rcvd ", "<call-to-functional-alias-ind>", "<m:call-name ", "<m:xcap-root ")
}

func TestSchemasAcceptTheRarerBodies(t *testing.T) {
	sydney := geo.Point{Lat: -33.8568, Lon: 151.2153}
	validate(t, body.Parts{
		body.Location{Configuration: &body.LocationConfiguration{}}.Part(),
		body.Location{Configuration: &body.LocationConfiguration{MinInterval: time.Second, Period: time.Minute, Metres: 20}}.Part(),
		body.Info{NonAcknowledged: IDs("medic1", "medic2"), AckTimeout: time.Second, LocationOfAlias: commander}.Part(),
		body.Location{RequestID: `q"<9`}.Part(),
		body.Location{Reports: []body.LocationReport{{}}}.Part(),
		body.Location{Reports: []body.LocationReport{{ID: "q9", Trigger: "period", Emergency: true, User: ID("engine1"), Point: &sydney, At: time.Now()}}}.Part(),
	})
}
