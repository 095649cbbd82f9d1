package e2e

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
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

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"
	"github.com/gopacket/gopacket/pcapgo"

	"muster/internal/mcptt"
	"muster/internal/mcptt/body"
	. "muster/internal/systest"
)

// capture keeps what crosses the server's sockets. Capturing on the interface itself would need root.
type capture struct {
	mu      sync.Mutex
	packets []captured
}

type flow struct{ from, to netip.AddrPort }

type captured struct {
	flow
	channel mcptt.Channel
	at      time.Time
	data    []byte
}

func (c *capture) tap(channel mcptt.Channel, from, to netip.AddrPort, data []byte) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.packets = append(c.packets, captured{flow{from, to}, channel, time.Now(), slices.Clone(data)})
}

func (c *capture) writePcap(t *testing.T) string {
	t.Helper()
	var file bytes.Buffer
	w := pcapgo.NewWriter(&file)
	err := w.WriteFileHeader(1<<16, layers.LinkTypeRaw)
	sent := map[flow]uint32{}
	for _, p := range c.packets {
		ip := &layers.IPv4{Version: 4, TTL: 64, Protocol: layers.IPProtocolUDP, SrcIP: p.from.Addr().AsSlice(), DstIP: p.to.Addr().AsSlice()}
		var transport gopacket.SerializableLayer = &layers.UDP{SrcPort: layers.UDPPort(p.from.Port()), DstPort: layers.UDPPort(p.to.Port())}
		if p.channel == mcptt.SIPOverTCP {
			ip.Protocol = layers.IPProtocolTCP
			transport = &layers.TCP{
				SrcPort: layers.TCPPort(p.from.Port()), DstPort: layers.TCPPort(p.to.Port()),
				Seq: 1 + sent[p.flow], Ack: 1 + sent[flow{p.to, p.from}], ACK: true, Window: 1<<16 - 1,
			}
			sent[p.flow] += uint32(len(p.data))
		}
		frame := gopacket.NewSerializeBuffer()
		err = errors.Join(err, gopacket.SerializeLayers(frame, gopacket.SerializeOptions{FixLengths: true}, ip, transport, gopacket.Payload(p.data)))
		size := len(frame.Bytes())
		err = errors.Join(err, w.WritePacket(gopacket.CaptureInfo{Timestamp: p.at, CaptureLength: size, Length: size}, frame.Bytes()))
	}
	path := filepath.Join(t.TempDir(), "call.pcap")
	if err = errors.Join(err, os.WriteFile(path, file.Bytes(), 0o600)); err != nil {
		t.Fatal(err)
	}
	return path
}

// decode has tshark read the capture, fails on any warning or undecoded packet, and returns a line for each packet:
// its protocols, and then the fields asked for.
func (c *capture) decode(t *testing.T, server netip.AddrPort, fields ...string) string {
	t.Helper()
	args := []string{"-r", c.writePcap(t), "-d", fmt.Sprintf("tcp.port==%d,sip", server.Port()), "-d", fmt.Sprintf("udp.port==%d,sip", server.Port())}
	// Ports are free ones, which tshark may take for another protocol's.
	for _, p := range c.packets {
		if as := map[mcptt.Channel]string{mcptt.Speech: "rtp", mcptt.FloorControl: "rtcp"}[p.channel]; as != "" {
			for _, port := range []uint16{p.from.Port(), p.to.Port()} {
				if rule := fmt.Sprintf("udp.port==%d,%s", port, as); !slices.Contains(args, rule) {
					args = append(args, "-d", rule)
				}
			}
		}
	}
	args = append(args, "-T", "fields", "-e", "_ws.expert.message", "-e", "frame.protocols")
	for _, field := range fields {
		args = append(args, "-e", field)
	}
	out, err := exec.CommandContext(t.Context(), "tshark", args...).Output()
	if err != nil {
		t.Fatalf("tshark, which make test installs: %v", err)
	}
	for line := range strings.Lines(string(out)) {
		columns := strings.Split(line, "\t")
		if traceroute.ReplaceAllString(columns[0], "") != "" {
			t.Errorf("tshark warns: %s", line)
		}
		if strings.HasSuffix(strings.TrimSpace(columns[1]), ":data") {
			t.Errorf("tshark could not decode: %s", line)
		}
	}
	return string(out)
}

// traceroute is what tshark remarks of any packet whose free port happens to lie just above 33434.
var traceroute = regexp.MustCompile(`Possible traceroute: hop #\d+, attempt #\d+,?`)

// bodies returns the bodies of every SIP message.
func (c *capture) bodies(t *testing.T) body.Parts {
	t.Helper()
	streams := map[flow][]byte{}
	for _, p := range c.packets {
		if p.channel == mcptt.SIPOverTCP {
			streams[p.flow] = append(streams[p.flow], p.data...)
		}
	}
	var all body.Parts
	for _, stream := range streams {
		for reader := bufio.NewReader(bytes.NewReader(stream)); ; {
			m, err := readMessage(reader)
			if errors.Is(err, io.EOF) {
				break
			}
			parts, splitErr := body.Split(m.header.Get("Content-Type"), []byte(m.body))
			if err = errors.Join(err, splitErr); err != nil {
				t.Fatal(err)
			}
			all = append(all, parts...)
		}
	}
	return all
}

// validate has xmllint check the info and location bodies against 3GPP's schemas, and returns their text.
func validate(t *testing.T, parts body.Parts) (checked string) {
	t.Helper()
	args := []string{"--nonet", "--noout", "--schema", filepath.Join(SpecDir(t), "xsd", "mcptt-all.xsd")}
	dir, count := t.TempDir(), 0
	for _, part := range parts {
		if part.Type == body.TypeInfo || part.Type == body.TypeLocation {
			count, checked = count+1, checked+string(part.Data)
			args = append(args, filepath.Join(dir, fmt.Sprint(count, ".xml")))
			if err := os.WriteFile(args[len(args)-1], part.Data, 0o600); err != nil {
				t.Fatal(err)
			}
		}
	}
	if out, err := exec.CommandContext(t.Context(), "xmllint", args...).CombinedOutput(); err != nil {
		t.Errorf("xmllint: %v\n%s", err, out)
	}
	return checked
}
