package body

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"testing"

	"muster/internal/mcptt/geo"
)

var plainReport = Location{Reports: []LocationReport{{Point: &geo.Point{Lat: 1, Lon: 2}, Trigger: TriggerPeriod}}}.Part().Data

func (e *element) outline() string {
	text := fmt.Sprintf("(%s %q", e.name, e.chars)
	for _, a := range e.attrs {
		text += fmt.Sprintf(" %s=%q", a.Name.Local, a.Value)
	}
	for _, child := range e.children {
		text += child.outline()
	}
	return text + ")"
}

// agrees fails if readPlain changes a document, or takes one that encoding/xml refuses or reads otherwise.
func agrees(t *testing.T, data []byte) (plain bool) {
	t.Helper()
	before := slices.Clone(data)
	got, plain := readPlain(data)
	if !bytes.Equal(data, before) {
		t.Fatalf("%q has become %q", before, data)
	}
	if !plain {
		return false
	}
	want, err := readTree(data)
	if err != nil {
		t.Fatalf("%q is taken, but: %v", data, err)
	}
	if got.outline() != want.outline() {
		t.Fatalf("%q gives\n%s, want\n%s", data, got.outline(), want.outline())
	}
	return true
}

func TestPlainXMLIsReadAsTheLibraryReadsItWithAnyOneByteChanged(t *testing.T) {
	if !agrees(t, plainReport) {
		t.Error("a location report is not plain")
	}
	doc := []byte("<p:a xmlns:p=\"u\" b-1=\"c\"> x\n<d/>y<e f=\"\" >z</e></p:a>")
	if !agrees(t, doc) {
		t.Errorf("%q is not plain", doc)
	}
	for i := range doc {
		agrees(t, doc[:i])
		agrees(t, slices.Concat(doc[:i], doc[i+1:]))
		for _, c := range []byte("<>/:=\"' \t\r\n&]!?-.1a\x00\xff") {
			agrees(t, slices.Concat(doc[:i], []byte{c}, doc[i:]))
			agrees(t, slices.Concat(doc[:i], []byte{c}, doc[i+1:]))
		}
	}
}

func FuzzPlainXML(f *testing.F) {
	f.Add(plainReport)
	f.Add([]byte(`<p:a xmlns:p="u" xmlns="v" p:b="c">x<d/>y</p:a>`))
	for _, depth := range []int{maxDepth, maxDepth + 1} {
		f.Add([]byte(strings.Repeat("<a>", depth) + strings.Repeat("</a>", depth)))
	}
	f.Fuzz(func(t *testing.T, data []byte) { agrees(t, data) })
}

func BenchmarkReadingAReport(b *testing.B) {
	b.Run("plain", func(b *testing.B) {
		for b.Loop() {
			readPlain(plainReport)
		}
	})
	b.Run("library", func(b *testing.B) {
		for b.Loop() {
			_, _ = readTree(plainReport)
		}
	})
}
