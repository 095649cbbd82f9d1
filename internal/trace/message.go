package trace

import (
	"encoding/hex"
	"fmt"
	"net/netip"
	"regexp"
	"strconv"
	"strings"
	"time"

	"muster/internal/mcptt"
	"muster/internal/mcptt/floor"
)

// Message is one SIP message or floor control packet.
type Message struct {
	// Number counts the messages of its thread from 1.
	Number int
	At     time.Time
	Sent   bool

	order         int
	channel       mcptt.Channel
	local, remote netip.AddrPort
	data          []byte
}

func (m Message) size() int { return max(len(m.data), leastBytes) }

// IsFloor tells floor control from SIP.
func (m Message) IsFloor() bool { return m.channel == mcptt.FloorControl }

// Packet returns the message for a capture.
func (m Message) Packet() Packet {
	p := Packet{At: m.At, Channel: m.channel, From: m.remote, To: m.local, Data: m.data}
	if m.Sent {
		p.From, p.To = p.To, p.From
	}
	if !m.IsFloor() {
		p.Data = mask(m.data)
	}
	return p
}

// Summary returns its name, such as "INVITE" or "Floor Taken", what else matters most, and whether it is a failure.
func (m Message) Summary() (name, detail string, failure bool) {
	if m.IsFloor() {
		return m.summariseFloor()
	}
	h := readHead(m.data)
	rest, isResponse := strings.CutPrefix(h.start, "SIP/2.0 ")
	if !isResponse {
		name, _, _ = strings.Cut(h.start, " ")
		event, _, _ := strings.Cut(h.get("Event", "o"), ";")
		return name, event + quoted(h.header.Get("Reason")), false
	}
	status, _ := strconv.Atoi(rest[:min(len(rest), 3)])
	challenge := status == 401 || status == 407
	return rest, strings.TrimSpace("to " + h.method + " " + quoted(h.header.Get("Warning"))), status >= 400 && !challenge
}

func quoted(header string) string {
	_, text, _ := strings.Cut(header, `"`)
	return strings.TrimSuffix(text, `"`)
}

func (m Message) summariseFloor() (name, detail string, failure bool) {
	messages, err := floor.Parse(m.data)
	if err != nil {
		return "Malformed floor packet", "", true
	}
	var names []string
	for _, f := range messages {
		names, detail = append(names, f.Type.String()), detail+f.GrantedParty.User()+f.Text
		failure = failure || f.Type == floor.Deny || f.Type == floor.Revoke
	}
	return strings.Join(names, ", "), detail, failure
}

var betweenElements = regexp.MustCompile(`>(<[^/])`)

// Text returns the whole message for reading: where it went, and then SIP with an XML element a line, or the fields and
// bytes of floor control.
func (m Message) Text() string {
	p := m.Packet()
	text := fmt.Sprintf("%v to %v over %s\n\n", p.From, p.To, map[bool]string{true: "TCP", false: "UDP"}[p.Channel == mcptt.SIPOverTCP])
	if !m.IsFloor() {
		return text + betweenElements.ReplaceAllString(strings.ToValidUTF8(strings.ReplaceAll(string(p.Data), "\r\n", "\n"), "?"), ">\n$1")
	}
	messages, err := floor.Parse(m.data)
	if err != nil {
		text += err.Error() + "\n\n"
	}
	for _, f := range messages {
		text += describeFloor(f) + "\n"
	}
	for line := range strings.Lines(hex.Dump(m.data)) {
		text += line[len("00000000  "):strings.Index(line, " |")] + "\n"
	}
	return text
}

func describeFloor(f floor.Message) string {
	text := fmt.Sprintf("%v\nSSRC: %#08x\n", f.Type, f.SSRC)
	add := func(present bool, name, value string) {
		if present {
			text += name + ": " + value + "\n"
		}
	}
	add(f.AckWanted, "Acknowledgement", "wanted")
	add(f.Priority.Set, "Floor Priority", fmt.Sprint(f.Priority.Value))
	add(f.Duration.Set, "Duration", f.Duration.Value.String())
	add(f.Cause != 0, "Reject Cause", fmt.Sprintf("%d %s", f.Cause, f.Text))
	add(f.Queue.Set, "Queue Info", fmt.Sprintf("position %d, priority %d", f.Queue.Value.Position, f.Queue.Value.Priority))
	add(f.GrantedParty != "", "Granted Party's Identity", string(f.GrantedParty))
	add(f.MayRequest.Set, "Permission to Request the Floor", fmt.Sprint(f.MayRequest.Value))
	add(f.User != "", "User ID", string(f.User))
	add(f.RevokeUser != "", "User to revoke", string(f.RevokeUser))
	add(f.Sequence.Set, "Message Sequence Number", fmt.Sprint(f.Sequence.Value))
	add(f.Source.Set, "Source", fmt.Sprint(f.Source.Value))
	add(f.Acked.Set, "Message Type", f.Acked.Value.String())
	add(f.Indicator != 0, "Floor Indicator", fmt.Sprintf("%#04x", uint16(f.Indicator)))
	add(f.AudioSSRC.Set, "Audio SSRC", fmt.Sprintf("%#08x", f.AudioSSRC.Value))
	add(f.Alias != "", "Functional Alias", string(f.Alias))
	add(f.Location.Set, "Location", f.Location.Value.String())
	return text
}
