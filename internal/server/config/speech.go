package config

import (
	"slices"

	"muster/internal/mcptt"
)

// Speech is the choice of codecs.
type Speech struct {
	// Codecs are those that a call may have, the preferred first.
	Codecs []mcptt.Codec
	// OctetAlign prefers that payload format of AMR-WB, where a caller offers both.
	OctetAlign bool
}

func readSpeech(t *table) Speech {
	defer t.refuseUnknownKeys()
	s, codecs := Speech{OctetAlign: t.get("octet_align").boolean(false)}, t.get("codecs")
	if codecs.isEmptyList() {
		codecs.fail(`no call could be made without a codec; list "opus", "amr-wb" or both`)
	}
	for _, v := range codecs.list() {
		if codec, ok := oneOf(v, "codec", mcptt.Opus, mcptt.AMRWB); ok && !slices.Contains(s.Codecs, codec) {
			s.Codecs = append(s.Codecs, codec)
		}
	}
	if s.Codecs == nil {
		s.Codecs = []mcptt.Codec{mcptt.Opus, mcptt.AMRWB}
	}
	return s
}
