package main

import (
	"encoding/xml"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"muster/internal/cli"
	"muster/internal/keys/service"
	"muster/internal/server"
	"muster/internal/server/config"
	"muster/internal/server/login"
	"muster/internal/systest"
)

// finishes is exits for a whole drill, whose speech takes real time.
func (p *process) finishes(code int, stderr string) {
	p.t.Helper()
	select {
	case <-p.exited:
	case <-time.After(3 * time.Minute):
		p.interrupt()
	}
	p.exits(code, stderr)
}

type junitFile struct {
	Tests    int `xml:"tests,attr"`
	Failures int `xml:"failures,attr"`
	Errors   int `xml:"errors,attr"`
	Missed   []struct {
		Message string `xml:"message,attr"`
	} `xml:"testsuite>testcase>failure"`
}

func readJUnit(t *testing.T, path string) (report junitFile) {
	t.Helper()
	data, err := os.ReadFile(path)
	if err == nil {
		err = xml.Unmarshal(data, &report)
	}
	if err != nil {
		t.Fatal(err)
	}
	return report
}

// firstMissed is what each bundled drill says first of a dispatcher who does nothing.
var firstMissed = map[string]string{
	"first-call":          "Place a call to Engine 4 and Medic 2: not done within 60 s: no call reached any unit",
	"firefighter-down":    "Acknowledge the alert of Engine 4: not done within 15 s: its alarm was left to sound",
	"chemical-leak":       "Place an imminent peril call to 400 m around Works gate: not done within 40 s",
	"rail-incident":       "Place a call to Driver 21, Driver 36 and Signaller: not done within 40 s",
	"roll-call":           "Place a call to Engine 1, Ladder 2 and Fire Chief, who must acknowledge: not done within 40 s",
	"roll-call-abandoned": "Place a call to Engine 1, Ladder 2 and Fire Chief, who must acknowledge: not done within 40 s",
	"mutual-aid":          "Place an encrypted call to 400 m around Fire station 2: not done within 60 s",
}

// runAll starts every listed drill at once, as they mostly wait, and then checks each.
func runAll(t *testing.T, check func(name string, p *process, report string), flags ...string) {
	list := start(t, "drill", "list")
	list.exits(cli.ExitOK, "")
	running, folder := map[string]*process{}, t.TempDir()
	for line := range strings.Lines(list.stdout.String()) {
		name := strings.Fields(line)[0]
		running[name] = start(t, append([]string{"drill", "run", name, "--junit", filepath.Join(folder, name)}, flags...)...)
	}
	if len(running) != len(firstMissed) {
		t.Errorf("listed:\n%s", &list.stdout)
	}
	for name, p := range running {
		check(name, p, filepath.Join(folder, name))
	}
}

func TestEveryBundledDrillPasses(t *testing.T) {
	runAll(t, func(name string, p *process, path string) {
		p.finishes(cli.ExitOK, "")
		if r := readJUnit(t, path); r.Tests < 5 || r.Failures+r.Errors > 0 || !strings.Contains(p.stdout.String(), name+" passed") {
			t.Errorf("%s: %+v", name, r)
		}
	}, "--speed", "50", "--seed", "7")
}

func TestADispatcherWhoDoesNothingFailsEveryBundledDrill(t *testing.T) {
	runAll(t, func(name string, p *process, path string) {
		p.finishes(cli.ExitFailure, "missed: "+firstMissed[name])
		if r := readJUnit(t, path); r.Failures != r.Tests-1 || len(r.Missed) != r.Failures || r.Errors > 0 || !strings.HasPrefix(r.Missed[0].Message, "not done within") {
			t.Errorf("%s: %+v", name, r)
		}
	}, "--speed", "100", "--dispatcher", "none")
}

