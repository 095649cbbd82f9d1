package e2e

import (
	"bufio"
	"net/netip"
	"strings"
	"sync"
	"testing"

	"muster/client"
	"muster/internal/mcptt"
	"muster/internal/server"
	. "muster/internal/systest"
)

// signInWithPassword is signIn where the server asks for one.
func (p *peer) signInWithPassword() *peer {
	p.t.Helper()
	challenge := p.expect(p.ask("REGISTER", "sip:mc.example", "", ""), 401, 0).header.Get("Www-Authenticate")
	p.expect(p.ask("REGISTER", "sip:mc.example", authorization(challenge, "SHA-256", p.name, PasswordOf(p.name), "REGISTER", 1), ""), 200, 0)
	return p
}

// The outsider is a signed-in user on the same host, who has overheard the server's 200 to the caller.
func TestAnOutsiderCannotTouchARunningCall(t *testing.T) {
	var mu sync.Mutex
	var overheard message
	s := StartWith(t, server.Options{Tap: func(channel mcptt.Channel, _, _ netip.AddrPort, data []byte) {
		if text := string(data); channel == mcptt.SIPOverTCP && strings.HasPrefix(text, "SIP/2.0 200") && strings.Contains(text, "isfocus") && strings.Contains(text, "m=audio") {
			mu.Lock()
			defer mu.Unlock()
			overheard, _ = readMessage(bufio.NewReader(strings.NewReader(text)))
		}
	}}, WithPasswords(t))
	desk, engine, outsider := s.SignIn("desk1"), s.SignIn("engine1"), newPeer(t, s, "medic1", "tcp").signInWithPassword()
	calls := desk.Gather(engine)
	calls[0].Press()
	desk.Floor(calls[0], client.FloorTalking)
	mu.Lock()
	ok := overheard
	mu.Unlock()
	call := func(headers, params string) message {
		return outsider.ask("INVITE", service, headers+featureTags+multipartType, multipart("application/sdp", outsider.sdp(""), infoType, info(adhoc+params), listType, list("engine1")))
	}

	outsider.expect(call("P-Asserted-Identity: <sip:desk1@mc.example>\n", ""), 403, 100)
	outsider.expect(call("P-Preferred-Identity: \"Desk\" <sip:desk1@mc.example>\n", ""), 403, 100)
	outsider.expect(call("", uri("mcptt-calling-user-id", desk.ID())), 403, 100)
	outsider.id = desk.ID()
	challenge := outsider.expect(call("", ""), 401, 0).header.Get("Www-Authenticate")
	outsider.expect(call(authorization(challenge, "SHA-256", "medic1", PasswordOf("medic1"), "INVITE", 1), ""), 403, 101)
	outsider.id = ID("medic1")

	for i, method := range []string{"BYE", "INVITE", "UPDATE", "INFO"} {
		outsider.within(ok, method, 100+i, "", "")
		outsider.expect(outsider.final(ok.header.Get("Call-ID"), method), 401, 0)
	}
	outsider.within(ok, "BYE", 200, authorization(challenge, "SHA-256", "medic1", PasswordOf("medic1"), "BYE", 2), "")
	outsider.expect(outsider.final(ok.header.Get("Call-ID"), "BYE"), 403, 101)
	ok.header.Set("From", strings.Replace(ok.header.Get("From"), "desk1", "medic1", 1))
	outsider.within(ok, "BYE", 201, "", "")
	outsider.expect(outsider.final(ok.header.Get("Call-ID"), "BYE"), 481, 0)
	outsider.expect(outsider.ask("INVITE", ok.contact(), featureTags+"Content-Type: application/sdp\n", outsider.sdp("")), 403, 188)
	outsider.expect(outsider.ask("SUBSCRIBE", ok.contact(), "Event: conference\n", ""), 403, 138)

	outsider.sendSpeech(ok, "806f0001 00000000 00000007 6c6965")
	outsider.sendFloor(ok, "84cc0002 00000007 4d435054")          // Floor Release
	outsider.sendFloor(ok, "80cc0003 00000007 4d435054 0002ff00") // Floor Request, at the highest priority
	Eventually(t, "the packets are counted as stray", func() bool { return s.Stats().Stray == 3 })

	calls[0].Send([]byte("undisturbed"))
	engine.Hears("undisturbed")
	equal(t, "the desk's floor", calls[0].State().Floor.State, client.FloorTalking)
	equal(t, "the participants", len(calls[0].State().Participants), 2)
}
