package body

import "muster/internal/mcptt"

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
