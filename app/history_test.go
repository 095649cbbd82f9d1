package app_test

import (
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
	"time"

	"fyne.io/fyne/v2"

	"muster/app"
	"muster/app/apptest"
	"muster/audio"
	"muster/client"
	"muster/internal/audiotest"
	"muster/internal/journal"
	"muster/internal/radio"
	"muster/internal/server/config"
	"muster/internal/systest"
)

const spokenHertz = 620

// onlyJournal opens the journal of the one live identity that has used a folder.
func onlyJournal(t *testing.T, dir string) *journal.Journal {
	t.Helper()
	folders, err := filepath.Glob(filepath.Join(dir, "journal", "live-*"))
	if err != nil || len(folders) != 1 {
		t.Fatalf("journals: %q, %v", folders, err)
	}
	j := journal.Open(folders[0], journal.Options{})
	t.Cleanup(func() { _ = j.Close() })
	return j
}

// recordedIn waits for a unit's recording to be finished and on the log, and returns the name of its play button.
func recordedIn(t *testing.T, c *apptest.Console, j *journal.Journal, name string) (button string) {
	t.Helper()
	c.Await("the recording of "+name, func() bool {
		page, err := j.Search(t.Context(), journal.Query{Unit: systest.ID(name), Kinds: []journal.Kind{journal.KindTransmission}})
		must(t, err)
		if len(page.Entries) == 0 || page.Entries[0].Duration == 0 {
			return false
		}
		button = "log:play:" + string(page.Entries[0].Recording)
		return true
	})
	c.AwaitIn(button)
	return button
}

// speakingUnit is a radio that says a tone into a call.
func speakingUnit(t *testing.T, system *systest.System, name string) *radio.Radio {
	t.Helper()
	microphone := audiotest.LiveInput()
	sound := audio.Open(audio.Config{Input: microphone, Output: audio.Discard()})
	r, err := radio.New(radio.Config{Config: client.Config{Server: system.Addr().String(), ID: systest.ID(name)}, Sound: sound})
	must(t, err)
	t.Cleanup(func() {
		_ = r.Close()
		_ = sound.Close()
	})
	must(t, r.WaitRegistered(systest.Context(t)))
	microphone.Say(audiotest.Tone(spokenHertz, time.Minute))
	return r
}

func inFolder(dir string) func(*app.Config) { return func(config *app.Config) { config.Dir = dir } }

func TestEveryTransmissionCanBeRecalledAndExported(t *testing.T) {
	for _, codec := range audio.Codecs() {
		t.Run(string(codec), func(t *testing.T) { recallAndExport(t, client.Codec(codec)) })
	}
}

func recallAndExport(t *testing.T, codec client.Codec) {
	home, dir, speaker := t.TempDir(), t.TempDir(), audiotest.LiveOutput()
	t.Setenv("HOME", home)
	t.Setenv("USERPROFILE", home)
	system := systest.Start(t, func(c *config.Config) { c.Speech.Codecs = []client.Codec{codec} })
	c := signIn(t, system, inFolder(dir), func(config *app.Config) { config.Output = speaker })
	engine := speakingUnit(t, system, "engine1")
	_, err := engine.CallAndPress(client.CallRequest{Invite: systest.IDs("desk1")})
	must(t, err)
	awaitSound(t, speaker, spokenHertz, time.Second)
	engine.Release()
	j := onlyJournal(t, dir)
	button := recordedIn(t, c, j, "engine1")

	before := len(speaker.Recorded())
	c.Tap(button)
	c.Await("the replay", func() bool { return audiotest.Heard(speaker.Recorded()[before:], spokenHertz) > 700*time.Millisecond })

	c.KeyDown(fyne.KeySpace)
	c.AwaitIn("ptt", "TX")
	c.Await("the desk's speech", func() bool {
		page, err := j.Search(t.Context(), journal.Query{Text: "You are talking"})
		return err == nil && len(page.Entries) == 1 && page.Entries[0].Recording != ""
	})
	c.KeyUp(fyne.KeySpace)
	recordedIn(t, c, j, "desk1")
	c.Tap(first + ":leave")
	c.AwaitIn(first, "LEFT")

	// From here on by keyboard alone.
	c.Key(fyne.KeyF9)
	c.Key(fyne.KeyTab)
	c.Type("1 IS talk")
	c.Key(fyne.KeyReturn)
	c.AwaitIn("sheet", "1 result", "Engine 1 is talking")
	before = len(speaker.Recorded())
	c.Key(fyne.KeyReturn)
	c.AwaitIn("history:timeline", "Call from Engine 1", "Engine 1 is talking", "You are talking", "You chose to leave")
	c.Await("the replay", func() bool { return audiotest.Heard(speaker.Recorded()[before:], spokenHertz) > 700*time.Millisecond })
	for range 3 { // the timeline, the folder, Whole call
		c.Key(fyne.KeyTab)
	}
	c.Key(fyne.KeyReturn)
	c.AwaitIn("history:outcome", "Exported to")
	files, err := filepath.Glob(filepath.Join(home, "Documents", "Muster", "call-*-Engine-1.*"))
	if err != nil || len(files) != 3 {
		t.Fatalf("exported %q, %v", files, err)
	}
	page, err := os.ReadFile(strings.TrimSuffix(files[0], filepath.Ext(files[0])) + ".html")
	must(t, err)
	if amr := codec == client.AMRWB; strings.HasSuffix(files[0], ".awb") != amr || strings.Contains(string(page), `src="data:audio/wav`) != amr {
		t.Errorf("exported %q, with the wrong sound or players", files)
	}

	if !strings.Contains(string(page), "<dt>Desk</dt><dd>"+string(systest.ID("desk1"))) {
		t.Error("the report does not say who “you” is")
	}

	typeIn(c, "history:folder", "/"+filepath.Base(files[0]))
	c.Tap("history:export:csv")
	c.AwaitIn("history:outcome", "Not exported: the folder")
}

