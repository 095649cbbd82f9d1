package mikey

import (
	"bytes"
	"encoding/hex"
	"reflect"
	"strings"
	"testing"
	"time"

	"muster/internal/keys/eccsi"
	"muster/internal/keys/vectortest"
)

func blankSignature([]byte) []byte { return make([]byte, eccsi.SignatureSize) }

// signed turns hexadecimal with spaces into octets, and adds a signature.
func signed(text string) []byte {
	b, err := hex.DecodeString(strings.ReplaceAll(text+"2081", " ", ""))
	if err != nil {
		panic(err)
	}
	return append(b, blankSignature(nil)...)
}

// These are laid out by hand from RFC 3830 §6, RFC 6043 §6 and RFC 6509 §4.
const (
	usual = "01 1a 05 01 10000002 00 01" + "0b 00 83aa7e8a 00000000" + "0e 02 aabb" +
		"0e 01 01 0001 61" + "0e 02 01 0001 62" + "0e 06 01 0001 6b" + "1a 07 01 0001 6c" +
		"15 01 02 0002 ccdd" + "04 07 0001 ee"
	// reordered has a GENERIC-ID map, a policy, and a role and an extension that are not used.
	reordered = "01 1a 15 81 10000002 01 02 04 00 01 00 0000 04 10000002" + "15 07 0001 ee" + "1a 06 0001 ff" +
		"0a 01 02 0002 ccdd" + "0e 00 00 0003 000106" + "0e 07 01 0001 6c" + "0e 06 01 0001 6b" + "0e 03 01 0001 78" +
		"0e 02 01 0001 62" + "0b 01 01 0001 61" + "05 02 aabb" + "04 00 83aa7e8a 00000000"
)

var sample = Message{
	Bundle: 0x10000002, Time: time.Unix(10, 0), Rand: []byte{0xaa, 0xbb},
	Initiator: Party{URI: "a", KMS: "k"}, Responder: Party{URI: "b", KMS: "l"},
	SAKKE: []byte{0xcc, 0xdd}, Parameters: []byte{0xee},
}

func TestLayout(t *testing.T) {
	written, _ := sample.Marshal(blankSignature)
	vectortest.Want(t, "the message", written, signed(usual))
	for _, text := range []string{usual, reordered} {
		b := signed(text)
		got, err := Parse(b)
		if err != nil || !reflect.DeepEqual(got.Message, sample) || !bytes.HasSuffix(got.Covered, []byte{0x20, 0x81}) {
			t.Errorf("read %+v, %v", got, err)
		}
		for n := range b {
			if _, err := Parse(b[:n]); err == nil {
				t.Fatalf("the first %d octets passed", n)
			}
		}
	}
}

func TestHiddenIdentitiesAndATimePast2036(t *testing.T) {
	m := sample
	m.Initiator, m.Responder = Party{UID: bytes.Repeat([]byte{1}, uidSize)}, Party{UID: bytes.Repeat([]byte{2}, uidSize)}
	m.Time = time.Unix(2_300_000_000, 0)
	written, _ := m.Marshal(blankSignature)
	if got, err := Parse(written); err != nil || !reflect.DeepEqual(got.Message, m) {
		t.Errorf("read %+v, %v", got, err)
	}
}

func TestRefusals(t *testing.T) {
	changed := func(old, with string) []byte { return signed(strings.Replace(usual, old, with, 1)) }
	for want, b := range map[string][]byte{
		"not MIKEY-SAKKE":         changed("01 1a", "01 00"),
		"PRF":                     changed("05 01", "05 00"),
		"unknown type 9":          changed("00 01", "00 09"),
		"more than one initiator": changed("0e 02 01", "0e 01 01"),
		"no responder":            changed("0e 02 01", "0e 03 01"),
		"UID of its responder":    changed("0e 02 01", "0e 09 01"),
		"ID scheme 1":             changed("15 01 02", "15 01 01"),
		"type 0":                  changed("04 07", "00 07"),
		"after its signature":     append(signed(usual), 0),
		"the limit is 16384":      make([]byte, MaxSize+1),
	} {
		if _, err := Parse(b); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestParameters(t *testing.T) {
	p := Parameters{Activation: time.Unix(0x0102, 0), Expiry: time.Unix(0x0100000304, 0), Groups: []string{"g"}}
	vectortest.Want(t, "the plaintext", p.marshal(), []byte("\x00\x00\x00\x00\x01\x00\x00\x00\x01\x02\x01\x00\x00\x03\x04\x00\x00\x00\x05\x01\x7b\x00\x01g"))
	sealed := p.Seal([16]byte{1}, 7, time.Now())
	if got, err := OpenParameters([16]byte{1}, sealed); err != nil || !reflect.DeepEqual(got, p) {
		t.Errorf("read %+v, %v", got, err)
	}
	if _, err := OpenParameters([16]byte{2}, sealed); err == nil {
		t.Error("another key opened them")
	}
}

func TestAVendorsParametersAreLaidOutAsOurs(t *testing.T) {
	file := vectortest.Read[struct {
		Messages []struct {
			Plain vectortest.Hex `json:"key_parameters_plain"`
		}
	}](t, "mikey.json")
	for _, m := range file.Messages {
		p, _ := parseParameters(m.Plain)
		vectortest.Want(t, "the plaintext", p.marshal(), m.Plain)
	}
}

func FuzzParse(f *testing.F) {
	f.Add(signed(usual))
	f.Add(signed(reordered))
	f.Fuzz(func(t *testing.T, b []byte) {
		first, err := Parse(b)
		if err != nil {
			return
		}
		written, err := first.Marshal(blankSignature)
		if err != nil {
			t.Fatal(err)
		}
		if second, err := Parse(written); err != nil || !reflect.DeepEqual(second.Message, first.Message) {
			t.Errorf("%+v came back as %+v, %v", first, second, err)
		}
	})
}

func FuzzParameters(f *testing.F) {
	p := Parameters{Groups: []string{"sip:a@b", "sip:c@d"}}
	f.Add(p.marshal())
	f.Add(p.Seal([16]byte{}, 7, time.Unix(1, 0)))
	f.Fuzz(func(t *testing.T, b []byte) {
		_, _ = OpenParameters([16]byte{}, b)
		if first, err := parseParameters(b); err == nil {
			if second, err := parseParameters(first.marshal()); err != nil || !reflect.DeepEqual(second, first) {
				t.Errorf("%+v came back as %+v, %v", first, second, err)
			}
		}
	})
}
