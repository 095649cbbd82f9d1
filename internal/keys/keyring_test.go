package keys

import (
	"encoding/hex"
	"errors"
	"os/exec"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"muster/internal/keys/eccsi"
	"muster/internal/keys/mikey"
	"muster/internal/keys/sakke"
	"muster/internal/keys/vectortest"
	"muster/internal/mcptt"
)

const (
	ana  mcptt.ID = "sip:ana@mc.example"
	ben  mcptt.ID = "sip:ben@mc.example"
	fire mcptt.ID = "sip:fire@mc.example"
)

var noon = time.Date(2030, 5, 1, 12, 0, 0, 0, time.UTC)

func newAuthority(t testing.TB) *Authority {
	t.Helper()
	a, err := NewAuthority("kms.mc.example", Schedule{Period: time.Hour}, sakke.GenerateMasterKey(), eccsi.GenerateMasterKey())
	if err != nil {
		t.Fatal(err)
	}
	return a
}

// ringOf has the key sets of the periods around noon.
func ringOf(t testing.TB, a *Authority, id mcptt.ID) *Keyring {
	t.Helper()
	ring, c := NewKeyring(id), a.Certificate()
	for n := c.Number(noon) - 1; n <= c.Number(noon)+1; n++ {
		if err := ring.AddKeySet(c, a.Issue(id, n)); err != nil {
			t.Fatal(err)
		}
	}
	return ring
}

func sealed(t testing.TB, ring *Keyring, key Key, to mcptt.ID, at time.Time) []byte {
	t.Helper()
	message, err := ring.Seal(key, to, at)
	if err != nil {
		t.Fatal(err)
	}
	return message
}

func TestUIDsOfTheStandardAndAVendor(t *testing.T) {
	for _, v := range vectortest.Read[struct {
		UID []struct {
			URI            mcptt.ID
			KMS            string `json:"kms_uri"`
			Period, Offset int64
			Number         int64 `json:"period_no"`
			UID            vectortest.Hex
		}
	}](t, "kdf.json").UID {
		c := Certificate{URI: v.KMS, Schedule: Schedule{time.Duration(v.Period) * time.Second, time.Duration(v.Offset) * time.Second}}
		vectortest.Want(t, "the UID", c.UID(v.URI, v.Number), v.UID)
	}
}

func TestPeriodOfTheStandardsExample(t *testing.T) {
	s, at := Schedule{Period: 2592000 * time.Second}, time.Unix(3599719634-mikey.NTPOffset, 0)
	if n := s.Number(at); n != 1388 || s.Number(s.Start(n)) != n || s.Number(s.Start(n).Add(-1)) != n-1 {
		t.Errorf("period %d, from %v", n, s.Start(n))
	}
}

func TestAVendorsMessagesOpen(t *testing.T) {
	file := vectortest.Read[struct {
		KMS struct {
			URI            string
			Period, Offset int64
			Number         int64          `json:"period_no"`
			Z              vectortest.Hex `json:"pub_enc_key"`
			KPAK           vectortest.Hex `json:"pub_auth_key"`
		}
		Users    map[mcptt.ID]struct{ UID, RSK, SSK, PVT vectortest.Hex }
		Messages []struct {
			Initiator, Responder mcptt.ID
			Key, Rand            vectortest.Hex
			ID                   vectortest.Hex `json:"key_id"`
			Bundle               vectortest.Hex `json:"csb_id"`
			NTP                  int64          `json:"ntp_seconds"`
			Base64               []byte
		}
	}](t, "mikey.json")
	kms := file.KMS
	c := Certificate{kms.URI, Schedule{time.Duration(kms.Period) * time.Second, time.Duration(kms.Offset) * time.Second}, kms.Z, kms.KPAK}
	if len(file.Messages) != 3 {
		t.Fatalf("%d messages, want a GMK, a CSK and a PCK", len(file.Messages))
	}
	for _, v := range file.Messages {
		ring, user, now := NewKeyring(v.Responder), file.Users[v.Responder], time.Unix(v.NTP-mikey.NTPOffset, 0)
		vectortest.Want(t, "the UID", c.UID(v.Responder, kms.Number), user.UID)
		if err := ring.AddKeySet(c, KeySet{kms.Number, user.RSK, user.SSK, user.PVT}); err != nil {
			t.Fatal(err)
		}
		key, err := ring.OpenFrom(v.Base64, v.Initiator, now)
		if err != nil {
			t.Fatal(err)
		}
		m, _ := mikey.Parse(v.Base64)
		vectortest.Want(t, "the key, ID, RAND and CSB ID", slices.Concat(key.Secret[:], key.ID.Bytes(), key.Rand, ID(m.Bundle).Bytes()), slices.Concat(v.Key, v.ID, v.Rand, v.Bundle))
		p, err := mikey.OpenParameters(key.parametersKey(ID(m.Bundle)), m.Parameters)
		if err != nil || !reflect.DeepEqual(p, mikey.Parameters{Type: uint8(key.ID.Purpose())}) || !m.Time.Equal(now) {
			t.Errorf("dated %v, with parameters %+v, %v", m.Time, p, err)
		}
		if _, from, err := ring.Open(v.Base64, now); from != "" || err != nil {
			t.Errorf("a hidden sender is given as %q, %v", from, err)
		}
		if _, err := ring.OpenFrom(v.Base64, ana, now); err == nil {
			t.Error("a hidden sender passed as another")
		}
	}
}

