// Package mikey is the layout of the MIKEY-SAKKE I_MESSAGE (TS 33.180 annex E; RFC 3830, RFC 6043, RFC 6509). It neither
// encapsulates keys nor checks signatures.
package mikey

import (
	"encoding/binary"
	"fmt"
	"math"
	"time"

	"muster/internal/keys/eccsi"
)

// MaxSize is the length of the longest message that is read or written.
const MaxSize = 16 << 10

// payload is the type of a payload.
type payload byte

const (
	payloadSignature payload = 4
	payloadTime      payload = 5
	payloadID        payload = 6
	payloadPolicy    payload = 10
	payloadRand      payload = 11
	payloadIDR       payload = 14
	payloadExtension payload = 21
	payloadSAKKE     payload = 26
)

// role says whom an IDR payload names.
type role byte

const (
	roleInitiator       role = 1
	roleResponder       role = 2
	roleInitiatorKMS    role = 6
	roleResponderKMS    role = 7
	roleHiddenInitiator role = 8
	roleHiddenResponder role = 9
)

const (
	version       = 1
	typeSAKKE     = 26
	prfHMACSHA256 = 1

	mapSRTP    = 0
	mapEmpty   = 1
	mapGeneric = 2

	timeNTPUTC   = 0
	timeNTP      = 1
	idURI        = 1
	parameterSet = 1
	schemeUID    = 2 // TS 33.180 F.2.1

	extensionKeyParameters = 7
	// signatureHeader is type 2, ECCSI, and the length.
	signatureHeader = 2<<12 | eccsi.SignatureSize

	uidSize = 32
)

// NTPOffset is the number of seconds from 1900 to 1970.
const NTPOffset = 2208988800

// Party is the sender or the recipient.
type Party struct {
	// URI is empty if the identity is hidden.
	URI string
	// UID stands in place of a hidden identity (E.7).
	UID []byte
	// KMS is the URI of its key service, or empty if the message does not say.
	KMS string
}

// Message is an I_MESSAGE.
type Message struct {
	// Bundle is the CSB ID.
	Bundle uint32
	// Time is in whole seconds.
	Time                 time.Time
	Rand                 []byte
	Initiator, Responder Party
	// SAKKE is the encapsulated key.
	SAKKE []byte
	// Parameters is what Parameters.Seal returned, or empty.
	Parameters []byte
}

// Marshal lays the message out with the empty map, which selects the default policy, and has it signed.
func (m *Message) Marshal(sign func([]byte) []byte) ([]byte, error) {
	if len(m.Rand) == 0 || len(m.Rand) > math.MaxUint8 {
		return nil, fmt.Errorf("a RAND of %d octets does not fit a MIKEY message", len(m.Rand))
	}
	w := writer{b: []byte{version, typeSAKKE, 0, prfHMACSHA256}, next: 2}
	w.b = append(binary.BigEndian.AppendUint32(w.b, m.Bundle), 0, mapEmpty)
	w.begin(payloadTime, timeNTPUTC)
	w.b = binary.BigEndian.AppendUint64(w.b, uint64(m.Time.Unix()+NTPOffset)<<32)
	w.begin(payloadRand, byte(len(m.Rand)))
	w.b = append(w.b, m.Rand...)
	for _, id := range []struct {
		role role
		data []byte
	}{
		{roleInitiator, []byte(m.Initiator.URI)}, {roleHiddenInitiator, m.Initiator.UID},
		{roleResponder, []byte(m.Responder.URI)}, {roleHiddenResponder, m.Responder.UID},
		{roleInitiatorKMS, []byte(m.Initiator.KMS)}, {roleResponderKMS, []byte(m.Responder.KMS)},
	} {
		w.add(payloadIDR, id.data, byte(id.role), idURI)
	}
	w.add(payloadSAKKE, m.SAKKE, parameterSet, schemeUID)
	w.add(payloadExtension, m.Parameters, extensionKeyParameters)
	w.b[w.next] = byte(payloadSignature)
	w.b = binary.BigEndian.AppendUint16(w.b, signatureHeader)
	if size := len(w.b) + eccsi.SignatureSize; size > MaxSize {
		return nil, fmt.Errorf("the MIKEY message would have %d octets and the limit is %d", size, MaxSize)
	}
	return append(w.b, sign(w.b)...), nil
}

// writer chains payloads: each names the type of the one after it, at the index next.
type writer struct {
	b    []byte
	next int
}

func (w *writer) begin(kind payload, fields ...byte) {
	w.b[w.next], w.next = byte(kind), len(w.b)
	w.b = append(append(w.b, 0), fields...)
}

// add writes a payload that ends in a length and data, unless there is no data.
func (w *writer) add(kind payload, data []byte, fields ...byte) {
	if len(data) > 0 {
		w.begin(kind, fields...)
		w.b = appendSized(w.b, data)
	}
}

func appendSized(b, data []byte) []byte {
	return append(binary.BigEndian.AppendUint16(b, uint16(len(data))), data...)
}
