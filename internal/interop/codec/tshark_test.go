//go:build interop

package codec

import (
	"bytes"
	"net/netip"
	"regexp"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"
	"github.com/gopacket/gopacket/pcapgo"

	"muster/client"
	"muster/internal/mcptt"
	"muster/internal/mcptt/media"
	"muster/internal/mcptt/media/amrwb"
	"muster/internal/server"
	"muster/internal/systest"
)

// The talker's answer is changed to ask for 60 ms a packet. It sends every mode, a pause and a damaged frame.
func TestTsharkReadsBothPayloadFormats(t *testing.T) {
	for encoding, octetAlign := range map[string]bool{"RFC 3267 octet aligned": true, "RFC 3267 BW-efficient": false} {
		t.Run(encoding, func(t *testing.T) {
			var mu sync.Mutex
			var sent [][]byte
			var relay netip.AddrPort
			s := systest.StartWith(t, server.Options{Tap: func(channel mcptt.Channel, from, to netip.AddrPort, data []byte) {
				mu.Lock()
				defer mu.Unlock()
				if channel != mcptt.Speech || media.IsRTCP(data) {
					return
				}
				if !relay.IsValid() {
					relay = to
				} else if from == relay {
					sent = append(sent, slices.Clone(data))
				}
			}}, speech(client.AMRWB, octetAlign))
			only := func(c *client.Config) { c.Codecs = []client.Codec{client.AMRWB} }
			slower := func(data []byte) []byte { return bytes.ReplaceAll(data, []byte("a=ptime:20"), []byte("a=ptime:60")) }
			desk, engine := systest.SignInAt(t, systest.Intercept(t, s.Addr().String(), systest.Unchanged, slower), systest.ID("desk1"), only), s.SignIn("engine1", only)
			call := desk.Gather(engine)[0]
			call.Press()
			desk.Floor(call, client.FloorTalking)
			for i, kind := range []amrwb.Type{0, 1, 2, 3, 4, 5, 6, 7, 8, amrwb.SID, amrwb.NoData, 2, 2} {
				frame := append(kind.Empty(), bytes.Repeat([]byte{0xff}, kind.Size()-1)...)
				if i == 12 {
					frame[0] &^= 4
				}
				call.Send(frame)
			}
			call.Release()
			systest.Eventually(t, "all has been heard", func() bool { return len(engine.Heard()) == 12 })

			mu.Lock()
			defer mu.Unlock()
			out, _ := start(t, "tshark", "-n", "-r", pcap(t, sent), "-d", "udp.port==5004,rtp", "-d", "rtp.pt==96-97,amr", "-o", "amr.mode:Wideband AMR",
				"-o", "amr.encoding.version:"+encoding, "-T", "fields", "-e", "rtp.marker", "-e", "amr.wb.cmr", "-e", "amr.wb.toc.ft", "-e", "amr.toc.q", "-e", "_ws.expert")()
			got := regexp.MustCompile(`\s+`).ReplaceAllString(strings.NewReplacer("True", "1", "False", "0").Replace(string(out)), " ")
			if want := "1 15 0,1,2 1,1,1 0 15 3,4,5 1,1,1 0 15 6,7,8 1,1,1 0 15 9 1 1 15 2,2 1,0 "; got != want {
				t.Errorf("marker, request, types, quality and warnings:\n%s", out)
			}
		})
	}
}

func pcap(t *testing.T, datagrams [][]byte) string {
	var data bytes.Buffer
	w := pcapgo.NewWriter(&data)
	must(0, w.WriteFileHeader(1<<16, layers.LinkTypeRaw))
	for _, datagram := range datagrams {
		frame, ip := gopacket.NewSerializeBuffer(), &layers.IPv4{Version: 4, TTL: 64, Protocol: layers.IPProtocolUDP, SrcIP: loopback.AsSlice(), DstIP: loopback.AsSlice()}
		must(0, gopacket.SerializeLayers(frame, gopacket.SerializeOptions{FixLengths: true}, ip, &layers.UDP{SrcPort: 5004, DstPort: 5004}, gopacket.Payload(datagram)))
		must(0, w.WritePacket(gopacket.CaptureInfo{Timestamp: time.Now(), CaptureLength: len(frame.Bytes()), Length: len(frame.Bytes())}, frame.Bytes()))
	}
	return file(t, "speech.pcap", data.Bytes())
}
