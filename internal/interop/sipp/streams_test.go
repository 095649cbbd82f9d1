//go:build interop

package sipp

import (
	"encoding/hex"
	"fmt"
	"net"
	"net/netip"
	"regexp"
	"strings"
	"testing"
	"time"

	"muster/client"
	"muster/internal/systest"
)

// stream is a socket for speech or floor control. Packets are written and matched in hexadecimal, spaces aside.
type stream struct {
	t    *testing.T
	conn *net.UDPConn
	peer netip.AddrPort
}

func newStream(t *testing.T) *stream {
	conn, err := net.ListenUDP("udp", &net.UDPAddr{IP: net.IPv4(127, 0, 0, 1)})
	must(t, err)
	t.Cleanup(func() { _ = conn.Close() })
	return &stream{t: t, conn: conn}
}

func (s *stream) port() string { return fmt.Sprint(s.conn.LocalAddr().(*net.UDPAddr).Port) }

func (s *stream) aim(port string) { s.peer = netip.MustParseAddrPort("127.0.0.1:" + port) }

func (s *stream) send(packet string) {
	s.t.Helper()
	data, err := hex.DecodeString(strings.ReplaceAll(packet, " ", ""))
	must(s.t, err)
	_, err = s.conn.WriteToUDPAddrPort(data, s.peer)
	must(s.t, err)
}

// gets waits for a packet from the peer's port that begins with a pattern, and returns the pattern's last group.
func (s *stream) gets(pattern string) string {
	s.t.Helper()
	wanted, buf := regexp.MustCompile("^"+strings.ReplaceAll(pattern, " ", "")), make([]byte, 1500)
	must(s.t, s.conn.SetReadDeadline(time.Now().Add(systest.Patience)))
	for others := ""; ; {
		n, from, err := s.conn.ReadFromUDPAddrPort(buf)
		if err != nil {
			s.t.Fatalf("no packet is like %s: %v%s", pattern, err, others)
		}
		if match := wanted.FindStringSubmatch(hex.EncodeToString(buf[:n])); match != nil && from == s.peer {
			return match[len(match)-1]
		}
		others += fmt.Sprintf("\n%s: %x", from, buf[:n])
	}
}

// The starts of floor control packets, with or without the bit that asks for a Floor Ack (TS 24.380 §8.1, §8.2.2.1).
const (
	afterSubtype = "cc .{4} .{8} 4d435054 (?:.{8})*?"
	request      = "80" + afterSubtype
	granted      = "[89]1" + afterSubtype
	taken        = "[89]2" + afterSubtype
	release      = "[89]4" + afterSubtype
	idle         = "[89]5" + afterSubtype
	queued       = "[89]9" + afterSubtype
	ack          = "8a" + afterSubtype
)

// takenBy matches a Floor Taken with the Granted Party's Identity.
func takenBy(id client.ID) string { return fmt.Sprintf("%s 04 %02x %x", taken, len(id), string(id)) }

// speech is one frame as the client has it, and as the payload of a packet.
type speech struct{ frame, payload string }

var (
	// opus is 20 ms of silence (RFC 6716 §3.1).
	opus = speech{"\xf8\xff\xfe", "f8fffe"}
	// amrwb is 132 bits of mode 0, all set: in storage form, and bandwidth-efficient (RFC 4867 §5.3, §4.3).
	amrwb = speech{"\x04" + strings.Repeat("\xff", 16) + "\xf0", "f07f" + strings.Repeat("ff", 15) + "fc"}
)

// says sends the first packet of a transmission.
func (r *run) says(payloadType byte, ssrc string, s speech) {
	r.t.Helper()
	r.speech.send(fmt.Sprintf("80 %02x 0001 00000140 %s %s", 0x80|payloadType, ssrc, s.payload))
}

// hears waits for the first packet of a transmission. ssrc is a pattern.
func (r *run) hears(payloadType byte, ssrc string, s speech) {
	r.t.Helper()
	r.speech.gets(fmt.Sprintf("80 %02x .{4} .{8} %s %s $", 0x80|payloadType, ssrc, s.payload))
}
