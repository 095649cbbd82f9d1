package trace

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"net/netip"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"muster/client"
)

func sip(start, callID, method, headers, body string) string {
	head := fmt.Sprintf("%s\nVia: SIP/2.0/TCP h.example;branch=z9hG4bK1\nFrom: <sip:a@h.example>;tag=1\nTo: <sip:b@h.example>\ni: %s\nCSeq: 1 %s\n%sl: %d\n\n",
		start, callID, method, headers, len(body))
	return strings.ReplaceAll(head, "\n", "\r\n") + body
}

const offer = "v=0\r\no=- 1 1 IN IP6 ::1\r\ns=-\r\nc=IN IP6 ::1\r\nt=0 0\r\nm=application 40002 udp MCPTT\r\n"

func see(t *Trace, channel client.Channel, port uint16, sent bool, data string) {
	local, remote := netip.AddrPortFrom(netip.IPv6Loopback(), port), netip.AddrPortFrom(netip.IPv6Loopback(), port+1000)
	t.See(client.Traffic{Channel: channel, Local: local, Remote: remote, Sent: sent, Data: []byte(data)})
}

func names(messages []Message) string {
	var all []string
	for _, m := range messages {
		name, detail, failure := m.Summary()
		all = append(all, strings.TrimSpace(name+" "+detail)+map[bool]string{true: "!"}[failure])
	}
	return strings.Join(all, "|")
}

func TestMessagesAreSortedByCallHoweverTheStreamIsCut(t *testing.T) {
	for seed := range uint64(50) {
		random, trace := rand.New(rand.NewPCG(seed, 0)), New()
		pass := func(sent bool, text string) {
			for text != "" {
				n := 1 + random.IntN(len(text))
				see(trace, client.SIPOverTCP, 40000, sent, text[:n])
				text = text[n:]
			}
		}
		pass(true, sip("REGISTER sip:h.example SIP/2.0", "r", "REGISTER", "", "")+"\r\n\r\n"+sip("OPTIONS sip:h.example SIP/2.0", "o", "OPTIONS", "", "")+
			sip("INVITE sip:mcptt@h.example SIP/2.0", "one", "INVITE", "c: application/sdp\n", offer)+sip("INVITE sip:mcptt@h.example SIP/2.0", "two", "INVITE", "", ""))
		pass(false, sip("SIP/2.0 403 Forbidden", "two", "INVITE", "Warning: 399 h \"185 no\"\n", "")+sip("SIP/2.0 200 OK", "one", "INVITE", "Contact: <sip:s1@h.example;gr>\n", ""))
		pass(true, sip("SUBSCRIBE sip:s1@h.example;gr SIP/2.0", "roster", "SUBSCRIBE", "Event: conference\n", ""))
		pass(false, sip("NOTIFY sip:a@h.example SIP/2.0", "roster", "NOTIFY", "Event: conference\n", "\r\n\r\nx"))
		see(trace, client.FloorControl, 40002, true, "\x80\xc9\x00\x01ssrc")
		see(trace, client.FloorControl, 40002, true, "\x80\xcc\x00\x02ssrcMCPT")
		see(trace, client.FloorControl, 40002, false, "\x80")
		var got []string
		for _, thread := range trace.Threads() {
			got = append(got, names(trace.Messages(thread.ID)))
		}
		want := []string{"INVITE|403 Forbidden to INVITE 185 no!", "INVITE|200 OK to INVITE|SUBSCRIBE conference|NOTIFY conference|Floor Request|Malformed floor packet!", "REGISTER"}
		if !slices.Equal(got, want) {
			t.Fatalf("seed %d: %q", seed, got)
		}
	}
}

