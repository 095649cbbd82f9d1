// Package protect encrypts speech from end to end, and floor control between a client and its server, with the SRTP
// profile of TS 33.180 §7.5. Its types are not safe for concurrent use unless they say so.
package protect

import (
	"encoding/binary"
	"errors"
	"math/rand/v2"
	"slices"

	"github.com/pion/rtp"
	"github.com/pion/srtp/v3"

	"muster/internal/keys"
	"muster/internal/mcptt"
)

const (
	// The crypto session IDs of annex E.1.3.
	groupSession, floorSession = 4, 6
	// speechTrailer is the two key IDs and the rollover counter that end a packet.
	speechTrailer = 4 + 4 + 4
	replayWindow  = 256
	// maxTalkers bounds the talkers and keys of one call that are remembered.
	maxTalkers = 10_000
)

// ErrUnknownKey says that a packet is under a key which the receiver lacks.
var ErrUnknownKey = errors.New("the packet is under an unknown key")

var errShort = errors.New("the packet is too short to be protected")

func speechContext(key keys.Key, talker keys.ID) (*srtp.Context, error) {
	master, salt := key.Master(groupSession, talker)
	return srtp.CreateContext(master, salt, srtp.ProtectionProfileAeadAes128Gcm, srtp.SRTPReplayProtection(replayWindow),
		srtp.MasterKeyIndicator(slices.Concat(key.ID.Bytes(), talker.Bytes())), srtp.RolloverCounterCarryingTransform(srtp.RCCMode3, 1))
}

// Talker encrypts one user's speech in one call.
type Talker struct {
	user    mcptt.ID
	key     keys.ID
	context *srtp.Context
	// index is that of the last packet: the rollover counter and the sequence number.
	index uint64
}

// NewTalker begins at a random rollover counter. A group key gives a user the same master key in every call, on every
// device and after a restart, and the server chooses the SSRC; so it is this that keeps their nonces apart.
func NewTalker(user mcptt.ID) *Talker {
	return &Talker{user: user, index: uint64(rand.Uint32N(1<<32-1<<20)) << 16}
}

// Seal encrypts an RTP packet. Whatever its sequence number, its index is higher than any before.
func (t *Talker) Seal(key keys.Key, packet []byte) (sealed []byte, err error) {
	var header rtp.Header
	if _, err := header.Unmarshal(packet); err != nil {
		return nil, err
	}
	if t.context == nil || t.key != key.ID {
		if t.context, err = speechContext(key, key.UserID(t.user)); err != nil {
			return nil, err
		}
		t.key = key.ID
	}
	t.index += 1 + uint64(header.SequenceNumber-uint16(t.index)-1)
	t.context.SetROC(header.SSRC, uint32(t.index>>16))
	return t.context.EncryptRTP(nil, packet, nil)
}

// Listener decrypts all the talkers of one call.
type Listener struct {
	find     func(keys.ID) (keys.Key, bool)
	contexts map[[2]keys.ID]*srtp.Context
	clear    []byte
}

// NewListener asks find for the key of each packet, so that one which is withdrawn opens nothing more.
func NewListener(find func(keys.ID) (keys.Key, bool)) *Listener {
	return &Listener{find: find, contexts: map[[2]keys.ID]*srtp.Context{}}
}

// KeyOf names the key of a packet for which Open has returned ErrUnknownKey.
func KeyOf(sealed []byte) keys.ID {
	return keys.ID(binary.BigEndian.Uint32(sealed[len(sealed)-speechTrailer:]))
}

// Open returns the RTP packet, which lasts until the next call. It refuses one that was changed or has come before.
func (l *Listener) Open(sealed []byte) ([]byte, error) {
	if len(sealed) < speechTrailer {
		return nil, errShort
	}
	trailer := sealed[len(sealed)-speechTrailer:]
	ids := [2]keys.ID{KeyOf(sealed), keys.ID(binary.BigEndian.Uint32(trailer[4:]))}
	key, ok := l.find(ids[0])
	if !ok {
		return nil, ErrUnknownKey
	}
	context := l.contexts[ids]
	if context == nil && len(l.contexts) == maxTalkers {
		return nil, errors.New("too many talkers")
	} else if context == nil {
		var err error
		if context, err = speechContext(key, ids[1]); err != nil {
			return nil, err
		}
	}
	packet, err := context.DecryptRTP(l.clear, sealed, nil)
	if err == nil { // only what has proved itself takes room
		l.contexts[ids], l.clear = context, packet
	}
	return packet, err
}
