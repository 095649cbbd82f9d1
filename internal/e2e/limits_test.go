package e2e

import (
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"muster/client"
	"muster/internal/server/config"
	. "muster/internal/systest"
)

// busy checks a refusal for load.
func (p *peer) busy(res message, limit string) {
	p.t.Helper()
	contains(p.t, "the warning", p.expect(res, 503, 0).header.Get("Warning"), limit)
	if wait, _ := strconv.Atoi(res.header.Get("Retry-After")); wait < 1 {
		p.t.Errorf("Retry-After is %q", res.header.Get("Retry-After"))
	}
}

func (p *peer) isHungUpOn() {
	p.t.Helper()
	_ = p.conn.SetReadDeadline(time.Now().Add(Patience))
	if _, err := io.Copy(io.Discard, p.reader); errors.Is(err, os.ErrDeadlineExceeded) {
		p.t.Fatalf("the connection of %s stays open", p.name)
	}
}

// flood asks until the user's allowance is gone, and returns the refusal.
func (p *peer) flood() (res message) {
	p.t.Helper()
	Eventually(p.t, "a request is refused for load", func() bool {
		res = p.ask("MESSAGE", service, "", "")
		return res.status() == 503
	})
	return res
}

func slowRate(c *config.Config) { c.Limits.RequestRate, c.Limits.RequestBurst = 1, 10 }

func emergency(names ...string) client.CallRequest {
	return client.CallRequest{Invite: IDs(names...), Kind: client.Emergency}
}

func TestIdleStrangersMakeWayForUsers(t *testing.T) {
	s := Start(t, func(c *config.Config) { c.Limits.Unidentified, c.Limits.SignInTimeout = 2, time.Hour })
	engine := newPeer(t, s, "engine1", "tcp").signIn()
	var strangers []*peer
	for i := range 10 {
		strangers = append(strangers, newPeer(t, s, fmt.Sprint("stranger", i), "tcp"))
	}
	newPeer(t, s, "medic1", "tcp").signIn()
	for _, stranger := range strangers[:9] {
		stranger.isHungUpOn()
	}
	engine.register()
}

func TestOnlyStrangersTimeOut(t *testing.T) {
	s := Start(t, func(c *config.Config) { c.Limits.SignInTimeout = 2 * time.Second })
	engine := newPeer(t, s, "engine1", "tcp").signIn()
	stranger := newPeer(t, s, "nobody", "tcp")
	stranger.expect(stranger.ask("OPTIONS", service, "", ""), 200, 0)
	stranger.expect(stranger.ask("REGISTER", "sip:mc.example", "", ""), 403, 101)
	stranger.isHungUpOn()
	engine.register()
}

func TestFullServerRefusesASignInAndTheClientWaitsAsTold(t *testing.T) {
	s := Start(t, func(c *config.Config) { c.Limits.Connections, c.Limits.Unidentified = 5, 4 })
	engine, medic := newPeer(t, s, "engine1", "tcp").signIn(), newPeer(t, s, "medic1", "tcp")
	medic.busy(medic.ask("REGISTER", "sip:mc.example", "", ""), "limit of 5 connections (limits.connections)")
	engine.register()

	began := time.Now()
	desk, err := client.New(client.Config{Server: s.Addr().String(), ID: ID("desk1")})
	must(t, err)
	defer desk.Close()
	var refusal *client.RefusedError
	for ev := range desk.Events(Context(t)) {
		if lost, ok := ev.(client.Disconnected); ok && errors.As(lost.Err, &refusal) {
			break
		}
	}
	if refusal == nil {
		t.Fatal("the client was not refused")
	}
	contains(t, "the sentence", refusal.Sentence(), "The server is busy", "5 connections", "try again in")
	must(t, engine.conn.Close())
	must(t, desk.WaitRegistered(Context(t)))
	if waited := time.Since(began); waited < refusal.RetryAfter || refusal.RetryAfter < 2*time.Second {
		t.Errorf("it came back after %v, and was asked to wait %v", waited, refusal.RetryAfter)
	}
}

