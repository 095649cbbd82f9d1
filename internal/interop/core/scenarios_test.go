//go:build interop && linux

package core

import (
	"errors"
	"fmt"
	"net"
	"strings"
	"time"

	"muster/client"
	"muster/internal/systest"
)

var scenarios = map[string]func(*network){
	"BehindNAT":          behindNAT,
	"NATChangesMappings": natChangesMappings,
	"IdleKeepAlives":     idleKeepAlives,
	"ThroughKamailio":    throughKamailio,
	"LargeDirectory":     largeDirectory,
	"ThirdPartyRegister": thirdPartyRegister,
	"TwoNodes":           twoNodes,
}

// says sends words, and waits until they are all that each listener has heard since. A word that begins with x is also
// an Opus packet of one frame, which tshark can read.
func says(words string, speak func(), listeners ...*systest.User) {
	before := make([]string, len(listeners))
	for i, u := range listeners {
		before[i] = u.HeardText()
	}
	speak()
	for i, u := range listeners {
		u.Hears(strings.TrimSpace(before[i] + " " + words))
	}
}

// converse places a call whose first words are spoken before it is set up, has the callee reply, and ends it.
func converse(caller, callee *systest.User) {
	var call *client.Call
	says("xfirst xword", func() {
		call = caller.Place(client.CallRequest{Invite: []client.ID{callee.ID()}, Talk: true})
		call.Send([]byte("xfirst"))
		call.Send([]byte("xword"))
	}, callee)
	answered := callee.Joins()
	caller.Joins()
	caller.Sees(call, callee.ID(), client.Joined)
	call.Release()
	callee.Floor(answered, client.FloorIdle)
	says("xloud xclear", func() { callee.Says(answered, "xloud xclear") }, caller)
	call.End()
	systest.Await(callee, func(ev client.CallEnded) bool { return ev.Call == answered })
}

var aWholeCall = []string{"Request: REGISTER", "Request: INVITE", "Request: NOTIFY", "Request: BYE", "PT=opus", "MCPT"}

func behindNAT(n *network) {
	check := n.capture()
	n.startNode(north)
	desk := systest.SignInAt(n, northHost, north.id("desk"), systest.Observing)
	engine := systest.SignInAt(n, northHost, north.id("engine"), systest.OverUDP)
	converse(desk, engine)
	converse(engine, desk)
	check(append(aWholeCall, natHost)...)
}

func natChangesMappings(n *network) {
	n.startNode(north)
	desk := systest.SignInAt(n, northHost, north.id("desk"), systest.Observing, systest.OverUDP)
	engine := systest.SignInAt(n, northHost, north.id("engine"))
	calls := engine.Gather(desk)
	says("xbefore", func() { engine.Says(calls[0], "xbefore") }, desk)
	desk.Floor(calls[1], client.FloorIdle)
	n.forgetMappings()
	calls[0].Press()
	systest.Eventually(n, "the listener's next keep-alive has shown where it is", func() bool {
		calls[0].Send([]byte("xagain"))
		time.Sleep(20 * time.Millisecond) // the pace of speech
		return strings.HasSuffix(desk.HeardText(), "xagain")
	})
	calls[0].Release()
	desk.Floor(calls[1], client.FloorIdle)
	says("xafter", func() { desk.Says(calls[1], "xafter") }, engine)
	calls[0].End()
	systest.Await[client.CallEnded](desk) // the BYE has found the new mapping too
}

// idleKeepAlives has the NAT count the pings, by their four bytes, of clients that have nothing else to send.
func idleKeepAlives(n *network) {
	n.nat.Run(n, `add chain ip nat pings { type filter hook forward priority -1; }
add rule ip nat pings udp dport 5060 udp length 12 counter
add rule ip nat pings tcp dport 5060 tcp flags & psh == psh ip length 56 counter`, "nft", "-f", "-")
	n.startNode(north)
	desk := systest.SignInAt(n, northHost, north.id("desk"))
	engine := systest.SignInAt(n, northHost, north.id("engine"), systest.OverUDP)
	systest.Eventually(n, "both clients have sent a keep-alive", func() bool {
		time.Sleep(200 * time.Millisecond) // each look starts a process
		return !strings.Contains(n.nat.Run(n, "", "nft", "list", "chain", "ip", "nat", "pings"), "packets 0 ")
	})
	converse(desk, engine)
}

func throughKamailio(n *network) {
	check := n.capture()
	n.startNode(north.with(behindKamailio))
	stop := n.startKamailio(shipped + "/kamailio.cfg")
	desk := systest.SignInAt(n, kamailioHost, north.id("desk"), systest.Observing)
	engine := systest.SignInAt(n, north.domain, north.id("engine"), systest.OverUDP, func(c *client.Config) { c.Proxy = kamailioHost })
	converse(desk, engine)
	converse(engine, desk)
	engine.RaiseAlert("")
	systest.Await[client.AlertRaised](desk)

	// All share Kamailio's one connection with the node, which must prove nothing about any of them.
	_, _, err := client.Check(systest.Context(n), client.Config{Server: kamailioHost, ID: north.id("desk"), Password: "wrong"})
	if blamed, _ := errors.AsType[*client.SettingError](err); blamed == nil || blamed.Setting != client.SettingPassword {
		n.Errorf("a wrong password: %v", err)
	}
	claim := fmt.Sprintf("P-Asserted-Identity: <%s>\r\np-asserted-identity: <%[1]s>\r\n", desk.ID())
	if response := n.probe(north, "MESSAGE", claim, systest.Patience); !strings.HasPrefix(response, "SIP/2.0 401") {
		n.Errorf("a client's own P-Asserted-Identity got:\n%s", response)
	}
	check(aWholeCall...)

	stop()
	systest.Await[client.Disconnected](desk)
	n.startKamailio(shipped + "/kamailio.cfg")
	systest.Await[client.Registered](desk)
	converse(desk, systest.SignInAt(n, kamailioHost, north.id("medic")))
}

