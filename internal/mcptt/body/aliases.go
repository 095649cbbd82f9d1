package body

import (
	"errors"
	"fmt"

	"muster/internal/mcptt"
)

// Aliases is the pidf body that asks for a user's functional aliases, or reports them (TS 24.379 §9A.3.1).
type Aliases struct {
	User     mcptt.ID
	ClientID string
	// RequestID is chosen by a PUBLISH and repeated by the NOTIFY that gives its outcome.
	RequestID string
	// Wanted is the whole set that a PUBLISH asks for.
	Wanted   []mcptt.ID
	TakeOver bool
	// Active and Contested are in a NOTIFY. A contested alias is full, and could be taken over.
	Active, Contested []mcptt.ID
}

const (
	statusActivated = "activated"
	statusContested = "take-over-possible"
)

// Part writes the body.
func (a Aliases) Part() Part {
	w := newWriter("presence", "urn:ietf:params:xml:ns:pidf", attr{"xmlns:fa", "urn:3gpp:ns:mcpttPresInfoFA:1.0"}, attr{"entity", string(a.User)})
	w.open("tuple", attr{"id", a.ClientID})
	w.open("status")
	write := func(ids []mcptt.ID, status string) {
		for _, id := range ids {
			w.leaf("fa:functionalAlias", "", attr{"functionalAliasID", string(id)}, attr{"status", status})
		}
	}
	write(a.Wanted, "")
	write(a.Active, statusActivated)
	write(a.Contested, statusContested)
	if a.TakeOver {
		w.leaf("fa:take-over", string(True))
	}
	w.close()
	w.close()
	w.optional("fa:p-id-fa", a.RequestID)
	return w.part(TypePresence)
}

// Aliases reads the pidf body.
func (ps Parts) Aliases() (Aliases, error) {
	data, ok := ps.Find(TypePresence)
	if !ok {
		return Aliases{}, errors.New("no pidf body")
	}
	root, err := parseXML(data, "presence")
	if err != nil {
		return Aliases{}, err
	}
	takeOver, _ := cleanFlag(root.first("take-over").text())
	a := Aliases{ClientID: root.first("tuple").attr("id"), RequestID: root.first("p-id-fa").text(), TakeOver: Flag(takeOver) == True}
	a.User, _ = mcptt.ParseID(root.attr("entity")) // the server goes by who sent it
	for _, e := range root.all("functionalAlias") {
		id, err := mcptt.ParseID(e.attr("functionalAliasID"))
		if err != nil {
			return Aliases{}, fmt.Errorf("pidf body: %w", err)
		}
		switch e.attr("status") {
		case "":
			a.Wanted = append(a.Wanted, id)
		case statusActivated:
			a.Active = append(a.Active, id)
		case statusContested:
			a.Contested = append(a.Contested, id)
		}
	}
	return a, nil
}
