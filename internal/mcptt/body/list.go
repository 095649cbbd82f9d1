package body

import (
	"fmt"
	"regexp"
	"strings"

	"muster/internal/mcptt"
)

// Entry is one participant that a request names.
type Entry struct {
	ID mcptt.ID
	// Required asks that the call wait for this participant. It is Muster's extension.
	Required bool
	// Method says, in a running call, whether to add or to remove (TS 24.379 §17.2.6.1.1).
	Method Method
}

// Method is what to do with an entry of a list. Empty means the same as Add.
type Method string

// The methods.
const (
	Add    Method = "INVITE"
	Remove Method = "BYE"
)

var methodParameter = regexp.MustCompile(`(?i)[;?]method=(INVITE|BYE)$`)

// List is a resource list (RFC 4826).
type List []Entry

// Part writes the body.
func (l List) Part() Part {
	w := newWriter("resource-lists", "urn:ietf:params:xml:ns:resource-lists", extensionPrefix)
	w.open("list")
	for _, e := range l {
		uri := string(e.ID)
		if e.Method != "" {
			uri += ";method=" + string(e.Method)
		}
		w.leaf("entry", "", attr{"uri", uri}, flag("m:required", e.Required))
	}
	return w.part(TypeList)
}

// List reads the resource list, flattening nested lists. A message without one gives nil.
func (ps Parts) List() (List, error) {
	data, ok := ps.Find(TypeList)
	if !ok {
		return nil, nil
	}
	root, err := parseXML(data, "resource-lists")
	if err != nil {
		return nil, err
	}
	list := List{}
	for n, e := range root.all("entry") {
		uri, entry := e.attr("uri"), Entry{Required: e.isTrue("required")}
		if method := methodParameter.FindStringSubmatch(uri); method != nil {
			uri, entry.Method = strings.TrimSuffix(uri, method[0]), Method(strings.ToUpper(method[1]))
		}
		if entry.ID, err = mcptt.ParseID(uri); err != nil {
			return nil, fmt.Errorf("resource-lists body: entry %d: %w", n+1, err)
		}
		list = append(list, entry)
	}
	return list, nil
}