func TestADrillRunsOnAServerThatTheTesterNames(t *testing.T) {
	must := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	site := filepath.Join(t.TempDir(), "site")
	start(t, "drill", "config", "mutual-aid", site).exits(cli.ExitOK, "")
	start(t, "drill", "config", "roll-call", site).exits(cli.ExitFailure, "exists already")
	path := filepath.Join(site, "system.toml")
	text, err := os.ReadFile(path)
	must(err)
	system, err := config.Parse(path, []byte(strings.NewReplacer(
		"127.0.0.1:5060", "127.0.0.1:0", "'127.0.0.1:8443'", "'"+systest.FreeAddress(t)+"'\nserver_secret = 'sixteen letters or more'", "'none'", "'digest'",
	).Replace(string(text))))
	must(err)
	for file, realm := range map[string]string{system.Auth.Passwords: system.Domain, system.Keys.Passwords: system.KeyRealm()} {
		hashes, err := login.Load(file, realm)
		must(err)
		for _, u := range system.Users {
			hashes.Set(u.ID, "shared password", system.Auth.Algorithms())
		}
		must(hashes.Save(file))
	}
	keys, err := service.Start(system, service.Options{})
	must(err)
	defer keys.Close()
	srv, err := server.Start(system, server.Options{})
	must(err)
	defer srv.Close()

	t.Setenv(passwordVariable, "shared password")
	start(t, "drill", "run", "mutual-aid", "--speed", "50", "--server", srv.Addr().String()).finishes(cli.ExitOK, "")
	if srv.Stats().Forwarded == 0 {
		t.Error("no speech went through the server")
	}
	report := filepath.Join(site, "report.xml")
	start(t, "drill", "run", "rail-incident", "--server", srv.Addr().String(), "--junit", report).finishes(cli.ExitFailure, `with the users from "musterctl drill config"`)
	if r := readJUnit(t, report); r.Errors != 1 {
		t.Errorf("the report of a drill that could not start: %+v", r)
	}
}

func TestADrillPrintsEachTransmissionOfAUnitOnce(t *testing.T) {
	path := filepath.Join(t.TempDir(), "mine.toml")
	text := "version = 1\ntitle = 'Mine'\n[[unit]]\nname = 'Engine 4'\n[[step]]\ndo = 'call'\nunit = 'Engine 4'\n[[step]]\nexpect = 'end'\nwithin = '1m'\n"
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	p := start(t, "drill", "run", path, "--speed", "50")
	if p.finishes(cli.ExitOK, ""); strings.Count(p.stdout.String(), "Engine 4 talks\n") != 1 {
		t.Errorf("printed:\n%s", &p.stdout)
	}
}

func TestAnInterruptedDrillFailsAndStillReports(t *testing.T) {
	report := filepath.Join(t.TempDir(), "report.xml")
	p := start(t, "drill", "run", "first-call", "--speed", "0.1", "--junit", report)
	p.prints("Welcome")
	p.interrupt()
	p.exits(cli.ExitFailure, "stopped before its end")
	if r := readJUnit(t, report); r.Errors != 1 || r.Failures != 0 {
		t.Errorf("%+v", r)
	}
}

func TestDrillMistakesAndWrongUse(t *testing.T) {
	shown := start(t, "drill", "show", "firefighter-down")
	shown.exits(cli.ExitOK, "")
	path := filepath.Join(t.TempDir(), "mine.toml")
	save := func(text string) {
		if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	save(shown.stdout.String())
	start(t, "drill", "check", path).prints("Firefighter down: no mistakes")
	save(strings.Replace(shown.stdout.String(), `unit = "Engine 4"`, `unit = "Engin 4"`, 1))
	for _, command := range []string{"check", "run"} {
		p := start(t, "drill", command, path)
		if p.exits(cli.ExitFailure, `mine.toml:35: step.unit: unknown unit "Engin 4"; did you mean "Engine 4"?`); p.stdout.String() != "" {
			t.Errorf("%s began: %s", command, &p.stdout)
		}
	}
	start(t, "drill", "run", "frist-call").exits(cli.ExitFailure, `did you mean "first-call"?`)
	start(t, "drill", "run", "first-call", "--junit", filepath.Join(path, "x.xml")).exits(cli.ExitFailure, "write the report")
	for want, args := range map[string][]string{
		"one drill's name or file": {},
		"--speed is from":          {"first-call", "--speed", "NaN"},
		"script or none":           {"first-call", "--dispatcher", "me"},
		"need --server":            {"first-call", "--transport", "tls"},
		"--server is HOST":         {"first-call", "--server", ""},
		"would overwrite":          {path, "--junit", path},
	} {
		start(t, append([]string{"drill", "run"}, args...)...).exits(cli.ExitUsage, want)
	}
}
