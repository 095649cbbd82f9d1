package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"muster/internal/cli"
)

func TestAFailedDrillStillHasItsDebrief(t *testing.T) {
	path := filepath.Join(t.TempDir(), "debrief.html")
	start(t, "drill", "run", "firefighter-down", "--debrief", path, "--junit", path).finishes(cli.ExitUsage, "a file each")
	start(t, "drill", "run", "firefighter-down", "--speed", "100", "--dispatcher", "none", "--debrief", path).finishes(cli.ExitFailure, "missed")
	page, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	for _, want := range []string{"Not passed: 0 of", "Acknowledge the alert of Engine 4", "<b>Never</b>", `<svg id="picture"`} {
		if !strings.Contains(string(page), want) {
			t.Errorf("the debrief lacks %q", want)
		}
	}
}
