package mikey

import (
	"errors"
	"fmt"
	"time"

	"muster/internal/keys/eccsi"
)

var errShort = errors.New("it is cut short")

// reader gives zeros past the end, and remembers that it did.
type reader struct {
	rest  []byte
	short bool
}

func (r *reader) bytes(n int) []byte {
	if n > len(r.rest) {
		r.rest, r.short = nil, true
		return nil
	}
	b := r.rest[:n:n]
	r.rest = r.rest[n:]
	return b
}

func (r *reader) number(octets int) (n uint64) {
	for _, b := range r.bytes(octets) {
		n = n<<8 | uint64(b)
	}
	return n
}

// sized reads a length of so many octets, and then that much data.
func (r *reader) sized(octets int) []byte { return r.bytes(int(r.number(octets))) }

// Signed is a message as it arrived. Nothing in it is to be believed until the signature has been checked.
type Signed struct {
	Message
	// Covered is the part that Signature is over.
	Covered, Signature []byte
}

// Parse reads a message, with its payloads in any order. The result aliases b.
func Parse(b []byte) (*Signed, error) {
	if len(b) > MaxSize {
		return nil, fmt.Errorf("the MIKEY message has %d octets and the limit is %d", len(b), MaxSize)
	}
	p := parser{reader: reader{rest: b}, seen: map[string]bool{}}
	err := p.parse()
	if p.short {
		err = errShort
	}
	if err != nil {
		return nil, fmt.Errorf("reading a MIKEY message: %w", err)
	}
	signed := len(b) - eccsi.SignatureSize
	return &Signed{p.message, b[:signed], b[signed:]}, nil
}

type parser struct {
	reader
	message Message
	seen    map[string]bool
}

func (p *parser) parse() error {
	next, err := p.header()
	for err == nil && !p.short && next != payloadSignature {
		kind := next
		next = payload(p.number(1))
		err = p.payload(kind)
	}
	if err != nil {
		return err
	}
	if p.number(2) != signatureHeader {
		return errors.New("its signature is not ECCSI")
	}
	if p.bytes(eccsi.SignatureSize); len(p.rest) > 0 {
		return errors.New("it goes on after its signature")
	}
	for _, part := range []string{"time", "RAND", "initiator", "responder", "SAKKE payload"} {
		if !p.seen[part] {
			return fmt.Errorf("it has no %s", part)
		}
	}
	return nil
}

func (p *parser) header() (payload, error) {
	if v, kind := p.number(1), p.number(1); v != version || kind != typeSAKKE {
		return 0, fmt.Errorf("version %d and data type %d are not MIKEY-SAKKE", v, kind)
	}
	next := payload(p.number(1))
	if prf := p.number(1) & 0x7f; prf != prfHMACSHA256 {
		return 0, fmt.Errorf("its PRF is %d, not HMAC-SHA-256", prf)
	}
	p.message.Bundle = uint32(p.number(4))
	switch sessions, kind := int(p.number(1)), p.number(1); kind {
	case mapEmpty:
	case mapSRTP:
		p.bytes(9 * sessions) // policy, SSRC and ROC
	case mapGeneric:
		for range sessions {
			p.bytes(2)                       // CS ID and protocol
			p.bytes(int(p.number(1) & 0x7f)) // policies
			p.sized(2)                       // session data
			p.sized(1)                       // SPI
		}
	default:
		return 0, fmt.Errorf("its map has the unknown type %d", kind)
	}
	return next, nil
}

// once refuses a second of something, which two readers might choose between differently.
func (p *parser) once(part string) error {
	if p.seen[part] {
		return fmt.Errorf("it has more than one %s", part)
	}
	p.seen[part] = true
	return nil
}

func (p *parser) payload(kind payload) error {
	m := &p.message
	switch kind {
	case payloadTime:
		if form := p.number(1); form != timeNTPUTC && form != timeNTP {
			return fmt.Errorf("its time has type %d, not NTP", form)
		}
		seconds := int64(p.number(8) >> 32)
		if seconds < 1<<31 { // the count wraps in 2036 (RFC 4330 §3)
			seconds += 1 << 32
		}
		m.Time = time.Unix(seconds-NTPOffset, 0)
		return p.once("time")
	case payloadRand:
		if m.Rand = p.sized(1); len(m.Rand) == 0 {
			return errors.New("its RAND is empty")
		}
		return p.once("RAND")
	case payloadIDR:
		who, _ := role(p.number(1)), p.number(1)
		return p.identity(who, p.sized(2))
	case payloadSAKKE:
		if set, scheme := p.number(1), p.number(1); set != parameterSet || scheme != schemeUID {
			return fmt.Errorf("it has SAKKE parameter set %d and ID scheme %d, not 1 and 2", set, scheme)
		}
		if m.SAKKE = p.sized(2); len(m.SAKKE) == 0 {
			return errors.New("its SAKKE payload is empty")
		}
		return p.once("SAKKE payload")
	case payloadExtension:
		if extension, data := p.number(1), p.sized(2); extension == extensionKeyParameters && len(data) > 0 {
			m.Parameters = data
			return p.once("set of key parameters")
		}
	case payloadPolicy:
		p.bytes(2) // its number and protocol; the profile is fixed (TS 33.180 §7.5.1)
		p.sized(2)
	case payloadID:
		p.bytes(1)
		p.sized(2)
	default:
		return fmt.Errorf("it has a payload of type %d where a known one or the signature is due", kind)
	}
	return nil
}

func (p *parser) identity(who role, data []byte) error {
	party, name := &p.message.Initiator, "initiator"
	if who == roleResponder || who == roleHiddenResponder || who == roleResponderKMS {
		party, name = &p.message.Responder, "responder"
	}
	switch who {
	case roleInitiator, roleResponder:
		if party.URI = string(data); party.URI == "" {
			return fmt.Errorf("its %s is empty", name)
		}
	case roleHiddenInitiator, roleHiddenResponder:
		if party.UID = data; len(data) != uidSize {
			return fmt.Errorf("the UID of its %s has %d octets, not %d", name, len(data), uidSize)
		}
	case roleInitiatorKMS, roleResponderKMS:
		party.KMS, name = string(data), name+"'s key service"
	default:
		return nil
	}
	return p.once(name)
}
