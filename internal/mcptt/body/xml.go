package body

import (
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"strings"

	"golang.org/x/net/html/charset"
)

const maxDepth = 32

// extensionPrefix declares the prefix m for Muster's own elements and attributes, which other equipment can ignore.
var extensionPrefix = attr{"xmlns:m", "urn:muster:ext:1"}

// element is a parsed XML element, with namespaces dropped: servers disagree about them more than about names.
type element struct {
	name     string
	attrs    []xml.Attr
	chars    []byte
	children []*element
}

// parseXML reads a document whose root must be called root.
func parseXML(data []byte, root string) (*element, error) {
	doc, plain := readPlain(data)
	if !plain {
		var err error
		if doc, err = readTree(data); err != nil {
			return nil, fmt.Errorf("%s body: %w", root, err)
		}
	}
	if len(doc.children) != 1 || doc.children[0].name != root {
		return nil, fmt.Errorf("%s body: the root element is not <%s>", root, root)
	}
	return doc.children[0], nil
}

func readTree(data []byte) (*element, error) {
	decoder := xml.NewDecoder(bytes.NewReader(data))
	decoder.CharsetReader = charset.NewReaderLabel
	open := []*element{{}}
	for {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return open[0], nil
		}
		if err != nil {
			return nil, err
		}
		parent := open[len(open)-1]
		switch token := token.(type) {
		case xml.StartElement:
			if len(open) > maxDepth {
				return nil, fmt.Errorf("elements nest deeper than %d", maxDepth)
			}
			child := &element{name: token.Name.Local, attrs: token.Attr}
			parent.children = append(parent.children, child)
			open = append(open, child)
		case xml.EndElement:
			open = open[:len(open)-1]
		case xml.CharData:
			parent.chars = append(parent.chars, token...)
		case xml.Directive:
			return nil, errors.New("a DTD is not allowed")
		}
	}
}

// all returns the descendants called name, in document order, without looking inside them.
func (e *element) all(name string) []*element {
	if e == nil {
		return nil
	}
	var found []*element
	for _, child := range e.children {
		if child.name == name {
			found = append(found, child)
		} else {
			found = append(found, child.all(name)...)
		}
	}
	return found
}

// first returns the first descendant called name, or nil. A nil element has no text, attributes or children.
func (e *element) first(name string) *element {
	if e == nil {
		return nil
	}
	for _, child := range e.children {
		if child.name == name {
			return child
		}
		if found := child.first(name); found != nil {
			return found
		}
	}
	return nil
}

// text returns the element's value, whether it stands bare or in a wrapper such as <mcpttURI>.
func (e *element) text() string {
	switch {
	case e == nil:
		return ""
	case len(e.children) > 0:
		return e.children[0].text()
	default:
		return strings.TrimSpace(string(e.chars))
	}
}

func (e *element) attr(name string) string {
	if e == nil {
		return ""
	}
	for _, a := range e.attrs {
		if a.Name.Local == name {
			return strings.Clone(strings.TrimSpace(a.Value)) // or it could keep the whole document in memory
		}
	}
	return ""
}

// says reports whether the element is there and holds that truth value.
func (e *element) says(value Flag) bool {
	found, _ := cleanFlag(e.text())
	return Flag(found) == value
}

func (e *element) isTrue(attribute string) bool {
	value, _ := cleanFlag(e.attr(attribute))
	return Flag(value) == True
}

// writer builds a document. Every value passes through it, so users' text stays text.
type writer struct {
	buf  bytes.Buffer
	tags []string
}

// attr is an attribute to write. One without a value is left out.
type attr struct{ name, value string }

func newWriter(root, namespace string, attrs ...attr) *writer {
	w := &writer{tags: make([]string, 0, 8)}
	w.buf.Grow(768) // which most documents fit
	w.buf.WriteString(declaration)
	w.open(root, append([]attr{{"xmlns", namespace}}, attrs...)...)
	return w
}

func (w *writer) write(markup ...string) {
	for _, s := range markup {
		w.buf.WriteString(s)
	}
}

func (w *writer) open(name string, attrs ...attr) {
	w.write("<", name)
	for _, a := range attrs {
		if a.value != "" {
			w.write(" ", a.name, `="`)
			w.escape(a.value)
			w.buf.WriteByte('"')
		}
	}
	w.buf.WriteByte('>')
	w.tags = append(w.tags, name)
}

func (w *writer) close() {
	last := len(w.tags) - 1
	w.write("</", w.tags[last], ">")
	w.tags = w.tags[:last]
}

// closeUnlessEmpty closes the innermost element, which has no attributes, or takes it back if nothing is in it.
func (w *writer) closeUnlessEmpty() {
	last := len(w.tags) - 1
	if start := "<" + w.tags[last] + ">"; bytes.HasSuffix(w.buf.Bytes(), []byte(start)) {
		w.buf.Truncate(w.buf.Len() - len(start))
		w.tags = w.tags[:last]
		return
	}
	w.close()
}

// leaf writes an element that holds text, which may be empty.
func (w *writer) leaf(name, text string, attrs ...attr) {
	w.open(name, attrs...)
	w.escape(text)
	w.close()
}

// optional writes an element only if it has text.
func (w *writer) optional(name, text string) {
	if text != "" {
		w.leaf(name, text)
	}
}

// wrapped writes the standard's <name type="Normal"><wrapper>text</wrapper></name>, if there is text.
func (w *writer) wrapped(name, wrapper, text string) {
	if text != "" {
		w.open(name, attr{"type", "Normal"})
		w.leaf(wrapper, text)
		w.close()
	}
}

func (w *writer) escape(text string) {
	_ = xml.EscapeText(&w.buf, []byte(text)) // a bytes.Buffer does not fail
}

// flag returns an attribute that is written only when it is true.
func flag(name string, set bool) attr {
	if set {
		return attr{name, string(True)}
	}
	return attr{}
}

// part closes what is open and returns the document.
func (w *writer) part(t Type) Part {
	for len(w.tags) > 0 {
		w.close()
	}
	return Part{t, w.buf.Bytes()}
}
