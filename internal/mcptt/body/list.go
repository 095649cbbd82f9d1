package body

import (
	"fmt"

	"muster/internal/mcptt"
)

// Entry is one participant that a request names.
type Entry struct {
	ID mcptt.ID
}

// List is a resource list (RFC 4826).
type List []Entry

// Part writes the body.
func (l List) Part() Part {
	w := newWriter("resource-lists", "urn:ietf:params:xml:ns:resource-lists")
	w.open("list")
	for _, e := range l {
		w.leaf("entry", "", attr{"uri", string(e.ID)})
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
		id, err := mcptt.ParseID(e.attr("uri"))
		if err != nil {
			return nil, fmt.Errorf("resource-lists body: entry %d: %w", n+1, err)
		}
		list = append(list, Entry{ID: id})
	}
	return list, nil
}