func TestPastTheRateOnlyEmergenciesAndUpkeepAreServed(t *testing.T) {
	s := Start(t, slowRate, func(c *config.Config) { c.Limits.EmergencyReserve = 20 })
	desk, engine := s.SignIn("desk1"), newPeer(t, s, "engine1", "tcp").signIn()
	call := engine.invite(infoType, info(adhoc), listType, list("desk1"))
	engine.expect(call, 200, 0)
	desk.Joins()
	engine.busy(engine.flood(), "limit of 1 requests a second (limits.request_rate)")
	must(t, desk.ReportPosition(Context(t), yard))

	// Each is sent several times, since the allowance gains a request every second.
	const declared = "<adhoc-emergency-ind><mcpttBoolean>true</mcpttBoolean></adhoc-emergency-ind>"
	const alert = "<adhoc-alert-ind><mcpttBoolean>true</mcpttBoolean></adhoc-alert-ind>"
	for i := range 3 {
		engine.register()
		engine.expect(engine.ask("MESSAGE", service, "Content-Type: "+infoType+"\n", info(alert)), 200, 0)
		urgent := engine.expect(engine.invite(infoType, info(adhoc+declared), listType, list("desk1")), 200, 0)
		engine.within(call, "INVITE", 2+i, multipartType, multipart("application/sdp", engine.sdp(""), infoType, info(adhoc+declared)))
		engine.expect(engine.final(call.header.Get("Call-ID"), "INVITE"), 200, 0)
		engine.within(call, "ACK", 2+i, "", "")
		engine.within(urgent, "BYE", 2, "", "")
		engine.expect(engine.final(urgent.header.Get("Call-ID"), "BYE"), 200, 0)
	}
	Await[client.AlertRaised](desk)

	for name, p := range map[string]*peer{"past the reserve": engine, "without the right": newPeer(t, s, "observer", "tcp").signIn()} {
		sent := 0
		Eventually(t, "an alert is refused "+name, func() bool {
			sent++
			return p.ask("MESSAGE", service, "Content-Type: "+infoType+"\n", info(alert)).status() == 503
		})
		if p != engine && sent >= 28 {
			t.Errorf("a user without the right had %d requests, and so the reserve", sent)
		}
	}
}

func TestClientRepeatsAnAlertAndASubscriptionThatWereRefusedForLoad(t *testing.T) {
	s := Start(t, slowRate, func(c *config.Config) { c.Limits.EmergencyReserve = 1 })
	desk, engine := s.SignIn("desk1"), s.SignIn("engine1")
	other := newPeer(t, s, "engine1", "tcp").signIn()
	other.flood()
	call := engine.Place(emergency("desk1")) // which takes the reserve
	must(t, call.Wait(Context(t)))
	engine.RaiseAlert("")
	Await[client.AlertRaised](desk)
	engine.Sees(call, desk.ID(), client.Joined)
}

func TestCallsAndSubscriptionsOfOneUser(t *testing.T) {
	s := Start(t, func(c *config.Config) { c.Limits.CallsPerUser, c.Limits.SubscriptionsPerUser = 1, 1 })
	desk, medic, engine := s.SignIn("desk1"), s.SignIn("medic1"), newPeer(t, s, "engine1", "tcp").signIn()
	place := func() message { return engine.invite(infoType, info(adhoc), listType, list("medic1")) }
	engine.expect(engine.invite(infoType, info(adhoc), listType, list("nobody")), 403, 187) // and is not counted
	call := engine.expect(place(), 200, 0)
	contains(t, "the warning", engine.expect(place(), 486, 103).header.Get("Warning"), "limits.calls_per_user")

	subscribe := func() message { return engine.ask("SUBSCRIBE", call.contact(), "Event: conference\n", "") }
	engine.expect(subscribe(), 200, 0)
	contains(t, "the warning", engine.expect(subscribe(), 403, 0).header.Get("Warning"), "limit of 1 subscriptions")
	engine.reply(engine.receives("NOTIFY"), "481 Gone", "", "")
	Eventually(t, "the subscription is given back", func() bool { return subscribe().status() == 200 })
	engine.within(call, "BYE", 2, "", "")
	engine.final(call.header.Get("Call-ID"), "BYE")
	engine.expect(place(), 200, 0)

	must(t, desk.Place(invite("medic1")).Wait(Context(t)))
	equal(t, "the sentence", refused(t, desk, desk.Place(invite("medic1")), 486, 103),
		"You are in as many calls as the server allows: the limit for one user is 1 calls (limits.calls_per_user)")
	must(t, desk.Place(emergency("medic1")).Wait(Context(t)))
	must(t, medic.Place(invite("desk1")).Wait(Context(t))) // calls from others do not count
}

func TestOnlySoManyFollowARosterButDesksAlwaysDo(t *testing.T) {
	s := Start(t, WithSecondDesk, func(c *config.Config) {
		field := c.Users[1].Profile
		c.Limits.RostersPerCall, field.Rights = 2, append(field.Rights, client.RightSeeParticipants)
	})
	caller, first, second, desk := s.SignIn("desk1"), s.SignIn("engine1", Observing), s.SignIn("engine2", Observing), s.SignIn("desk2", Observing)
	calls := caller.Gather(first)
	first.Sees(calls[1], caller.ID(), client.Joined)

	must(t, calls[0].Add(Context(t), second.ID(), desk.ID()))
	heard := second.Joins()
	contains(t, "the refusal", Await[client.RosterUnavailable](second).Err.Error(), "limit of 2 rosters (limits.rosters_per_call)")
	desk.Sees(desk.Joins(), second.ID(), client.Joined)
	caller.Says(calls[0], "all units")
	second.Hears("all units")
	equal(t, "whom the one without a roster is shown", len(heard.State().Participants), 0)
}

func TestCancelledCallIsGivenBack(t *testing.T) {
	s := Start(t, func(c *config.Config) { c.Limits.CallsPerUser = 1 })
	desk, medic := s.SignIn("desk1"), s.SignIn("medic1", Manual)
	s.SignIn("engine1")
	call := desk.Place(invite("medic1"))
	Eventually(t, "it rings", func() bool { return len(medic.Calls()) == 1 })
	call.Leave()
	Eventually(t, "the call is gone", func() bool { return s.Stats().Calls == 0 })
	must(t, desk.Place(invite("engine1")).Wait(Context(t)))
}

