package body

import (
	"encoding/xml"
	"strings"
)

const (
	declaration = `<?xml version="1.0" encoding="UTF-8"?>`
	blanks      = " \t\n"
)

// readPlain is readTree for the usual body, such as each location report, at a fraction of the work: ASCII with no
// references, comments, CDATA or carriage returns. It reports false for any other and for every mistake, which are
// readTree's to judge. The tree aliases data.
func readPlain(data []byte) (*element, bool) {
	for _, c := range data {
		if c < ' ' && c != '\t' && c != '\n' || c > '~' || c == '&' || c == ']' {
			return nil, false
		}
	}
	type opened struct {
		*element
		tag string
	}
	doc, rest := &element{}, strings.TrimPrefix(string(data), declaration)
	open := append(make([]opened, 0, maxDepth+1), opened{element: doc})
	for {
		parent, start := open[len(open)-1], len(data)-len(rest)
		text, markup, found := strings.Cut(rest, "<")
		if end := start + len(text); parent.chars == nil {
			parent.chars = data[start:end:end]
		} else {
			parent.chars = append(parent.chars, text...)
		}
		if !found {
			return doc, len(open) == 1
		}
		var tag string
		if tag, rest, found = strings.Cut(markup, ">"); !found {
			return nil, false
		}
		if name, closes := strings.CutPrefix(tag, "/"); closes {
			if len(open) == 1 || name != parent.tag {
				return nil, false
			}
			open = open[:len(open)-1]
			continue
		}
		tag, empty := strings.CutSuffix(tag, "/")
		name, local, attributes := cutName(tag)
		attrs, plain := readPlainAttrs(attributes)
		if local == "" || !plain || len(open) > maxDepth {
			return nil, false
		}
		child := &element{name: local, attrs: attrs}
		if parent.children = append(parent.children, child); !empty {
			open = append(open, opened{child, name})
		}
	}
}

func readPlainAttrs(text string) (attrs []xml.Attr, plain bool) {
	for {
		next := strings.TrimLeft(text, blanks)
		if next == "" {
			return attrs, true
		}
		_, local, rest := cutName(next)
		rest, opens := strings.CutPrefix(rest, `="`)
		value, rest, closes := strings.Cut(rest, `"`)
		if len(next) == len(text) || local == "" || !opens || !closes || strings.Contains(value, "<") {
			return nil, false
		}
		attrs, text = append(attrs, xml.Attr{Name: xml.Name{Local: local}, Value: value}), rest
	}
}

// cutName splits off a name with at most one prefix. local is empty if there is no such name.
func cutName(text string) (name, local, rest string) {
	start, end := 0, 0
	for ; end < len(text); end++ {
		c := text[end]
		letter, later := 'a' <= c && c <= 'z' || 'A' <= c && c <= 'Z' || c == '_', '0' <= c && c <= '9' || c == '-' || c == '.'
		if c == ':' && start == 0 && end > 0 {
			start = end + 1
		} else if !letter && (!later || end == start) {
			break
		}
	}
	return text[:end], text[start:end], text[end:]
}
