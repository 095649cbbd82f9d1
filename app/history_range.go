package app

import (
	"errors"
	"fmt"
	"strings"
	"time"

	"muster/internal/view"
)

// typedTime is a day, a minute or a second as it was typed.
type typedTime struct {
	start time.Time
	// length is zero for a whole day, which need not have 24 hours.
	length time.Duration
	// dated is false for a time of day alone.
	dated bool
}

var clockLayouts = map[string]time.Duration{"15:04": time.Minute, "15.04": time.Minute, "1504": time.Minute, "15:04:05": time.Second}

// readTime takes a time of day to be on the given day. Only year-first dates are read, as 01/02 is ambiguous.
func readTime(text string, day time.Time) (typedTime, error) {
	clock := strings.TrimSpace(text)
	date, rest, _ := strings.Cut(strings.Replace(clock, "T", " ", 1), " ")
	typed, err := time.ParseInLocation("2006-1-2", strings.ReplaceAll(date, "/", "-"), day.Location())
	dated := err == nil
	if dated {
		if day, clock = typed, strings.TrimSpace(rest); clock == "" {
			return typedTime{day, 0, true}, nil
		}
	}
	for layout, length := range clockLayouts {
		if t, err := time.Parse(layout, clock); err == nil {
			return typedTime{time.Date(day.Year(), day.Month(), day.Day(), t.Hour(), t.Minute(), t.Second(), 0, day.Location()), length, dated}, nil
		}
	}
	return typedTime{}, fmt.Errorf("“%s” is not a time such as 14:30, 2026-03-04 or 2026-03-04 14:30", strings.TrimSpace(text))
}

func (t typedTime) end() time.Time {
	if t.length == 0 {
		return t.start.AddDate(0, 0, 1)
	}
	return t.start.Add(t.length)
}

// readRange reads times of day as a night shift means them: From is the last time that it was, and To the next after.
func readRange(q view.HistoryQuery, now time.Time) (from, to time.Time, err error) {
	hasFrom, hasTo, day := strings.TrimSpace(q.From) != "", strings.TrimSpace(q.To) != "", now
	if !hasFrom && !hasTo && q.Within > 0 {
		return now.Add(-q.Within), to, nil
	}
	if hasFrom {
		typed, err := readTime(q.From, now)
		if err != nil {
			return from, to, fmt.Errorf("from: %w", err)
		}
		if from = typed.start; !typed.dated && from.After(now) {
			from = from.AddDate(0, 0, -1)
		}
		day = from
	}
	if hasTo {
		typed, err := readTime(q.To, day)
		if err != nil {
			return from, to, fmt.Errorf("to: %w", err)
		}
		if to = typed.end(); !typed.dated && !to.After(from) {
			to = to.AddDate(0, 0, 1)
		}
		if !to.After(from) {
			return from, to, errors.New("the time in To is before the one in From")
		}
	}
	return from, to, nil
}
