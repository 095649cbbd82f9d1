package protect

import (
	"encoding/binary"
	"errors"
	"math/rand/v2"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/pion/srtp/v3"

	"muster/internal/keys"
)

// Side is who holds a client-server key.
type Side uint32

// The sides. Each numbers its packets within its own half of the SRTCP index, so that they never share a nonce.
const (
	Client Side = 0
	Server Side = sideRange
)

const (
	sideRange = 1 << 30
	rtcpHead  = 8
)

// FloorKey is one side's client-server key, which serves all its calls. It is safe for concurrent use.
type FloorKey struct {
	key  keys.Key
	side Side
	sent atomic.Uint64
}

// NewFloorKey counts from a random index, in case a server is given the same key again after a restart.
func NewFloorKey(key keys.Key, side Side) *FloorKey {
	k := &FloorKey{key: key, side: side}
	k.sent.Store(rand.Uint64N(sideRange / 2))
	return k
}

// ID returns the key's ID as SDP gives it, or zero for nil.
func (k *FloorKey) ID() uint32 {
	if k == nil {
		return 0
	}
	return uint32(k.key.ID)
}

// Floor protects the floor control of one leg (TS 24.380 §13). It is safe for concurrent use. A nil one leaves packets
// as they are.
type Floor struct {
	key *FloorKey
	// ours is the SSRC that the peer puts in its packets, and theirs the one that we put in ours.
	ours, theirs uint32

	mu           sync.Mutex
	sealer, door *srtp.Context
}

// Leg returns the protection of a leg whose two descriptions give these SSRCs.
func (k *FloorKey) Leg(ours, theirs uint32) *Floor {
	master, salt := k.key.Master(floorSession, k.key.ID)
	context := func() *srtp.Context {
		c, _ := srtp.CreateContext(master, salt, srtp.ProtectionProfileAeadAes128Gcm, // it fails only on a key's length
			srtp.MasterKeyIndicator(k.key.ID.Bytes()), srtp.SRTCPReplayProtection(1<<12)) // other calls take indexes in between
		return c
	}
	return &Floor{key: k, ours: ours, theirs: theirs, sealer: context(), door: context()}
}

// isKeepAlive reports an empty receiver report. It stays plain, as the latch must read it before anything is known.
func isKeepAlive(packet []byte) bool { return len(packet) == rtcpHead && packet[1] == 201 }

// Seal encrypts a packet. It returns nothing once the key has had all its indexes.
func (f *Floor) Seal(packet []byte) []byte {
	if f == nil || isKeepAlive(packet) {
		return packet
	}
	index := f.key.sent.Add(1)
	if index >= sideRange || len(packet) < rtcpHead {
		return nil
	}
	packet = slices.Clone(packet)
	binary.BigEndian.PutUint32(packet[4:], f.theirs)
	f.mu.Lock()
	defer f.mu.Unlock()
	f.sealer.SetIndex(f.theirs, uint32(f.key.side)+uint32(index)-1)
	sealed, _ := f.sealer.EncryptRTCP(nil, packet, nil)
	return sealed
}

// Open refuses a packet that is plain, was changed, has come before, or belongs to another leg or direction.
func (f *Floor) Open(sealed []byte) ([]byte, error) {
	const trailer, encrypted = 4 + 4, 1 << 31
	if f == nil || isKeepAlive(sealed) {
		return sealed, nil
	}
	if len(sealed) < rtcpHead+trailer {
		return nil, errShort
	}
	index := binary.BigEndian.Uint32(sealed[len(sealed)-trailer:])
	if binary.BigEndian.Uint32(sealed[4:]) != f.ours || index&encrypted == 0 || Side(index&sideRange) == f.key.side {
		return nil, errors.New("the packet is not the peer's in this call")
	}
	f.mu.Lock()
	defer f.mu.Unlock()
	return f.door.DecryptRTCP(nil, sealed, nil)
}
