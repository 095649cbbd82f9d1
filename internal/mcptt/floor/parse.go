package floor

import (
	"encoding/binary"
	"errors"
	"fmt"
	"strings"
	"time"

	"muster/internal/mcptt"
	"muster/internal/mcptt/geo"
)

// ErrMalformed is wrapped by every error of Parse.
var ErrMalformed = errors.New("malformed floor control packet")

// Parse returns the messages in a datagram; they do not alias it. It skips other RTCP packets, unknown subtypes,
// and fields that are unknown or hold an impossible value (§8.1.4). Broken framing refuses the whole datagram.
func Parse(datagram []byte) ([]Message, error) {
	var messages []Message
	for {
		packet, rest, err := cutPacket(datagram)
		if err != nil {
			return nil, err
		}
		m, known, err := parsePacket(packet)
		if err != nil {
			return nil, err
		}
		if known {
			messages = append(messages, m)
		}
		if len(rest) == 0 {
			return messages, nil
		}
		datagram = rest
	}
}

// cutPacket splits off one RTCP packet, less its padding (RFC 3550 §6.4.1).
func cutPacket(b []byte) (packet, rest []byte, err error) {
	if len(b) < 4 {
		return nil, nil, fmt.Errorf("%w: %d bytes are too few for a header", ErrMalformed, len(b))
	}
	if b[0]&versionMask != version2 {
		return nil, nil, fmt.Errorf("%w: RTCP version %d", ErrMalformed, b[0]>>6)
	}
	size := 4 * (int(binary.BigEndian.Uint16(b[2:])) + 1)
	if size > len(b) {
		return nil, nil, fmt.Errorf("%w: it claims %d bytes and has %d", ErrMalformed, size, len(b))
	}
	end := size
	if b[0]&paddingBit != 0 {
		end -= int(b[size-1])
		if end < 4 || end == size {
			return nil, nil, fmt.Errorf("%w: %d of %d bytes are padding", ErrMalformed, b[size-1], size)
		}
	}
	return b[:end], b[size:], nil
}

func parsePacket(b []byte) (m Message, known bool, err error) {
	if b[1] != rtcpApp {
		return Message{}, false, nil
	}
	if len(b) < headerSize {
		return Message{}, false, fmt.Errorf("%w: an APP packet of %d bytes", ErrMalformed, len(b))
	}
	m = Message{Type: Type(b[0] & typeMask), AckWanted: b[0]&ackBit != 0, SSRC: binary.BigEndian.Uint32(b[4:])}
	if string(b[8:headerSize]) != appName || m.Type > Ack || m.AckWanted && !m.Type.mayWantAck() {
		return Message{}, false, nil
	}
	for fields := b[headerSize:]; len(fields) > 0; {
		id, value, rest, err := cutField(fields)
		if err != nil {
			return Message{}, false, fmt.Errorf("%v: %w", m.Type, err)
		}
		m.setField(id, value)
		fields = rest
	}
	return m, true, nil
}

// cutField splits off one field and its padding. value aliases b.
func cutField(b []byte) (id fieldID, value, rest []byte, err error) {
	id, start := fieldID(b[0]), 2
	if id >= firstLongField {
		start = 3
	}
	if len(b) < start {
		return 0, nil, nil, fmt.Errorf("%w: field %d has no length", ErrMalformed, id)
	}
	end := start + int(bigEndian(b[1:start]))
	if len(b) < end {
		return 0, nil, nil, fmt.Errorf("%w: field %d needs %d bytes and has %d", ErrMalformed, id, end, len(b))
	}
	return id, b[start:end], b[min(end+padding(end), len(b)):], nil
}

func (m *Message) setField(id fieldID, value []byte) {
	switch id {
	case fieldCause:
		m.setCause(value)
	case fieldGrantedParty:
		m.GrantedParty = parseID(value)
	case fieldUser:
		m.User = parseID(value)
	case fieldAlias:
		m.Alias = parseID(value)
	case fieldRevokeUser:
		m.RevokeUser = parseID(value)
	case fieldAudioSSRC:
		if len(value) == 6 {
			m.AudioSSRC = Some(bigEndian(value[:4]))
		}
	case fieldLocation:
		if len(value) >= 7 && value[0] == locationCoordinates {
			m.Location = Some(geo.Decode(bigEndian(value[1:4]), bigEndian(value[4:7])))
		}
	default:
		if len(value) == 2 {
			m.setShortField(id, value)
		}
	}
}

func (m *Message) setShortField(id fieldID, value []byte) {
	number := binary.BigEndian.Uint16(value)
	switch id {
	case fieldPriority:
		m.Priority = Some(value[0])
	case fieldDuration:
		m.Duration = Some(time.Duration(number) * time.Second)
	case fieldQueue:
		m.Queue = Some(QueueInfo{Position: value[0], Priority: value[1]})
	case fieldMayRequest:
		m.MayRequest = Some(number != 0)
	case fieldSequence:
		m.Sequence = Some(number)
	case fieldSource:
		m.Source = Some(Source(number))
	case fieldAcked:
		m.Acked = Some(Type(value[0] &^ ackBit))
	case fieldIndicator:
		m.Indicator = Indicator(number)
	default: // unknown, and skipped
	}
}

func (m *Message) setCause(value []byte) {
	if len(value) < 2 {
		return
	}
	family := ofDeny
	if m.Type == Revoke {
		family = ofRevoke
	}
	m.Cause = family | Cause(bigEndian(value[:2]))
	m.Text = strings.TrimRight(strings.ToValidUTF8(string(value[2:]), ""), "\x00")
}

// parseID returns "" for what is no identity, and forgives a sender that counts its padding.
func parseID(value []byte) mcptt.ID {
	id, err := mcptt.ParseID(strings.TrimRight(string(value), "\x00"))
	if err != nil {
		return ""
	}
	return id
}

func bigEndian(b []byte) uint32 {
	var n uint32
	for _, octet := range b {
		n = n<<8 | uint32(octet)
	}
	return n
}
