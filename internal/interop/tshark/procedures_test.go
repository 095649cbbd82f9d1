//go:build interop

package tshark

import (
	"bytes"
	"regexp"
	"testing"
	"time"

	"muster/client"
	"muster/internal/server/config"
	"muster/internal/systest"
)

// The shortest session interval is 90 s, and the refresh comes halfway. This test is first, so that others run meanwhile.
func TestSessionRefresh(t *testing.T) {
	s := newScene(t, func(c *config.Config) { c.Adhoc.HangTime = time.Hour })
	shorter := func(data []byte) []byte {
		return bytes.ReplaceAll(data, []byte("Session-Expires: 1800"), []byte("Session-Expires: 90"))
	}
	systest.SignInAt(t, systest.Intercept(t, s.Addr().String(), shorter, systest.Unchanged), systest.ID("desk1")).Gather(s.SignIn("engine1"))
	for limit := time.Now().Add(90 * time.Second); !s.crossed("200 OK", " UPDATE\r\n") && time.Now().Before(limit); {
		time.Sleep(100 * time.Millisecond)
	}
	s.shows("UPDATE sip:session- & 90;refresher=uac", "200 OK\tUPDATE & 90;refresher=uac")
}

func TestSignInWithDigest(t *testing.T) {
	s := newScene(t, systest.WithPasswords(t))
	s.SignIn("desk1", systest.Observing).Finish()
	s.SignIn("engine1", systest.OverUDP).Finish()
	s.shows("401 Unauthorized & SHA-256", "tcp:sip & REGISTER sip: & SHA-256", "udp:sip & REGISTER sip: & SHA-256", "200 OK\tREGISTER",
		"PUBLISH sip: & poc-settings & <mcptt-client-id ", "NOTIFY sip: & muster-directory")
}

func TestAliasesAndAffiliation(t *testing.T) {
	s := newScene(t, systest.WithGroups, systest.WithSecondDesk)
	engine := s.SignIn("engine1")
	s.must(engine.ActivateAlias(s.ctx, commander))
	s.must(engine.DeactivateAlias(s.ctx, commander))
	s.must(engine.Deaffiliate(s.ctx, fire))
	s.must(engine.Affiliate(s.ctx, fire))
	s.shows("SUBSCRIBE sip: & functional-alias-status-determination", "PUBLISH sip: & functionalAliasID=", `NOTIFY sip: & status="activated"`,
		"PUBLISH sip: & affiliation group=", `NOTIFY sip: & status="affiliated"`)
}

func TestLocation(t *testing.T) {
	s := newScene(t)
	desk, engine := s.SignIn("desk1"), s.SignIn("engine1")
	s.must(engine.ReportPosition(s.ctx, yard))
	s.must(desk.Locate(s.ctx, engine.ID()))
	systest.Await[client.PositionReported](desk)
	s.awaits("<Configuration ")
	s.shows("MESSAGE sip: & <Configuration ", "MESSAGE sip:mcptt@ & <Report  & 106931,4553932", "MESSAGE sip:mcptt@ & <Request  & <entry ",
		"MESSAGE sip:engine1@ & <Request ", "MESSAGE sip:desk1@ & <mcptt-reporting-uri")
}

func TestAlerts(t *testing.T) {
	s := newScene(t, systest.WithGroups, systest.WithSecondDesk)
	desk, engine := s.SignIn("desk1"), s.SignIn("engine1")
	engine.RaiseAlert("medics")
	alert := systest.Await[client.AlertRaised](desk)
	s.must(desk.Place(client.CallRequest{Alert: alert.Group}).Wait(s.ctx))
	s.must(desk.CancelAlert(s.ctx, alert.Group, client.AlertFalse))
	systest.Await[client.AlertCleared](engine)
	engine.RaiseGroupAlert(fire)
	s.must(desk.CancelAlert(s.ctx, systest.Await[client.AlertRaised](desk).Group, client.AlertReal))
	systest.Await[client.AlertCleared](engine)
	s.shows(`MESSAGE sip:mcptt@ & <adhoc-alert-ind> & ReportType="Emergency"`, "MESSAGE sip:desk1@ & <adhoc-alert-ind> & true", "<adhoc-alert-ind-rcvd>",
		"INVITE sip: & <adhoc-grp-emg-alert-grp-ind>", "MESSAGE sip:mcptt@ & <adhoc-alert-ind> & <originated-by  & false", "MESSAGE sip:engine1@ & <adhoc-alert-ind> & false",
		"MESSAGE sip:desk1@ & <alert-ind  & true", "<alert-ind-rcvd ", "MESSAGE sip:engine1@ & <alert-ind  & false")
}

