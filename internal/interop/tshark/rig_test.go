//go:build interop

package tshark

import (
	"context"
	"slices"
	"strings"
	"testing"

	"muster/client"
	"muster/internal/mcptt"
	"muster/internal/server"
	"muster/internal/server/config"
	"muster/internal/systest"
)

// silence is an Opus packet, for tshark looks inside.
const silence = "\xf8\xff\xfe"

var (
	yard      = client.Point{Lat: 48.8584, Lon: 2.2945}
	commander = systest.ID("incident-commander")
	fire      = systest.ID("fire")
)

// The floor control messages, as tshark gives their name and subtype (TS 24.380 §8.2.2.1).
const (
	floorRequest       = "MCPT\t0\t"
	floorTaken         = "MCPT\t2\t"
	floorDeny          = "MCPT\t3\t"
	floorRelease       = "MCPT\t4\t"
	floorIdle          = "MCPT\t5\t"
	floorRevoke        = "MCPT\t6\t"
	floorQueuePosition = "MCPT\t9\t"
	floorAck           = "MCPT\t10\t"
	floorGranted       = "MCPT\t17\t"
)

// scene is a server whose traffic is captured.
type scene struct {
	*systest.System
	t    *testing.T
	ctx  context.Context
	wire systest.Capture
}

func newScene(t *testing.T, changes ...func(*config.Config)) *scene {
	t.Parallel()
	s := &scene{t: t, ctx: systest.Context(t)}
	s.System = systest.StartWith(t, server.Options{Tap: s.wire.Tap}, changes...)
	return s
}

func (s *scene) must(err error) {
	s.t.Helper()
	if err != nil {
		s.t.Fatal(err)
	}
}

// crossed reports whether a SIP message with all the texts has been captured.
func (s *scene) crossed(texts ...string) bool {
	for _, p := range s.wire.Packets() {
		if p.Channel == mcptt.SIPOverTCP && hasAll(string(p.Data), texts) {
			return true
		}
	}
	return false
}

// awaits waits for a message that no event announces.
func (s *scene) awaits(texts ...string) {
	s.t.Helper()
	systest.Eventually(s.t, strings.Join(texts, " and ")+" is sent", func() bool { return s.crossed(texts...) })
}

func hasAll(text string, parts []string) bool {
	return !slices.ContainsFunc(parts, func(part string) bool { return !strings.Contains(text, part) })
}

// shows stops the server and has tshark read the capture without a warning. Each message is the texts, between
// " & ", that tshark must have found in one packet.
func (s *scene) shows(messages ...string) {
	s.t.Helper()
	s.Close()
	decoded := s.wire.Decode(s.t, "sip.Request-Line", "sip.Status-Line", "sip.CSeq.method", "sip.Event", "sip.Warning", "sip.Reason", "sip.auth.algorithm",
		"sip.Session-Expires", "sip.Info-Package", "sip.Resource-Priority", "sdp.media_attr", "xml.tag", "xml.cdata", "json.key",
		"rtcp.app.name", "rtcp.app.subtype", "rtcp.mcptt.granted_partys_id", "rtcp.mcptt.func_alias", "rtp.p_type")
	for _, message := range messages {
		if !slices.ContainsFunc(strings.Split(decoded, "\n"), func(line string) bool { return hasAll(line, strings.Split(message, " & ")) }) {
			s.t.Errorf("no packet has %q", message)
		}
	}
	if s.t.Failed() {
		s.t.Log(decoded)
	}
}
