package e2e

import (
	"fmt"
	"net"
	"net/netip"
	"slices"
	"strings"
	"testing"

	"github.com/icholy/digest"

	"muster/client"
	"muster/internal/server/config"
	. "muster/internal/systest"
)

const (
	engineSIPID   = "sip:4711@ims.example"
	assertsEngine = "P-Asserted-Identity: <tel:+15550100>, \"Engine, <1>\" <" + engineSIPID + ">\n"
	publishing    = "Event: poc-settings\nContent-Type: application/poc-settings+xml\n"
	automatic     = `<poc-settings xmlns="urn:oma:params:xml:ns:poc:poc-settings"><entity id="urn:uuid:1"><am-settings><answer-mode>automatic</answer-mode></am-settings></entity></poc-settings>`
	// forwarded is the Via of a client whose request a proxy passes on.
	forwarded = "Via: SIP/2.0/TCP 192.168.0.2:5000;branch=z9hG4bKclient;received=127.0.0.1\n"
)

// trusting gives engine1 a SIP identity of its own, and trusts one host. The tests' peers are on 127.0.0.1.
func trusting(host string) func(*config.Config) {
	return func(c *config.Config) {
		c.Core.Trusted = []netip.Prefix{netip.MustParsePrefix(host + "/32")}
		for _, u := range c.Users {
			if u.ID == ID("engine1") {
				u.SIPID = engineSIPID
			}
		}
	}
}

// registerFor sends a third-party REGISTER.
func (p *peer) registerFor(identity string, seconds int, headers string) message {
	p.t.Helper()
	via := p.via()
	callID := fmt.Sprint("third-", p.serial)
	p.write(fmt.Sprintf("REGISTER sip:mc.example SIP/2.0\n%s%sFrom: <sip:scscf.ims.example>;tag=1\nTo: <%s>\nCall-ID: %s\nCSeq: 1 REGISTER\nExpires: %d\nContent-Type: message/sip\n",
		via, headers, identity, callID, seconds),
		fmt.Sprintf("REGISTER sip:ims.example SIP/2.0\n%sFrom: <%[2]s>;tag=2\nTo: <%[2]s>\nCall-ID: own\nCSeq: 1 REGISTER\nContact: <sip:192.168.0.2:5000>\nContent-Length: 0\n\n", forwarded, identity))
	return p.final(callID, "REGISTER")
}

func TestOnlyTheCoreIsBelieved(t *testing.T) {
	s := Start(t, trusting("127.0.0.9"), WithPasswords(t))
	p := newPeer(t, s, "engine1", "tcp")
	p.expect(p.ask("REGISTER", "sip:mc.example", assertsEngine, ""), 401, 0)
	p.expect(p.registerFor(engineSIPID, 600, ""), 403, 101)

	s = Start(t, trusting("127.0.0.9"))
	p = newPeer(t, s, "engine1", "tcp")
	p.expect(p.ask("REGISTER", "sip:mc.example", "Path: <sip:127.0.0.1:1;lr>\n", ""), 200, 0)
	p.expect(p.ask("PUBLISH", service, publishing, automatic), 200, 0)
	equal(t, "the route", p.receives("MESSAGE").header.Get("Route"), "")
}

func TestRequestsGoBackByPathAndRecordRoute(t *testing.T) {
	s := Start(t, trusting("127.0.0.1"), WithPasswords(t))
	core := newPeer(t, s, "anonymous", "tcp")
	near, far := fmt.Sprintf("<sip:%s;transport=tcp;lr>", core.conn.LocalAddr()), "<sip:token@edge.example;lr;ob>"
	core.expect(core.ask("REGISTER", "sip:mc.example", forwarded, ""), 401, 0)
	core.expect(core.ask("REGISTER", "sip:mc.example", forwarded+"P-Asserted-Identity: <sip:engine1@mc.example>\n", ""), 403, 101)
	registered := core.expect(core.ask("REGISTER", "sip:mc.example", forwarded+assertsEngine+"Path: "+near+", "+far+"\n", ""), 200, 0)
	contains(t, "the 200's Path", registered.header.Get("Path"), near, far)
	core.expect(core.ask("PUBLISH", service, forwarded+assertsEngine+publishing, automatic), 200, 0)

	call := s.SignIn("desk1").Place(client.CallRequest{Invite: IDs("engine1")})
	invitation := core.receives("INVITE")
	equal(t, "the invitation's route", strings.Join(invitation.header["Route"], " "), near+" "+far)
	equal(t, "the invitation's To", invitation.header.Get("To"), "<"+engineSIPID+">")
	core.reply(invitation, "200 OK", "Record-Route: <sip:second.example;lr>, "+near+"\nContent-Type: application/sdp\n", core.sdp(""))
	equal(t, "the ACK's route", strings.Join(core.receives("ACK").header["Route"], " "), near+" <sip:second.example;lr>")
	must(t, call.Wait(Context(t)))
	call.End()
	equal(t, "the BYE's route", strings.Join(core.receives("BYE").header["Route"], " "), near+" <sip:second.example;lr>")
}

