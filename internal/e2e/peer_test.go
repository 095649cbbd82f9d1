package e2e

import (
	"bufio"
	"bytes"
	"encoding/hex"
	"fmt"
	"io"
	"net"
	"net/textproto"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"muster/client"
	. "muster/internal/systest"
)

// peer is a terminal whose messages are typed out by hand, so that it shares no code with the product.
type peer struct {
	t             *testing.T
	name, network string
	id            client.ID
	conn          net.Conn
	reader        *bufio.Reader
	speech, floor *net.UDPConn
	serial        int
	unread        []message
}

type message struct {
	start  string
	header textproto.MIMEHeader
	body   string
}

func (m message) status() int {
	status, _ := strconv.Atoi(strings.Fields(m.start)[1])
	return status
}

// find returns the first group of a pattern in the message's body.
func (m message) find(pattern string) string {
	if match := regexp.MustCompile(pattern).FindStringSubmatch(m.body); match != nil {
		return match[1]
	}
	return ""
}

func (m message) contact() string {
	return regexp.MustCompile(`<(.*?)>`).FindStringSubmatch(m.header.Get("Contact"))[1]
}

func newPeer(t *testing.T, s *System, name, network string) *peer {
	t.Helper()
	conn, err := net.Dial(network, s.Addr().String())
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = conn.Close() })
	return &peer{t: t, name: name, id: ID(name), network: network, conn: conn, reader: bufio.NewReaderSize(conn, 1<<16), speech: udpSocket(t), floor: udpSocket(t)}
}

func udpSocket(t *testing.T) *net.UDPConn {
	t.Helper()
	conn, err := net.ListenUDP("udp", &net.UDPAddr{IP: net.IPv4(127, 0, 0, 1)})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = conn.Close() })
	return conn
}

const (
	service     = "sip:mcptt@mc.example"
	featureTags = `Accept-Contact: *;+g.3gpp.mcptt;require;explicit
Accept-Contact: *;+g.3gpp.icsi-ref="urn%3Aurn-7%3A3gpp-service.ims.icsi.mcptt";require;explicit
P-Preferred-Service: urn:urn-7:3gpp-service.ims.icsi.mcptt
`
	multipartType = "Content-Type: multipart/mixed; boundary=\"b1\"\n"
	infoType      = "application/vnd.3gpp.mcptt-info+xml"
	listType      = "application/resource-lists+xml"
)

// multipart joins pairs of type and content.
func multipart(parts ...string) string {
	var b strings.Builder
	for pair := range slices.Chunk(parts, 2) {
		fmt.Fprintf(&b, "--b1\nContent-Type: %s\n\n%s\n", pair[0], pair[1])
	}
	return b.String() + "--b1--\n"
}

func info(params string) string {
	return `<mcpttinfo xmlns="urn:3gpp:ns:mcpttInfo:1.0"><mcptt-Params>` + params + `</mcptt-Params></mcpttinfo>`
}

const adhoc = "<session-type>adhoc</session-type>"

func list(names ...string) string {
	var entries strings.Builder
	for _, name := range names {
		entries.WriteString(`<entry uri="` + string(ID(name)) + `"/>`)
	}
	return `<resource-lists xmlns="urn:ietf:params:xml:ns:resource-lists"><list>` + entries.String() + `</list></resource-lists>`
}

func (p *peer) sdp(floorParameters string) string {
	return fmt.Sprintf(`v=0
o=- 1 1 IN IP4 127.0.0.1
s=-
c=IN IP4 127.0.0.1
t=0 0
m=audio %d RTP/AVP 96 111
i=speech
a=rtpmap:96 AMR-WB/16000/1
a=rtpmap:111 opus/48000/2
m=application %d udp MCPTT
a=fmtp:MCPTT %s
`, p.speech.LocalAddr().(*net.UDPAddr).Port, p.floor.LocalAddr().(*net.UDPAddr).Port, floorParameters)
}

func (p *peer) write(head, body string) {
	p.t.Helper()
	body = strings.ReplaceAll(body, "\n", "\r\n")
	head += fmt.Sprintf("Contact: <sip:%s@%s;transport=%s>\nContent-Length: %d\n\n", p.name, p.conn.LocalAddr(), p.network, len(body))
	if _, err := io.WriteString(p.conn, strings.ReplaceAll(head, "\n", "\r\n")+body); err != nil {
		p.t.Fatal(err)
	}
}

func (p *peer) via() string {
	p.serial++
	return fmt.Sprintf("Via: SIP/2.0/%s %s;branch=z9hG4bK%s%d\nMax-Forwards: 70\n", strings.ToUpper(p.network), p.conn.LocalAddr(), p.name, p.serial)
}

// send sends a request outside any dialog and returns its Call-ID.
func (p *peer) send(method, target, headers, body string) string {
	p.t.Helper()
	via := p.via()
	callID := fmt.Sprintf("%s-%d", p.name, p.serial)
	p.write(fmt.Sprintf("%s %s SIP/2.0\n%sFrom: <%s>;tag=%s\nTo: <%s>\nCall-ID: %s\nCSeq: 1 %s\n%s",
		method, target, via, p.id, callID, target, callID, method, headers), body)
	return callID
}

// ask sends a request outside any dialog and returns its final response.
func (p *peer) ask(method, target, headers, body string) message {
	p.t.Helper()
	return p.final(p.send(method, target, headers, body), method)
}

func (p *peer) final(callID, method string) message {
	p.t.Helper()
	return p.await(func(m message) bool {
		return m.status() >= 200 && m.header.Get("Call-ID") == callID && strings.HasSuffix(m.header.Get("CSeq"), method)
	})
}

