package e2e

import (
	"bytes"
	"encoding/hex"
	"fmt"
	"strconv"
	"strings"
	"testing"

	"muster/client"
	. "muster/internal/systest"
)

func TestHandWrittenCallerAndInvitee(t *testing.T) {
	for _, network := range []string{"tcp", "udp"} {
		t.Run(network, func(t *testing.T) {
			s := Start(t)
			desk, engine := newPeer(t, s, "desk1", network).signIn(), newPeer(t, s, "engine1", network).signIn()
			callID := desk.send("INVITE", service, featureTags+"Supported: timer\nSession-Expires: 1800\n"+multipartType, multipart(
				listType, list("engine1", "medic2"), infoType, info(adhoc), "application/sdp", desk.sdp("mc_queueing;mc_priority=250;mc_implicit_request")))

			requestReturn := desk.await(func(m message) bool { return m.status() == 183 })
			group := requestReturn.find(`<mcptt-calling-group-id type="Normal"><mcpttURI>(.*?)<`)
			contains(t, "the request return", requestReturn.body, "sip:adhoc-", "<preconfigured-group-id>sip:adhoc-template@mc.example<")

			invitation := engine.accepts()
			contains(t, "the invitation", invitation.body, group, "<session-type>adhoc<", "sip:adhoc-template@mc.example", "mc_priority=100",
				`<mcptt-request-uri type="Normal"><mcpttURI>sip:engine1@mc.example<`, `<mcptt-calling-user-id type="Normal"><mcpttURI>sip:desk1@mc.example<`)
			contains(t, "the invitation's headers", fmt.Sprint(invitation.header), ";isfocus", "Answer-Mode:[Auto]", "P-Asserted-Identity:[<sip:mcptt@mc.example>]")
			if strings.Contains(invitation.body, "resource-lists") || strings.Contains(invitation.body, "medic2") {
				t.Errorf("the invitation shows the participant list:\n%s", invitation.body)
			}

			ok := desk.expect(desk.final(callID, "INVITE"), 200, 0)
			desk.within(ok, "ACK", 1, "", "")
			contains(t, "the answer", ok.body, group, "RTP/AVP 111\r\n", "mc_queueing;mc_priority=200;mc_implicit_request;mc_ssrc=")
			equal(t, "Session-Expires", ok.header.Get("Session-Expires"), "1800;refresher=uac")
			equal(t, "the 200's To", ok.header.Get("To"), requestReturn.header.Get("To"))

			ssrc, _ := strconv.ParseUint(ok.find(`mc_ssrc=(\d+)`), 10, 32)
			contains(t, "Floor Granted", hex.EncodeToString(desk.floorMessage(floorGranted)), fmt.Sprintf("0e06%08x", ssrc), "0102001e")
			if !bytes.Contains(engine.floorMessage(floorTaken), []byte("\x04\x14sip:desk1@mc.example")) {
				t.Error("Floor Taken does not name the talker")
			}
			speech := fmt.Sprintf("80ef0001000003c0%08xf8fffe", ssrc)
			desk.sendSpeech(ok, speech)
			equal(t, "the relayed packet", hex.EncodeToString(engine.read(engine.speech)), speech)
			desk.sendFloor(ok, "84cc0002 11111111 4d435054")
			engine.floorMessage(floorIdle)

			desk.within(ok, "UPDATE", 2, "Supported: timer\nSession-Expires: 900;refresher=uac\n", "")
			equal(t, "the refreshed session", desk.expect(desk.final(callID, "UPDATE"), 200, 0).header.Get("Session-Expires"), "900;refresher=uac")

			desk.within(ok, "INVITE", 3, "Content-Type: application/sdp\n", desk.sdp("mc_queueing"))
			refreshed := desk.await(func(m message) bool { return m.status() >= 200 && m.header.Get("CSeq") == "3 INVITE" })
			equal(t, "the refreshed port", desk.expect(refreshed, 200, 0).find(`m=audio (\d+)`), ok.find(`m=audio (\d+)`))
			desk.within(ok, "ACK", 3, "", "")

			desk.within(ok, "BYE", 4, "Reason: SIP;cause=200;text=\"User requested release\"\n", "")
			desk.expect(desk.final(callID, "BYE"), 200, 0)
			bye := engine.receives("BYE")
			contains(t, "the invitee's BYE", bye.header.Get("Reason"), "User requested release")
			engine.reply(bye, "200 OK", "", "")
			desk.expect(desk.ask("SUBSCRIBE", ok.contact(), "Event: conference\n", ""), 404, 137)
		})
	}
}

