package service

import (
	"fmt"
	"os"
	"path/filepath"
	"testing"

	"muster/internal/atomicfile"
	"muster/internal/promise"
	"muster/internal/server/config"
)

var (
	sampleGroup   = promise.Sample("group-secret.json")
	sampleSecrets = promise.Sample("key-secrets.json")
)

// Partners on different releases must agree. The value was worked out with Python's hmac.
func TestTheSampleGroupKeepsItsKeys(t *testing.T) {
	secret, err := atomicfile.Load[groupSecret](sampleGroup, groupFormat)
	if err != nil {
		t.Fatal(err)
	}
	key, err := secret.key(1389)
	const want = "0338dab1 762daffaab9456b6e5e0f4ee7ff297b1 b8412af37211e315d3772e34b4bb1bd8"
	if got := fmt.Sprintf("%v %x %x", key.ID, key.Secret, key.Rand); err != nil || got != want {
		t.Errorf("got %s, %v; want %s", got, err, want)
	}
}

func FuzzFiles(f *testing.F) {
	for _, sample := range []string{sampleGroup, sampleSecrets} {
		data, err := os.ReadFile(sample)
		if err != nil {
			f.Fatal(err)
		}
		f.Add(data)
	}
	path := filepath.Join(f.TempDir(), "file")
	f.Fuzz(func(t *testing.T, data []byte) {
		if err := os.WriteFile(path, data, 0o600); err != nil {
			t.Fatal(err)
		}
		_, _ = loadSecrets(path, "mc.example")
		if g, err := loadGroup(config.ForeignGroup{ID: "sip:adhoc-template@mc.example", File: path}); err == nil {
			if key, err := g.key(1); err != nil || !key.From.Before(key.Until) {
				t.Errorf("from %v until %v, %v", key.From, key.Until, err)
			}
		}
	})
}