func TestCallByListWithRosterChangesUpgradeAndRejoin(t *testing.T) {
	s := newScene(t)
	desk, engine, medic, late := s.SignIn("desk1"), s.SignIn("engine1"), s.SignIn("medic1"), s.SignIn("medic2")
	calls := desk.Gather(engine, medic)
	call := calls[0]
	desk.Says(call, silence)
	engine.Hears(silence)
	s.must(call.Add(s.ctx, late.ID()))
	added := late.Joins()
	desk.Sees(call, late.ID(), client.Joined)
	s.must(call.Remove(s.ctx, late.ID()))
	late.Ends(added, client.EndRemoved)
	calls[2].Leave()
	desk.Sees(call, medic.ID(), client.Left)
	<-calls[2].Done()
	again, err := calls[2].Rejoin()
	s.must(err)
	s.must(again.Wait(s.ctx))
	s.awaits(`m:entry="rejoined"`)
	s.must(call.Rename(s.ctx, "Yard <fire>"))
	s.must(call.HoldOpen(s.ctx, true))
	s.must(calls[1].Upgrade(s.ctx))
	systest.Await[client.CallUpgraded](desk)
	call.End()
	engine.Ends(calls[1], client.EndByParticipant)
	s.shows("INVITE sip:mcptt@ & mime_multipart:sdp & <entry  & adhoc", "183 Session Progress & <mcptt-calling-group-id ", "INVITE sip:engine1@ & <mcptt-calling-user-id ",
		"200 OK\tINVITE & fmtp:MCPTT", "ACK sip:", "SUBSCRIBE sip:session- & conference", "NOTIFY sip: & <conference-info  & connected", ":rtp & \t111",
		"INVITE sip:session- & ;method=INVITE", "INVITE sip:session- & ;method=BYE", "BYE sip:medic2@", `NOTIFY sip: & m:entry="rejoined"`,
		"<m:call-name ", "<m:hold-open ",
		"INVITE sip:session- & mcpttp.15 & <adhoc-emergency-ind>", "INVITE sip:desk1@ & <adhoc-emergency-ind>", "BYE sip:session- & User requested release")
}

func TestCallByCriteria(t *testing.T) {
	s := newScene(t)
	desk, engine, medic := s.SignIn("desk1"), s.SignIn("engine1"), s.SignIn("medic1")
	call := desk.Place(client.CallRequest{Criteria: "medics", Kind: client.ImminentPeril, Priority: 7, Talk: true})
	first := medic.Joins()
	s.must(call.SetCriteria(s.ctx, "tag:fire"))
	engine.Joins()
	medic.Ends(first, client.EndUnmatched)
	desk.Ends(desk.Place(client.CallRequest{Criteria: "tag:none"}), client.EndRefused)
	s.shows("INVITE sip:mcptt@ & <call-participants-criterias> & medics & mc_implicit_request & <imminentperil-ind  & <user-requested-priority>",
		"200 OK\tINVITE & medics", "INVITE sip:session- & tag:fire", "BYE sip:medic1@", "403 Forbidden & 187 ")
}

func TestAcknowledgementDecliningAndCancelling(t *testing.T) {
	s := newScene(t, func(c *config.Config) { c.Adhoc.AckTimeout = 300 * time.Millisecond })
	desk, engine, medic := s.SignIn("desk1"), s.SignIn("engine1"), s.SignIn("medic1", systest.Manual)
	call := desk.Place(client.CallRequest{Invite: []client.ID{engine.ID()}, Required: []client.ID{medic.ID()}})
	systest.Await[client.CallIncoming](medic).Call.Decline()
	s.must(call.Wait(s.ctx))
	s.awaits("200 OK", " INFO\r\n")
	engine.Ends(engine.Place(client.CallRequest{Required: systest.IDs("desk1", "medic2")}), client.EndRefused)
	call = desk.Place(client.CallRequest{Invite: []client.ID{medic.ID()}})
	ringing := systest.Await[client.CallIncoming](medic).Call
	call.Leave()
	medic.Ends(ringing, client.EndMissed)
	s.awaits("SIP/2.0 487")
	s.shows(`m:required="true"`, "480  & 110 ", "200 OK\tINVITE & 111 ", "INFO sip: & g.3gpp.mcptt-info & <non-acknowledged-user ", "480  & 112 ", "CANCEL sip:", "SIP/2.0 487")
}