func TestBadRequestsAreRefusedWithoutDisturbingACall(t *testing.T) {
	s := Start(t)
	desk, medic := s.SignIn("desk1"), s.SignIn("medic1")
	calls := desk.Gather(medic)
	p := newPeer(t, s, "engine1", "tcp").signIn()
	sdp, good := p.sdp("mc_queueing"), featureTags+multipartType
	body := func(sdp, infoBody, listBody string) string {
		return multipart("application/sdp", sdp, infoType, infoBody, listType, listBody)
	}
	tests := map[string]struct {
		method, target, headers, body string
		status, warning               int
	}{
		"cut-off XML":      {"INVITE", service, good, body(sdp, "<mcpttinfo><mcptt-Params>", list("medic1")), 400, 0},
		"a DTD":            {"INVITE", service, good, body(sdp, `<!DOCTYPE a [<!ENTITY b "c">]>`+info(adhoc), list("medic1")), 400, 0},
		"deep XML":         {"INVITE", service, good, body(sdp, info(strings.Repeat("<a>", 40)+strings.Repeat("</a>", 40)), list("medic1")), 400, 0},
		"a bad entry":      {"INVITE", service, good, body(sdp, info(adhoc), list("two words")), 400, 0},
		"no boundary":      {"INVITE", service, good, "just words", 400, 0},
		"bad SDP":          {"INVITE", service, good, body("hello", info(adhoc), list("medic1")), 400, 0},
		"no SDP":           {"INVITE", service, good, multipart(infoType, info(adhoc), listType, list("medic1")), 488, 0},
		"no speech codec":  {"INVITE", service, good, body(strings.NewReplacer("opus", "G729", "AMR-WB", "PCMU").Replace(sdp), info(adhoc), list("medic1")), 488, 0},
		"no feature tags":  {"INVITE", service, multipartType, body(sdp, info(adhoc), list("medic1")), 403, 0},
		"an empty list":    {"INVITE", service, good, body(sdp, info(adhoc), list()), 403, 187},
		"another PSI":      {"INVITE", "sip:other@mc.example", good, body(sdp, info(adhoc), list("medic1")), 404, 142},
		"two kinds":        {"INVITE", service, good, body(sdp, info(adhoc+"<broadcast-ind>true</broadcast-ind><anyExt><adhoc-emergency-ind>true</adhoc-emergency-ind></anyExt>"), list("medic1")), 403, 150},
		"bad settings":     {"PUBLISH", service, "Event: poc-settings\nContent-Type: application/poc-settings+xml\n", "<poc-settings/>", 400, 0},
		"a stale tag":      {"PUBLISH", service, "Event: poc-settings\nSIP-If-Match: old\n", "", 412, 0},
		"an unknown event": {"SUBSCRIBE", service, "Event: dialog\n", "", 489, 0},
		"another method":   {"REFER", service, "", "", 405, 0},
	}
	for name, test := range tests {
		res := p.ask(test.method, test.target, test.headers, test.body)
		if res.status() != test.status || (test.warning != 0 && !strings.Contains(res.header.Get("Warning"), fmt.Sprintf(`"%d `, test.warning))) {
			t.Errorf("%s: got %s with warning %s, want %d with %d", name, res.start, res.header.Get("Warning"), test.status, test.warning)
		}
	}
	desk.Says(calls[0], "undisturbed")
	medic.Hears("undisturbed")
	equal(t, "the invitee's calls", len(medic.Calls()), 1)
}

func TestOnlyConfiguredAndRegisteredUsersAreServed(t *testing.T) {
	s := Start(t)
	stranger := newPeer(t, s, "stranger", "tcp")
	stranger.expect(stranger.ask("REGISTER", "sip:mc.example", "", ""), 403, 101)
	engine := newPeer(t, s, "engine1", "tcp")
	engine.expect(engine.invite(infoType, info(adhoc), listType, list("desk1")), 404, 141)

	engine.register() // and publishes no answer mode
	desk := s.SignIn("desk1")
	refused(t, desk, desk.Place(invite("engine1")), 480, 146)
}

