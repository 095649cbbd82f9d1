// Package feed keeps SIP subscribers up to date with a table (RFC 6665). Each subscriber has one NOTIFY in flight,
// and what changes meanwhile goes out together in the next, so a slow one costs the others nothing.
package feed

import (
	"slices"
	"sync"

	"muster/internal/mcptt"
	"muster/internal/mcptt/sipua"
)

// pageSize keeps a message to a peer well inside the limit on its size. A proxy's limit is lower than ours, and one that
// meets a larger message closes the connection that all its users share.
func pageSize(to sipua.Peer) int {
	if to.Proxied {
		return 100
	}
	return 1000
}

// Page is the content of one notification.
type Page[Row any] struct {
	Rows []Row
	// Version counts a subscriber's notifications from 1.
	Version int
	// Full says that the page begins the whole table; More, that another page follows at once.
	Full, More bool
}

// Feed is a table with subscribers. It is safe for concurrent use.
type Feed[Row any] struct {
	mu          sync.Mutex
	order       []mcptt.ID
	rows        map[mcptt.ID]Row
	subscribers map[*subscriber[Row]]bool
}

// New returns an empty table.
func New[Row any]() *Feed[Row] {
	return &Feed[Row]{rows: map[mcptt.ID]Row{}, subscribers: map[*subscriber[Row]]bool{}}
}

// Set adds or replaces a row.
func (f *Feed[Row]) Set(key mcptt.ID, row Row) {
	f.Change(key, func(old *Row) { *old = row })
}

// Change edits a row, which subscribers are then sent whether it differs or not.
func (f *Feed[Row]) Change(key mcptt.ID, edit func(*Row)) {
	f.mu.Lock()
	defer f.mu.Unlock()
	row, ok := f.rows[key]
	if !ok {
		f.order = append(f.order, key)
	}
	edit(&row)
	f.rows[key] = row
	for s := range f.subscribers {
		s.mark(key)
	}
}

// Remove deletes rows, and ends the subscriptions of their users. The others learn of it by subscribing anew.
func (f *Feed[Row]) Remove(keys []mcptt.ID) {
	f.mu.Lock()
	defer f.mu.Unlock()
	gone := make(map[mcptt.ID]bool, len(keys))
	for _, key := range keys {
		delete(f.rows, key)
		gone[key] = true
	}
	f.order = slices.DeleteFunc(f.order, func(key mcptt.ID) bool { return gone[key] })
	for s := range f.subscribers {
		if gone[s.User] {
			s.terminate("rejected")
		}
	}
}

// Restart ends every subscription at once, with the reason that asks for a new one (RFC 6665 §4.1.3).
func (f *Feed[Row]) Restart() {
	f.mu.Lock()
	defer f.mu.Unlock()
	for s := range f.subscribers {
		s.pending, s.full = nil, false
		s.terminate("deactivated")
	}
}

// FirstPage returns as much of the table as one message holds.
func (f *Feed[Row]) FirstPage(to sipua.Peer) Page[Row] {
	f.mu.Lock()
	defer f.mu.Unlock()
	page := Page[Row]{Version: 1, Full: true, More: len(f.order) > pageSize(to)}
	for _, key := range f.order[:min(len(f.order), pageSize(to))] {
		page.Rows = append(page.Rows, f.rows[key])
	}
	return page
}

// Subscribers returns how many there are.
func (f *Feed[Row]) Subscribers() int {
	f.mu.Lock()
	defer f.mu.Unlock()
	return len(f.subscribers)
}

// Drop ends the subscriptions of one user.
func (f *Feed[Row]) Drop(user mcptt.ID) {
	f.mu.Lock()
	defer f.mu.Unlock()
	for s := range f.subscribers {
		if s.User == user {
			s.terminate("rejected")
		}
	}
}

// Close ends every subscription, once it has had the last changes.
func (f *Feed[Row]) Close() {
	f.mu.Lock()
	defer f.mu.Unlock()
	for s := range f.subscribers {
		s.terminate("noresource")
	}
}
