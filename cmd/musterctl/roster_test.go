package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"muster/internal/cli"
)

func TestRosterPrintsUnitsAndListsBadRows(t *testing.T) {
	path := filepath.Join(t.TempDir(), "units.csv")
	if err := os.WriteFile(path, []byte("URI;Call sign;Tags\n007;<b>;fire,medic\nb@x.example;B\n007;Again\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	p := start(t, "roster", path, "--domain", "mc.example")
	p.exits(cli.ExitFailure, "line 4: sip:007@mc.example is a duplicate of line 2")
	const want = `{"id":"sip:007@mc.example","name":"<b>","tags":["fire","medic"]}
{"id":"sip:b@x.example","name":"B","tags":[]}
`
	if got := p.stdout.String(); got != want {
		t.Errorf("printed %s", got)
	}
	start(t, "roster", path).exits(cli.ExitFailure, `line 2: the ID "007" has no domain`)
	start(t, "roster", path).exits(cli.ExitFailure, "--domain completes")
	start(t, "roster", path, "--domain", "a b").exits(cli.ExitUsage, "not a domain")
	start(t, "roster").exits(cli.ExitUsage, "one roster file")
}

func TestRosterReadsTheSample(t *testing.T) {
	p := start(t, "roster", "../../testdata/rosters/units.csv")
	p.exits(cli.ExitOK, "")
	if got := p.stdout.String(); !strings.Contains(got, `{"id":"sip:007@mc.example","name":"Smith, J.","tags":["police"],"profile":"field"}`) {
		t.Errorf("printed %s", got)
	}
}
