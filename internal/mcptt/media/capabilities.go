package media

import (
	"net/netip"

	"github.com/pion/sdp/v3"

	"muster/internal/mcptt"
	"muster/internal/mcptt/body"
)

// Capabilities returns the body with which a 488 names the formats that would do (RFC 3261 §21.4.26). It opens no
// stream, so its ports are zero (RFC 3264 §9).
func (d Description) Capabilities() body.Part {
	closed := netip.AddrPortFrom(d.Audio.Addr(), 0)
	return Description{Audio: closed, Floor: closed, Formats: d.Formats}.Part()
}

// Wanted returns the format that a 488 asks for, if it is of one of the codecs.
func Wanted(parts body.Parts, codecs ...mcptt.Codec) (Format, bool) {
	data, ok := parts.Find(body.TypeSDP)
	var session sdp.SessionDescription
	if !ok || session.UnmarshalString(forPion(string(data))) != nil {
		return Format{}, false
	}
	var d Description
	for _, m := range session.MediaDescriptions {
		if m.MediaName.Media == "audio" {
			d.Formats = append(d.Formats, readFormats(m)...)
		}
	}
	format, err := d.Choose(codecs...)
	return format, err == nil
}
