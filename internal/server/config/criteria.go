package config

import (
	"encoding/json"
	"strings"

	"muster/internal/mcptt/criteria"
	"muster/internal/mcptt/geo"
)

// maxAreaBytes is what the directory's first notification has room for.
const maxAreaBytes = 512 << 10

func readAreas(v value, files source) (areas []geo.Area, broken bool) {
	name, ok := v.text()
	if !ok {
		return nil, v.present()
	}
	data, err := files.read(name)
	if err != nil {
		v.fail("%v", err)
		return nil, true
	}
	areas, err = geo.ReadAreas(name, data)
	if err != nil {
		v.fail("%v", err)
		return nil, true
	}
	if sent, _ := json.Marshal(areas); len(sent) > maxAreaBytes {
		v.fail("the outlines in %s take %d KiB and the limit is %d KiB; simplify them", name, len(sent)>>10, maxAreaBytes>>10)
	}
	return areas, false
}

// readCriteria does not blame a label for an area if the file of areas is broken, and so may well have it.
func readCriteria(t *table, areas []geo.Area, areasBroken bool) map[string]string {
	labels := map[string]string{}
	for _, label := range t.keys() {
		if text, ok := t.peek(label).text(); ok {
			labels[label] = text
		}
	}
	for _, label := range t.keys() {
		if text, ok := labels[label]; ok {
			_, err := criteria.Parse(text, criteria.Env{Labels: labels, Areas: areas})
			if err != nil && (!areasBroken || !strings.Contains(err.Error(), "there is no area named")) {
				t.peek(label).fail("%v", err)
			}
		}
	}
	return labels
}

// ParseCriteria reads criteria with this system's labels and areas.
func (c *Config) ParseCriteria(text string) (*criteria.Criteria, error) {
	return criteria.Parse(text, criteria.Env{Labels: c.Criteria, Areas: c.Areas})
}
