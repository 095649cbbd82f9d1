package mcptt

import (
	"strings"
	"testing"
)

// FuzzHeaders holds that an ID which is read is canonical, and that no refusal can break out of its header.
func FuzzHeaders(f *testing.F) {
	for _, seed := range []string{"<SIP:a%20b@X.example>", "a-1@x.example", "a@x.", "a@-x", "a@X", "a@b@c", "@x", "a", `399 h "187 none: \"why\""`, `SIP;cause=200;text="Hang time expired"`} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		if isPlainID(text) && (!idPattern.MatchString(text) || text != strings.ToLower(text)) {
			t.Errorf("%q is taken for a plain identity", text)
		}
		if id, err := ParseID(text); err == nil {
			if again, err := ParseID(string(id)); err != nil || again != id || strings.ContainsAny(string(id), "<>\r\n ;,\"") {
				t.Errorf("%q comes back as %q, %v", id, again, err)
			}
		}
		if header := ParseRefusal(403, text).WarningHeader("h") + ParseReasonHeader(text).ReasonHeader() + ParseReleaseReason(text).Header(); strings.ContainsAny(header, "\r\n") {
			t.Errorf("%q has a line break", header)
		}
	})
}
