package criteria

import (
	"errors"
	"strings"
	"unicode"

	"muster/internal/mcptt"
)

// pattern is the literal pieces of an alias pattern. Anything may stand between two of them.
type pattern []string

func checkPattern(text string) error {
	if !strings.ContainsAny(text, "@*") || strings.ContainsFunc(text, unicode.IsSpace) {
		return errors.New("expected a whole alias such as sip:driver7@rail.example, where * may stand for any part")
	}
	return nil
}

// newPattern treats letter case as mcptt.ParseID does: it counts only before the @.
func newPattern(text string) pattern {
	if user, domain, found := strings.Cut(text, "@"); found {
		text = user + "@" + strings.ToLower(domain)
	}
	text = strings.ReplaceAll(withoutScheme(text), ".*", "*")
	for strings.Contains(text, "**") {
		text = strings.ReplaceAll(text, "**", "*")
	}
	return strings.Split(text, "*")
}

func withoutScheme(text string) string {
	if scheme, rest, found := strings.Cut(text, ":"); found && strings.EqualFold(scheme, "sip") {
		return rest
	}
	return text
}

func (p pattern) matches(alias mcptt.ID) bool {
	rest, ok := strings.CutPrefix(withoutScheme(string(alias)), p[0])
	if !ok || len(p) == 1 {
		return ok && rest == ""
	}
	for _, piece := range p[1 : len(p)-1] {
		if _, rest, ok = strings.Cut(rest, piece); !ok {
			return false
		}
	}
	return strings.HasSuffix(rest, p[len(p)-1])
}
