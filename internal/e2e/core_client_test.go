package e2e

import (
	"bufio"
	"context"
	"fmt"
	"net"
	"net/netip"
	"strings"
	"testing"
	"time"

	"golang.org/x/net/dns/dnsmessage"

	"muster/client"
	"muster/internal/mcptt/sipua"
	. "muster/internal/systest"
)

func listenTCP(t *testing.T) (*net.TCPListener, netip.AddrPort) {
	t.Helper()
	listener, err := net.ListenTCP("tcp", &net.TCPAddr{IP: net.IPv4(127, 0, 0, 1)})
	must(t, err)
	t.Cleanup(func() { _ = listener.Close() })
	return listener, sipua.AddrPort(listener.Addr())
}

func peerOn(t *testing.T, conn net.Conn) *peer {
	t.Cleanup(func() { _ = conn.Close() })
	return &peer{t: t, name: "core", id: service, network: "tcp", conn: conn, reader: bufio.NewReader(conn), speech: udpSocket(t), floor: udpSocket(t)}
}

func acceptPeer(t *testing.T, listener *net.TCPListener) *peer {
	t.Helper()
	must(t, listener.SetDeadline(time.Now().Add(Patience)))
	conn, err := listener.Accept()
	must(t, err)
	return peerOn(t, conn)
}

// behindProxy signs a client in with a hand-written outbound proxy, which challenges as a proxy and as the registrar.
func behindProxy(t *testing.T) (c *client.Client, proxy *peer, route string) {
	t.Helper()
	listener, addr := listenTCP(t)
	c, err := client.New(client.Config{Server: "mc.example:5070", Proxy: addr.String(), ID: ID("engine1"), SIPID: engineSIPID})
	must(t, err)
	t.Cleanup(func() { _ = c.Close() })
	proxy, route = acceptPeer(t, listener), fmt.Sprintf("<sip:%s;transport=tcp;lr>", addr)
	proxy.reply(proxy.receives("REGISTER"), "407 Proxy Authentication Required", "Proxy-Authenticate: Digest realm=\"edge\", nonce=\"1\"\n", "")
	proxy.reply(proxy.receives("REGISTER"), "401 Unauthorized", "WWW-Authenticate: Digest realm=\"ims\", nonce=\"2\"\n", "")
	register := proxy.receives("REGISTER")
	equal(t, "the request line", register.start, "REGISTER sip:ims.example SIP/2.0")
	equal(t, "the route", strings.Join(register.header["Route"], " "), route+" <sip:mc.example:5070;transport=tcp;lr>")
	contains(t, "the REGISTER", fmt.Sprint(register.header), "Supported:[path]", "To:[<"+engineSIPID, `username="4711", realm="edge"`, `username="4711", realm="ims"`)
	proxy.reply(register, "200 OK", "Service-Route: <sip:orig@s.ims.example;lr>, <sip:as.ims.example;lr>\n", "")
	proxy.reply(proxy.receives("PUBLISH"), "404 Not Found", "Warning: 399 mc.example \"141 user unknown to the participating function\"\n", "")
	proxy.reply(proxy.receives("PUBLISH"), "200 OK", "SIP-ETag: a\n", "")
	must(t, c.WaitRegistered(Context(t)))
	return c, proxy, route
}

func TestClientFollowsServiceRouteAndRecordRoute(t *testing.T) {
	c, proxy, route := behindProxy(t)
	call, err := c.Call(client.CallRequest{Invite: IDs("desk1")})
	must(t, err)
	invite := proxy.receives("INVITE")
	equal(t, "the route", strings.Join(invite.header["Route"], " "), route+" <sip:orig@s.ims.example;lr> <sip:as.ims.example;lr>")
	equal(t, "the preferred identity", invite.header.Get("P-Preferred-Identity"), "<"+engineSIPID+">")
	proxy.reply(invite, "422 Session Interval Too Small", "Min-SE: 3600\n", "")
	proxy.receives("ACK")
	invite = proxy.receives("INVITE")
	equal(t, "the second offer", invite.header.Get("Session-Expires")+" "+invite.header.Get("Min-SE"), "3600 3600")

	// The outbound proxy stays out of the dialog, so the next one gets its requests.
	listener, next := listenTCP(t)
	first := fmt.Sprintf("<sip:%s;transport=tcp;lr>", next)
	proxy.reply(invite, "200 OK", "Record-Route: <sip:far.example;lr>, "+first+"\nContent-Type: application/sdp\n", proxy.sdp(""))
	second := acceptPeer(t, listener)
	equal(t, "the ACK's route", strings.Join(second.receives("ACK").header["Route"], " "), first+" <sip:far.example;lr>")
	must(t, call.Wait(Context(t)))
	call.Leave()
	second.reply(second.receives("BYE"), "200 OK", "", "")
}

