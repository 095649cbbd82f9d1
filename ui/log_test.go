package ui_test

import (
	"fmt"
	"slices"
	"testing"
	"time"

	"muster/internal/view"
)

func logOf(from, to int) []view.LogEntry {
	var entries []view.LogEntry
	for i := from; i < to; i++ {
		entries = append(entries, view.LogEntry{Time: start.Add(time.Duration(i) * time.Second), Text: fmt.Sprint("entry ", i)})
	}
	return entries
}

func (d *desk) showLog(entries int) {
	d.view.Log = logOf(0, entries)
	d.draw()
}

func TestLogFollowsTheNewest(t *testing.T) {
	d := newDesk(t)
	d.showLog(1)
	d.wantIn("log", "14:03:22", "entry 0")
	for _, entries := range []int{5, 6, 7, 50, view.MaxLogEntries, view.MaxLogEntries + 1} {
		d.showLog(entries)
		d.wantIn("log", fmt.Sprint("entry ", entries-1))
		d.wantAbsent("log:newest")
	}
	d.Scroll("log", -1e6)
	if oldest := d.TextsIn("log")[1]; oldest != "entry 1" {
		t.Errorf("the log reaches back to %q, want entry 1", oldest)
	}
}

func TestLogStaysPutWhileScrolledBack(t *testing.T) {
	d := newDesk(t)
	d.showLog(view.MaxLogEntries - 2)
	d.Scroll("log", -500)
	reading := d.TextsIn("log")
	for _, entries := range []int{view.MaxLogEntries, view.MaxLogEntries + 40} {
		d.showLog(entries)
		if got := d.TextsIn("log"); !slices.Equal(got, reading) {
			t.Fatalf("the log moved from %q to %q", reading, got)
		}
	}
	d.Tap("log:newest")
	d.showLog(view.MaxLogEntries + 41)
	d.wantIn("log", "entry 1040")
	d.wantAbsent("log:newest")
}
