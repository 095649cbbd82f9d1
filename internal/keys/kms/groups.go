package kms

import (
	"time"

	"muster/internal/keys"
	"muster/internal/mcptt"
)

// The limits of the JSON at GroupKeysPath, which leave room for some 4,000 groups.
const (
	MaxGroupRequest = 1 << 20
	MaxGroupReply   = 16 << 20
)

// GroupKeyName tells one group key from all others.
type GroupKeyName struct {
	Group mcptt.ID `json:"group"`
	ID    keys.ID  `json:"id"`
}

// GroupRequest asks for the keys of all the user's groups.
type GroupRequest struct {
	// Held need not be sealed and opened again.
	Held []GroupKeyName `json:"held"`
}

// GroupReply lists the previous, present and next key of each of the user's groups.
type GroupReply struct {
	Keys []GroupKey `json:"keys"`
}

// GroupKey is one of them. Only Message is signed; the rest tells a client when to ask again and what to forget.
type GroupKey struct {
	GroupKeyName
	From time.Time `json:"from"`
	// Message is MIKEY-SAKKE, and is left out for a key that is held.
	Message []byte `json:"message,omitempty"`
}