func TestHistoryFindsWhatHappenedBeforeARestart(t *testing.T) {
	dir, system := t.TempDir(), systest.Start(t)
	engine, medic := system.SignIn("engine1"), system.SignIn("medic1")
	c := signIn(t, system, inFolder(dir))
	tick(c, "engine1", "medic1")
	c.Tap("call")
	engine.Joins()
	call := medic.Joins()
	c.AwaitIn(first, "joined 2 of 2")
	call.Leave()
	c.AwaitIn("log", "Left: Medic 1")
	medic.RaiseAlert("")
	c.AwaitIn("emergency:1:acknowledge")
	c.Tap("emergency:1:acknowledge")
	c.AwaitIn("log", "You acknowledged")
	c.Tap("answer:manual")
	c.Tap(first + ":end")
	c.AwaitGone(first)
	c.Close()

	page, err := onlyJournal(t, dir).Search(t.Context(), journal.Query{Unit: systest.ID("medic1")})
	must(t, err)
	var got []string
	for _, e := range page.Entries {
		got = append(got, string(e.Kind)+" "+e.CallTitle)
	}
	if want := "action |alert |leave Engine 1, Medic 1|join Engine 1, Medic 1"; strings.Join(got, "|") != want {
		t.Errorf("Medic 1 has %q, want %s", got, want)
	}

	c = signIn(t, system, inFolder(dir))
	c.Tap("open:history")
	c.Tap("history:kind:actions")
	c.AwaitIn("history:results", "You placed the call", "You acknowledged", "answer mode to manual", "You chose to end", "You closed the console")
	c.Tap("history:kind:attendance")
	c.AwaitIn("sheet", "3 results")
	c.Tap("history:results:0")
	c.AwaitIn("sheet", "lasted 0:0", "3 units")
	c.AwaitIn("history:entry", "Left: Medic 1")
	typeIn(c, "history:to", "2001-01-01")
	c.AwaitText("Nothing in the journal matches")
	typeIn(c, "history:from", "noon")
	c.AwaitText("From: “noon” is not a time")
	c.Tap("history:within:1h")
	c.AwaitIn("sheet", "3 results")
	c.Close()

	training := apptest.Start(t, app.Config{Dir: dir})
	training.AwaitIn("log", "Signed in")
	training.Tap("open:history")
	training.AwaitIn("history:results", "Signed in")
	if training.Shows("You closed the console") {
		t.Error("training shows the live journal")
	}
}

func TestHistoryShowsAndExportsOlderPagesAndPassesPTTOn(t *testing.T) {
	dir, system := t.TempDir(), systest.Start(t)
	c := signIn(t, system, inFolder(dir))
	c.Tap("open:history")
	c.AwaitIn("history:results", "Signed in")
	j := onlyJournal(t, dir)
	for n := range 250 {
		j.Record(journal.Entry{Kind: journal.KindAlert, Text: "Alert " + strconv.Itoa(n)})
	}
	must(t, j.Close())
	c.Tap("history:kind:alerts")
	c.AwaitIn("sheet", "The newest 200 results", "Alert 249")
	folder := t.TempDir()
	fillIn(c, "history:folder", folder)
	c.Tap("history:export:results")
	c.AwaitIn("history:outcome", "Exported to")
	files, _ := filepath.Glob(filepath.Join(folder, "journal-*.csv"))
	saved, err := os.ReadFile(strings.Join(files, ""))
	if rows := strings.Count(string(saved), "\n"); err != nil || rows != 1+250 {
		t.Errorf("%v has %d rows: %v", files, rows, err)
	}
	c.Tap("history:older")
	c.AwaitIn("sheet", "250 results")
	wantAbsent(t, c, "history:older")

	typeIn(c, "history:search", "alert")
	c.Key(fyne.KeyF8)
	notice(c, "Nobody hears you: tick units")
}

func TestAJournalThatCannotBeWrittenWarnsAndTalkingGoesOn(t *testing.T) {
	dir, system := t.TempDir(), systest.Start(t)
	obstacle := filepath.Join(dir, "journal")
	must(t, os.WriteFile(obstacle, nil, 0o600))
	engine := system.SignIn("engine1")
	c := signIn(t, system, inFolder(dir))
	notice(c, "The journal and recordings are not being saved")
	tick(c, "engine1")
	c.KeyDown(fyne.KeySpace)
	engine.Floor(engine.Joins(), client.FloorReceiving)
	systest.Eventually(t, "speech", func() bool { return len(engine.Heard()) > 10 })
	c.KeyUp(fyne.KeySpace)

	must(t, os.Remove(obstacle))
	c.AwaitIn("log", "The journal is being written again")
	recordedIn(t, c, onlyJournal(t, dir), "desk1")
}