func TestSecretsAreMaskedInTextAndCapture(t *testing.T) {
	for _, c := range []struct{ headers, body, kept string }{
		{`Authorization: Digest username="desk1", realm="h", nonce="SECRET", response="SECRET",` + "\n cnonce=SECRET, algorithm=SHA-256, new=SECRET\n", "", `Digest username="desk1", realm="h", nonce="******", response="******",`},
		{"proxy-authorization : Bearer SECRET.SECRET==\n", "", "Bearer ***"},
		{`Authentication-Info: rspauth="SECRET"` + "\n", "", "rspauth="},
		{"", "a=key-mgmt:mikey SECRET\r\na=crypto:1 AES inline:SECRET|2^20\r\n", "a=key-mgmt:mikey ******"},
		{"", `<x:mcptt-access-token type="Normal"><mcpttString>SECRET</mcpttString></x:mcptt-access-token>`, "<mcpttString>******<"},
		{"", "--b\r\nContent-Type: application/mikey\r\n\r\nSECRET\r\nSECRET\r\n--b--\r\n", "--b--"},
	} {
		trace, text := New(), sip("REGISTER sip:h.example SIP/2.0", "r", "REGISTER", c.headers, c.body)
		see(trace, client.SIPOverUDP, 40000, true, text)
		var file bytes.Buffer
		if err := WriteMessages(&file, trace.Messages()); err != nil {
			t.Fatal(err)
		}
		m := trace.Messages()[0]
		if strings.Contains(m.Text()+file.String(), "SECRET") || !strings.Contains(m.Text(), c.kept) || len(m.Packet().Data) != len(text) {
			t.Errorf("want %q, the same length and no secret in\n%s", c.kept, m.Text())
		}
	}
}

func TestALongShiftStaysWithinBounds(t *testing.T) {
	trace := New()
	for i := range 3 * maxCalls {
		see(trace, client.SIPOverUDP, 40000, true, sip("INVITE sip:mcptt@h.example SIP/2.0", fmt.Sprint(i), "INVITE", "c: application/sdp\n", offer))
	}
	for range 3000 {
		see(trace, client.FloorControl, 40002, true, "\x80\xcc\x00\x02ssrcMCPT")
	}
	threads := trace.Threads()
	kept := trace.Messages(threads[0].ID)
	if len(threads) != maxCalls || len(trace.byKey) != maxCalls+1 {
		t.Errorf("%d calls and %d keys are kept", len(threads), len(trace.byKey))
	}
	if len(kept) != maxThreadBytes/leastBytes || threads[0].Dropped != 3001-len(kept) || kept[0].Number != 1 || kept[len(kept)-1].Number != 3001 {
		t.Errorf("%d messages are kept and %d dropped, from %d to %d", len(kept), threads[0].Dropped, kept[0].Number, kept[len(kept)-1].Number)
	}
}

func TestTsharkReadsACaptureWithoutHints(t *testing.T) {
	trace := New()
	see(trace, client.SIPOverTCP, 40000, true, sip("INVITE sip:mcptt@h.example SIP/2.0", "one", "INVITE", "c: application/sdp\n", offer))
	see(trace, client.SIPOverTCP, 40000, false, sip("INFO sip:a@h.example SIP/2.0", "one", "INFO", "c: text/plain\n", strings.Repeat("long\r\n", 30_000)))
	see(trace, client.FloorControl, 40002, true, "\x80\xcc\x00\x02ssrcMCPT")
	var file bytes.Buffer
	path := filepath.Join(t.TempDir(), "trace.pcap")
	if err := WriteMessages(&file, trace.Messages()); err != nil || os.WriteFile(path, file.Bytes(), 0o600) != nil {
		t.Fatal("the capture was not written", err)
	}
	out, err := exec.CommandContext(t.Context(), "tshark", "-r", path, "-o", "tcp.check_checksum:true", "-o", "udp.check_checksum:true",
		"-T", "fields", "-e", "_ws.expert.message", "-e", "sip.Method", "-e", "rtcp.app.name").Output()
	if got := strings.Join(strings.Fields(string(out)), " "); err != nil || got != "INVITE INFO MCPT" {
		t.Errorf("tshark, which make test installs, found %q: %v", got, err)
	}
}

// FuzzSee holds that whatever crosses a socket can be shown, and that masking keeps its length.
func FuzzSee(f *testing.F) {
	f.Add(sip("INVITE sip:mcptt@h.example SIP/2.0", "one", "INVITE", "Authorization: Digest response=\"1\"\nc: application/sdp\n", offer), "\x80\xcc\x00\x02ssrcMCPT")
	f.Fuzz(func(t *testing.T, signalling, floor string) {
		trace := New()
		see(trace, client.SIPOverTCP, 40000, true, signalling)
		see(trace, client.SIPOverUDP, 40000, false, signalling)
		see(trace, client.FloorControl, 40002, false, floor)
		for _, m := range trace.Messages() {
			if m.Summary(); m.Text() == "" || len(m.Packet().Data) != len(m.data) {
				t.Errorf("%q cannot be shown", m.data)
			}
		}
	})
}
