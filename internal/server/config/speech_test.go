package config

import (
	"strings"
	"testing"

	"muster/internal/mcptt"
)

func TestSpeech(t *testing.T) {
	equal(t, parse(t, minimal+`speech = { codecs = ["amr-wb", "opus", "amr-wb"], octet_align = true }`).Speech, Speech{[]mcptt.Codec{mcptt.AMRWB, mcptt.Opus}, true})
	for _, codecs := range []string{`[]`, `["g729"]`, `1`} {
		if _, err := Parse("f.toml", []byte(minimal+"speech.codecs = "+codecs)); err == nil || !strings.Contains(err.Error(), "f.toml:4: speech.codecs") {
			t.Errorf("%s: %v", codecs, err)
		}
	}
}
