package roster

import (
	"testing"

	"muster/internal/mcptt"
)

// FuzzText holds that a text file in any encoding gives units whose IDs are sound and all different.
func FuzzText(f *testing.F) {
	for _, seed := range []string{"sep=;\nUnits\n\nURI;Call sign;Tags\ne1;\"Engine;1\";fire\n", "\xff\xfei\x00d\x00\n\x00a\x00", "id\tname\na@x\tM\xfcller\r\n"} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		roster, _ := readText(data, Options{Domain: "x"})
		seen := map[mcptt.ID]bool{}
		for _, u := range roster.Units {
			if id, err := mcptt.ParseID(string(u.ID)); err != nil || id != u.ID || seen[id] {
				t.Errorf("%q is no ID, or is repeated", u.ID)
			}
			seen[u.ID] = true
		}
	})
}