func TestPrearrangedCall(t *testing.T) {
	s := newScene(t, systest.WithGroups, systest.WithSecondDesk)
	desk, engine := s.SignIn("desk1", systest.Observing), s.SignIn("engine1")
	engine.Place(client.CallRequest{Session: client.Prearranged, Group: fire, Kind: client.Emergency})
	engine.Joins()
	s.must(desk.Joins().Downgrade(s.ctx))
	systest.Await[client.CallDowngraded](engine)
	s.shows("INVITE sip:mcptt@ & prearranged & <emergency-ind ", "INVITE sip:desk1@ & prearranged", "INVITE sip:engine1@ & <emergency-ind  & false")
}

func TestPrivateCall(t *testing.T) {
	s := newScene(t)
	desk, engine := s.SignIn("desk1", systest.Observing), s.SignIn("engine1", systest.Manual)
	s.must(engine.ActivateAlias(s.ctx, commander))
	call := desk.Place(client.CallRequest{Session: client.Private, Invite: []client.ID{commander}})
	systest.Await[client.CallIncoming](engine).Call.Answer()
	s.must(call.Wait(s.ctx))
	s.shows("INVITE sip:mcptt@ & private & <call-to-functional-alias-ind>", "SIP/2.0 300 & sip:engine1@", "<called-functional-alias-URI ", "180 Ringing", "200 OK\tINVITE")
}

func TestFloorControl(t *testing.T) {
	s := newScene(t)
	desk, engine, medic := s.SignIn("desk1"), s.SignIn("engine1"), s.SignIn("medic1")
	s.must(engine.ActivateAlias(s.ctx, commander))
	s.must(engine.UseAlias(commander))
	s.must(engine.ReportPosition(s.ctx, yard))
	calls := desk.Gather(engine, medic)
	calls[1].Press()
	engine.Floor(calls[1], client.FloorTalking)
	calls[2].Press()
	medic.Floor(calls[2], client.FloorQueued)
	calls[0].Press() // which pre-empts
	systest.Await[client.FloorRefused](engine)
	desk.Floor(calls[0], client.FloorTalking)
	calls[0].Release()
	medic.Floor(calls[2], client.FloorTalking)
	desk.Floor(calls[0], client.FloorReceiving)
	calls[2].Release()
	desk.Floor(calls[0], client.FloorIdle)

	broadcast := desk.Place(client.CallRequest{Invite: []client.ID{engine.ID()}, Kind: client.Broadcast, Talk: true})
	desk.Floor(broadcast, client.FloorTalking)
	engine.Joins().Press()
	systest.Await[client.FloorRefused](engine)
	s.shows(floorRequest, floorGranted, floorAck, floorTaken+"sip:engine1@mc.example\t"+string(commander), floorQueuePosition, floorRevoke, floorRelease, floorIdle,
		"<broadcast-ind>", floorDeny)
}

// tshark 4.0 has no name for Floor Revoke Request, and warns of its field 25. Nothing else may be wrong with it.
func TestCuttingATalkerOffWarnsOnlyOfTheUnknownField(t *testing.T) {
	s := newScene(t)
	desk, engine := s.SignIn("desk1"), s.SignIn("engine1")
	calls := desk.Gather(engine)
	calls[1].Press()
	engine.Floor(calls[1], client.FloorTalking)
	desk.Floor(calls[0], client.FloorReceiving)
	calls[0].RevokeTalker()
	systest.Await[client.FloorRefused](engine)
	s.wire.Excused = regexp.MustCompile("^Unknown field\t.*\tMCPT\t7\t")
	s.shows("MCPT\t7\t", floorRevoke)
}