// within sends a request in the dialog that a 200 set up.
func (p *peer) within(ok message, method string, sequence int, headers, body string) {
	p.t.Helper()
	p.write(fmt.Sprintf("%s %s SIP/2.0\n%sFrom: %s\nTo: %s\nCall-ID: %s\nCSeq: %d %s\n%s",
		method, ok.contact(), p.via(), ok.header.Get("From"), ok.header.Get("To"), ok.header.Get("Call-ID"), sequence, method, headers), body)
}

func (p *peer) reply(req message, status, headers, body string) {
	p.t.Helper()
	to := req.header.Get("To")
	if !strings.Contains(to, "tag=") {
		to += ";tag=" + p.name
	}
	p.write(fmt.Sprintf("SIP/2.0 %s\nVia: %s\nFrom: %s\nTo: %s\nCall-ID: %s\nCSeq: %s\n%s",
		status, req.header.Get("Via"), req.header.Get("From"), to, req.header.Get("Call-ID"), req.header.Get("CSeq"), headers), body)
}

// receives returns the next request of a method.
func (p *peer) receives(method string) message {
	p.t.Helper()
	return p.await(func(m message) bool { return strings.HasPrefix(m.start, method+" ") })
}

func (p *peer) await(wanted func(message) bool) message {
	p.t.Helper()
	for {
		if i := slices.IndexFunc(p.unread, wanted); i >= 0 {
			m := p.unread[i]
			p.unread = slices.Delete(p.unread, i, i+1)
			return m
		}
		_ = p.conn.SetReadDeadline(time.Now().Add(Patience))
		m, err := readMessage(p.reader)
		if err != nil {
			p.t.Fatalf("%s: %v; it has not asked for %v", p.name, err, p.unread)
		}
		p.unread = append(p.unread, m)
	}
}

func readMessage(r *bufio.Reader) (m message, err error) {
	text := textproto.NewReader(r)
	if m.start, err = text.ReadLine(); err != nil {
		return m, err
	}
	if m.header, err = text.ReadMIMEHeader(); err != nil {
		return m, err
	}
	length, _ := strconv.Atoi(m.header.Get("Content-Length"))
	body := make([]byte, length)
	_, err = io.ReadFull(r, body)
	m.body = string(body)
	return m, err
}

func (p *peer) register() *peer {
	p.t.Helper()
	p.expect(p.ask("REGISTER", "sip:mc.example", "Expires: 600\n", ""), 200, 0)
	return p
}

func (p *peer) signIn() *peer {
	p.t.Helper()
	p.expect(p.register().ask("PUBLISH", service, "Event: poc-settings\nExpires: 4294967295\nContent-Type: application/poc-settings+xml\n",
		`<poc-settings xmlns="urn:oma:params:xml:ns:poc:poc-settings"><entity id="urn:uuid:1"><am-settings><answer-mode>automatic</answer-mode></am-settings></entity></poc-settings>`), 200, 0)
	return p
}

func (p *peer) expect(res message, status, warning int) message {
	p.t.Helper()
	if res.status() != status || (warning != 0 && !strings.Contains(res.header.Get("Warning"), fmt.Sprintf(`399 mc.example "%d `, warning))) {
		p.t.Fatalf("got %s with warning %s, want %d with %d", res.start, res.header.Get("Warning"), status, warning)
	}
	return res
}

// invite places a call with the given parts after the SDP, and returns the final response.
func (p *peer) invite(parts ...string) message {
	p.t.Helper()
	res := p.ask("INVITE", service, featureTags+multipartType, multipart(append([]string{"application/sdp", p.sdp("")}, parts...)...))
	if res.status() == 200 {
		p.within(res, "ACK", 1, "", "")
	}
	return res
}

// accepts answers the next invitation and returns it.
func (p *peer) accepts() message {
	p.t.Helper()
	invitation := p.receives("INVITE")
	p.reply(invitation, "200 OK", "Content-Type: application/sdp\n", p.sdp("mc_queueing"))
	p.receives("ACK")
	return invitation
}

func (p *peer) sendTo(socket *net.UDPConn, port, hexBytes string) {
	p.t.Helper()
	data, err := hex.DecodeString(strings.ReplaceAll(hexBytes, " ", ""))
	if err != nil {
		p.t.Fatal(err)
	}
	number, _ := strconv.Atoi(port)
	if _, err := socket.WriteToUDP(data, &net.UDPAddr{IP: net.IPv4(127, 0, 0, 1), Port: number}); err != nil {
		p.t.Fatal(err)
	}
}

// sendFloor and sendSpeech send bytes to the ports in the server's SDP.
func (p *peer) sendFloor(server message, hexBytes string) {
	p.t.Helper()
	p.sendTo(p.floor, server.find(`m=application (\d+)`), hexBytes)
}

func (p *peer) sendSpeech(server message, hexBytes string) {
	p.t.Helper()
	p.sendTo(p.speech, server.find(`m=audio (\d+)`), hexBytes)
}

func (p *peer) read(socket *net.UDPConn) []byte {
	p.t.Helper()
	buf := make([]byte, 2048)
	_ = socket.SetReadDeadline(time.Now().Add(Patience))
	n, err := socket.Read(buf)
	if err != nil {
		p.t.Fatal(err)
	}
	return buf[:n]
}

// The subtypes of TS 24.380 §8.2.2.1.
const (
	floorGranted = 1
	floorTaken   = 2
	floorIdle    = 5
	floorRevoke  = 6
)

// floorMessage returns the next floor control packet of a subtype.
func (p *peer) floorMessage(subtype byte) []byte {
	p.t.Helper()
	for {
		if packet := p.read(p.floor); packet[0]&0x0f == subtype && packet[1] == 204 && bytes.Equal(packet[8:12], []byte("MCPT")) {
			return packet
		}
	}
}