func TestFullServerAdmitsEmergenciesUpToTheReserve(t *testing.T) {
	s := Start(t, func(c *config.Config) { c.Limits.Calls, c.Limits.EmergencyReserve = 1, 2 })
	desk, engine, medic, other := s.SignIn("desk1"), s.SignIn("engine1"), s.SignIn("medic1"), s.SignIn("medic2")
	routine := desk.Gather(engine)
	contains(t, "the sentence", refused(t, medic, medic.Place(invite("desk1")), 503, 0),
		"The server is busy: it has reached its limit of 1 calls (limits.calls); try again in ")
	must(t, medic.Place(emergency("desk1")).Wait(Context(t)))
	contains(t, "the sentence", refused(t, medic, medic.Place(emergency("desk1")), 503, 0), "half of its reserve")
	must(t, other.Place(emergency("desk1")).Wait(Context(t)))
	contains(t, "the sentence", refused(t, engine, engine.Place(emergency("desk1")), 503, 0), "reserve of 2 emergency calls is in use")
	must(t, routine[1].Upgrade(Context(t)))
	engine.RaiseAlert("")
	Await[client.AlertRaised](desk)

	must(t, s.Reload(Config(t)))
	must(t, desk.Place(invite("medic1")).Wait(Context(t)))
}

func TestConsoleHas128CallsUnderTheDefaults(t *testing.T) {
	s := Start(t, func(c *config.Config) { c.Adhoc.HangTime = time.Hour })
	desk, engine := s.SignIn("desk1", Observing), s.SignIn("engine1")
	for range 128 {
		desk.Sees(desk.Place(invite("engine1")), engine.ID(), client.Joined)
	}
	if _, err := desk.Call(invite("engine1")); !errors.Is(err, client.ErrTooManyCalls) || !strings.Contains(err.Error(), "128") {
		t.Errorf("the next call gave %v", err)
	}
	must(t, desk.Place(emergency("engine1")).Wait(Context(t)))
}

func TestLargeMessageIsRefusedByItsHeadersAndTheConnectionGoesOn(t *testing.T) {
	engine := newPeer(t, Start(t), "engine1", "tcp").signIn()
	head := func(id string) string {
		return strings.ReplaceAll("MESSAGE "+service+" SIP/2.0\n"+engine.via()+"From: <"+string(engine.id)+">;tag=1\nTo: <"+service+">\nCall-ID: "+id+"\nCSeq: 1 MESSAGE\n", "\n", "\r\n")
	}
	send := func(text string) {
		_, err := io.WriteString(engine.conn, text)
		must(t, err)
	}
	for _, name := range []string{"Content-Length: ", "l:"} {
		send(head("large") + name + "1048576\r\n\r\n")
		contains(t, "the warning", engine.expect(engine.final("large", "MESSAGE"), 513, 0).header.Get("Warning"), "limit of 1 MiB")
		send(strings.Repeat("x", 1<<20))
		engine.register()
	}
	largest := head("largest") + "Content-Length: 0000000\r\n\r\n"
	send(strings.Replace(largest, "0000000", fmt.Sprint(1<<20-len(largest)), 1) + strings.Repeat("x", 1<<20-len(largest)))
	if status := engine.final("largest", "MESSAGE").status(); status == 513 {
		t.Error("a message of exactly 1 MiB is too large")
	}
	endless := head("endless") + "Subject: "
	send(endless + strings.Repeat("x", 1<<20+1-len(endless)))
	engine.expect(engine.final("endless", "MESSAGE"), 513, 0)
	engine.isHungUpOn()
}

func TestRefusalOfABodyNamesItsLimit(t *testing.T) {
	desk := newPeer(t, Start(t), "desk1", "tcp").signIn()
	criteria := func(text string) string {
		return info(adhoc + "<anyExt><call-participants-criterias>" + text + "</call-participants-criterias></anyExt>")
	}
	var corners []string
	for i := range 1001 {
		p := yard.Move(float64(i)*360/1001, 5000)
		corners = append(corners, fmt.Sprintf("%f;%f", p.Lat, p.Lon))
	}
	for want, parts := range map[string][]string{
		"deeper than 32":     {infoType, info(strings.Repeat("<a>", 31) + strings.Repeat("</a>", 31))},
		"DTD is not allowed": {infoType, `<!DOCTYPE mcpttinfo [<!ENTITY a "b">]>` + info(adhoc)},
		"64 KiB":             {infoType, criteria("tag:" + strings.Repeat("x", 64<<10))},
		"limit of 1,000":     {infoType, criteria("polygon:" + strings.Join(corners, ";"))},
		"10001 were named":   {infoType, info(adhoc), listType, list(slices.Repeat([]string{"a"}, 10_001)...)},
		"the limit is 5":     {infoType, info(adhoc), listType, list("a", "b", "c", "d", "e", "f")},
	} {
		contains(t, "the warning", desk.invite(parts...).header.Get("Warning"), want)
	}
}
