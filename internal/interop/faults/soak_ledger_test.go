//go:build interop && linux

package faults

import (
	"context"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"muster/audio"
	"muster/client"
	"muster/internal/journal"
	"muster/internal/systest"
)

// ledger reads the console's journal, and keeps its own account of what was said.
type ledger struct {
	*site
	journal *journal.Journal
	// since is when the ledger last forgot, and old has what the journal then had from that time on.
	since  time.Time
	old    map[string]bool
	booked []transmission
}

// transmission is one that a unit has witnessed.
type transmission struct {
	talker    client.ID
	packets   int
	recording journal.RecordingID
}

func openLedger(s *site, consoleDir string) *ledger {
	var found []string
	systest.Eventually(s, "the console has a journal", func() bool {
		found, _ = filepath.Glob(filepath.Join(consoleDir, "journal", "live-*", "*.db"))
		return len(found) > 0
	})
	l := &ledger{site: s, journal: journal.Open(filepath.Dir(found[0]), journal.Options{})}
	s.Cleanup(func() {
		if s.Failed() {
			for _, e := range slices.Backward(l.search(journal.Query{From: time.Now().Add(-90 * time.Second), To: time.Now()})) {
				s.Logf("%s %s %s", e.Time.Format("15:04:05.000"), e.Text, e.Recording)
			}
		}
		_ = l.journal.Close()
	})
	return l
}

func (l *ledger) search(q journal.Query) (all []journal.Entry) {
	for {
		page, err := l.journal.Search(context.Background(), q)
		must(l, err)
		if all, q.After = append(all, page.Entries...), page.Next; !page.More {
			return all
		}
	}
}

func keyOf(e journal.Entry) string { return fmt.Sprint(e.Time.UnixMilli(), e.Text) }

// forget leaves the entries so far out of later searches. That includes those from a clock that was ahead.
func (l *ledger) forget() {
	l.since, l.old = time.Now().Add(-time.Second), map[string]bool{}
	for _, e := range l.search(journal.Query{From: l.since}) {
		l.old[keyOf(e)] = true
	}
}

func (l *ledger) find(wanted func(journal.Entry) bool) (journal.Entry, bool) {
	for _, e := range l.search(journal.Query{From: l.since}) {
		if !l.old[keyOf(e)] && wanted(e) {
			return e, true
		}
	}
	return journal.Entry{}, false
}

func (l *ledger) has(text string) bool {
	_, found := l.find(func(e journal.Entry) bool { return strings.Contains(e.Text, text) })
	return found
}

func (l *ledger) poll(what string, holds func() bool) {
	l.Helper()
	systest.Eventually(l, "the journal has "+what, func() bool { time.Sleep(50 * time.Millisecond); return holds() })
}

func (l *ledger) await(text string) {
	l.Helper()
	l.poll(text, func() bool { return l.has(text) })
}

// book notes a transmission that is over, and which entry the journal has for it.
func (l *ledger) book(talker client.ID, packets int) {
	l.Helper()
	if packets <= overtaken {
		l.Fatalf("the witness had %d packets of %s", packets, talker)
	}
	l.poll("the transmission of "+string(talker), func() bool {
		e, found := l.find(func(e journal.Entry) bool { return e.Unit == talker && e.Recording != "" })
		if found {
			l.booked = append(l.booked, transmission{talker, packets, e.Recording})
		}
		return found
	})
}

// audit wants every transmission in the journal once, with as much sound as the witness had, and no other.
func (l *ledger) audit() {
	entries := map[journal.RecordingID]journal.Entry{}
	for _, e := range l.search(journal.Query{Kinds: []journal.Kind{journal.KindTransmission}}) {
		if entries[e.Recording] = e; e.Recording == "" {
			l.Errorf("a turn has no sound: %+v", e)
		}
	}
	var witnessed, kept int
	for i, said := range l.booked {
		sound, err := l.journal.Sound(l.Context(), said.recording)
		frames := len(slices.DeleteFunc(sound.Frames, func(frame []byte) bool { return len(frame) == 0 }))
		if err != nil || entries[said.recording].Unit != said.talker || frames < said.packets-overtaken {
			l.Errorf("transmission %d, %+v, has %d frames in the journal (%v): %+v", i+1, said, frames, err, entries[said.recording])
		}
		delete(entries, said.recording)
		witnessed, kept = witnessed+said.packets, kept+frames
	}
	for _, e := range entries {
		l.Errorf("the journal has a transmission that nobody made: %+v", e)
	}
	l.Logf("%d transmissions: the witnesses had %d frames, and the journal has %d", len(l.booked), witnessed, kept)
}

// overtaken is how many frames a release may overtake, which a witness then counts with the next transmission.
const overtaken = 3

// witnessed waits for the end of a transmission, and returns how many packets it had. What a server that hung has
// delivered late is counted with the next one, of which only the sentence is then certain.
func (u *unit) witnessed(talker string) int {
	u.site.Helper()
	e := u.await("speech", talker)
	if e.Packets > int(time.Duration(e.Duration)*time.Millisecond/audio.FrameDuration)+overtaken {
		return min(e.Packets, int(sentence/audio.FrameDuration))
	}
	return e.Packets
}
