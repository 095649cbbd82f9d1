package config

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/pelletier/go-toml/v2"
	"github.com/pelletier/go-toml/v2/unstable"
)

// node is a TOML value with its line. go-toml's decoder keeps no lines and stops at the first wrong type, so it
// only checks the syntax, and the tree comes from its parser.
type node struct {
	kind   unstable.Kind // Table and Array stand for every way of writing one
	line   int
	text   string
	items  []*node
	keys   []string // in the file's order
	fields map[string]*node
}

// field returns the child called key, adding it as a table if it is new.
func (n *node) field(key string, line int) *node {
	if n.kind == unstable.Array && len(n.items) > 0 {
		n = n.items[len(n.items)-1] // [a.b] after [[a]]
	}
	if n.fields[key] == nil {
		if n.fields == nil {
			n.fields = map[string]*node{}
		}
		n.fields[key] = &node{kind: unstable.Table, line: line}
		n.keys = append(n.keys, key)
	}
	return n.fields[key]
}

// lineEnds holds the offset of every line feed.
type lineEnds []uint32

// parseTree returns nil after adding a syntax error to found.
func parseTree(text []byte, found *Error) *node {
	if err := toml.Unmarshal(text, &map[string]any{}); err != nil {
		addSyntaxError(text, err, found)
		return nil
	}
	var ends lineEnds
	for i, b := range text {
		if b == '\n' {
			ends = append(ends, uint32(i))
		}
	}
	root := &node{kind: unstable.Table, line: 1}
	current := root
	var parser unstable.Parser
	for parser.Reset(text); parser.NextExpression(); {
		expr := parser.Expression()
		if expr.Kind == unstable.KeyValue {
			ends.assign(current, expr)
			continue
		}
		var line int
		current, line = ends.descend(root, expr)
		if expr.Kind == unstable.ArrayTable {
			item := &node{kind: unstable.Table, line: line}
			current.kind, current.items = unstable.Array, append(current.items, item)
			current = item
		}
	}
	return root
}

func (ends lineEnds) line(n *unstable.Node) int {
	before, _ := slices.BinarySearch(ends, n.Raw.Offset)
	return before + 1
}

// descend follows the dotted key of expr.
func (ends lineEnds) descend(from *node, expr *unstable.Node) (to *node, line int) {
	for key := expr.Key(); key.Next(); {
		line = ends.line(key.Node())
		from = from.field(string(key.Node().Data), line)
	}
	return from, line
}

func (ends lineEnds) assign(parent *node, keyValue *unstable.Node) {
	n, _ := ends.descend(parent, keyValue)
	ends.fill(n, keyValue.Value())
}

func (ends lineEnds) fill(n *node, from *unstable.Node) {
	switch children := from.Children(); from.Kind {
	case unstable.InlineTable:
		n.kind = unstable.Table
		for children.Next() {
			ends.assign(n, children.Node())
		}
	case unstable.Array:
		n.kind = unstable.Array
		for children.Next() {
			item := &node{line: max(n.line, ends.line(children.Node()))} // not every kind has a position
			ends.fill(item, children.Node())
			n.items = append(n.items, item)
		}
	default:
		n.kind, n.text = from.Kind, string(from.Data)
	}
}

const backslashAdvice = `a backslash between double quotes starts an escape; put a path in single quotes, as in 'folder\file'`

var (
	assignment  = regexp.MustCompile(`^\s*([\w.-]+)\s*=\s*(.?)`)
	loneHeading = regexp.MustCompile(`^\s*\[\s*([\w.-]+)\s*\]`)
	// listHeading matches every heading, and has the name of one in double brackets.
	listHeading = regexp.MustCompile(`(?m)^\s*\[(?:\[\s*([\w.-]+))?`)
)

func addSyntaxError(text []byte, err error, found *Error) {
	line, key, problem := 1, "", "not valid TOML: "+strings.TrimPrefix(err.Error(), "toml: ")
	if syntax, ok := errors.AsType[*toml.DecodeError](err); ok {
		line, _ = syntax.Position()
		key = strings.Join(syntax.Key(), ".")
	}
	lines := strings.SplitN(string(text), "\n", line+1)
	culprit := lines[min(line, len(lines))-1]
	parts := assignment.FindStringSubmatch(culprit)
	if parts != nil && key == "" {
		key = parts[1]
	}
	switch {
	case strings.Contains(problem, "already") && loneHeading.MatchString(culprit):
		name := loneHeading.FindStringSubmatch(culprit)[1]
		problem += fmt.Sprintf("; if there are several, head each one [[%s]]", name)
	case strings.Contains(problem, "already"):
		if above := listHeading.FindAllStringSubmatch(strings.Join(lines[:min(line, len(lines))], "\n"), -1); above != nil && above[len(above)-1][1] != "" {
			problem += fmt.Sprintf("; if a new %[1]s begins here or just above, head it [[%[1]s]]", above[len(above)-1][1])
		}
	case parts != nil && strings.ContainsAny(parts[2], "“”„‘’«"):
		problem = `not valid TOML: ` + parts[2] + ` is a curly quote; text and durations go in straight quotes, as in "30s"`
	case strings.Contains(culprit, `\`) && (strings.Contains(problem, "escape") || strings.Contains(problem, "hex") || strings.Contains(problem, "unicode")):
		problem = "not valid TOML: " + backslashAdvice
	case strings.Contains(culprit, "\u00a0"):
		problem = "not valid TOML: the line has a no-break space, as text from a web page may; type a plain space"
	case parts != nil && !strings.ContainsAny(parts[2], `"'[{`):
		problem += `; text and durations go in straight quotes, as in "30s"`
	}
	found.add(line, key, problem)
}