func TestAKeyArrivesWholeAcrossTheEndOfAPeriod(t *testing.T) {
	a := newAuthority(t)
	sender, receiver := ringOf(t, a, ana), ringOf(t, a, ben)
	for purpose, at := range map[Purpose]time.Time{Group: noon, Private: noon.Add(-time.Second), ClientServer: noon.Add(time.Hour)} {
		key := NewKey(purpose)
		message := sealed(t, sender, key, ben, at)
		if got, from, err := receiver.Open(message, noon); err != nil || from != ana || !reflect.DeepEqual(got, key) {
			t.Errorf("opened %v from %s, %v; want %v", got, from, err, key)
		}
		if m, _ := mikey.Parse(message); (ID(m.Bundle) == key.UserID(ben)) != (purpose == Group) {
			t.Errorf("%v has the CSB ID %08x", key, m.Bundle)
		}
	}
}

func TestOpenRefuses(t *testing.T) {
	a, key := newAuthority(t), NewKey(Private)
	sender, receiver := ringOf(t, a, ana), ringOf(t, a, ben)
	posing := NewKeyring(fire)
	posing.held.Store(sender.held.Load())
	good := sealed(t, sender, key, ben, noon)
	for want, messages := range map[string][][]byte{
		"not for " + string(ben): {sealed(t, sender, key, ana, noon)},
		"more than a key period": {sealed(t, sender, key, ben, noon.Add(time.Hour+time.Second))},
		"not the sender's":       {sealed(t, posing, key, ben, noon), sealed(t, ringOf(t, newAuthority(t), ana), key, ben, noon)},
		"under the key service":  {[]byte(strings.Replace(string(good), "kms.mc", "kms.cm", 1))},
	} {
		for _, message := range messages {
			if _, _, err := receiver.Open(message, noon); err == nil || !strings.Contains(err.Error(), want) {
				t.Errorf("got %v, want %q", err, want)
			}
		}
	}
	if _, _, err := receiver.Open(good, noon.Add(time.Hour+time.Second)); err == nil {
		t.Error("an old message opened")
	}
	for i := range good {
		changed := slices.Clone(good)
		changed[i] ^= 0x10
		if _, _, err := receiver.Open(changed, noon); err == nil {
			t.Errorf("a change in octet %d passed", i)
		}
	}
}

func TestWithoutTheKeysOfThePeriod(t *testing.T) {
	a, later := newAuthority(t), noon.Add(2*time.Hour)
	full := ringOf(t, a, ana)
	message := sealed(t, full, NewKey(Private), ana, noon)
	for _, ring := range []*Keyring{NewKeyring(ana), full} {
		if _, err := ring.Seal(NewKey(Private), ben, later); ring.Ready(later) || !errors.Is(err, ErrNoKeys) {
			t.Errorf("Seal: %v", err)
		}
		ring.DropKeySetsBefore(a.Certificate().Number(noon) + 1)
		if _, _, err := ring.Open(message, noon); !errors.Is(err, ErrNoKeys) {
			t.Errorf("Open: %v", err)
		}
	}
}

