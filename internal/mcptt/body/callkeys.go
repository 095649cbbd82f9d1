package body

import (
	"encoding/json"
	"errors"
	"fmt"

	"muster/internal/mcptt"
)

// CallKeyPackage names the INFO requests that carry a call's own key. They are Muster's extension.
const CallKeyPackage = "muster-call-key"

// CallKeys is the body of such a request. The server asks a participant for the key with Wanted, is given it Sealed
// to each user, and passes on to each their own.
type CallKeys struct {
	// Generation counts the call's keys from 1.
	Generation int        `json:"generation"`
	Wanted     []mcptt.ID `json:"wanted,omitempty"`
	// Renew asks for a fresh key.
	Renew bool `json:"renew,omitempty"`
	// Sealed holds MIKEY-SAKKE messages.
	Sealed map[mcptt.ID][]byte `json:"sealed,omitempty"`
}

// Part writes the body.
func (k CallKeys) Part() Part {
	data, _ := json.Marshal(k) // plain data does not fail
	return Part{TypeCallKeys, data}
}

// CallKeys reads the body.
func (ps Parts) CallKeys() (k CallKeys, err error) {
	data, ok := ps.Find(TypeCallKeys)
	if !ok {
		return k, errors.New("no call key body")
	}
	if err := json.Unmarshal(data, &k); err != nil {
		return k, fmt.Errorf("call key body: %w", err)
	}
	return k, nil
}
