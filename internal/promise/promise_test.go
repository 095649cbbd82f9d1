package promise

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func read(t *testing.T, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	must(t, err)
	return string(data)
}

func TestARecordOnlyGrows(t *testing.T) {
	const recorded = "a\r\nc\r\n"
	for _, c := range []struct {
		now         string
		recording   bool
		says, after string
	}{
		{"c a a", false, "<nil>", recorded},
		{"a b c", false, "lacks:\n\tb\n", recorded},
		{"c b a", true, "<nil>", "a\nb\nc\n"},
		{"a", false, "no longer holds:\n\tc\n", recorded},
		{"a b", true, "no longer holds:\n\tc\n", recorded},
		{"", true, "no longer holds:\n\ta\n\tc\n", recorded},
	} {
		path := filepath.Join(t.TempDir(), "record.txt")
		must(t, os.WriteFile(path, []byte(recorded), 0o600))
		if err := keep(path, strings.Fields(c.now), c.recording); !strings.Contains(fmt.Sprint(err), c.says) || read(t, path) != c.after {
			t.Errorf("with %q, recording %t: %v, and the record is %q", c.now, c.recording, err, read(t, path))
		}
	}
	if keep(filepath.Join(t.TempDir(), "absent.txt"), nil, false) == nil {
		t.Error("a missing record passes")
	}
}