func TestMalformedAndStrayPacketsAreDroppedAndCounted(t *testing.T) {
	s := Start(t)
	desk, medic := s.SignIn("desk1"), s.SignIn("medic1")
	engine := newPeer(t, s, "engine1", "tcp").signIn()
	call := desk.Place(invite("engine1", "medic1"))
	invitation := engine.accepts()
	medic.Joins()
	engine.floorMessage(floorIdle)

	engine.sendSpeech(invitation, "ff")
	engine.sendSpeech(invitation, "8000 0001 00000001 00000002 ff") // another payload type
	engine.sendFloor(invitation, "80cc0009 11111111 4d435054")      // longer than it is
	engine.sendTo(engine.floor, strconv.Itoa(int(s.Addr().Port())), "deadbeef00")
	Eventually(t, "four packets are counted as malformed", func() bool { return s.Stats().Malformed == 4 })

	outsider := newPeer(t, s, "medic2", "tcp")
	outsider.sendFloor(invitation, "80cc0002 11111111 4d435054")
	outsider.sendSpeech(invitation, "806f 0001 00000001 00000002 6e6f")
	engine.sendSpeech(invitation, "806f 0001 00000001 00000002 6e6f") // without the floor
	engine.floorMessage(floorRevoke)
	Eventually(t, "three packets are counted as stray", func() bool { return s.Stats().Stray == 3 })

	desk.Says(call, "undisturbed")
	medic.Hears("undisturbed")
}

func TestInviteeWithAnUnusableAnswerIsReleasedAndShownAsFailed(t *testing.T) {
	s := Start(t)
	desk, medic := s.SignIn("desk1"), s.SignIn("medic1")
	engine := newPeer(t, s, "engine1", "tcp").signIn()
	call := desk.Place(invite("engine1", "medic1"))
	engine.reply(engine.receives("INVITE"), "200 OK", "Content-Type: application/sdp\n", "v=0\n")
	engine.reply(engine.receives("BYE"), "200 OK", "", "")
	desk.Sees(call, ID("engine1"), client.Failed)
	desk.Sees(call, medic.ID(), client.Joined)
}

func TestRosterNeedsMembershipAndTheRight(t *testing.T) {
	s := Start(t)
	medic := s.SignIn("medic1")
	engine, desk := newPeer(t, s, "engine1", "tcp").signIn(), newPeer(t, s, "desk1", "tcp").signIn()
	call := medic.Place(invite("engine1"))
	session := engine.accepts().contact()
	medic.Sees(call, ID("engine1"), client.Joined) // the caller needs no right
	engine.expect(engine.ask("SUBSCRIBE", session, "Event: conference\n", ""), 403, 138)
	desk.expect(desk.ask("SUBSCRIBE", session, "Event: conference\n", ""), 403, 138)

	medic.Place(invite("desk1"))
	session = desk.accepts().contact()
	desk.expect(desk.ask("SUBSCRIBE", session, "Event: conference\nExpires: 0\n", ""), 200, 0)
	notify := desk.receives("NOTIFY")
	contains(t, "a fetched roster", notify.header.Get("Subscription-State")+notify.body, "terminated", `state="full"`, `<user entity="sip:medic1@mc.example"`, "<status>connected<")
	desk.reply(notify, "200 OK", "", "")
}

func TestAnswerThatCrossesTheCancelGetsABye(t *testing.T) {
	s := Start(t)
	desk, engine := s.SignIn("desk1"), newPeer(t, s, "engine1", "tcp").signIn()
	call := desk.Place(invite("engine1"))
	invitation := engine.receives("INVITE")
	engine.reply(invitation, "180 Ringing", "", "")
	desk.Sees(call, ID("engine1"), client.Ringing)
	call.Leave()
	cancel := engine.receives("CANCEL")
	engine.reply(invitation, "200 OK", "Content-Type: application/sdp\n", engine.sdp(""))
	engine.reply(cancel, "200 OK", "", "")
	engine.receives("ACK")
	engine.reply(engine.receives("BYE"), "200 OK", "", "")
	equal(t, "the server's calls", s.Stats().Calls, 0)
}