// largeDirectory sends a directory, a list and a roster, of which the first and last are too large for one message.
func largeDirectory(n *network) {
	var users strings.Builder
	var everyone []client.ID
	for i := range 2000 {
		everyone = append(everyone, north.id(fmt.Sprint("unit", i)))
		fmt.Fprintf(&users, "[[user]]\nid = \"sip:unit%d@%s\"\nname = \"Ambulance %d\"\nprofile = \"all\"\ntags = [\"medic\", \"north\"]\n", i, north.domain, i)
	}
	n.startNode(north.with(users.String() + behindKamailio))
	n.startKamailio(shipped + "/kamailio.cfg")
	desk := systest.SignInAt(n, kamailioHost, north.id("desk"), systest.Observing)
	systest.Eventually(n, "the whole directory has come", func() bool { return len(desk.Directory()) == 2003 })
	engine := systest.SignInAt(n, kamailioHost, north.id("engine"))
	call := desk.Place(client.CallRequest{Invite: append(everyone[:999:999], engine.ID())})
	engine.Joins()
	desk.Sees(call, everyone[998], client.Unreachable)
	desk.Ends(desk.Place(client.CallRequest{Invite: everyone[:1000]}), client.EndRefused)
}

func thirdPartyRegister(n *network) {
	check := n.capture()
	served := north.with(behindKamailio + "route = \"" + kamailioHost + ":5060\"\n")
	served.sipDomain = "ims.example"
	daemon := n.startNode(served)
	n.startKamailio("testdata/registrar.cfg")
	// The node's own passwords are others, so only the core's word can let these in.
	signIn := func(name string, more ...func(*client.Config)) *systest.User {
		return systest.SignInAt(n, kamailioHost, north.id(name), append(more, func(c *client.Config) {
			c.SIPID, c.Password = client.ID("ims-"+name+"@ims.example"), "secret of ims-"+name
		})...)
	}
	desk, engine := signIn("desk", systest.Observing), signIn("engine")
	converse(desk, engine)
	converse(engine, desk)
	n.must(engine.Close())
	systest.Eventually(n, "the core has deregistered the engine", func() bool {
		return strings.Contains(daemon.Log(), "identity=sip:ims-engine@ims.example lifetime=0s")
	})
	check(append(aWholeCall, "Status: 407")...)
}

func twoNodes(n *network) {
	check := n.capture()
	n.startNode(north.with(behindKamailio + south.asPartner()))
	southern := n.startNode(south.with(behindKamailio + north.asPartner()))
	n.startKamailio(shipped + "/kamailio.cfg")
	desk, engine := systest.SignInAt(n, kamailioHost, north.id("desk"), systest.Observing), systest.SignInAt(n, kamailioHost, north.id("engine"))
	medic := systest.SignInAt(n, kamailioHost, south.id("medic"), systest.Observing)
	converse(desk, medic)
	converse(medic, engine)
	calls := desk.Gather(engine, medic)
	says("xall", func() { desk.Says(calls[0], "xall") }, engine, medic)
	check(append(aWholeCall, "Request: OPTIONS", southHost)...)

	southern.Kill()
	engine.Floor(calls[1], client.FloorIdle)
	says("xstill xhere", func() { engine.Says(calls[1], "xstill xhere") }, desk)
	calls[0].End()
	systest.Await(engine, func(ev client.CallEnded) bool { return ev.Call == calls[1] })
	converse(desk, engine)

	systest.Await(medic, func(ev client.Disconnected) bool {
		refused, _ := errors.AsType[*client.RefusedError](ev.Err)
		return refused != nil && refused.Status == 503
	})
	systest.Await(medic, func(ev client.CallEnded) bool { return ev.Call == calls[2] })
	// Only once its probes have failed does Kamailio refuse in these words, which it does without trying the node.
	systest.Eventually(n, "Kamailio takes the node out of service", func() bool {
		return strings.HasPrefix(n.probe(south, "OPTIONS", "", 500*time.Millisecond), "SIP/2.0 503 Home Node Out Of Service")
	})

	n.startNode(south.with(behindKamailio + north.asPartner()))
	systest.Await[client.Registered](medic)
	converse(medic, desk)
}

// probe returns Kamailio's response to a request from a node's desk, if it comes in time.
func (n *network) probe(o node, method, headers string, patience time.Duration) string {
	conn, err := net.Dial("udp", kamailioHost+":5060")
	n.must(err)
	defer conn.Close()
	_, err = fmt.Fprintf(conn, "%[5]s %[1]s SIP/2.0\r\nVia: SIP/2.0/UDP %[2]s;rport;branch=z9hG4bK%[3]d\r\nMax-Forwards: 70\r\n"+
		"From: <%[4]s>;tag=1\r\nTo: <%[1]s>\r\nCall-ID: %[3]d\r\nCSeq: 1 %[5]s\r\n%[6]sContent-Length: 0\r\n\r\n",
		o.id("mcptt"), conn.LocalAddr(), time.Now().UnixNano(), o.id("desk"), method, headers)
	n.must(err)
	n.must(conn.SetReadDeadline(time.Now().Add(patience)))
	response := make([]byte, 2048)
	size, _ := conn.Read(response)
	return string(response[:size])
}
