package mapview

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"
)

func distance(metres float64) string {
	if math.Round(metres) < 1000 {
		return fmt.Sprintf("%.0f m", metres)
	}
	return strconv.FormatFloat(math.Round(metres/10)/100, 'f', -1, 64) + " km"
}

func age(d time.Duration) string {
	switch {
	case d < time.Minute:
		return fmt.Sprintf("%d s", d/time.Second)
	case d < time.Hour:
		return fmt.Sprintf("%d min", d/time.Minute)
	case d < 48*time.Hour:
		return fmt.Sprintf("%d h", d/time.Hour)
	default:
		return fmt.Sprintf("%d days", d/(24*time.Hour))
	}
}

// degrees writes as many decimals as the step between grid lines needs.
func degrees(value, step float64, positive, negative string) string {
	side := positive
	if value < 0 {
		side = negative
	}
	return fmt.Sprintf("%.*f°%s", int(max(0, math.Ceil(-math.Log10(step)-1e-9))), math.Abs(value), side)
}

// roundDown returns the largest of 1, 2, 5, 10 and so on that is no more than v.
func roundDown(v float64) float64 {
	power := math.Pow(10, math.Floor(math.Log10(v)))
	for _, digit := range []float64{5, 2} {
		if digit*power <= v {
			return digit * power
		}
	}
	return power
}

// short makes a name fit on one line of a label.
func short(name string) string {
	const longest = 24
	runes := []rune(strings.Join(strings.Fields(name), " "))
	if len(runes) > longest {
		runes = append(runes[:longest-1], '…')
	}
	return string(runes)
}

func (u Unit) label() string {
	text := short(cmp.Or(u.Name, u.ID))
	if u.Agency != "" {
		text += " · " + u.Agency
	}
	switch u.State {
	case StateEmergency:
		text += " · EMERGENCY"
	case StateTalking:
		text += " · talking"
	}
	if u.Stale > 0 {
		text += " · " + age(u.Stale)
	}
	return text
}

func (c CallShape) label() string {
	switch c.Urgency {
	case UrgencyEmergency:
		return "EMERGENCY · " + short(c.Title)
	case UrgencyPeril:
		return "PERIL · " + short(c.Title)
	default:
		return short(c.Title)
	}
}

func (m *Map) hint() string {
	switch {
	case m.OnPlace != nil:
		return "Drag a unit to move it · drag the ground to pan"
	case m.focused:
		return "Arrows pan · + − zoom · Home fits · Enter draws a circle · PgUp PgDn size it · Shift+Enter picks the area"
	case m.tool == toolPolygon && len(m.corners) >= 3:
		return "Double-click to close · right-click to undo"
	case m.tool == toolPolygon && len(m.corners) > 0:
		return "Click the next corner · right-click to undo"
	case m.tool == toolPolygon:
		return "Click the first corner"
	case m.view.scale >= maxScale && slices.ContainsFunc(m.crowd.clusters, func(c *cluster) bool { return m.view.bounds().contains(c.on(m.view)) }):
		return "Click a cluster to tick all its units"
	case m.tool == toolCircle && m.shape().IsZero():
		return "Drag to draw a circle · right-drag to pan"
	default:
		return ""
	}
}
