package webradio

import (
	"context"
	"errors"
	"fmt"
	"net"
	"net/netip"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/pion/ice/v4"
	"github.com/pion/interceptor"
	"github.com/pion/logging"
	"github.com/pion/rtp"
	"github.com/pion/webrtc/v4"
)

const (
	maxCommand = 1 << 10
	// maxUnsent is how much may wait for a page that does not answer. Views past it are dropped; the next has it all.
	maxUnsent = 16 << 10
)

var opus = webrtc.RTPCodecCapability{
	MimeType: webrtc.MimeTypeOpus, ClockRate: clockRate, Channels: 2, // two even for mono (RFC 7587 §7)
	SDPFmtpLine: "minptime=20;useinbandfec=1",
}

// exchange makes the WebRTC connections of all phones, on one UDP socket.
type exchange struct {
	api    *webrtc.API
	socket *net.UDPConn
	mux    ice.UDPMux
}

func openExchange(address netip.Addr) (*exchange, error) {
	var media webrtc.MediaEngine
	if err := media.RegisterCodec(webrtc.RTPCodecParameters{RTPCodecCapability: opus, PayloadType: 111}, webrtc.RTPCodecTypeAudio); err != nil {
		return nil, err
	}
	socket, err := net.ListenUDP("udp", net.UDPAddrFromAddrPort(netip.AddrPortFrom(address, 0)))
	if err != nil {
		return nil, err
	}
	quiet := &logging.DefaultLoggerFactory{DefaultLogLevel: logging.LogLevelDisabled}
	mux := webrtc.NewICEUDPMux(quiet.NewLogger("ice"), socket)

	// A lite agent (RFC 8445 §2.5) has this one candidate, and sends only to those who have reached it.
	settings := webrtc.SettingEngine{LoggerFactory: quiet}
	settings.SetLite(true)
	settings.SetICEUDPMux(mux)
	settings.SetNetworkTypes([]webrtc.NetworkType{webrtc.NetworkTypeUDP4, webrtc.NetworkTypeUDP6})
	settings.SetIncludeLoopbackCandidate(address.IsLoopback())
	settings.SetICEMulticastDNSMode(ice.MulticastDNSModeDisabled)
	settings.SetSCTPMaxMessageSize(maxCommand)
	api := webrtc.NewAPI(webrtc.WithMediaEngine(&media), webrtc.WithSettingEngine(settings), webrtc.WithInterceptorRegistry(&interceptor.Registry{}))
	return &exchange{api: api, socket: socket, mux: mux}, nil
}

func (e *exchange) close() { _ = e.mux.Close() }

// link is one WebRTC connection with a page: speech each way, and a data channel for the rest. A WebSocket would not do,
// as Safari refuses one to a host whose certificate was accepted by hand.
type link struct {
	peer    *webrtc.PeerConnection
	speaker *webrtc.TrackLocalStaticRTP
	control *webrtc.DataChannel
}

// answer makes a link for an offer. Nothing crosses it until the page has the answer.
func (e *exchange) answer(ctx context.Context, offer string) (*link, string, error) {
	peer, err := e.api.NewPeerConnection(webrtc.Configuration{})
	if err != nil {
		return nil, "", err
	}
	l := &link{peer: peer}
	if err := l.negotiate(ctx, offer); err != nil {
		l.close()
		return nil, "", err
	}
	return l, peer.LocalDescription().SDP, nil
}

func (l *link) negotiate(ctx context.Context, offer string) (err error) {
	if !strings.Contains(strings.ToLower(offer), " opus/48000") {
		return errors.New("it offers no Opus")
	}
	if l.speaker, err = webrtc.NewTrackLocalStaticRTP(opus, "speech", "radio"); err != nil {
		return err
	}
	if _, err = l.peer.AddTrack(l.speaker); err != nil {
		return err
	}
	if l.control, err = l.peer.CreateDataChannel("control", &webrtc.DataChannelInit{Negotiated: new(true), ID: new(uint16(0))}); err != nil {
		return err
	}
	if err := l.peer.SetRemoteDescription(webrtc.SessionDescription{Type: webrtc.SDPTypeOffer, SDP: withoutCandidates(offer)}); err != nil {
		return fmt.Errorf("its offer cannot be read: %w", err)
	}
	answer, err := l.peer.CreateAnswer(nil)
	if err != nil {
		return err
	}
	gathered := webrtc.GatheringCompletePromise(l.peer)
	if err := l.peer.SetLocalDescription(answer); err != nil {
		return err
	}
	select {
	case <-gathered:
		return nil
	case <-ctx.Done():
		return ctx.Err()
	}
}

// withoutCandidates keeps a page from naming addresses for this machine to send to.
func withoutCandidates(offer string) string {
	lines := strings.FieldsFunc(offer, func(r rune) bool { return r == '\r' || r == '\n' })
	lines = slices.DeleteFunc(lines, func(line string) bool { return strings.HasPrefix(line, "a=candidate") })
	return strings.Join(lines, "\r\n") + "\r\n"
}

// listen hands over what the page sends, with when it came, and says when the page has hung up.
func (l *link) listen(command func([]byte, time.Time), speech func(*rtp.Packet, time.Time), closed func()) {
	l.control.OnMessage(func(m webrtc.DataChannelMessage) { command(m.Data, time.Now()) })
	l.control.OnClose(closed)
	var first sync.Once // a page has one microphone
	l.peer.OnTrack(func(track *webrtc.TrackRemote, _ *webrtc.RTPReceiver) {
		first.Do(func() {
			for {
				packet, _, err := track.ReadRTP()
				if err != nil {
					return
				}
				speech(packet, time.Now())
			}
		})
	})
}

// show never waits. If it fails, the missing beats tell.
func (l *link) show(view []byte) {
	if l.control.BufferedAmount() < maxUnsent {
		_ = l.control.SendText(string(view))
	}
}

func (l *link) close() { _ = l.peer.Close() }
