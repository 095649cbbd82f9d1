package amrwb

import (
	"bytes"
	"fmt"
	"reflect"
	"strconv"
	"strings"
	"testing"
)

// laidOut packs a drawing of bits, and pads it to a whole byte.
func laidOut(fields ...string) (data []byte) {
	bits := strings.ReplaceAll(strings.Join(fields, ""), " ", "")
	for bits += strings.Repeat("0", -len(bits)&7); bits != ""; bits = bits[8:] {
		b, _ := strconv.ParseUint(bits[:8], 2, 8)
		data = append(data, byte(b))
	}
	return data
}

var (
	mode0 = strings.Repeat("110", 44)        // 132 bits
	sid   = strings.Repeat("10011", 8)       // 40
	mode1 = "1" + strings.Repeat("0111", 44) // 177
	// The frames of the example in RFC 4867 §4.3.5.2, with the last one damaged.
	example = Payload{Request: 1, Frames: []Frame{
		laidOut("0 0000 1 00", mode0), laidOut("0 1001 1 00", sid), laidOut("0 1111 1 00"), laidOut("0 0001 0 00", mode1),
	}}
	wire = map[bool][]byte{
		false: laidOut("0001", "1 0000 1", "1 1001 1", "1 1111 1", "0 0001 0", mode0, sid, mode1),
		true:  laidOut("0001 0000", "1 0000 1 00", "1 1001 1 00", "1 1111 1 00", "0 0001 0 00", mode0, "0000", sid, mode1),
	}
)

func TestBothFormatsAreAsLaidOutByHand(t *testing.T) {
	for aligned, want := range wire {
		if got := example.Marshal(aligned); !bytes.Equal(got, want) {
			t.Errorf("aligned %v: wrote\n%x, want\n%x", aligned, got, want)
		}
		if got, err := Parse(want, aligned); err != nil || !reflect.DeepEqual(got, example) || !got.Frames[3].Damaged() || got.Frames[0].Damaged() {
			t.Errorf("aligned %v: read %x, %v", aligned, got, err)
		}
	}
	for mode, size := range []int{18, 24, 33, 37, 41, 47, 51, 59, 61, 6} {
		if got := Type(mode).Size(); got != size {
			t.Errorf("type %d takes %d bytes, want %d", mode, got, size)
		}
	}
}

func TestBadPayloadsAreRefused(t *testing.T) {
	for name, data := range map[string][]byte{
		"empty": nil, "short": wire[true][:20], "long": append(bytes.Clone(wire[true]), 0), "the other format": wire[false],
		"reserved": {0xf0, 10<<3 | 4}, "endless": bytes.Repeat([]byte{0xfc}, 1000),
	} {
		if p, err := Parse(data, true); err == nil {
			t.Errorf("%s: read %x", name, p)
		}
	}
}

func FuzzParse(f *testing.F) {
	for aligned, data := range wire {
		f.Add(data, aligned)
	}
	f.Fuzz(func(t *testing.T, data []byte, aligned bool) {
		p, err := Parse(data, aligned)
		if err != nil {
			return
		}
		if again, err := Parse(p.Marshal(!aligned), !aligned); err != nil || !reflect.DeepEqual(again, p) || len(p.Marshal(aligned)) != len(data) {
			t.Fatalf("%x became %x, %v", p, again, err)
		}
		var s Splitter
		for i, b := range data {
			for _, frame := range s.Split(Header{Sequence: uint16(b), Timestamp: uint32(data[i/2]) * FrameTicks}, p.Frames) {
				if !frame.Valid() {
					t.Fatalf("%x", frame)
				}
			}
		}
	})
}

func TestFramesAreNumberedAsIfEachHadItsPacket(t *testing.T) {
	// A packet is its number, its time in frames, and its frames: v for voice and s for SID, after * for the marker.
	// A frame is its number and its time.
	for name, test := range map[string][2]string{
		"three a packet":    {"0 0 *vvv, 1 3 vvv", "*0@0 1@1 2@2 3@3 4@4 5@5"},
		"loss":              {"0 0 *vv, 2 4 vv", "*0@0 1@1 4@4 5@5"},
		"late and repeated": {"0 0 *vv, 2 4 vv, 1 2 vv, 1 2 vv", "*0@0 1@1 4@4 5@5 2@2 3@3 2@2 3@3"},
		"first overtaken":   {"3 2 vv, 2 0 *vv", "3@2 4@3 *1@0 2@1"},
		"pause":             {"0 0 *vs, 1 4 s, 2 12 s, 3 15 *vv", "*0@0 1@1 2@4 3@12 4@15 5@16"},
		"next press":        {"0 0 *vs, 1 90 *v, 2 95 *v", "*0@0 1@1 *2@90 *3@95"},
		"redundancy":        {"0 0 *v, 1 0 *vv, 3 2 vv", "*0@0 1@1 2@2 3@3"},
		"all marked":        {"0 0 *vv, 1 2 *vv, 3 6 *vv", "*0@0 1@1 2@2 3@3 6@6 7@7"},
		"wrap":              {"65535 0 *vv, 0 2 vv", "*65535@0 0@1 1@2 2@3"},
	} {
		var s Splitter
		var got []string
		for packet := range strings.SplitSeq(test[0], ", ") {
			var h Header
			var text string
			if _, err := fmt.Sscan(packet, &h.Sequence, &h.Timestamp, &text); err != nil {
				t.Fatal(err)
			}
			h.Timestamp *= FrameTicks
			text, h.Marker = strings.CutPrefix(text, "*")
			var frames []Frame
			for _, letter := range text {
				frames = append(frames, example.Frames[strings.IndexRune("vs", letter)])
			}
			for h := range s.Split(h, frames) {
				got = append(got, fmt.Sprintf("%s%d@%d", map[bool]string{true: "*"}[h.Marker], h.Sequence, h.Timestamp/FrameTicks))
			}
		}
		if strings.Join(got, " ") != test[1] {
			t.Errorf("%s: got %v, want %s", name, got, test[1])
		}
	}
}
