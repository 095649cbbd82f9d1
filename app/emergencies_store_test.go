package app_test

import (
	"os"
	"path/filepath"
	"testing"

	"muster/client"
	"muster/internal/promise"
	"muster/internal/systest"
)

const unclearedName = "uncleared-aa58b466713a31cf.json"

func TestEmergencyCallStaysAcrossRestartsUntilItIsCleared(t *testing.T) {
	system, dir := systest.Start(t), t.TempDir()
	engine := system.SignIn("engine1")
	c := signIn(t, system, in(dir))
	engine.Place(client.CallRequest{Invite: systest.IDs("desk1"), Kind: client.Emergency})
	c.AwaitIn("emergency:1", "Engine 1", "call running")
	c.Tap("emergency:1:acknowledge")
	c.Close()

	c = signIn(t, system, in(dir))
	c.AwaitIn("emergency:1", "EMERGENCY CALL", "Engine 1", "not cleared before this sign-in", "Acknowledge")
	c.Tap("emergency:1:clear")
	c.Tap("emergency:1:real")
	c.AwaitGone("emergency:1")
	c.Close()

	wantAbsent(t, signIn(t, system, in(dir)), "emergency:1")
}

func TestStoredEmergencyCalls(t *testing.T) {
	const newer = `{"version": 2}`
	for name, file := range map[string]struct{ content, shows string }{
		"version 1": {read(t, promise.Sample("uncleared-aa58b466713a31cf.json")), "48.10200, 7.85200"},
		"newer":     {newer, "from a newer Muster"},
		"damaged":   {`{"version": 1, "rows": [{}]}`, "has been set aside"},
	} {
		t.Run(name, func(t *testing.T) {
			system, dir := systest.Start(t), t.TempDir()
			path := filepath.Join(dir, unclearedName)
			must(t, os.WriteFile(path, []byte(file.content), 0o600))
			c := signIn(t, system, in(dir))
			c.AwaitText(file.shows)
			system.SignIn("medic1").Place(client.CallRequest{Invite: systest.IDs("desk1"), Kind: client.Emergency})
			c.AwaitText("call running")
			c.Close()
			if untouched := read(t, path) == file.content; untouched != (file.content == newer) {
				t.Errorf("the file now holds %s", read(t, path))
			}
		})
	}
}
