package partner

import (
	"maps"
	"slices"

	"muster/internal/mcptt"
)

// Tally is who of a partner's users match a call's criteria, as its lists and notifications have it. They may come
// twice or out of order. Those of a Muster server are numbered; any other's have the number zero, and count as they come.
type Tally struct {
	matches map[mcptt.ID]bool
	// whole is the number of the last whole list, and noted that of the last notification about each user.
	whole int
	noted map[mcptt.ID]int
}

// NewTally returns a tally in which nobody matches.
func NewTally() *Tally { return &Tally{matches: map[mcptt.ID]bool{}, noted: map[mcptt.ID]int{}} }

// Asked says that a new whole list is on its way, which outdates the notifications so far.
func (t *Tally) Asked() {
	if t.whole == 0 {
		clear(t.noted)
	}
}

// Replace takes a whole list. What later notifications have said stands.
func (t *Tally) Replace(number int, users []mcptt.ID) {
	if number != 0 && number <= t.whole {
		return
	}
	t.whole = number
	maps.DeleteFunc(t.noted, func(_ mcptt.ID, noted int) bool { return noted <= number })
	maps.DeleteFunc(t.matches, func(id mcptt.ID, _ bool) bool { return t.noted[id] == 0 })
	for _, id := range users {
		if t.noted[id] == 0 {
			t.matches[id] = true
		}
	}
}

// Note takes a notification that some users match, or no longer do.
func (t *Tally) Note(number int, users []mcptt.ID, match bool) {
	for _, id := range users {
		if number != 0 && number <= max(t.whole, t.noted[id]) {
			continue
		}
		t.noted[id] = max(number, 1)
		if delete(t.matches, id); match {
			t.matches[id] = true
		}
	}
}

// Has reports whether a user matches.
func (t *Tally) Has(id mcptt.ID) bool { return t.matches[id] }

// Users returns those who match.
func (t *Tally) Users() []mcptt.ID { return slices.Sorted(maps.Keys(t.matches)) }
