//go:build unix

package main

import (
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"muster/client"
	"muster/internal/cli"
	"muster/internal/systest"
)

const site = `domain = "mc.example"
listen.sip = "127.0.0.1:0"
roster = { file = "units.csv", profile = "crew" }
profile.crew.allow = ["adhoc-call", "participate"]
`

func write(t *testing.T, path, text string) {
	t.Helper()
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
}

func TestSiteWithARosterAndPasswordsIsReloadedOnSIGHUP(t *testing.T) {
	dir := t.TempDir()
	config, units := filepath.Join(dir, "system.toml"), filepath.Join(dir, "units.csv")
	write(t, config, site)
	write(t, units, "ID,Name\ndesk1,Desk 1\nengine1,Engine 1\n")
	musterd := func(input string, code int, args ...string) string {
		t.Helper()
		var out output
		root := rootCommand()
		root.SetIn(strings.NewReader(input))
		root.SetOut(&out)
		root.SetErr(&out)
		if got := cli.Run(t.Context(), root, append(args, "--config", config)); got != code {
			t.Fatalf("%v: exit code %d and %q, want %d", args, got, &out, code)
		}
		return out.String()
	}
	says := func(text, want string) {
		t.Helper()
		if !strings.Contains(text, want) {
			t.Errorf("got %q, want %q", text, want)
		}
	}
	says(musterd("", 0, "check"), "2 of 2 users have no password")
	says(musterd("x\n", 1, "password", "nobody"), "has no user sip:nobody@mc.example")
	says(musterd("\n", 1, "password", "desk1"), "empty")
	musterd("", 2, "password")
	musterd("\ufeff two words \r\n", 0, "password", "desk1")
	if info, err := os.Stat(filepath.Join(dir, "passwords.json")); err != nil || info.Mode().Perm() != 0o600 {
		t.Errorf("the password file: %v, %v", info, err)
	}

	d := startDaemon(t, "--config", config, "--state-dir", dir)
	signIn := func(id client.ID, password string) *client.Client {
		t.Helper()
		c, err := client.New(client.Config{Server: d.address, ID: id, Password: password})
		if err == nil {
			t.Cleanup(func() { _ = c.Close() })
			err = c.WaitRegistered(systest.Context(t))
		}
		if err != nil {
			t.Fatal(err)
		}
		return c
	}
	generated := func() *client.Client {
		t.Helper()
		fields := strings.Fields(musterd("", 0, "password", "--generate"))
		if len(fields) != 2 {
			t.Fatalf("made up %q, want one user's password", fields)
		}
		return signIn(client.ID(fields[0]), fields[1])
	}
	call, err := signIn(systest.ID("desk1"), " two words ").Call(client.CallRequest{Invite: []client.ID{generated().ID()}})
	if err == nil {
		err = call.Wait(systest.Context(t))
	}
	if err != nil {
		t.Fatal(err)
	}

	hangUp := func(rows, logged string) {
		t.Helper()
		write(t, units, "ID,Name\ndesk1,Desk 1\nengine1,Engine 1\n"+rows)
		if err := syscall.Kill(os.Getpid(), syscall.SIGHUP); err != nil {
			t.Fatal(err)
		}
		systest.Eventually(t, "the log says "+logged, func() bool { return strings.Contains(d.log.String(), logged) })
	}
	hangUp("not an ID,Medic 1\n", "units.csv:4: ")
	hangUp("medic1,Medic 1\n", "msg=reloaded users=3 calls=1")
	generated()
	says(musterd("", 0, "password", "--generate"), "every user has a password")
	if phase := call.State().Phase; phase != client.PhaseActive {
		t.Errorf("after the reload the call is %s", phase)
	}
}

// keyedSite has a key service, and passwords for desk1 and medic2.
type keyedSite struct {
	t                  *testing.T
	dir, config, units string
	medicPassword      string
}

func newKeyedSite(t *testing.T) keyedSite {
	dir := t.TempDir()
	s := keyedSite{t: t, dir: dir, config: filepath.Join(dir, "system.toml"), units: filepath.Join(dir, "units.csv")}
	write(t, s.config, site+`keys = { listen = "127.0.0.1:0", url = "http://127.0.0.1:1", server_secret = "sixteen letters or more" }`)
	write(t, s.units, "ID\ndesk1\nmedic2\n")
	s.medicPassword = strings.Fields(s.run("", 0, "sip:medic2@", "password", "--generate"))[3]
	return s
}

