package protect

import (
	"bytes"
	"encoding/binary"
	"encoding/hex"
	"encoding/json"
	"errors"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"muster/internal/keys"
	"muster/internal/mcptt"
)

type octets []byte

func (o *octets) UnmarshalText(text []byte) (err error) {
	*o, err = hex.DecodeString(string(text))
	return err
}

func (o octets) id() keys.ID { return keys.ID(binary.BigEndian.Uint32(o)) }

func vectors[T any](t *testing.T, name string) (v T) {
	t.Helper()
	dir := os.Getenv("MUSTER_SPEC_DIR")
	if dir == "" {
		t.Skip("MUSTER_SPEC_DIR does not name a folder with the published test values")
	}
	data, err := os.ReadFile(filepath.Join(dir, "vectors", name))
	if err = errors.Join(err, json.Unmarshal(data, &v)); err != nil {
		t.Fatal(err)
	}
	return v
}

func same(t *testing.T, what string, got, want []byte) {
	t.Helper()
	if !bytes.Equal(got, want) || len(want) == 0 {
		t.Errorf("%s is %x, want %x", what, got, want)
	}
}

func TestPublishedDerivations(t *testing.T) {
	v := vectors[struct {
		Users []struct {
			GMK   octets
			GMKID octets   `json:"gmk_id"`
			User  mcptt.ID `json:"mcptt_id"`
			GUKID octets   `json:"guk_id"`
		} `json:"guk_id"`
		Masters []struct {
			TGK, Rand octets
			Session   uint8  `json:"cs_id"`
			Bundle    octets `json:"csb_id"`
			Key       octets `json:"master_key"`
			Salt      octets `json:"master_salt"`
		} `json:"srtp_master"`
	}](t, "kdf.json")
	if len(v.Users) == 0 || len(v.Masters) == 0 {
		t.Fatal("the file has no values")
	}
	for _, u := range v.Users {
		same(t, "the GUK-ID", keys.Key{ID: u.GMKID.id(), Secret: [16]byte(u.GMK)}.UserID(u.User).Bytes(), u.GUKID)
	}
	for _, m := range v.Masters {
		key, salt := keys.Key{Secret: [16]byte(m.TGK), Rand: m.Rand}.Master(m.Session, m.Bundle.id())
		same(t, "the master key", key, m.Key)
		same(t, "the master salt", salt, m.Salt)
	}
}

func TestPacketsComposedFromTheRFCs(t *testing.T) {
	type packet struct {
		GMK, CSK, Rand, MKI, Plain, Protected octets
		Talker                                mcptt.ID
		ROC                                   uint64
	}
	v := vectors[struct {
		Speech packet `json:"group_srtp"`
		Floor  packet `json:"floor_srtcp"`
	}](t, "srtp.json")
	key := keys.Key{ID: v.Speech.MKI.id(), Secret: [16]byte(v.Speech.GMK), Rand: v.Speech.Rand}
	sealed, _ := (&Talker{user: v.Speech.Talker, index: v.Speech.ROC << 16}).Seal(key, v.Speech.Plain)
	same(t, "sealed speech", sealed, v.Speech.Protected)
	opened, _ := holding(key).Open(v.Speech.Protected)
	same(t, "opened speech", opened, v.Speech.Plain)

	const ssrc = 0x11111111
	key = keys.Key{ID: v.Floor.MKI.id(), Secret: [16]byte(v.Floor.CSK), Rand: v.Floor.Rand}
	same(t, "sealed floor control", (&FloorKey{key: key}).Leg(1, ssrc).Seal(v.Floor.Plain), v.Floor.Protected)
	opened, _ = NewFloorKey(key, Server).Leg(ssrc, 1).Open(v.Floor.Protected)
	same(t, "opened floor control", opened, v.Floor.Plain)
}

func holding(key keys.Key) *Listener {
	return NewListener(func(id keys.ID) (keys.Key, bool) { return key, id == key.ID })
}

func speech(sequence uint16) []byte {
	return append(binary.BigEndian.AppendUint16([]byte{0x80, 111}, sequence), "timessrcwords"...)
}

