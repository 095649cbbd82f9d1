package e2e

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"muster/client"
	"muster/internal/mcptt"
	"muster/internal/server/config"
	. "muster/internal/systest"
)

func patientAck(c *config.Config) { c.Adhoc.AckTimeout = time.Minute }

func acknowledgement(u *User, state client.AckState, missing ...string) {
	Await(u, func(ev client.AcknowledgementChanged) bool {
		return ev.State == state && fmt.Sprint(ev.Missing) == fmt.Sprint(IDs(missing...))
	})
}

func TestSpeechWaitsForThoseWhoMustAcknowledge(t *testing.T) {
	s := Start(t, patientAck)
	desk, engine, medic := s.SignIn("desk1"), s.SignIn("engine1"), s.SignIn("medic1", Manual)
	call := desk.Place(client.CallRequest{Invite: IDs("engine1"), Required: IDs("medic1"), Talk: true})
	call.Send([]byte("evacuate"))
	desk.Sees(call, engine.ID(), client.Joined)
	waiting := call.State()
	equal(t, "the wait", fmt.Sprint(waiting.Phase, " ", waiting.Acknowledgement.State, waiting.Acknowledgement.Missing), "calling waiting[sip:medic1@mc.example]")
	equal(t, "the time left", time.Until(waiting.Acknowledgement.Deadline).Round(time.Minute), time.Minute)
	equal(t, "what was heard meanwhile", engine.HeardText(), "")

	Await[client.CallIncoming](medic).Call.Answer()
	acknowledgement(desk, client.AckComplete)
	engine.Hears("evacuate")
	medic.Hears("evacuate")
}

func TestCallProceedsWithoutTheMissingWhoCanBeCalledAgain(t *testing.T) {
	s := Start(t, quickAck)
	desk, medic := s.SignIn("desk1"), s.SignIn("medic1", Manual)
	s.SignIn("engine1")
	call := desk.Place(client.CallRequest{Invite: IDs("engine1"), Required: IDs("medic1", "medic2")})
	acknowledgement(desk, client.AckProceeded, "medic1", "medic2")
	desk.Joins()

	unheard := Await[client.CallIncoming](medic).Call
	must(t, call.Add(Context(t), call.State().Acknowledgement.Missing...))
	medic.Ends(unheard, client.EndMissed)
	Await[client.CallIncoming](medic).Call.Answer()
	acknowledgement(desk, client.AckProceeded, "medic2")
	s.SignIn("medic2") // late entry
	acknowledgement(desk, client.AckComplete)
}

func TestCallerIsToldAtTheTimeoutThoughNobodyHasAnswered(t *testing.T) {
	s := Start(t, quickAck)
	desk, medic := s.SignIn("desk1"), s.SignIn("medic1", Manual)
	call := desk.Place(client.CallRequest{Required: IDs("medic1")})
	acknowledgement(desk, client.AckProceeded, "medic1")
	Await[client.CallIncoming](medic).Call.Answer()
	acknowledgement(desk, client.AckComplete)
	desk.Says(call, "there you are")
	medic.Hears("there you are")
}

func TestCallIsAbandonedWhereTheCallersProfileSaysSo(t *testing.T) {
	s := Start(t, func(c *config.Config) { c.Adhoc.AckTimeout = time.Second })
	engine, desk, medic := s.SignIn("engine1"), s.SignIn("desk1"), s.SignIn("medic1", Manual)
	call := engine.Place(client.CallRequest{Required: IDs("desk1", "medic1")})
	refused(t, engine, call, 480, 112)
	acknowledgement(engine, client.AckAbandoned, "medic1")
	desk.Ends(desk.Joins(), client.EndAbandoned)
	medic.Ends(Await[client.CallIncoming](medic).Call, client.EndMissed)
}

func TestRequiredAliasMeansItsHolder(t *testing.T) {
	s := Start(t, quickAck)
	desk := s.SignIn("desk1")
	holding(t, s, "engine1", Manual)
	s.SignIn("medic1")
	desk.Place(client.CallRequest{Invite: IDs("medic1"), Required: []client.ID{commander}})
	acknowledgement(desk, client.AckProceeded, "engine1")
}

const requiring = `<resource-lists xmlns="urn:ietf:params:xml:ns:resource-lists" xmlns:x="urn:muster:ext:1"><list>
	<entry uri="sip:engine1@mc.example"/><entry uri="sip:medic1@mc.example" x:required="true"/></list></resource-lists>`

func TestCallerIsToldInINFOWhoHasNotAcknowledged(t *testing.T) {
	s := Start(t, quickAck)
	desk, medic := newPeer(t, s, "desk1", "tcp").signIn(), s.SignIn("medic1", Manual)
	s.SignIn("engine1")
	desk.expect(desk.invite(infoType, info(adhoc), listType, requiring), 200, 111)
	told := desk.receives("INFO")
	contains(t, "the INFO", told.header.Get("Info-Package")+told.body, "g.3gpp.mcptt-info", `<non-acknowledged-user type="Normal"><mcpttURI>sip:medic1@mc.example<`)
	Await[client.CallIncoming](medic).Call.Answer()
	for strings.Contains(told.body, "non-acknowledged-user") {
		desk.reply(told, "200 OK", "", "")
		told = desk.receives("INFO")
	}
}

func TestWhoMustAcknowledgeIsHiddenWithoutTheRight(t *testing.T) {
	s := Start(t, quickAck, without("desk1", mcptt.RightSeeNonAcknowledged))
	desk, engine := newPeer(t, s, "desk1", "tcp").signIn(), newPeer(t, s, "engine1", "tcp").signIn()
	callID := desk.send("INVITE", service, featureTags+multipartType, multipart("application/sdp", desk.sdp(""), infoType, info(adhoc), listType, requiring))
	invitation := engine.accepts()
	ok := desk.expect(desk.final(callID, "INVITE"), 200, 111)
	desk.within(ok, "ACK", 1, "", "")
	desk.expect(desk.ask("SUBSCRIBE", ok.contact(), "Event: conference\n", ""), 200, 0)
	roster := desk.receives("NOTIFY")
	if seen := invitation.body + roster.body + fmt.Sprint(desk.unread); strings.Contains(seen, "required=") || strings.Contains(seen, "non-acknowledged") {
		t.Errorf("it shows in:\n%s", seen)
	}
}
