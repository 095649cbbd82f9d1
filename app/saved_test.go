package app_test

import (
	"os"
	"path/filepath"
	"testing"

	"muster/app"
	"muster/client"
	"muster/internal/promise"
	"muster/internal/systest"
)

// savedName is the file of Desk 1.
const savedName = "saved-aa58b466713a31cf.json"

func in(dir string) func(*app.Config) { return func(config *app.Config) { config.Dir = dir } }

func read(t *testing.T, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	must(t, err)
	return string(data)
}

func TestSelectionsAreSavedRecalledAndDeleted(t *testing.T) {
	system, dir := systest.Start(t), t.TempDir()
	engine := system.SignIn("engine1")
	c := signIn(t, system, in(dir))
	tick(c, "engine1")
	c.Tap(unit("engine1") + ":must")
	c.Tap("kind:peril")
	typeIn(c, "priority", "7")
	c.Tap("tab:saved")
	typeIn(c, "saved-name", "First due")
	c.AwaitIn("saved:First due", "Imminent peril call · Priority 7")
	c.Tap("clear-ticks")
	c.Tap("chip:tag:medic")
	typeIn(c, "saved-name", "Ärzte")
	c.AwaitIn("saved:Ärzte", "Medic")
	c.Close()
	if got, want := read(t, filepath.Join(dir, savedName)), read(t, promise.Sample("saved-aa58b466713a31cf.json")); got != want {
		t.Errorf("the file differs from the sample:\n%s", got)
	}

	c = signIn(t, system, in(dir))
	c.Tap("tab:saved")
	c.AwaitIn("saved:Ärzte")
	c.Tap("saved:Ärzte")
	c.AwaitIn("criteria", "tag:medic")
	c.Tap("saved:First due")
	c.AwaitIn("new-call", "1 ticked", "1 must acknowledge")
	c.Tap("call")
	if state := engine.Joins().State(); state.Kind != client.ImminentPeril || state.Priority != 7 {
		t.Errorf("the call is %s with priority %d", state.Kind, state.Priority)
	}
	c.AwaitIn(first, "IMMINENT PERIL", "Priority 7", "All have acknowledged")
	c.AwaitIn("new-call", "Tick the units")

	c.Tap("saved:Ärzte:delete")
	c.Tap("saved:Ärzte:confirm")
	c.AwaitGone("saved:Ärzte")
	c.AwaitIn("saved:First due")
}

func TestNewerSavedFileIsLeftAndADamagedOneSetAside(t *testing.T) {
	for content, says := range map[string]string{
		`{"version": 2, "selections": "new"}`: "newer Muster",
		`{"version": 1, "selec`:               "set aside",
		`{"version": 1, "selections": [{"name": "both", "units": ["sip:a@b"], "criteria": "tag:x"}]}`: "set aside",
	} {
		t.Run(says, func(t *testing.T) {
			dir := t.TempDir()
			must(t, os.WriteFile(filepath.Join(dir, savedName), []byte(content), 0o600))
			c := signIn(t, systest.Start(t), in(dir))
			c.AwaitIn("log", says)
			tick(c, "engine1")
			c.Tap("tab:saved")
			typeIn(c, "saved-name", "One")
			kept := []string{filepath.Join(dir, savedName)}
			if says == "set aside" {
				c.AwaitIn("saved:One")
				kept, _ = filepath.Glob(kept[0] + ".damaged-*")
			} else {
				notice(c, "The saved selections are unchanged")
			}
			if len(kept) != 1 || read(t, kept[0]) != content {
				t.Errorf("the file was not kept: %q", kept)
			}
		})
	}
}
