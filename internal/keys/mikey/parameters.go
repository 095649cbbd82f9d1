package mikey

import (
	"crypto/aes"
	"crypto/cipher"
	"crypto/rand"
	"encoding/binary"
	"errors"
	"fmt"
	"slices"
	"time"
)

// The protected payload of TS 33.180 §8.5.4.
const (
	protectedType = 0x43
	aes128GCM     = 1
	ivAt, ivSize  = 12, 16
	// associatedSize covers the type, time, payload ID, sequence number, algorithm, IV and key ID.
	associatedSize = ivAt + ivSize + 4

	groupElement = 0x7b
	groupKeyType = 0
	notRevoked   = 1
)

// Parameters say what a key is for (E.6).
type Parameters struct {
	// Type is the purpose tag of the key's ID.
	Type uint8
	// A zero Activation is the message's time, and a zero Expiry is never. Both are in whole seconds.
	Activation, Expiry time.Time
	// Groups are the URIs of those that use a group key; at most 255.
	Groups []string
}

// Seal encrypts the parameters under the key that F.1.5 derives for a bundle.
func (p Parameters) Seal(key [16]byte, bundle uint32, now time.Time) []byte {
	iv := make([]byte, ivSize)
	_, _ = rand.Read(iv) // it never fails
	head := slices.Concat(appendTime([]byte{protectedType}, now), []byte{0, 0, 0, 0, 0, aes128GCM}, iv)
	head = binary.BigEndian.AppendUint32(head, bundle)
	sealed := newGCM(key).Seal(nil, iv, p.marshal(), head)
	return appendSized(append(head, 0), sealed)
}

func (p Parameters) marshal() []byte {
	b := appendTime(appendTime([]byte{p.Type, 0, 0, 0, notRevoked}, p.Activation), p.Expiry)
	b = appendSized(b, nil) // no text
	if p.Type != groupKeyType {
		return b
	}
	groups := []byte{byte(len(p.Groups))}
	for _, uri := range p.Groups {
		groups = appendSized(append(groups, groupElement), []byte(uri))
	}
	return appendSized(b, groups)
}

// OpenParameters undoes Seal.
func OpenParameters(key [16]byte, data []byte) (Parameters, error) {
	r := reader{rest: data}
	head, _, sealed := r.bytes(associatedSize), r.bytes(1), r.sized(2)
	if r.short {
		return Parameters{}, fmt.Errorf("reading the key parameters: %w", errShort)
	}
	plain, err := newGCM(key).Open(nil, head[ivAt:ivAt+ivSize], sealed, head)
	if err != nil {
		return Parameters{}, errors.New("the key parameters are damaged, or are another key's")
	}
	return parseParameters(plain)
}

func parseParameters(plain []byte) (Parameters, error) {
	r := reader{rest: plain}
	p := Parameters{Type: uint8(r.number(1))}
	r.bytes(4) // the status, on whose meaning vendors differ
	p.Activation, p.Expiry = r.time(), r.time()
	r.sized(2) // text
	var groups reader
	if p.Type == groupKeyType {
		groups.rest = r.sized(2)
		for range groups.number(1) {
			groups.bytes(1)
			p.Groups = append(p.Groups, string(groups.sized(2)))
		}
	}
	if r.short || groups.short {
		return Parameters{}, fmt.Errorf("reading the key parameters: %w", errShort)
	}
	return p, nil
}

// appendTime writes five octets of Unix time.
func appendTime(b []byte, t time.Time) []byte {
	var seconds uint64
	if !t.IsZero() {
		seconds = uint64(t.Unix())
	}
	return binary.BigEndian.AppendUint32(append(b, byte(seconds>>32)), uint32(seconds))
}

func (r *reader) time() time.Time {
	if seconds := r.number(5); seconds != 0 {
		return time.Unix(int64(seconds), 0)
	}
	return time.Time{}
}

func newGCM(key [16]byte) cipher.AEAD {
	block, _ := aes.NewCipher(key[:]) // the sizes are right
	gcm, _ := cipher.NewGCMWithNonceSize(block, ivSize)
	return gcm
}
