// Package alerts keeps the open emergency alerts (TS 24.379 §12.1 and §12.1A) and works out who must be told what.
package alerts

import (
	"slices"
	"time"

	"muster/internal/mcptt"
	"muster/internal/mcptt/geo"
)

// Alert is one open alert. Its JSON form is the stored one.
type Alert struct {
	Group mcptt.ID `json:"group"`
	// Prearranged is the group that it was raised on, if any. Group then only tells it from others on that group.
	Prearranged mcptt.ID   `json:"prearranged,omitempty"`
	User        mcptt.ID   `json:"user"`
	Alias       mcptt.ID   `json:"alias,omitempty"`
	Criteria    string     `json:"criteria,omitempty"`
	Raised      time.Time  `json:"raised"`
	Position    *geo.Point `json:"position,omitempty"`
	// Matched are the recipients whom the criteria chose, or who are affiliated to the group.
	Matched []mcptt.ID `json:"matched,omitempty"`
}

// Notice is news of an alert for one user.
type Notice struct {
	To    mcptt.ID
	Alert Alert
	// Over says that the alert has ended for this recipient; By, who cancelled it.
	Over    bool
	By      mcptt.ID
	Outcome mcptt.AlertOutcome
}

// Book is the open alerts, oldest first. It does no I/O and is not safe for concurrent use.
type Book struct {
	// Desks get every alert, whatever its criteria.
	Desks []mcptt.ID
	Open  []Alert
}

// Recipients returns everyone who is told of an alert, its sender first.
func (b *Book) Recipients(a Alert) []mcptt.ID {
	seen := map[mcptt.ID]bool{}
	return slices.DeleteFunc(slices.Concat([]mcptt.ID{a.User}, b.Desks, a.Matched), func(id mcptt.ID) bool {
		repeated := seen[id]
		seen[id] = true
		return repeated
	})
}

// ByGroup returns an open alert.
func (b *Book) ByGroup(group mcptt.ID) (Alert, bool) {
	return b.find(func(a Alert) bool { return a.Group == group })
}

// AdhocBy returns the ad hoc alert that a user has open. There is one at most.
func (b *Book) AdhocBy(user mcptt.ID) (Alert, bool) {
	return b.find(func(a Alert) bool { return a.User == user && a.Prearranged == "" })
}

func (b *Book) find(match func(Alert) bool) (Alert, bool) {
	if i := slices.IndexFunc(b.Open, match); i >= 0 {
		return b.Open[i], true
	}
	return Alert{}, false
}

// For returns the open alerts that a user is told of.
func (b *Book) For(user mcptt.ID) []Alert {
	var alerts []Alert
	for _, a := range b.Open {
		if a.User == user || slices.Contains(b.Desks, user) || slices.Contains(a.Matched, user) {
			alerts = append(alerts, a)
		}
	}
	return alerts
}

// Put opens an alert, or replaces the one with its group. Those who had it already are told again only if it was
// raised again.
func (b *Book) Put(a Alert) []Notice {
	had := map[mcptt.ID]bool{}
	var before Alert
	if i := slices.IndexFunc(b.Open, func(open Alert) bool { return open.Group == a.Group }); i < 0 {
		b.Open = append(b.Open, a)
	} else {
		before, b.Open[i] = b.Open[i], a
		for _, id := range b.Recipients(before) {
			had[id] = true
		}
	}
	var notices []Notice
	for _, id := range b.Recipients(a) {
		if !had[id] || !before.Raised.Equal(a.Raised) {
			notices = append(notices, Notice{To: id, Alert: a})
		}
		delete(had, id)
	}
	for _, id := range before.Matched {
		if had[id] {
			notices = append(notices, Notice{To: id, Alert: a, Over: true, Outcome: mcptt.AlertUnmatched})
		}
	}
	return notices
}

// Cancel closes an open alert.
func (b *Book) Cancel(a Alert, by mcptt.ID, outcome mcptt.AlertOutcome) []Notice {
	b.Open = slices.DeleteFunc(b.Open, func(open Alert) bool { return open.Group == a.Group })
	var notices []Notice
	for _, id := range b.Recipients(a) {
		notices = append(notices, Notice{To: id, Alert: a, Over: true, By: by, Outcome: outcome})
	}
	return notices
}
