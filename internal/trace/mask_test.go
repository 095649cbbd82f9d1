package trace

import (
	"bytes"
	"encoding/base64"
	"strings"
	"testing"

	"muster/internal/mcptt"
	"muster/internal/mcptt/body"
)

func TestSealedCallKeysAreMaskedAndTheirRecipientsStay(t *testing.T) {
	key := bytes.Repeat([]byte{0xfb, 0xff, 1}, 4)
	written := body.CallKeys{Generation: 2, Sealed: map[mcptt.ID][]byte{`sip:a"}@h`: key, "sip:b@h": nil, "sip:c@h": key}}.Part().Data
	encoded := base64.StdEncoding.EncodeToString(key)
	for _, text := range []string{string(written), `{ "Sealed" : {` + "\r\n" + ` "sip:c@h" : "` + encoded + `" }, "wanted": ["sip:d@h"] }`, `{"sealed":{"sip:c@h":"` + encoded} {
		if got, want := string(mask([]byte(text))), strings.ReplaceAll(text, encoded, strings.Repeat("*", len(encoded))); got != want || got == text {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}
