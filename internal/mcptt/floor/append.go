package floor

import (
	"encoding/binary"
	"math"
	"strings"
	"time"

	"muster/internal/mcptt"
	"muster/internal/mcptt/geo"
)

// The packet header (§8.1.2).
const (
	versionMask = 0xc0
	version2    = 0x80
	paddingBit  = 0x20
	ackBit      = 0x10
	typeMask    = 0x0f
	rtcpApp     = 204
	appName     = "MCPT"
	headerSize  = 12
)

type fieldID uint8

// The fields (§8.2.3.1).
const (
	fieldPriority     fieldID = 0
	fieldDuration     fieldID = 1
	fieldCause        fieldID = 2
	fieldQueue        fieldID = 3
	fieldGrantedParty fieldID = 4
	fieldMayRequest   fieldID = 5
	fieldUser         fieldID = 6
	fieldSequence     fieldID = 8
	fieldSource       fieldID = 10
	fieldAcked        fieldID = 12
	fieldIndicator    fieldID = 13
	fieldAudioSSRC    fieldID = 14
	fieldAlias        fieldID = 17
	fieldLocation     fieldID = 19
	fieldRevokeUser   fieldID = 25
	firstLongField    fieldID = 192 // from here on the length has two octets
)

const (
	maxValueSize        = 255
	locationCoordinates = 6 // the location type for latitude and longitude (§8.2.3.21)
)

// Append adds m to b as one RTCP APP packet.
func (m Message) Append(b []byte) []byte {
	start := len(b)
	first := version2 | byte(m.Type)&typeMask
	if m.AckWanted && m.Type.mayWantAck() {
		first |= ackBit
	}
	b = append(b, first, rtcpApp, 0, 0)
	b = binary.BigEndian.AppendUint32(b, m.SSRC)
	b = append(b, appName...)
	b = m.appendSubject(b)
	b = m.appendDetails(b)
	binary.BigEndian.PutUint16(b[start+2:], uint16((len(b)-start)/4-1))
	return b
}

// appendSubject adds the fields that lead a message in the layouts of §8.2.4 to §8.2.13.
func (m Message) appendSubject(b []byte) []byte {
	if m.Duration.Set {
		seconds := math.Ceil(float64(m.Duration.Value) / float64(time.Second))
		b = appendUint16(b, fieldDuration, uint16(min(max(seconds, 0), math.MaxUint16)))
	}
	if m.Cause != 0 {
		text := strings.ToValidUTF8(m.Text[:min(len(m.Text), maxValueSize-2)], "")
		b = appendField(b, fieldCause, append(binary.BigEndian.AppendUint16(nil, m.Cause.Code()), text...)...)
	}
	if m.Queue.Set {
		b = appendField(b, fieldQueue, m.Queue.Value.Position, m.Queue.Value.Priority)
	}
	b = appendID(b, fieldRevokeUser, m.RevokeUser)
	b = appendID(b, fieldGrantedParty, m.GrantedParty)
	if m.MayRequest.Set {
		var permitted byte
		if m.MayRequest.Value {
			permitted = 1
		}
		b = appendField(b, fieldMayRequest, 0, permitted)
	}
	if m.Source.Set {
		b = appendUint16(b, fieldSource, uint16(m.Source.Value))
	}
	if m.Acked.Set {
		b = appendField(b, fieldAcked, byte(m.Acked.Value), 0)
	}
	return b
}

func (m Message) appendDetails(b []byte) []byte {
	if m.Sequence.Set && m.Type != Granted {
		b = appendUint16(b, fieldSequence, m.Sequence.Value)
	}
	if m.AudioSSRC.Set {
		var value [6]byte
		binary.BigEndian.PutUint32(value[:], m.AudioSSRC.Value)
		b = appendField(b, fieldAudioSSRC, value[:]...)
	}
	if m.Priority.Set {
		b = appendField(b, fieldPriority, m.Priority.Value, 0)
	}
	b = appendID(b, fieldUser, m.User)
	if m.Indicator != 0 {
		b = appendUint16(b, fieldIndicator, uint16(m.Indicator))
	}
	b = appendID(b, fieldAlias, m.Alias)
	if m.Location.Set {
		lat, lon := geo.Encode(m.Location.Value)
		b = appendField(b, fieldLocation, locationCoordinates,
			byte(lat>>16), byte(lat>>8), byte(lat), byte(lon>>16), byte(lon>>8), byte(lon))
	}
	if m.Sequence.Set && m.Type == Granted {
		// An extension, so it follows all that a standard peer expects.
		b = appendUint16(b, fieldSequence, m.Sequence.Value)
	}
	return b
}

func appendUint16(b []byte, id fieldID, value uint16) []byte {
	return appendField(b, id, byte(value>>8), byte(value))
}

// appendID leaves out an identity that does not fit, since a shortened one would name someone else.
func appendID(b []byte, id fieldID, value mcptt.ID) []byte {
	if value == "" || len(value) > maxValueSize {
		return b
	}
	return appendField(b, id, []byte(value)...)
}

func appendField(b []byte, id fieldID, value ...byte) []byte {
	b = append(b, byte(id), byte(len(value)))
	b = append(b, value...)
	return append(b, make([]byte, padding(2+len(value)))...)
}

func padding(size int) int { return -size & 3 }