func TestServerMayConnectToTheClientsSourcePort(t *testing.T) {
	c, proxy, route := behindProxy(t)
	conn, err := net.Dial("tcp", proxy.conn.RemoteAddr().String())
	must(t, err)
	other := peerOn(t, conn)
	// The first Contact, which counts, has neither port nor transport.
	ok := other.ask("INVITE", engineSIPID, "Contact: <sip:session@127.0.0.1>;isfocus\nRecord-Route: "+route+", <sip:far.example;lr>\n"+multipartType,
		multipart("application/sdp", other.sdp(""), infoType, info(adhoc)))
	other.within(other.expect(ok, 200, 0), "ACK", 1, "", "")
	other.expect(other.ask("OPTIONS", engineSIPID, "", ""), 200, 0)
	must(t, conn.Close())
	call := c.Calls()[0]
	must(t, call.Wait(Context(t)))
	call.Leave()
	bye := proxy.receives("BYE")
	equal(t, "the request line", bye.start, "BYE sip:session@127.0.0.1 SIP/2.0")
	equal(t, "the route", strings.Join(bye.header["Route"], " "), route+" <sip:far.example;lr>")
	<-call.Done()
	equal(t, "the ending", call.State().Ending.Reason, client.EndLeft)
}

// resolverWith returns a resolver that asks only a name server of the test's. Every name in mc.example is on loopback.
func resolverWith(t *testing.T, records map[string][]dnsmessage.SRVResource) *net.Resolver {
	socket := udpSocket(t)
	go func() {
		for buf := make([]byte, 1500); ; {
			n, from, err := socket.ReadFromUDP(buf)
			var m dnsmessage.Message
			if err != nil || m.Unpack(buf[:n]) != nil {
				return
			}
			q := m.Questions[0]
			header := dnsmessage.ResourceHeader{Name: q.Name, Class: q.Class}
			m.Response, m.Authoritative, m.Additionals = true, true, nil
			for _, record := range records[q.Name.String()] {
				m.Answers = append(m.Answers, dnsmessage.Resource{Header: header, Body: &record})
			}
			if q.Type == dnsmessage.TypeA && strings.HasSuffix(q.Name.String(), "mc.example.") {
				m.Answers = append(m.Answers, dnsmessage.Resource{Header: header, Body: &dnsmessage.AResource{A: [4]byte{127, 0, 0, 1}}})
			} else if q.Type == dnsmessage.TypeAAAA && q.Name.String() == "six.example." {
				m.Answers = append(m.Answers, dnsmessage.Resource{Header: header, Body: &dnsmessage.AAAAResource{AAAA: [16]byte{15: 1}}})
			}
			packed, _ := m.Pack()
			_, _ = socket.WriteToUDP(packed, from)
		}
	}()
	return &net.Resolver{PreferGo: true, Dial: func(context.Context, string, string) (net.Conn, error) {
		return net.Dial("udp", socket.LocalAddr().String())
	}}
}

func srv(priority, port uint16) dnsmessage.SRVResource {
	return dnsmessage.SRVResource{Priority: priority, Port: port, Target: dnsmessage.MustNewName("node.mc.example.")}
}

func TestClientFailsOverInTheOrderOfSRVRecords(t *testing.T) {
	for _, transport := range []client.Transport{client.TCP, client.UDP} {
		t.Run(string(transport), func(t *testing.T) {
			t.Parallel()
			_, silent := listenTCP(t)
			if transport == client.UDP {
				silent = sipua.AddrPort(udpSocket(t).LocalAddr())
			}
			first, standby := Start(t), Start(t)
			resolver := resolverWith(t, map[string][]dnsmessage.SRVResource{
				"_sip._" + string(transport) + ".mc.example.": {srv(30, standby.Addr().Port()), srv(10, silent.Port()), srv(20, first.Addr().Port())},
			})
			desk := SignInAt(t, "mc.example", ID("desk1"), Observing, func(c *client.Config) { c.Resolver, c.Transport = resolver, transport })
			desk.Gather(first.SignIn("engine1"))
			if transport == client.UDP { // where a dead server shows only after 8 s
				return
			}
			first.Close()
			Await[client.Registered](desk)
			engine := standby.SignIn("engine1")
			desk.Place(client.CallRequest{Invite: IDs("engine1")})
			engine.Joins()
		})
	}
}

func TestNamesWithoutSRVRecordsFallBackToPort5060(t *testing.T) {
	resolver := resolverWith(t, map[string][]dnsmessage.SRVResource{
		"_sip._tcp.listed.mc.example.": {srv(1, 7000)}, "_sip._tcp.none.mc.example.": {{Target: dnsmessage.MustNewName(".")}},
	})
	for server, want := range map[string]string{
		"mc.example": "[127.0.0.1:5060]", "six.example": "[[::1]:5060]", "::1": "[[::1]:5060]", "[::1]:7": "[[::1]:7]",
		"listed.mc.example": "[127.0.0.1:7000]", "listed.mc.example:7": "[127.0.0.1:7]", "none.mc.example": "[]", "unknown.example": "[]",
	} {
		found, err := sipua.Locate(Context(t), resolver, server, sipua.TCP)
		if fmt.Sprint(found) != want || (err == nil) == (want == "[]") {
			t.Errorf("%s: got %v, %v; want %s", server, found, err, want)
		}
	}
}
