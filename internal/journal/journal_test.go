package journal

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"time"

	"muster/internal/mcptt"
	"muster/internal/promise"
)

func TestSearch(t *testing.T) {
	j, _ := open(t, filepath.Join(t.TempDir(), "odd ?#%41 name"))
	at, call := time.Now().Add(-time.Hour), j.CallID(1)
	j.SetCall(Call{ID: call, Title: "Engine 1", Started: at})
	j.Record(
		Entry{Time: at, Kind: KindCall, Severity: Emergency, Call: call, Text: "placed"},
		Entry{Time: at, Kind: KindJoin, Call: call, Unit: engine, UnitName: "Équipe Ωμέγα", Text: "joined"},
		Entry{Time: at.Add(time.Minute), Kind: KindAlert, Unit: medic, Text: "100% 'alert'"},
		Entry{Time: at.Add(2 * time.Minute), Kind: KindAction, Unit: medic, Text: "acknowledged"},
	)
	j.SetCall(Call{ID: call, Title: "Yard fire", Kind: mcptt.Emergency})
	for _, c := range []struct {
		Query
		want string
	}{
		{Query{}, "acknowledged|100% 'alert'|joined|placed"},
		{Query{Unit: medic}, "acknowledged|100% 'alert'"},
		{Query{Text: "equipe  ΩΜΕΓΑ"}, "joined"},
		{Query{Text: "engine1@"}, "joined"},
		{Query{Text: "yard"}, "placed"},
		{Query{Text: "% '"}, "100% 'alert'"},
		{Query{Text: "_"}, ""},
		{Query{Kinds: []Kind{KindJoin, KindAction}}, "acknowledged|joined"},
		{Query{Kinds: []Kind{KindAlert}}, "100% 'alert'|placed"},
		{Query{From: at.Add(time.Minute), To: at.Add(2 * time.Minute)}, "100% 'alert'"},
	} {
		if got := texts(search(t, j, c.Query)); got != c.want {
			t.Errorf("%+v found %q, want %q", c.Query, got, c.want)
		}
	}
	first := must(j.Search(t.Context(), Query{Limit: 3}))
	j.Record(Entry{Text: "newer"})
	if rest := must(j.Search(t.Context(), Query{Limit: 3, After: first.Next})); !first.More || rest.More || texts(rest.Entries) != "placed" {
		t.Errorf("pages %+v and %+v", first, rest)
	}
	got := must(j.Timeline(t.Context(), call))
	if got.Title != "Yard fire" || got.Kind != mcptt.Emergency || got.Started.UnixMilli() != at.UnixMilli() || !got.Ended.IsZero() || texts(got.Entries) != "placed|joined" {
		t.Errorf("%+v", got)
	}
}

func TestRetentionTakesTheOldestAndSparesOpenCalls(t *testing.T) {
	j, _ := open(t, t.TempDir())
	for n, days := range []int{40, 20, 10} {
		at := time.Now().AddDate(0, 0, -days)
		say(j, talking(j.CallID(n), mcptt.ID(fmt.Sprintf("sip:d%d@x", days))), 1, 3000)
		j.SetCall(Call{ID: j.CallID(n), Started: at, Ended: at})
	}
	j = reopen(t, j)
	recorded, old := search(t, j, Query{}), time.Now().AddDate(-1, 0, 0)
	j.SetCall(Call{ID: j.CallID(1), Started: old})
	j.Record(Entry{Time: old, Call: j.CallID(1), Text: "open"}, Entry{Time: old, Text: "loose"})
	size := must(os.Stat(pathOf(j, recorded[0]))).Size()
	for _, step := range []struct {
		Policy
		want string
	}{
		{Policy{}, "d10 is talking|d20 is talking|d40 is talking|loose|open"},
		{DefaultPolicy(), "d10 is talking|d20 is talking|open"},
		{Policy{MaxBytes: 2 * size}, "d10 is talking|open"},
		{Policy{MaxBytes: 1, MaxAge: 1}, "open"},
	} {
		j.SetPolicy(step.Policy)
		if got := texts(search(t, j, Query{})); got != step.want {
			t.Fatalf("%+v left %q", step.Policy, got)
		}
		for _, e := range recorded {
			if _, err := j.Sound(t.Context(), e.Recording); errors.Is(err, ErrGone) == strings.Contains(step.want, e.Text) {
				t.Errorf("%+v: the sound of %q: %v", step.Policy, e.Text, err)
			}
		}
	}
}

func TestTwoConsolesShareAFolder(t *testing.T) {
	dir := t.TempDir()
	a, _ := open(t, dir)
	a.SetCall(Call{ID: a.CallID(1), Title: "A"})
	a.BeginTurn(talking(a.CallID(1), engine), false)
	for n := range 100 {
		a.Speech(a.CallID(1), packet(1, n))
	}
	eventually(t, "A's recording", func() bool { return search(t, a, Query{})[0].Recording != "" })

	b, _ := open(t, dir)
	say(b, talking(b.CallID(1), medic), 1, 50)
	for range 100 {
		a.Record(Entry{Kind: KindAction})
		b.Record(Entry{Kind: KindAction})
	}
	if b = reopen(t, b); !must(b.Timeline(t.Context(), a.CallID(1))).Ended.IsZero() {
		t.Error("B closed off A's call")
	}
	for n := range 100 {
		a.Speech(a.CallID(1), packet(1, 100+n))
	}
	a = reopen(t, a)
	spoken := search(t, a, Query{Kinds: []Kind{KindTransmission}})
	if n := len(search(t, a, Query{Limit: 500})); n != 202 || len(spoken) != 2 {
		t.Fatalf("%d entries, of them %+v", n, spoken)
	}
	wantPlayable(t, pathOf(a, spoken[1]), 4*time.Second)
}

