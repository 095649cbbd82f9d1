package floor

import "muster/internal/mcptt"

// IndicatorOf returns the bit that stands for a kind of call.
func IndicatorOf(kind mcptt.Kind) Indicator {
	switch kind {
	case mcptt.Broadcast:
		return Broadcast
	case mcptt.ImminentPeril:
		return ImminentPeril
	case mcptt.Emergency:
		return Emergency
	default:
		return Normal
	}
}
