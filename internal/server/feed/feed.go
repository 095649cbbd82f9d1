// Package feed keeps SIP subscribers up to date with a table (RFC 6665). Each subscriber has one NOTIFY in flight,
// and what changes meanwhile goes out together in the next, so a slow one costs the others nothing.
package feed

import (
	"sync"

	"muster/internal/mcptt"
)

// pageSize keeps a notification well inside the limit on a SIP message.
const pageSize = 1000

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

// FirstPage returns as much of the table as one message holds.
func (f *Feed[Row]) FirstPage() Page[Row] {
	f.mu.Lock()
	defer f.mu.Unlock()
	page := Page[Row]{Version: 1, Full: true, More: len(f.order) > pageSize}
	for _, key := range f.order[:min(len(f.order), pageSize)] {
		page.Rows = append(page.Rows, f.rows[key])
	}
	return page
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
