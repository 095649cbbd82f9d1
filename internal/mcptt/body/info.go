package body

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"muster/internal/mcptt"
)

// Flag is an indicator, for which absent and false mean different things.
type Flag string

// The values of a Flag.
const (
	Absent Flag = ""
	False  Flag = "false"
	True   Flag = "true"
)

// SessionType is the sort of session that an INVITE asks for.
type SessionType string

// Adhoc is the session type of an ad hoc group call.
const Adhoc SessionType = "adhoc"

// Info is the info body of TS 24.379 annex F.1.
type Info struct {
	SessionType        SessionType
	RequestURI         mcptt.ID
	CallingUser        mcptt.ID
	CallingGroup       mcptt.ID
	ImminentPeril      Flag
	Broadcast          Flag
	ClientID           string
	Emergency          Flag
	Criteria           string
	PreconfiguredGroup mcptt.ID
	MultipleDevices    Flag
}

// field ties an element to its place in an Info.
type field struct {
	name    string
	wrapper string // empty where the schema has plain text
	value   *string
	// clean checks what a peer sent and returns its canonical form. Nil takes any text.
	clean func(string) (string, error)
}

// params lists the children of mcptt-Params in the schema's order.
func (i *Info) params() []field {
	return []field{
		{"session-type", "", (*string)(&i.SessionType), nil},
		{"mcptt-request-uri", "mcpttURI", (*string)(&i.RequestURI), cleanID},
		{"mcptt-calling-user-id", "mcpttURI", (*string)(&i.CallingUser), cleanID},
		{"mcptt-calling-group-id", "mcpttURI", (*string)(&i.CallingGroup), cleanID},
		{"imminentperil-ind", "mcpttBoolean", (*string)(&i.ImminentPeril), cleanFlag},
		{"broadcast-ind", "", (*string)(&i.Broadcast), cleanFlag},
		{"mcptt-client-id", "mcpttString", &i.ClientID, nil},
	}
}

// extensions lists the children of mcptt-Params/anyExt.
func (i *Info) extensions() []field {
	return []field{
		{"adhoc-emergency-ind", "", (*string)(&i.Emergency), cleanFlag},
		{"call-participants-criterias", "", &i.Criteria, nil},
		{"preconfigured-group-id", "", (*string)(&i.PreconfiguredGroup), cleanID},
		{"multiple-devices-ind", "mcpttBoolean", (*string)(&i.MultipleDevices), cleanFlag},
	}
}

// Part writes the body.
func (i Info) Part() Part {
	w := newWriter("mcpttinfo", "urn:3gpp:ns:mcpttInfo:1.0")
	w.open("mcptt-Params")
	writeFields(w, i.params())
	if slices.ContainsFunc(i.extensions(), func(f field) bool { return *f.value != "" }) {
		w.open("anyExt")
		writeFields(w, i.extensions())
	}
	return w.part(TypeInfo)
}

func writeFields(w *writer, fields []field) {
	for _, f := range fields {
		if f.wrapper == "" {
			w.optional(f.name, *f.value)
		} else {
			w.wrapped(f.name, f.wrapper, *f.value)
		}
	}
}

// Info reads the info body. A message without one gives the zero Info.
func (ps Parts) Info() (Info, error) {
	data, ok := ps.Find(TypeInfo)
	if !ok {
		return Info{}, nil
	}
	root, err := parseXML(data, "mcpttinfo")
	if err != nil {
		return Info{}, err
	}
	var info Info
	for _, f := range append(info.params(), info.extensions()...) {
		if *f.value, err = f.read(root.first(f.name)); err != nil {
			return Info{}, fmt.Errorf("mcpttinfo body: <%s>: %w", f.name, err)
		}
	}
	return info, nil
}

func (f field) read(e *element) (string, error) {
	if e.attr("type") == "Encrypted" {
		return "", errors.New("XML encryption is not supported")
	}
	if e.text() == "" || f.clean == nil {
		return e.text(), nil
	}
	return f.clean(e.text())
}

func cleanID(text string) (string, error) {
	id, err := mcptt.ParseID(text)
	return string(id), err
}

func cleanFlag(text string) (string, error) {
	switch strings.ToLower(text) {
	case "true", "1":
		return string(True), nil
	case "false", "0":
		return string(False), nil
	}
	return "", fmt.Errorf("%.40q is neither true nor false", text)
}

// WithKind returns i with the indicator of a kind set to value.
func (i Info) WithKind(kind mcptt.Kind, value Flag) Info {
	switch kind {
	case mcptt.Emergency:
		i.Emergency = value
	case mcptt.ImminentPeril:
		i.ImminentPeril = value
	case mcptt.Broadcast:
		i.Broadcast = value
	}
	return i
}

// Kind returns the most urgent kind that i indicates, and whether it indicates no other.
func (i Info) Kind() (kind mcptt.Kind, alone bool) {
	kind, count := mcptt.Normal, 0
	if i.Broadcast == True {
		kind, count = mcptt.Broadcast, count+1
	}
	if i.ImminentPeril == True {
		kind, count = mcptt.ImminentPeril, count+1
	}
	if i.Emergency == True {
		kind, count = mcptt.Emergency, count+1
	}
	return kind, count <= 1
}
