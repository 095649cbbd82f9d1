package main

import (
	"encoding/json"
	"strings"
	"testing"

	"muster/internal/cli"
	"muster/internal/load"
	"muster/internal/server"
	"muster/internal/server/config"
	"muster/internal/systest"
)

// serveLoad starts a server from what "load config" prints.
func serveLoad(t *testing.T, radios string) *server.Server {
	p := start(t, "load", "config", "--radios", radios, "--port", "0")
	p.exits(cli.ExitOK, "")
	cfg, err := config.Parse("load.toml", []byte(p.stdout.String()))
	if err != nil {
		t.Fatal(err)
	}
	s, err := server.Start(cfg, server.Options{})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(s.Close)
	return s
}

func TestLoadShowsProgressAndAnInterruptGivesTheResultSoFar(t *testing.T) {
	s := serveLoad(t, "8")
	p := start(t, "load", "run", "talk", "--server", s.Addr().String(), "--calls", "2", "--size", "3", "--radios", "8", "--duration", "1h")
	systest.Eventually(t, "speech and progress", func() bool {
		return s.Stats().Forwarded > 0 && strings.Contains(p.stderr.String(), "of 3600 s: ")
	})
	if stats := s.Stats(); stats.Registered != 8 || stats.Calls != 2 || stats.Participants != 6 {
		t.Errorf("the server has %+v", stats)
	}
	p.interrupt()
	p.exits(cli.ExitOK, "")
	var result load.Result
	if err := json.Unmarshal([]byte(p.stdout.String()), &result); err != nil || result.Format != 1 || result.Speech.Count == 0 || result.Seconds > 3000 {
		t.Errorf("%v: %s", err, &p.stdout)
	}
}

func TestLoadNamesWhatIsWrong(t *testing.T) {
	addr := serveLoad(t, "2").Addr().String()
	start(t, "load", "run", "floor", "--server", addr, "--size", "3").exits(cli.ExitFailure, "sip:load3@mc.example cannot sign in")
	start(t, "load", "run", "talk").exits(cli.ExitUsage, "--server HOST:PORT is required")
	start(t, "load", "config", "--radios", "1").exits(cli.ExitUsage, "--radios is from 2")
	start(t, "load", "config", "--domain", `a"b`).exits(cli.ExitUsage, "--domain")
	for args, says := range map[string]string{
		"":                          "one scenario",
		"shout":                     "not a scenario",
		"talk --size 1":             "size must be from 2",
		"talk --calls 0":            "number of calls",
		"talk --calls 2 --radios 5": "need 40 radios",
		"areas --radios 20":         "outside the calls",
		"setup --consoles 21":       "21 consoles",
		"talk --duration 0s":        "duration",
		"talk --transport pigeon":   "--transport",
	} {
		start(t, append([]string{"load", "run", "--server", addr}, strings.Fields(args)...)...).exits(cli.ExitUsage, says)
	}
}