const (
	alice   = mcptt.ID("sip:alice@example.org")
	request = "\x80\xcc\x00\x02ssrcMCPT"
)

// refusesTampering checks that a packet opens once, and not at all with any bit changed or any end cut off.
func refusesTampering(t *testing.T, sealed []byte, open func([]byte) ([]byte, error)) {
	t.Helper()
	for bit := range 8 * len(sealed) {
		changed := slices.Clone(sealed)
		changed[bit/8] ^= 1 << (bit % 8)
		_, cutErr := open(sealed[:bit/8])
		if _, err := open(changed); err == nil || cutErr == nil {
			t.Fatalf("it opens with bit %d changed, or cut there", bit)
		}
	}
	if _, err := open(sealed); err != nil {
		t.Fatal(err)
	}
	if _, err := open(sealed); err == nil {
		t.Fatal("it opens twice")
	}
}

func TestChangedAndReplayedPacketsAreRefused(t *testing.T) {
	key := keys.NewKey(keys.Group)
	sealed, err := NewTalker(alice).Seal(key, speech(7))
	if err != nil || bytes.Contains(sealed, []byte("words")) {
		t.Fatalf("sealed as %q: %v", sealed, err)
	}
	refusesTampering(t, sealed, holding(key).Open)

	key = keys.NewKey(keys.ClientServer)
	client, server := NewFloorKey(key, Client), NewFloorKey(key, Server)
	sealed = client.Leg(1, 2).Seal([]byte(request))
	refusesTampering(t, sealed, server.Leg(2, 1).Open)
	for name, leg := range map[string]*Floor{"another call": server.Leg(3, 1), "its sender": client.Leg(2, 1)} {
		if _, err := leg.Open(sealed); err == nil {
			t.Errorf("%s takes the packet", name)
		}
	}
	if _, err := server.Leg(0x73737263, 1).Open([]byte(request + "\x00\x02\x05\x00")); err == nil {
		t.Error("a plain packet is taken")
	}
}

// The SSRC and the sequence numbers are the same in every call here, as a hostile server and bad luck could make them.
func TestNoNonceRepeatsUnderAKey(t *testing.T) {
	random, key, seen := rand.New(rand.NewPCG(1, 2)), keys.NewKey(keys.Group), map[string]bool{}
	fresh := func(nonce []byte) {
		t.Helper()
		if seen[string(nonce)] {
			t.Fatalf("the nonce %x repeats", nonce)
		}
		seen[string(nonce)] = true
	}
	for range 10 {
		talker, listener, sequence := NewTalker(alice), holding(key), uint16(65500)
		for range 200 {
			sequence += []uint16{1, 1, 1, 0, 65535, 40000}[random.IntN(6)]
			sealed, _ := talker.Seal(key, speech(sequence))
			fresh(slices.Concat(sealed[2:4], sealed[len(sealed)-4:]))
			if _, err := listener.Open(sealed); err != nil {
				t.Fatal(err)
			}
		}
	}
	for _, side := range []*FloorKey{{key: key, side: Client}, {key: key, side: Server}} {
		for range 10 {
			sealed := side.Leg(1, 1).Seal([]byte(request))
			fresh(sealed[len(sealed)-8:])
		}
		if side.sent.Store(sideRange - 1); side.Leg(1, 1).Seal([]byte(request)) != nil {
			t.Error("a side goes past its indexes")
		}
	}
}

func FuzzOpen(f *testing.F) {
	key := keys.Key{ID: 1, Rand: []byte("rand")}
	sealed, _ := NewTalker(alice).Seal(key, speech(1))
	f.Add(sealed)
	f.Add(NewFloorKey(key, Client).Leg(1, 2).Seal([]byte(request)))
	f.Fuzz(func(t *testing.T, data []byte) {
		if packet, err := holding(key).Open(data); err == nil && !bytes.Equal(packet, speech(1)) {
			t.Errorf("%x is forged speech", data)
		}
		if packet, err := NewFloorKey(key, Server).Leg(2, 1).Open(data); err == nil && !isKeepAlive(packet) && string(packet[8:]) != "MCPT" {
			t.Errorf("%x is forged floor control", data)
		}
	})
}