func (s keyedSite) run(input string, code int, want string, args ...string) string {
	s.t.Helper()
	var out output
	root := rootCommand()
	root.SetIn(strings.NewReader(input))
	root.SetOut(&out)
	root.SetErr(&out)
	if got := cli.Run(s.t.Context(), root, append(args, "--config", s.config)); got != code || !strings.Contains(out.String(), want) {
		s.t.Fatalf("%v: exit code %d and %q, want %d and %q", args, got, &out, code, want)
	}
	return out.String()
}

const leftOver = "passwords.json has passwords for IDs that are no longer users: sip:medic2@mc.example;"

func TestAFormerUsersPasswordIsWarnedOfUntilItIsRemoved(t *testing.T) {
	s := newKeyedSite(t)
	write(t, s.units, "ID\ndesk1\n")
	s.run("", 0, "/"+leftOver, "check")
	s.run("", 0, "/key-"+leftOver, "check")
	s.run("", 2, "needs the ID", "password", "--remove")
	s.run("", 2, "not both", "password", "--remove", "--generate", "medic2")
	s.run("", 0, "sip:medic2@mc.example is removed", "password", "--remove", "medic2")
	s.run("", 1, "has no password", "password", "--remove", "medic2")
	if out := s.run("", 0, "is valid", "check"); strings.Contains(out, "passwords.json") {
		t.Errorf("after the removal check says %q", out)
	}

	write(t, s.units, "ID\ndesk1\nmedic2\n")
	s.run("", 0, "1 of 2 users have no password and cannot sign in, such as sip:medic2@", "check")
	s.run("", 0, "get no keys, such as sip:medic2@", "check")
}

func TestRemovingAPasswordMakesNoFileForAKeyServiceElsewhere(t *testing.T) {
	s := newKeyedSite(t)
	elsewhere := filepath.Join(s.dir, "key-passwords.json")
	if err := os.Remove(elsewhere); err != nil {
		t.Fatal(err)
	}
	s.run("", 0, "is removed", "password", "--remove", "medic2")
	if _, err := os.Stat(elsewhere); err == nil {
		t.Errorf("%s was made", elsewhere)
	}
}

func TestAFormerUsersPasswordIsLoggedAtReloadAndStart(t *testing.T) {
	s := newKeyedSite(t)
	write(t, s.config, site)
	d := startDaemon(t, "--config", s.config, "--state-dir", s.dir)
	write(t, s.units, "ID\ndesk1\n")
	if err := syscall.Kill(os.Getpid(), syscall.SIGHUP); err != nil {
		t.Fatal(err)
	}
	prints(t, &d.log, leftOver)
	d.stop()
	prints(t, &startDaemon(t, "--config", s.config, "--state-dir", s.dir).log, leftOver)
}

func TestARunningServerRefusesARemovedPassword(t *testing.T) {
	s := newKeyedSite(t)
	write(t, s.config, site)
	d := startDaemon(t, "--config", s.config, "--state-dir", s.dir)
	medic := client.Config{Server: d.address, ID: systest.ID("medic2"), Password: s.medicPassword}
	if _, _, err := client.Check(systest.Context(t), medic); err != nil {
		t.Fatal(err)
	}
	s.run("", 0, "is removed", "password", "--remove", "medic2")
	if _, _, err := client.Check(systest.Context(t), medic); err == nil || !strings.Contains(err.Error(), "password") {
		t.Errorf("signing in gave %v, want the password refused", err)
	}
}

func TestAShortPasswordIsSetWithAWarning(t *testing.T) {
	s := newKeyedSite(t)
	for password, warned := range map[string]bool{"x": true, strings.Repeat("ä", 11): true, strings.Repeat("x", 12): false} {
		if out := s.run(password+"\n", 0, "is set", "password", "desk1"); strings.Contains(out, "fewer than 12 characters") != warned {
			t.Errorf("%q gave %q", password, out)
		}
	}
}