func TestAProxysConnectionVouchesForNobody(t *testing.T) {
	s := Start(t, trusting("127.0.0.1"), WithPasswords(t))
	core := newPeer(t, s, "engine1", "tcp")
	core.expect(core.ask("REGISTER", "sip:mc.example", forwarded+assertsEngine, ""), 200, 0)
	core.expect(core.ask("PUBLISH", service, forwarded+publishing, automatic), 401, 0)
	core.expect(core.registerFor(engineSIPID, 600, forwarded), 403, 101) // a client's, passed on
}

func TestDigestWorksThroughAProxyThatIsNotTrusted(t *testing.T) {
	s := Start(t, trusting("127.0.0.9"), WithPasswords(t))
	proxy := newPeer(t, s, "medic1", "tcp")
	challenge, err := digest.ParseChallenge(proxy.expect(proxy.ask("REGISTER", "sip:mc.example", forwarded, ""), 401, 0).header.Get("WWW-Authenticate"))
	must(t, err)
	signed := func(method string, count int) string {
		credentials, err := digest.Digest(challenge, digest.Options{Method: method, URI: service, Count: count, Username: "medic1", Password: PasswordOf("medic1")})
		must(t, err)
		return forwarded + "Authorization: " + credentials.String() + "\n"
	}
	proxy.expect(proxy.ask("REGISTER", "sip:mc.example", signed("REGISTER", 1), ""), 200, 0)
	proxy.expect(proxy.ask("PUBLISH", service, forwarded+publishing, automatic), 401, 0)
	proxy.expect(proxy.ask("PUBLISH", service, signed("PUBLISH", 2)+publishing, automatic), 200, 0)
	proxy.receives("MESSAGE")
}

func TestThirdPartyRegistrationLastsAsLongAsTheCoreSays(t *testing.T) {
	inbound, route := listenTCP(t)
	s := Start(t, trusting("127.0.0.1"), func(c *config.Config) { c.Core.Route = route })
	desk := s.SignIn("desk1", Observing)
	shows := func(presence client.Presence) {
		t.Helper()
		Eventually(t, "engine1 is "+string(presence), func() bool {
			return slices.ContainsFunc(desk.Directory(), func(u client.User) bool { return u.ID == ID("engine1") && u.Presence == presence })
		})
	}
	core := newPeer(t, s, "anonymous", "tcp")
	core.expect(core.registerFor("sip:4712@ims.example", 600, ""), 403, 101)
	core.expect(core.registerFor(engineSIPID, 600, ""), 200, 0)
	core.expect(core.ask("PUBLISH", service, forwarded+assertsEngine+publishing, automatic), 200, 0)
	must(t, core.conn.Close())

	desk.Place(client.CallRequest{Invite: IDs("engine1")})
	invitation := acceptPeer(t, inbound).accepts()
	equal(t, "the request line", invitation.start, "INVITE "+engineSIPID+" SIP/2.0")
	equal(t, "the route", invitation.header.Get("Route"), fmt.Sprintf("<sip:%s;transport=tcp;lr>", route))
	shows(client.InCall)

	core = newPeer(t, s, "anonymous", "tcp")
	core.expect(core.registerFor(engineSIPID, 0, ""), 200, 0)
	shows(client.Offline)
	core.expect(core.registerFor(engineSIPID, 600, ""), 200, 0)
	core.expect(core.ask("PUBLISH", service, forwarded+assertsEngine+publishing, automatic), 200, 0)
	shows(client.InCall)
	core.expect(core.registerFor(engineSIPID, 1, ""), 200, 0)
	shows(client.Offline)
}

func TestUnknownExtensionsAndShortSessionsAreRefused(t *testing.T) {
	p := newPeer(t, Start(t), "desk1", "tcp").signIn()
	res := p.expect(p.ask("INVITE", service, "Require: timer, 100rel\nRequire: precondition\n", ""), 420, 0)
	equal(t, "Unsupported", res.header.Get("Unsupported"), "100rel, precondition")
	res = p.expect(p.ask("INVITE", service, "Supported: timer\nSession-Expires: 89\n", ""), 422, 0)
	equal(t, "Min-SE", res.header.Get("Min-SE"), "90")
}

func TestCallOverIPv6(t *testing.T) {
	if probe, err := net.Listen("tcp", "[::1]:0"); err != nil || probe.Close() != nil {
		t.Skip("this machine has no IPv6 loopback")
	}
	s := Start(t, WithPasswords(t), func(c *config.Config) {
		free := netip.MustParseAddrPort("[::1]:0")
		c.Listen = config.Listen{SIP: free, Media: free.Addr(), XCAP: free}
	})
	desk, engine := s.SignIn("desk1", Observing), s.SignIn("engine1", OverUDP)
	calls := desk.Gather(engine)
	desk.Says(calls[0], "over six")
	engine.Hears("over six")
	engine.Floor(calls[1], client.FloorIdle)
	engine.Says(calls[1], "roger")
	desk.Hears("roger")
	calls[0].End()
	Await[client.CallEnded](engine)
}