func TestAKeySetIsChecked(t *testing.T) {
	a := newAuthority(t)
	own, other := a.Issue(ana, 5), a.Issue(ben, 5)
	for _, set := range []KeySet{{5, other.RSK, own.SSK, own.PVT}, {5, own.RSK, other.SSK, other.PVT}, {6, own.RSK, own.SSK, own.PVT}, {}} {
		if ring := NewKeyring(ana); ring.AddKeySet(a.Certificate(), set) == nil || ring.HasKeySet(a.Certificate(), set.Period) {
			t.Error("a wrong key set was kept")
		}
	}
}

func TestGroupKeysComeOnlyFromTheKeyService(t *testing.T) {
	a := newAuthority(t)
	ring := ringOf(t, a, ben)
	first, second := GroupKey{NewKey(Group), fire, noon, noon.Add(time.Minute)}, GroupKey{NewKey(Group), fire, noon.Add(time.Minute), noon.Add(time.Hour)}
	for _, key := range []GroupKey{first, second} {
		message, _ := a.SealGroupKey(key, ben, noon)
		if _, err := ring.AddGroupKey(message, noon); err != nil {
			t.Fatal(err)
		}
	}
	user, _ := ringOf(t, a, ana).held.Load().setAt(noon)
	byUser, _ := a.domain.seal(NewKey(Group), mikey.Parameters{Activation: noon, Expiry: second.Until, Groups: []string{string(fire)}}, ana, ben, user.signer, noon)
	if _, err := ring.AddGroupKey(byUser, noon); err == nil {
		t.Error("a user set a group's key")
	}
	for at, want := range map[time.Time]Key{noon.Add(-1): {}, noon: first.Key, first.Until.Add(-1): first.Key, first.Until: second.Key, second.Until: {}} {
		if got, _ := ring.GroupKey(fire, at); !reflect.DeepEqual(got, want) {
			t.Errorf("at %v it is %v, want %v", at, got, want)
		}
	}
	ring.KeepGroupKeys(func(_ mcptt.ID, id ID) bool { return id == second.ID })
	_, dropped := ring.GroupKeyByID(fire, first.ID)
	_, kept := ring.GroupKeyByID(fire, second.ID)
	_, elsewhere := ring.GroupKeyByID(ana, second.ID)
	if dropped || !kept || elsewhere {
		t.Errorf("found the dropped key: %v, the kept: %v, under another group: %v", dropped, kept, elsewhere)
	}
}

func TestTsharkDecodesAMessage(t *testing.T) {
	for _, tool := range []string{"text2pcap", "tshark"} {
		if _, err := exec.LookPath(tool); err != nil {
			t.Skip(tool, "is not installed")
		}
	}
	key, capture := NewKey(Private), filepath.Join(t.TempDir(), "mikey.pcap")
	convert := exec.CommandContext(t.Context(), "text2pcap", "-q", "-u", "2269,2269", "-", capture)
	convert.Stdin = strings.NewReader(hex.Dump(sealed(t, ringOf(t, newAuthority(t), ana), key, ben, noon)))
	if out, err := convert.CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, out)
	}
	args := []string{"-n", "-r", capture, "-T", "fields", "-E", "separator=|"}
	for _, field := range []string{"mikey.type", "mikey.csb_id", "mikey.id.role", "mikey.sakke.idscheme", "mikey.sakke.len", "mikey.ext.type", "mikey.sign.len", "_ws.expert", "_ws.malformed"} {
		args = append(args, "-e", field)
	}
	out, err := exec.CommandContext(t.Context(), "tshark", args...).Output()
	if want := "26|0x" + key.ID.String() + "|1,2,6,7|2|273|7|129||"; err != nil || strings.TrimSpace(string(out)) != want {
		t.Errorf("tshark gave %q, %v; want %q", out, err, want)
	}
}

func BenchmarkSeal(b *testing.B) {
	ring, key := ringOf(b, newAuthority(b), ana), NewKey(Group)
	for b.Loop() {
		sealed(b, ring, key, ben, noon)
	}
}

func BenchmarkOpen(b *testing.B) {
	ring := ringOf(b, newAuthority(b), ana)
	message := sealed(b, ring, NewKey(Group), ana, noon)
	for b.Loop() {
		if _, _, err := ring.Open(message, noon); err != nil {
			b.Fatal(err)
		}
	}
}
