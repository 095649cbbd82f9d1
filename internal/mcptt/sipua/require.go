package sipua

import (
	"slices"
	"strings"

	"github.com/emiago/sipgo/sip"

	"muster/internal/mcptt"
)

// extensions are the option tags that a request may require.
var extensions = []string{"timer", "path", "recipient-list-invite", "recipient-list-message"}

// refusedForExtension answers a request that requires an extension which we lack (RFC 3261 §8.2.2.3).
func (r *Request) refusedForExtension() bool {
	tags := strings.FieldsFunc(r.Header("Require"), func(c rune) bool { return c == ',' || c == ' ' || c == '\t' })
	unknown := slices.DeleteFunc(tags, func(tag string) bool { return slices.Contains(extensions, strings.ToLower(tag)) })
	if len(unknown) > 0 {
		r.Refuse(&mcptt.Refusal{Status: sip.StatusBadExtension}, Content{Headers: []Header{{"Unsupported", strings.Join(unknown, ", ")}}})
	}
	return len(unknown) > 0
}
