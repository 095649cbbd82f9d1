package body

import (
	"cmp"

	"muster/internal/mcptt"
)

// WithKind returns i with the indicator of a kind set to value, in the words of its session type.
func (i Info) WithKind(kind mcptt.Kind, value Flag) Info {
	switch kind {
	case mcptt.Emergency:
		if i.SessionType == mcptt.Prearranged || i.SessionType == mcptt.Private {
			i.GroupEmergency = value
		} else {
			i.Emergency = value
		}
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
	if i.emergency() == True {
		kind, count = mcptt.Emergency, count+1
	}
	return kind, count <= 1
}

// Cancels reports whether i asks for, or announces, the end of an urgent kind.
func (i Info) Cancels(kind mcptt.Kind) bool {
	next, _ := i.Kind()
	return next == mcptt.Normal && (kind == mcptt.Emergency && i.emergency() == False || kind == mcptt.ImminentPeril && i.ImminentPeril == False)
}

// emergency takes either indicator in any session, as an emergency is not to be missed.
func (i Info) emergency() Flag { return cmp.Or(i.Emergency, i.GroupEmergency) }
