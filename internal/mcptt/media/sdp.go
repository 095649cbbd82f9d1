// Package media describes a call's speech and floor control streams in SDP, and opens their sockets.
package media

import (
	"errors"
	"fmt"
	"net/netip"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/pion/sdp/v3"

	"muster/internal/mcptt"
	"muster/internal/mcptt/body"
)

// ErrNotAcceptable marks SDP that can be read but does not describe a push-to-talk call.
var ErrNotAcceptable = errors.New("media not acceptable")

// Description is an offer or an answer.
type Description struct {
	Audio   netip.AddrPort
	Formats []Format
	// Secure says that speech is SRTP.
	Secure bool
	Floor  netip.AddrPort
	FloorParameters
	// packetTime is what the peer wants in a packet, or zero.
	packetTime time.Duration
	// lines is the order of an offer's media, which its answer must repeat (RFC 3264 §6).
	lines []string
	// revision counts the changes since the first description of a session.
	revision int
}

// The members of Description.lines that stand for our two streams; any other is a refused line, whole.
const (
	audioLine = "audio"
	floorLine = "floor"
)

// Answering returns d with the media lines of an offer.
func (d Description) Answering(offer Description) Description {
	d.lines = offer.lines
	return d
}

// Settled returns d with the one format that the call has come to use.
func (d Description) Settled(format Format) Description {
	if len(d.Formats) > 0 && !slices.Equal(d.Formats, []Format{format}) {
		d.revision++
	}
	d.Formats = []Format{format}
	return d
}

// FramesPerPacket returns how many frames the peer's a=ptime asks for, within its a=maxptime.
func (d Description) FramesPerPacket() int { return max(1, int(d.packetTime/FrameDuration)) }

// Reoffer returns d as it is repeated in mid-call, where an implicit request would ask for the floor again.
func (d Description) Reoffer() Description {
	if d.ImplicitRequest {
		d.ImplicitRequest, d.AudioSSRC, d.revision = false, 0, d.revision+1
	}
	return d
}

// Part writes the body. The same description always gives the same bytes, as a session refresh needs.
func (d Description) Part() body.Part {
	family := "IP4"
	if d.Audio.Addr().Is6() {
		family = "IP6"
	}
	address := fmt.Sprintf("IN %s %s", family, d.Audio.Addr().WithZone(""))
	out := fmt.Appendf(nil, "v=0\r\no=- %d %d %s\r\ns=-\r\nc=%s\r\nt=0 0\r\n", d.Audio.Port(), 1+d.revision, address, address)
	lines := d.lines
	if lines == nil {
		lines = []string{audioLine, floorLine}
	}
	for _, line := range lines {
		switch line {
		case audioLine:
			out = d.appendAudio(out)
		case floorLine:
			out = fmt.Appendf(out, "m=application %d udp MCPTT\r\n", d.Floor.Port())
			if parameters := d.String(); parameters != "" {
				out = fmt.Appendf(out, "a=fmtp:MCPTT %s\r\n", parameters)
			}
		default:
			out = fmt.Appendf(out, "%s\r\n", line)
		}
	}
	return body.Part{Type: body.TypeSDP, Data: out}
}

func (d Description) appendAudio(out []byte) []byte {
	out = fmt.Appendf(out, "m=audio %d %s", d.Audio.Port(), map[bool]string{false: "RTP/AVP", true: "RTP/SAVP"}[d.Secure])
	for _, f := range d.Formats {
		out = fmt.Appendf(out, " %d", f.PayloadType)
	}
	out = append(out, "\r\ni=speech\r\n"...)
	for _, f := range d.Formats {
		out = fmt.Appendf(out, "a=rtpmap:%s\r\n", f.rtpmap())
		if f.Parameters != "" {
			out = fmt.Appendf(out, "a=fmtp:%d %s\r\n", f.PayloadType, f.Parameters)
		}
	}
	return fmt.Appendf(out, "a=ptime:%d\r\na=maxptime:%d\r\n", FrameDuration.Milliseconds(), maxPacketTime.Milliseconds())
}