func TestADamagedJournalIsKeptAsideAndItsRecordingsFoundAgain(t *testing.T) {
	for name, from := range map[string]int{"header": 0, "tables": 4096} {
		t.Run(name, func(t *testing.T) {
			j, _ := open(t, t.TempDir())
			say(j, talking(j.CallID(1), engine), 1, 50)
			must(0, j.Close())
			path := filepath.Join(j.dir, databaseName)
			data := must(os.ReadFile(path))
			copy(data[from:], bytes.Repeat([]byte("junk"), 8192))
			must(0, os.WriteFile(path, data, 0o600))

			j, heard := open(t, j.dir)
			j.Record(Entry{Text: "after"})
			eventually(t, "both entries", func() bool { return len(search(t, j, Query{})) == 2 })
			if got := search(t, j, Query{Text: "engine1"}); len(got) != 1 || got[0].Duration != time.Second || !heard.have("was damaged") {
				t.Errorf("%+v, after %q", got, heard.all)
			}
			if aside := must(filepath.Glob(filepath.Join(j.dir, "damaged-*.db"))); len(aside) != 1 || !bytes.Equal(must(os.ReadFile(aside[0])), data) {
				t.Errorf("kept aside: %q", aside)
			}
		})
	}
}

func TestAFolderThatIsRemovedIsBegunAgain(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("Windows does not remove open files")
	}
	j, _ := open(t, filepath.Join(t.TempDir(), "journal"))
	j.SetCall(Call{ID: j.CallID(1), Title: "Running"})
	search(t, j, Query{})
	must(0, os.Rename(j.dir, j.dir+"-moved"))
	j.Record(Entry{Call: j.CallID(1), Text: "after"})
	if got := search(t, reopen(t, j), Query{}); len(got) != 1 || got[0].CallTitle != "Running" {
		t.Errorf("%+v", got)
	}
}

func copySample(t *testing.T) string {
	dir := t.TempDir()
	must(0, os.CopyFS(dir, os.DirFS(promise.Sample("journal-1"))))
	return dir
}

func TestFormat1IsRead(t *testing.T) {
	j, heard := open(t, copySample(t))
	spoken := search(t, j, Query{Unit: engine, Kinds: []Kind{KindTransmission}})
	if len(spoken) != 1 || spoken[0].Duration != time.Second || len(must(j.Sound(t.Context(), spoken[0].Recording)).Frames) != 50 || heard.have("journal") {
		t.Fatalf("%+v", spoken)
	}
	got := must(j.Timeline(t.Context(), spoken[0].Call))
	if got.Title != "North yard" || got.Group != "sip:adhoc-1@mc.example" || got.Kind != mcptt.Emergency || texts(got.Entries) != "Joined: Engine 1|engine1 is talking" {
		t.Errorf("%+v", got)
	}
}

func snapshot(dir string) (all string) {
	must(0, filepath.WalkDir(dir, func(path string, file fs.DirEntry, err error) error {
		if all += path; err == nil && !file.IsDir() {
			all += string(must(os.ReadFile(path)))
		}
		return err
	}))
	return all
}

func TestANewerJournalIsLeftUntouched(t *testing.T) {
	dir := copySample(t)
	db := must(openSQL(filepath.Join(dir, databaseName), ""))
	must(db.Exec("PRAGMA user_version = 2"))
	must(0, db.Close())
	before := snapshot(dir)
	j, heard := open(t, dir)
	say(j, talking(j.CallID(1), engine), 1, 50)
	j.SetPolicy(Policy{MaxBytes: 1})
	if _, err := j.Search(t.Context(), Query{}); !errors.Is(err, ErrNewer) || !errors.Is(j.Close(), ErrNewer) || !heard.have("newer Muster") {
		t.Errorf("%v, after %q", err, heard.all)
	}
	if snapshot(dir) != before {
		t.Error("the folder has changed")
	}
}

func TestOnlyTheUserCanReadTheFiles(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("Windows has no modes")
	}
	j, _ := open(t, filepath.Join(t.TempDir(), "journal"))
	call := j.CallID(1)
	say(j, talking(call, engine), 1, 50)
	j = reopen(t, j)
	must(j.Export(t.Context(), call, filepath.Join(j.dir, "out"), Audio, CSV, Report))
	must(0, filepath.Walk(j.dir, func(path string, info fs.FileInfo, err error) error {
		if err == nil && info.Mode().Perm()&0o077 != 0 {
			t.Errorf("%s has mode %v", path, info.Mode())
		}
		return err
	}))
}

func TestAStalledWriterHoldsNobodyUp(t *testing.T) {
	j, heard := open(t, t.TempDir())
	resume := make(chan struct{})
	j.post(func(*writer) { <-resume })
	for n := range 2 * queueSize {
		j.Speech(j.CallID(1), packet(1, n))
	}
	j.Record(Entry{Kind: KindAlert, Text: "mayday"})
	close(resume)
	eventually(t, "word of the loss", func() bool { return heard.have("could not keep up") })
	if got := texts(search(t, j, Query{Kinds: []Kind{KindAlert}})); got != "mayday" {
		t.Errorf("speech crowded out the alert: %q", got)
	}
}

// BenchmarkSearch looks through 100,000 entries for a text that none has.
func BenchmarkSearch(b *testing.B) {
	j, _ := open(b, b.TempDir())
	for n := range 1000 {
		entries := make([]Entry, 100)
		for i := range entries {
			entries[i] = talking(j.CallID(n), engine)
		}
		j.Record(entries...)
	}
	search(b, j, Query{})
	for b.Loop() {
		search(b, j, Query{Text: "ladder"})
	}
}
