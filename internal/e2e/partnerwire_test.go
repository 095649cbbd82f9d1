package e2e

import (
	"bufio"
	"fmt"
	"net"
	"net/netip"
	"slices"
	"strings"
	"testing"

	"muster/client"
	"muster/internal/server"
	"muster/internal/server/config"
	. "muster/internal/systest"
)

const (
	theirGroup   = "sip:adhoc-41c7@other.example"
	getUserlist  = "get-userlist-adhoc-group-call-request"
	userlist     = "get-userlist-adhoc-group-call-response"
	addUsers     = "adhoc-group-call-add-participants-request"
	removeUsers  = "adhoc-group-call-remove-participants-request"
	callReleased = "adhoc-group-call-release-notification-request"
)

// withOtherVendor starts the sample system beside a partner whose messages are typed out by hand. It answers no
// OPTIONS unless the test does.
func withOtherVendor(t *testing.T, options server.Options, changes ...func(*config.Config)) (*System, *peer) {
	t.Helper()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	must(t, err)
	t.Cleanup(func() { _ = listener.Close() })
	link := config.Link{Domain: "other.example", PSI: "sip:mcptt@other.example", Address: netip.MustParseAddrPort(listener.Addr().String()), ShareUsers: true}
	s := StartWith(t, options, append(changes, func(c *config.Config) { c.Partners = []*config.Partner{{Link: link, Name: "Other"}} })...)
	conn, err := listener.Accept()
	must(t, err)
	t.Cleanup(func() { _ = conn.Close() })
	reader := bufio.NewReader(conn)
	_, err = reader.Peek(1) // the first probe, after which the server dials no second connection
	must(t, err)
	return s, &peer{t: t, name: "mcptt", id: link.PSI, network: "tcp", conn: conn, reader: reader, speech: udpSocket(t), floor: udpSocket(t)}
}

func uri(element string, id client.ID) string {
	return fmt.Sprintf(`<%s type="Normal"><mcpttURI>%s</mcpttURI></%[1]s>`, element, id)
}

func marker(element, errand string) string {
	return fmt.Sprintf(`<%s type="Normal"><mcpttString>%s</mcpttString></%[1]s>`, element, errand)
}

func theirs(name string) client.ID { return client.ID("sip:" + name + "@other.example") }

// errand sends a MESSAGE about a group, with a list of the partner's users if any are named.
func (p *peer) errand(group client.ID, extensions string, names ...string) message {
	p.t.Helper()
	parts := []string{infoType, info(uri("mcptt-request-uri", group) + "<anyExt>" + extensions + "</anyExt>")}
	if len(names) > 0 {
		parts = append(parts, listType, strings.ReplaceAll(list(names...), "@mc.", "@other."))
	}
	return p.ask("MESSAGE", service, featureTags+multipartType, multipart(parts...))
}

// told answers the next MESSAGE, which must be of one errand, and returns it.
func (p *peer) told(element, errand, status string) message {
	p.t.Helper()
	m := p.receives("MESSAGE")
	contains(p.t, "the MESSAGE", m.start+m.header.Get("P-Asserted-Identity")+m.body, "MESSAGE sip:mcptt@other.example SIP/2.0<sip:mcptt@mc.example>", marker(element, errand))
	p.reply(m, status, "", "")
	return m
}

const fireCriteria = "<call-participants-criterias>tag:fire</call-participants-criterias>"