// Parse reads the SDP body of a message.
func Parse(parts body.Parts) (Description, error) {
	data, ok := parts.Find(body.TypeSDP)
	if !ok {
		return Description{}, fmt.Errorf("%w: there is no SDP body", ErrNotAcceptable)
	}
	var session sdp.SessionDescription
	if err := session.UnmarshalString(forPion(string(data))); err != nil {
		return Description{}, fmt.Errorf("SDP body: %w", err)
	}
	var d Description
	for _, m := range session.MediaDescriptions {
		if err := d.readMedia(&session, m); err != nil {
			return Description{}, fmt.Errorf("%w: %w", ErrNotAcceptable, err)
		}
	}
	switch {
	case !d.Audio.IsValid():
		return Description{}, fmt.Errorf("%w: the SDP has no RTP/AVP audio stream", ErrNotAcceptable)
	case !d.Floor.IsValid():
		return Description{}, fmt.Errorf("%w: the SDP has no floor control stream", ErrNotAcceptable)
	}
	return d, nil
}

// forPion mends what pion's parser refuses: the lower-case "udp" of TS 24.380, and a last line without its end.
func forPion(text string) string {
	var out strings.Builder
	for line := range strings.Lines(text) {
		line = strings.TrimSpace(line)
		if strings.HasPrefix(line, "m=") {
			line = strings.Replace(line, " udp ", " UDP ", 1)
		}
		if line != "" {
			out.WriteString(line + "\r\n")
		}
	}
	return out.String()
}

func (d *Description) readMedia(session *sdp.SessionDescription, m *sdp.MediaDescription) (err error) {
	name := m.MediaName
	protocol, formats := strings.Join(name.Protos, "/"), strings.Join(name.Formats, " ")
	open := name.Port.Value != 0
	switch {
	case open && name.Media == "audio" && (protocol == "RTP/AVP" || protocol == "RTP/SAVP") && !d.Audio.IsValid():
		d.lines, d.Secure = append(d.lines, audioLine), protocol == "RTP/SAVP"
		d.Formats, d.packetTime = readFormats(m), min(milliseconds(m, "ptime", 0), milliseconds(m, "maxptime", maxPacketTime), maxPacketTime)
		d.Audio, err = address(session, m)
	case open && name.Media == "application" && strings.EqualFold(formats, "MCPTT") && !d.Floor.IsValid():
		d.lines = append(d.lines, floorLine)
		d.FloorParameters = parseFloorParameters(attribute(m, "fmtp", formats))
		d.Floor, err = address(session, m)
	default:
		d.lines = append(d.lines, fmt.Sprintf("m=%s 0 %s %s", name.Media, protocol, formats))
	}
	return err
}

func readFormats(m *sdp.MediaDescription) []Format {
	var formats []Format
	for _, number := range m.MediaName.Formats {
		payloadType, err := strconv.ParseUint(number, 10, 7)
		if err != nil {
			continue
		}
		codec, rest, _ := strings.Cut(attribute(m, "rtpmap", number), "/")
		_, channels, _ := strings.Cut(rest, "/")
		f := Format{PayloadType: uint8(payloadType), Codec: mcptt.Codec(strings.ToLower(codec)), Parameters: attribute(m, "fmtp", number)}
		f.manyChannels = f.Codec == mcptt.AMRWB && channels != "" && channels != "1"
		formats = append(formats, f)
	}
	return formats
}

func milliseconds(m *sdp.MediaDescription, key string, otherwise time.Duration) time.Duration {
	text, _ := m.Attribute(key)
	if d, err := time.ParseDuration(strings.TrimSpace(text) + "ms"); err == nil && d > 0 {
		return d
	}
	return otherwise
}

// attribute returns the rest of the line a=key:format.
func attribute(m *sdp.MediaDescription, key, format string) string {
	for _, a := range m.Attributes {
		if subject, rest, _ := strings.Cut(a.Value, " "); a.Key == key && strings.EqualFold(subject, format) {
			return strings.TrimSpace(rest)
		}
	}
	return ""
}

func address(session *sdp.SessionDescription, m *sdp.MediaDescription) (netip.AddrPort, error) {
	connection := m.ConnectionInformation
	if connection == nil {
		connection = session.ConnectionInformation
	}
	if connection == nil || connection.Address == nil {
		return netip.AddrPort{}, errors.New("the SDP has no c= line")
	}
	ip, err := netip.ParseAddr(connection.Address.Address)
	if err != nil || ip.IsUnspecified() || ip.IsMulticast() {
		return netip.AddrPort{}, fmt.Errorf("c= holds %.60q, which is not the IP address of one host", connection.Address.Address)
	}
	return netip.AddrPortFrom(ip.Unmap(), uint16(m.MediaName.Port.Value)), nil
}
