package config

import (
	"strings"
	"time"

	"github.com/pelletier/go-toml/v2/unstable"
)

// ReadDocument reads another of Muster's TOML formats in the manner of the configuration. text is UTF-8. It returns
// every mistake that read notes, with its line, as an *Error.
func ReadDocument(name string, text []byte, read func(root Table)) error {
	found := &Error{File: name}
	if root := parseTree(text, found); root != nil {
		read(Table{value{node: root, line: 1, found: found}.table()})
	}
	if len(found.Mistakes) == 0 {
		return nil
	}
	found.sort()
	return found
}

// Suggest returns `; did you mean "x"?` if one of the choices is a slip of the finger away from word.
func Suggest(word string, choices []string) string { return suggest(word, choices) }

// Table is a table of a document. One that is absent is empty.
type Table struct{ t *table }

// Get returns what the table has for a key, if anything.
func (t Table) Get(key string) Value { return Value{t.t.get(key)} }

// Require is Get, and notes a mistake if the key is absent.
func (t Table) Require(key string) Value { return Value{t.t.require(key)} }

// Fail notes a mistake in the table as a whole.
func (t Table) Fail(format string, args ...any) { t.t.fail(format, args...) }

// RefuseUnknownKeys notes a mistake for each key that was not asked for.
func (t Table) RefuseUnknownKeys() { t.t.refuseUnknownKeys() }

// Value is what a document has for a key. Its readers note a mistake and return a fallback.
type Value struct{ v value }

// Present reports whether the key is there.
func (v Value) Present() bool { return v.v.present() }

// Fail notes a mistake.
func (v Value) Fail(format string, args ...any) { v.v.fail(format, args...) }

// Text returns one trimmed line that is not empty.
func (v Value) Text() (string, bool) { return v.v.text() }

// Prose returns text that may span lines, as one line.
func (v Value) Prose() string {
	if !v.v.is(unstable.String, "text in quotes") {
		return ""
	}
	line := *v.v.node
	line.text = strings.Join(strings.Fields(line.text), " ")
	v.v.node = &line
	text, _ := v.v.text()
	return text
}

// Boolean returns false for an absent key.
func (v Value) Boolean() bool { return v.v.boolean(false) }

// Integer returns a whole number from least to most.
func (v Value) Integer(fallback, least, most int) int { return v.v.integer(fallback, least, most) }

// Duration returns one from 10 ms to most.
func (v Value) Duration(fallback, most time.Duration) time.Duration {
	return v.v.duration(fallback, most)
}

// List returns the items of a list. Text stands for a list of one.
func (v Value) List() (items []Value) {
	if v.Present() && v.v.node.kind == unstable.String {
		return []Value{v}
	}
	for _, item := range v.v.list() {
		items = append(items, Value{item})
	}
	return items
}

// Table returns the table under the key.
func (v Value) Table() Table { return Table{v.v.table()} }

// Tables returns those headed [[key]].
func (v Value) Tables() (tables []Table) {
	for _, t := range v.v.tables() {
		tables = append(tables, Table{t})
	}
	return tables
}