func TestAnotherVendorsListsAreFollowed(t *testing.T) {
	var wire Capture
	s, other := withOtherVendor(t, server.Options{Tap: wire.Tap})
	desk, own := s.SignIn("desk1"), s.SignIn("engine1")
	call := desk.Place(client.CallRequest{Criteria: "tag:fire"})
	own.Joins()
	desk.Joins() // before the partner has said a word
	group := call.State().Group
	contains(t, "get-userlist", other.told("req-type", getUserlist, "200 OK").body, uri("mcptt-request-uri", group), fireCriteria)

	// The notification overtakes the list, comes twice, and has its marker where V19.4.0 looks for it.
	for range 2 {
		other.expect(other.errand(group, marker("resp-type", addUsers), "early"), 200, 0)
	}
	contains(t, "the invitation", other.accepts().body, uri("mcptt-request-uri", theirs("early")), uri("mcptt-calling-user-id", desk.ID()), uri("mcptt-calling-group-id", group))
	desk.Sees(call, theirs("early"), client.Joined)
	other.expect(other.errand(group, fireCriteria+marker("resp-type", userlist), "busy", "busy"), 200, 0)
	invitation := other.receives("INVITE")
	contains(t, "the next invitation", invitation.body, uri("mcptt-request-uri", theirs("busy")))
	other.reply(invitation, "403 Forbidden", "Warning: 399 other.example \"999 out of service\"\n", "")
	desk.Sees(call, theirs("busy"), client.NotAllowed)
	equal(t, "the reason", line(call, theirs("busy")).Reason, "Other: 999 out of service (403)")
	equal(t, "the one who came first", line(call, theirs("early")).State, client.Joined)

	other.expect(other.errand(group, marker("req-type", addUsers)), 403, 187)
	other.expect(other.errand(ID("no-such-group"), marker("req-type", addUsers), "early"), 403, 195)
	other.expect(other.ask("MESSAGE", service, multipartType, multipart(
		infoType, info(uri("mcptt-request-uri", group)+"<anyExt>"+marker("req-type", removeUsers)+"</anyExt>"), listType, list("engine1"))), 403, 100)
	other.expect(other.errand(group, marker("req-type", removeUsers), "early"), 200, 0)
	other.reply(other.receives("BYE"), "200 OK", "", "")
	desk.Sees(call, theirs("early"), client.Unmatched)
	equal(t, "our own unit, whom the partner may not remove", line(call, own.ID()).State, client.Joined)

	call.End()
	contains(t, "the release notification", other.told("req-type", callReleased, "200 OK").body, uri("mcptt-request-uri", group))
	s.Close()
	wire.Decode(t)
	t.Run("schema", func(t *testing.T) { validate(t, bodies(t, &wire)) })
}

func TestAnotherVendorsCriteriaAreEvaluated(t *testing.T) {
	s, other := withOtherVendor(t, server.Options{})
	other.expect(other.errand(theirGroup, fireCriteria+marker("req-type", getUserlist)), 403, 187)
	first := s.SignIn("engine1")
	other.expect(other.errand(theirGroup, fireCriteria+marker("req-type", getUserlist)), 200, 0)
	contains(t, "the list", other.told("resp-type", userlist, "200 OK").body, uri("mcptt-request-uri", theirGroup), fireCriteria, `<entry uri="sip:engine1@mc.example">`)
	s.SignIn("engine2")
	equal(t, "who is added", other.told("req-type", addUsers, "200 OK").find(`<list>(.*)</list>`), `<entry uri="sip:engine2@mc.example"></entry>`)
	equal(t, "the evaluations", s.Stats().Evaluations, 1)
	first.Finish()
	// The release notification was lost, so the partner no longer knows the group.
	equal(t, "who is removed", other.told("req-type", removeUsers, "403 Forbidden").find(`<list>(.*)</list>`), `<entry uri="sip:engine1@mc.example"></entry>`)
	Eventually(t, "it stops evaluating", func() bool { return s.Stats().Evaluations == 0 })
}

func TestAnEvaluationEndsWithItsLease(t *testing.T) {
	s, other := withOtherVendor(t, server.Options{})
	other.expect(other.errand(theirGroup, fireCriteria+marker("req-type", getUserlist)+`<m:lease-ms xmlns:m="urn:muster:ext:1">100</m:lease-ms>`), 200, 0)
	other.told("resp-type", userlist, "200 OK")
	Eventually(t, "it stops evaluating", func() bool { return s.Stats().Evaluations == 0 })
}

func (p *peer) invites(user, caller client.ID) message {
	p.t.Helper()
	return p.invite(infoType, info(adhoc+uri("mcptt-request-uri", user)+uri("mcptt-calling-user-id", caller)+uri("mcptt-calling-group-id", theirGroup)))
}

func TestSpeechAndFloorPassThroughTheUsersOwnServer(t *testing.T) {
	var wire Capture
	s, other := withOtherVendor(t, server.Options{Tap: wire.Tap})
	u := at(t, s, "observer", yard) // with the floor priority 1, and no right to share a position
	ok := other.expect(other.invites(u.ID(), theirs("desk")), 200, 0)
	call := u.Joins()
	equal(t, "the caller", call.State().Caller, theirs("desk"))
	other.sendTo(other.speech, ok.find(`m=audio (\d+)`), "80 6f 0001 000003c0 0000002a 6869")
	u.Hears("hi")
	call.Press()
	buf := make([]byte, 1500)
	for n := 0; n < 12; { // past the keep-alives
		var from netip.AddrPort
		var err error
		n, from, err = other.floor.ReadFromUDPAddrPort(buf)
		must(t, err)
		equal(t, "where floor control comes from", fmt.Sprint(from.Port()), ok.find(`m=application (\d+)`))
	}
	equal(t, "the Floor Request", fmt.Sprintf("%x %s", buf[:2], buf[8:12]), "80cc MCPT")
	other.within(ok, "BYE", 2, "", "")
	u.Ends(call, client.EndReleased)
	s.Close()
	t.Run("schema", func(t *testing.T) { validate(t, bodies(t, &wire)) })
}

