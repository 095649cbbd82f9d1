package config

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode"

	"github.com/pelletier/go-toml/v2/unstable"

	"muster/internal/mcptt"
)

// value is what the file has for a key, if anything. Its readers note a mistake and return a fallback, so that
// one pass finds every mistake.
type value struct {
	node  *node // nil if the key is absent
	key   string
	line  int // of the enclosing table if the key is absent
	found *Error
}

func (v value) present() bool { return v.node != nil }

func (v value) fail(format string, args ...any) {
	v.found.add(v.line, v.key, fmt.Sprintf(format, args...))
}

// is reports whether the value is present and of that kind.
func (v value) is(kind unstable.Kind, wanted string) bool {
	if v.present() && v.node.kind != kind {
		v.fail("must be %s, not %s", wanted, v.node.describe())
	}
	return v.present() && v.node.kind == kind
}

func (n *node) describe() string {
	switch n.kind {
	case unstable.Table:
		return "a table"
	case unstable.Array:
		return "a list"
	case unstable.String:
		return fmt.Sprintf("the text %.60q", n.text)
	default:
		return n.text
	}
}

// text returns one trimmed line that is not empty.
func (v value) text() (string, bool) {
	if !v.is(unstable.String, "text in quotes") {
		return "", false
	}
	text := strings.TrimSpace(v.node.text)
	switch {
	case text == "":
		v.fail("must not be empty")
	case strings.ContainsFunc(text, unicode.IsControl):
		v.fail("must not hold a line break or another control character; %s", backslashAdvice)
	default:
		return text, true
	}
	return "", false
}

func (v value) boolean(fallback bool) bool {
	if !v.is(unstable.Bool, "true or false") {
		return fallback
	}
	return v.node.text == "true"
}

func (v value) integer(fallback, least, most int) int {
	if !v.is(unstable.Integer, "a whole number") {
		return fallback
	}
	n, err := strconv.ParseInt(v.node.text, 0, 0)
	if err != nil || int(n) < least || int(n) > most {
		v.fail("%s is out of range; it must be from %d to %d", v.node.text, least, most)
		return fallback
	}
	return int(n)
}

func (v value) duration(fallback, most time.Duration) time.Duration {
	const wanted = `a duration such as "500ms", "30s", "5m" or "1h30m"`
	if !v.is(unstable.String, wanted) {
		return fallback
	}
	d, err := time.ParseDuration(strings.ToLower(strings.Join(strings.Fields(v.node.text), "")))
	switch {
	case err != nil:
		v.fail("%q is not %s", v.node.text, wanted)
	case d < shortestTimer || d > most:
		v.fail("%q is out of range; it must be from %v to %gh", v.node.text, shortestTimer, most.Hours())
	default:
		return d
	}
	return fallback
}

func (v value) id() (mcptt.ID, bool) {
	text, ok := v.text()
	if !ok {
		return "", false
	}
	id, err := mcptt.ParseID(text)
	if err != nil {
		v.fail("%v", err)
	}
	return id, err == nil
}

// oneOf reads a word from a fixed set, in any letter case.
func oneOf[T ~string](v value, what string, choices ...T) (T, bool) {
	text, ok := v.text()
	if !ok {
		return "", false
	}
	if word := T(strings.ToLower(text)); slices.Contains(choices, word) {
		return word, true
	}
	hint := suggest(text, choices)
	if hint == "" {
		hint = fmt.Sprintf("; choose from %q", choices)
	}
	v.fail("unknown %s %q%s", what, text, hint)
	return "", false
}

func (v value) list() []value { return v.items(`a list such as ["a", "b"]`) }

func (v value) isEmptyList() bool {
	return v.present() && v.node.kind == unstable.Array && len(v.node.items) == 0
}

func (v value) items(wanted string) []value {
	if !v.is(unstable.Array, wanted) {
		return nil
	}
	items := make([]value, len(v.node.items))
	for i, n := range v.node.items {
		items[i] = value{node: n, key: v.key, line: n.line, found: v.found}
	}
	return items
}

func (v value) tables() []*table {
	var tables []*table
	for _, item := range v.items("tables headed [[" + v.key + "]]") {
		if t := item.table(); t.present() {
			tables = append(tables, t)
		}
	}
	return tables
}

// table returns an empty table for a value that is absent or is none.
func (v value) table() *table {
	if !v.is(unstable.Table, "a table") {
		v.node = nil
	}
	return &table{value: v}
}

// table remembers which keys were asked for: the others are unknown.
type table struct {
	value
	known []string
}

func (t *table) keys() []string {
	if !t.present() {
		return nil
	}
	return t.node.keys
}

func (t *table) get(key string) value {
	t.known = append(t.known, key)
	return t.peek(key)
}

func (t *table) peek(key string) value {
	v := value{key: key, line: t.line, found: t.found}
	if t.key != "" {
		v.key = t.key + "." + key
	}
	if t.present() && t.node.fields[key] != nil {
		v.node = t.node.fields[key]
		v.line = v.node.line
	}
	return v
}

func (t *table) require(key string) value {
	v := t.get(key)
	if !v.present() {
		v.fail("is missing")
	}
	return v
}

func (t *table) refuseUnknownKeys() {
	for _, key := range t.keys() {
		if !slices.Contains(t.known, key) {
			t.peek(key).fail("unknown key%s", suggest(key, t.known))
		}
	}
}
