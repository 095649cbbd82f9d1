package journal

import (
	"encoding/base64"
	"encoding/csv"
	"errors"
	"html"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"
	"time"
)

func TestExportKeepsNamesAsText(t *testing.T) {
	const name = "=cmd() <b>../x\nARTIST=Ωμέγα;@y"
	j, _ := open(t, t.TempDir())
	call, dir := j.CallID(1), filepath.Join(t.TempDir(), "new")
	j.SetCall(Call{ID: call, Title: name, Started: time.Date(2026, 3, 4, 5, 6, 7, 0, time.Local)})
	j.Record(Entry{Kind: KindJoin, Call: call, Unit: engine, UnitName: name, Text: name})
	say(j, Entry{Call: call, Unit: engine, UnitName: name, Text: name}, 1, 50)
	say(j, talking(call, medic), 2, 25)
	j = reopen(t, j)

	done := must(j.Export(t.Context(), call, dir, Audio, CSV, Report))
	stem := filepath.Join(dir, "call-2026-03-04-050607-cmd-b-x-ARTIST-Ωμέγα-y")
	if strings.Join(done.Paths, "|") != stem+".opus|"+stem+".csv|"+stem+".html" {
		t.Fatalf("%+v", done)
	}
	if info := wantPlayable(t, stem+".opus", 2*time.Second); info != "" && !strings.Contains(info, "TITLE==cmd() <b>../x ARTIST=") {
		t.Error(info)
	}

	rows := must(csv.NewReader(strings.NewReader(string(must(os.ReadFile(stem + ".csv"))))).ReadAll())
	const guarded = "'=cmd() <b>../x ARTIST=Ωμέγα;'@y"
	if len(rows) != 4 || rows[1][4] != guarded || rows[1][5] != guarded || rows[1][8] != guarded || rows[3][6] != "0.50" || rows[3][7] != "1.50" {
		t.Errorf("%q", rows)
	}

	page := string(must(os.ReadFile(stem + ".html")))
	sources := regexp.MustCompile(`(?:src|href)="([^"]*)"`).FindAllStringSubmatch(page, -1)
	if strings.Contains(page, "<b>") || !strings.Contains(page, "&lt;b&gt;../x") || !strings.Contains(page, string(medic)) || len(sources) != 2 {
		t.Fatalf("%.3000s", page)
	}
	embedded := filepath.Join(dir, "embedded.opus")
	sound := must(base64.StdEncoding.DecodeString(strings.TrimPrefix(html.UnescapeString(sources[1][1]), "data:audio/ogg;base64,")))
	must(0, os.WriteFile(embedded, sound, 0o600))
	wantPlayable(t, embedded, 500*time.Millisecond)

	must(0, os.Remove(pathOf(j, search(t, j, Query{})[0])))
	if again := must(j.Export(t.Context(), call, dir, CSV)); again.Paths[0] != stem+" (2).csv" || again.Missing != 1 {
		t.Errorf("again: %+v", again)
	}
}

func TestExportSaysWhatIsNotThere(t *testing.T) {
	j, _ := open(t, t.TempDir())
	j.SetCall(Call{ID: j.CallID(1)})
	if _, err := j.Export(t.Context(), j.CallID(1), t.TempDir(), Audio); !errors.Is(err, ErrNoSound) {
		t.Errorf("a silent call: %v", err)
	}
	if _, err := j.Export(t.Context(), j.CallID(2), t.TempDir(), CSV); !errors.Is(err, ErrGone) {
		t.Errorf("no call: %v", err)
	}
	if _, err := j.Sound(t.Context(), "../journal"); !errors.Is(err, ErrGone) {
		t.Errorf("no recording: %v", err)
	}
}

func TestSearchIsExportedWholeAndOldestFirst(t *testing.T) {
	j, _ := open(t, t.TempDir())
	began, dir := time.Date(2026, 3, 4, 5, 6, 7, 0, time.Local), t.TempDir()
	j.SetCall(Call{ID: j.CallID(1), Title: "=Barn", Desk: "sip:desk1@mc.example", Started: began})
	const count = 2*exportPage + 1
	for i := range count { // three to the millisecond, so that pages end within one
		j.Record(Entry{Time: began.Add(time.Duration(i/3) * time.Millisecond), Kind: KindJoin, Call: j.CallID(1), Text: strconv.Itoa(i)})
		if i%100 == 0 {
			j.Record(Entry{Time: began, Kind: KindSystem, Text: "not wanted"})
		}
	}
	q := Query{Kinds: []Kind{KindJoin}}
	q.After = must(j.Search(t.Context(), q)).Next

	done := must(j.ExportSearch(t.Context(), q, dir))
	rows := must(csv.NewReader(strings.NewReader(string(must(os.ReadFile(done.Paths[0]))))).ReadAll())
	if filepath.Base(done.Paths[0]) != "journal-2026-03-04-050607.csv" || len(rows) != count+1 || done.Rows != count {
		t.Fatalf("%s has %d rows", done.Paths[0], len(rows))
	}
	for i, row := range rows[1:] {
		if row[5] != strconv.Itoa(i) || row[7] != "'=Barn" || row[8] != string(j.CallID(1)) || row[9] != "sip:desk1@mc.example" {
			t.Fatalf("row %d is %q", i, row)
		}
	}
	if _, err := j.ExportSearch(t.Context(), Query{Text: "nowhere"}, dir); !errors.Is(err, ErrNoEntries) || len(must(os.ReadDir(dir))) != 1 {
		t.Errorf("a search that finds nothing: %v", err)
	}
}
