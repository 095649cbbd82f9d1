package systest

import (
	"bytes"
	"errors"
	"fmt"
	"net/netip"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"muster/internal/mcptt"
	"muster/internal/trace"
)

// Capture keeps what crosses a server's sockets. Capturing on the interface itself would need root.
type Capture struct {
	// Excused, if set, matches the lines of Decode whose warning is a gap of tshark's.
	Excused *regexp.Regexp

	mu      sync.Mutex
	packets []trace.Packet
}

// Tap is for the server's options.
func (c *Capture) Tap(channel mcptt.Channel, from, to netip.AddrPort, data []byte) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.packets = append(c.packets, trace.Packet{At: time.Now(), Channel: channel, From: from, To: to, Data: slices.Clone(data)})
}

// Packets returns those so far.
func (c *Capture) Packets() []trace.Packet {
	c.mu.Lock()
	defer c.mu.Unlock()
	return slices.Clone(c.packets)
}

// Ports are free ones, which tshark may take for another protocol's. One may serve for speech and later for floor
// control, which tshark's reader of RTP passes on (RFC 5761).
var portRules = map[mcptt.Channel]string{
	mcptt.SIPOverTCP: "tcp.port==%d,sip", mcptt.SIPOverUDP: "udp.port==%d,sip", mcptt.Speech: "udp.port==%d,rtp", mcptt.FloorControl: "udp.port==%d,rtp",
}

// traceroute is what tshark remarks of any packet whose free port happens to lie just above 33434.
var traceroute = regexp.MustCompile(`Possible traceroute: hop #\d+, attempt #\d+,?`)

// Decode has tshark read the capture, fails on any warning or undecoded packet, and returns a line for each packet:
// its protocols, and then the fields asked for, between tabs.
func (c *Capture) Decode(t testing.TB, fields ...string) string {
	t.Helper()
	var file bytes.Buffer
	packets, path := c.Packets(), filepath.Join(t.TempDir(), "call.pcap")
	err := trace.WritePcap(&file, packets)
	if err = errors.Join(err, os.WriteFile(path, file.Bytes(), 0o600)); err != nil {
		t.Fatal(err)
	}
	args := []string{"-n", "-r", path, "-T", "fields", "-e", "_ws.expert.message", "-e", "frame.protocols"}
	for _, field := range fields {
		args = append(args, "-e", field)
	}
	for _, p := range packets {
		for _, port := range []uint16{p.From.Port(), p.To.Port()} {
			if rule := fmt.Sprintf(portRules[p.Channel], port); !slices.Contains(args, rule) {
				args = append(args, "-d", rule)
			}
		}
	}
	out, err := exec.CommandContext(t.Context(), "tshark", args...).Output()
	if err != nil {
		t.Fatalf("tshark, which make test installs: %v", err)
	}
	for line := range strings.Lines(string(out)) {
		columns := strings.Split(line, "\t")
		if traceroute.ReplaceAllString(columns[0], "") != "" && (c.Excused == nil || !c.Excused.MatchString(line)) {
			t.Errorf("tshark warns: %s", line)
		}
		if strings.HasSuffix(strings.TrimSpace(columns[1]), ":data") {
			t.Errorf("tshark could not decode: %s", line)
		}
	}
	return string(out)
}
