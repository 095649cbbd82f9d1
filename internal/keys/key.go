// Package keys is the key management of TS 33.180: the keys of a call, what is derived from them, and the keyring with
// which one identity sends them to another.
package keys

import (
	"crypto/hmac"
	"crypto/rand"
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"slices"

	"muster/internal/mcptt"
)

// Purpose is the top four bits of a key's ID (annex G).
type Purpose uint8

// The purposes. A key for one call has that of a group's, as it is used in the same way.
const (
	Group        Purpose = 0
	Private      Purpose = 1
	ClientServer Purpose = 2
)

const purposeShift = 28

// ID names a key. It is no secret.
type ID uint32

// Purpose returns what the key is for.
func (id ID) Purpose() Purpose { return Purpose(id >> purposeShift) }

func (id ID) String() string { return fmt.Sprintf("%08x", uint32(id)) }

// Bytes returns the ID as it travels.
func (id ID) Bytes() []byte { return binary.BigEndian.AppendUint32(nil, uint32(id)) }

// Key is a GMK, PCK or CSK. It prints as its ID, so that no log holds the secret.
type Key struct {
	ID     ID
	Secret [16]byte
	// Rand is that of the MIKEY message which delivers it. All who hold the key must have the same.
	Rand []byte
}

func (k Key) String() string { return "key " + k.ID.String() }

// NewKey returns a random key, whose ID is not zero.
func NewKey(purpose Purpose) Key {
	var random [4 + 16 + 16]byte
	_, _ = rand.Read(random[:]) // it never fails
	id := ID(purpose)<<purposeShift | max(ID(binary.BigEndian.Uint32(random[:]))>>(32-purposeShift), 1)
	return Key{ID: id, Secret: [16]byte(random[4:]), Rand: random[20:]}
}

// kdf is the key derivation function of TS 33.220 annex B.2.
func kdf(key []byte, function byte, parameters ...[]byte) []byte {
	input := []byte{function}
	for _, p := range parameters {
		input = binary.BigEndian.AppendUint16(append(input, p...), uint16(len(p)))
	}
	return mac(key, input)
}

func mac(key, data []byte) []byte {
	h := hmac.New(sha256.New, key)
	h.Write(data)
	return h.Sum(nil)
}

// UserID turns a group key's ID into a user's GUK-ID, and back (§5.2.3).
func (k Key) UserID(user mcptt.ID) ID {
	const userSalt = 0x50
	salt := kdf(k.Secret[:], userSalt, []byte(user))
	return k.ID ^ ID(binary.BigEndian.Uint32(salt[len(salt)-4:]))&(1<<purposeShift-1)
}

// Master returns the SRTP master key and salt of one crypto session (RFC 3830 §4.1.3).
func (k Key) Master(session uint8, bundle ID) (key, salt []byte) {
	derive := func(constant string) []byte {
		label := slices.Concat([]byte(constant), []byte{session}, bundle.Bytes(), k.Rand)
		return mac(k.Secret[:], append(mac(k.Secret[:], label), label...))
	}
	return derive("\x2a\xd0\x1c\x64")[:16], derive("\x39\xa2\xc1\x4b")[:12]
}
