package app

import (
	"strings"
	"testing"
	"time"

	"muster/client"
	"muster/internal/journal"
	"muster/internal/view"
)

func TestTypedTimesMeanWhatANightShiftMeans(t *testing.T) {
	now := time.Date(2026, 3, 4, 2, 0, 0, 0, time.UTC)
	for _, c := range []struct{ from, to, want string }{
		{"1:30", "", "03-04 01:30:00 to 01-01 00:00:00"},
		{"22:00", "0130", "03-03 22:00:00 to 03-04 01:31:00"},
		{" 2026-3-1 ", "2026/03/02", "03-01 00:00:00 to 03-03 00:00:00"},
		{"2026-03-01T08.15", "09:00:30", "03-01 08:15:00 to 03-01 09:00:31"},
		{"2026-03-02", "2026-03-01", "before"},
		{"01/02/2026", "", "not a time"},
		{"", "25:00", "not a time"},
	} {
		from, to, err := readRange(view.HistoryQuery{From: c.from, To: c.to, Within: time.Minute}, now)
		got := from.Format("01-02 15:04:05") + " to " + to.Format("01-02 15:04:05")
		if err != nil {
			got = err.Error()
		}
		if !strings.Contains(got, c.want) {
			t.Errorf("%q to %q: %s, want %s", c.from, c.to, got, c.want)
		}
	}
}

func TestRecordingSettingsApplyAtOnceAndAreNoted(t *testing.T) {
	d := newDesk(view.Status{Training: true}, nil, nil)
	d.openJournal(&client.Config{StateDir: t.TempDir()})
	defer d.closeJournal()
	d.journal.Record(journal.Entry{Time: time.Now().AddDate(0, 0, -8), Text: "old"})
	d.setRecording(journal.Policy{MaxAge: 7 * 24 * time.Hour})
	page, err := d.journal.Search(t.Context(), journal.Query{})
	if got := page.Entries; err != nil || len(got) != 2 || got[0].Text != "You set the journal to keep 7 days and any size" || got[1].Text != "You turned recording off" {
		t.Errorf("%+v, %v", got, err)
	}
}