func TestAPartnerSpeaksOnlyForItsOwnUsers(t *testing.T) {
	s, other := withOtherVendor(t, server.Options{})
	u := s.SignIn("engine1")
	s.SignIn("desk1")
	for _, caller := range []client.ID{ID("desk1"), "sip:desk@third.example"} {
		other.expect(other.invites(u.ID(), caller), 403, 100)
		other.expect(other.invite(infoType, info(adhoc+uri("mcptt-calling-user-id", caller)), listType, list("engine1")), 403, 100)
	}
	other.expect(other.invites(theirs("unit"), theirs("desk")), 404, 141) // and is not sent back
	other.expect(other.ask("MESSAGE", service, "Content-Type: "+infoType+"\n", info(uri("mcptt-calling-user-id", theirs("desk"))+"<anyExt><adhoc-alert-ind>true</adhoc-alert-ind></anyExt>")), 403, 100)

	stranger := newPeer(t, s, "stranger", "udp")
	stranger.id = other.id
	stranger.expect(stranger.errand(theirGroup, fireCriteria+marker("req-type", getUserlist)), 403, 101)
	user := newPeer(t, s, "engine2", "tcp").signIn()
	user.expect(user.errand(theirGroup, fireCriteria+marker("req-type", getUserlist)), 415, 0)
	gotNothing[client.CallIncoming](t, u)
}

func TestAPartnerIsKnownByItsAddress(t *testing.T) {
	s := Start(t, func(c *config.Config) {
		c.Partners = []*config.Partner{{Link: config.Link{Domain: "other.example", PSI: theirs("mcptt"), Address: netip.MustParseAddrPort("127.0.0.2:9"), ShareUsers: true}}}
	})
	s.SignIn("engine1")
	stranger := newPeer(t, s, "stranger", "tcp")
	stranger.id = theirs("mcptt")
	stranger.expect(stranger.errand(theirGroup, fireCriteria+marker("req-type", getUserlist)), 403, 101)
	stranger.expect(stranger.invites(ID("engine1"), theirs("desk")), 403, 101)
}

func TestASilentPartnerDelaysNobody(t *testing.T) {
	s, other := withOtherVendor(t, server.Options{})
	desk, own := s.SignIn("desk1"), s.SignIn("engine1")
	call := desk.Place(client.CallRequest{Criteria: "tag:fire"})
	own.Joins()
	desk.Joins()
	must(t, call.Add(Context(t), theirs("unit")))
	desk.Says(call, "go")
	own.Hears("go")
	other.receives("INVITE")
	desk.Sees(call, theirs("unit"), client.Unreachable)
	equal(t, "the reason", line(call, theirs("unit")).Reason, "Other does not answer")
	troubled(t, call, "Other does not answer")
}

func TestAPartnerThatFallsSilentLosesItsCalls(t *testing.T) {
	s, other := withOtherVendor(t, server.Options{})
	other.reply(other.receives("OPTIONS"), "200 OK", "", "")
	u := s.SignIn("engine1")
	other.expect(other.invites(u.ID(), theirs("desk")), 200, 0)
	u.Ends(u.Joins(), client.EndPartnerLost)
}

func TestAHostThatHasJustFrozenDelaysNoEmergencyAndRaisesNoGhost(t *testing.T) {
	s, other := withOtherVendor(t, server.Options{}, func(c *config.Config) { c.Adhoc.Host = "other.example" })
	other.reply(other.receives("OPTIONS"), "200 OK", "", "")
	desk, own := s.SignIn("desk1"), s.SignIn("engine1")
	equal(t, "the host of the call", desk.Gather(own)[0].State().Group.Domain(), "mc.example")
	contains(t, "the one request that was forwarded", other.receives("INVITE").body, uri("mcptt-calling-user-id", desk.ID()))
	other.expect(other.invites(own.ID(), desk.ID()), 487, 0)

	own.Place(client.CallRequest{Invite: IDs("desk1"), Kind: client.Emergency})
	desk.Joins()
	other.ask("OPTIONS", service, "", "") // which reads all that came before
	equal(t, "whether the emergency was forwarded", slices.ContainsFunc(other.unread, func(m message) bool { return strings.Contains(m.body, "adhoc-emergency-ind") }), false)
}
