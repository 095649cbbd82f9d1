package criteria

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
)

// Describe returns a short title, such as "fire or medic in North yard". It is empty for an empty draft.
func (d Draft) Describe() string {
	var aliases []string
	for _, alias := range d.Aliases {
		user, _, _ := strings.Cut(withoutScheme(alias), "@")
		if user = strings.ReplaceAll(user, ".*", "*"); user == "*" {
			user = withoutScheme(alias)
		}
		aliases = append(aliases, user)
	}
	who := join(", ", list(d.Labels, "and"), list(d.Tags, "or"), list(aliases, "or"))

	var nearest, areas, circle, polygon string
	if d.Nearest != nil {
		nearest = strconv.Itoa(d.Nearest.N) + " nearest"
	}
	if len(d.Areas) > 0 {
		areas = "in " + list(d.Areas, "or")
	}
	if d.Circle != nil {
		circle = "within " + length(d.Circle.Metres)
	}
	if len(d.Polygon) > 0 {
		polygon = "in the drawn area"
	}
	return join(", ", join(" ", nearest, who, areas, circle, polygon), shorten(strings.Join(d.Other, ", ")))
}

func join(separator string, parts ...string) string {
	return strings.Join(slices.DeleteFunc(parts, func(part string) bool { return part == "" }), separator)
}

func list(names []string, conjunction string) string {
	if len(names) > 3 {
		names = []string{names[0], names[1], fmt.Sprintf("%d more", len(names)-2)}
	}
	if len(names) < 2 {
		return strings.Join(names, "")
	}
	last := len(names) - 1
	return strings.Join(names[:last], ", ") + " " + conjunction + " " + names[last]
}

func length(metres float64) string {
	if math.Round(metres) < 1000 {
		return wholeMetres(metres) + " m"
	}
	return strconv.FormatFloat(math.Round(metres/100)/10, 'f', -1, 64) + " km"
}
