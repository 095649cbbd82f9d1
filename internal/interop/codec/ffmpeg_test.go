//go:build interop

package codec

import (
	"encoding/binary"
	"fmt"
	"net/netip"
	"regexp"
	"slices"
	"sync/atomic"
	"testing"
	"time"

	"muster/client"
	"muster/internal/audiotest"
	"muster/internal/mcptt"
	"muster/internal/promise"
	"muster/internal/server"
	"muster/internal/systest"
)

var (
	audioPort  = regexp.MustCompile(`m=audio (\d+)`)
	audioLines = regexp.MustCompile(`(?s)m=audio \d+ (.*?)m=application`)
)

// ffmpeg gets the datagrams that the server sends to an invitee, and the audio lines of that invitee's INVITE.
func TestFFmpegDecodesWhatTheServerSends(t *testing.T) {
	for _, codec := range []client.Codec{client.Opus, client.AMRWB} {
		t.Run(string(codec), func(t *testing.T) {
			var offered, listener atomic.Pointer[string]
			port, out := freePair(t, 21000), socket(t)
			s := systest.StartWith(t, server.Options{Tap: func(channel mcptt.Channel, _, to netip.AddrPort, data []byte) {
				if at := listener.Load(); channel == mcptt.Speech && at != nil && fmt.Sprint(to.Port()) == *at {
					out.Send(netip.AddrPortFrom(loopback, port), data)
				}
			}}, speech(codec, true))
			desk := newStation(t, client.Config{Server: s.Addr().String(), ID: systest.ID("desk1")})
			systest.SignInAt(t, systest.Intercept(t, s.Addr().String(), note(audioPort, &listener), note(audioLines, &offered)), systest.ID("engine1"),
				func(c *client.Config) { c.Codecs = []client.Codec{codec} })
			call := must(desk.Call(client.CallRequest{Invite: systest.IDs("engine1")}))
			must(0, call.Wait(systest.Context(t)))

			sdp := fmt.Appendf(nil, "v=0\r\no=- 1 1 IN IP4 127.0.0.1\r\ns=-\r\nc=IN IP4 127.0.0.1\r\nt=0 0\r\nm=audio %d %s", port, *offered.Load())
			wait := start(t, "ffmpeg", "-nostdin", "-v", "error", "-protocol_whitelist", "file,udp,rtp", "-localaddr", "127.0.0.1", "-analyzeduration", "100000",
				"-i", file(t, "call.sdp", sdp), "-t", "1.5", "-ac", "1", "-ar", "48000", "-f", "s16le", "-")
			systest.Eventually(t, "ffmpeg listens", func() bool { return bound(port) })
			desk.mouth.Say(audiotest.Tone(pitch, systest.Patience))
			must(0, desk.Press(call))
			raw, complaints := wait()
			pcm := make([]int16, len(raw)/2)
			must(binary.Decode(raw, binary.LittleEndian, pcm))
			heard := audiotest.Heard(pcm, pitch)
			if t.Logf("%v of 1.5 s is the tone", heard); heard < 1400*time.Millisecond || audiotest.Frequency(pcm) != pitch || complaints != "" {
				t.Errorf("the strongest frequency is %v Hz\n%s%s", audiotest.Frequency(pcm), sdp, complaints)
			}
		})
	}
}

// note keeps the first group of the last match that passes.
func note(pattern *regexp.Regexp, into *atomic.Pointer[string]) func([]byte) []byte {
	return func(data []byte) []byte {
		if match := pattern.FindStringSubmatch(string(data)); match != nil {
			into.Store(&match[1])
		}
		return data
	}
}

// The radio's INVITE is changed to name ffmpeg's port as the server's.
func TestARadioPlaysWhatFFmpegPacketised(t *testing.T) {
	const frames = 150
	s, port := systest.Start(t, speech(client.AMRWB, true)), freePair(t, 22000)
	var listener atomic.Pointer[string]
	packets := make(chan client.Packet, 2*frames)
	engine := newStation(t, client.Config{
		Server: systest.Intercept(t, s.Addr().String(), note(audioPort, &listener), func(data []byte) []byte {
			return audioPort.ReplaceAll(data, fmt.Appendf(nil, "m=audio %d", port))
		}),
		ID: systest.ID("engine1"), OnSpeech: func(_ *client.Call, p client.Packet) { packets <- p },
	})
	desk := s.SignIn("desk1", func(c *client.Config) { c.Codecs = []client.Codec{client.AMRWB} })
	must(0, desk.Place(client.CallRequest{Invite: systest.IDs("engine1")}).Wait(systest.Context(t)))

	// A delay of 100 ms makes five frames a packet. The RTCP goes to a socket of the test's.
	start(t, "ffmpeg", "-nostdin", "-v", "error", "-re", "-stream_loop", "2", "-i", promise.Sample("recording.awb"), "-c", "copy",
		"-max_delay", "100000", "-payload_type", "97", "-f", "rtp",
		fmt.Sprintf("rtp://127.0.0.1:%s?localaddr=127.0.0.1&localrtpport=%d&rtcpport=%d", *listener.Load(), port, socket(t).Addr.Port()))()
	if err := engine.ear.Await(systest.Context(t), pitch, 2500*time.Millisecond); err != nil {
		t.Error(err)
	}
	got := make([]client.Packet, len(packets))
	for i := range got {
		got[i] = <-packets
	}
	if len(got) < frames-5 || int(got[len(got)-1].Sequence-got[0].Sequence) != len(got)-1 || slices.ContainsFunc(got[1:], func(p client.Packet) bool { return p.Marker }) {
		t.Errorf("%d frames came, and not as one unbroken burst", len(got))
	}
}
