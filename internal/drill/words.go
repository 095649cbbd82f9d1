package drill

import (
	"strconv"
	"strings"
	"time"

	"muster/client"
)

// listOf joins names as in "A, B and C".
func listOf(parties []Party) string {
	names := mapped(parties, partyName)
	if last := len(names) - 1; last > 0 {
		return strings.Join(names[:last], ", ") + " and " + names[last]
	}
	return strings.Join(names, "")
}

// aCall returns words such as "an encrypted emergency call".
func aCall(kind client.Kind, encrypted bool) string {
	text := map[client.Kind]string{
		"": "call", client.Normal: "normal call", client.Broadcast: "broadcast", client.ImminentPeril: "imminent peril call", client.Emergency: "emergency call",
	}[kind]
	switch {
	case encrypted:
		return "an encrypted " + text
	case kind.Urgency() > 0:
		return "an " + text
	default:
		return "a " + text
	}
}

// seconds writes a time to a tenth, as in "20 s" and "1.5 s".
func seconds(d time.Duration) string {
	return strconv.FormatFloat(float64(d.Round(100*time.Millisecond).Milliseconds())/1000, 'f', -1, 64) + " s"
}
