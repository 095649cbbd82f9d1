package criteria

import (
	"encoding/json"
	"fmt"
)

// Definitions returns the labels and areas that c names, for a server that does not know them. It is empty if c
// names none.
func (c *Criteria) Definitions() string {
	if len(c.used.Labels)+len(c.used.Areas) == 0 {
		return ""
	}
	data, _ := json.Marshal(c.used) // plain data does not fail
	return string(data)
}

// ReadDefinitions is the inverse of Definitions.
func ReadDefinitions(text string) (Env, error) {
	var env Env
	if err := json.Unmarshal([]byte(text), &env); err != nil {
		return Env{}, fmt.Errorf("the definitions of labels and areas: %w", err)
	}
	for _, area := range env.Areas {
		for _, polygon := range area.Polygons {
			if len(polygon) == 0 {
				return Env{}, fmt.Errorf("the area %q has a polygon without an outline", shorten(area.Name))
			}
			for _, ring := range polygon {
				if err := ring.Check(); err != nil {
					return Env{}, fmt.Errorf("the area %q: %w", shorten(area.Name), err)
				}
			}
		}
	}
	return env, nil
}
