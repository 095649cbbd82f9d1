//go:build unix

package main

import (
	"context"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"syscall"
	"testing"
	"time"

	"muster/internal/keys"
	"muster/internal/keys/fetch"
	"muster/internal/mcptt"
	"muster/internal/systest"
)

func TestKeyServiceFromItsFirstStartToAnExport(t *testing.T) {
	dir := t.TempDir()
	config, units, state := filepath.Join(dir, "system.toml"), filepath.Join(dir, "units.csv"), filepath.Join(dir, "state")
	write(t, config, site+`group = [{ id = "joint@mc.example", preconfigured_only = true }]
keys = { listen = "127.0.0.1:0", url = "http://localhost", server_secret = "sixteen letters or more" }`)
	write(t, units, "ID\ndesk1\n")
	musterd := func(code int, want string, args ...string) string {
		t.Helper()
		var out output
		if got := run(systest.Context(t), &out, append(args, "--config", config)...); got != code || !strings.Contains(out.String(), want) {
			t.Fatalf("%v: exit code %d and %q, want %d and %q", args, got, &out, code, want)
		}
		return out.String()
	}
	exported := filepath.Join(dir, "joint.json")
	musterd(1, "start or reload the service first", "keys", "export", "--state-dir", state, "joint", exported)
	musterd(2, "2 arg", "keys", "export", "joint")

	var log output
	ctx, interrupt := context.WithCancel(t.Context())
	exited := make(chan int)
	go func() { exited <- run(ctx, &log, "keys", "--config", config, "--state-dir", state) }()
	logs := func(text string) {
		t.Helper()
		systest.Eventually(t, "the log says "+text, func() bool { return strings.Contains(log.String(), text) })
	}
	logs("1 of 1 users have no password")
	url := regexp.MustCompile(`msg=listening keys=(\S+)`).FindStringSubmatch(log.String())[1]

	write(t, units, "ID\ndesk1\nmedic1\n")
	if err := syscall.Kill(os.Getpid(), syscall.SIGHUP); err != nil {
		t.Fatal(err)
	}
	logs("msg=reloaded users=2")
	fields := strings.Fields(musterd(0, "medic1", "password", "--generate", "medic1"))
	ring := keys.NewKeyring(mcptt.ID(fields[0]))
	once, cancel := context.WithCancel(systest.Context(t))
	defer cancel()
	fetch.Follow(once, ring, fetch.Options{URL: url, ID: mcptt.ID(fields[0]), Password: fields[1]}, nil, func(error) { cancel() })
	if _, ok := ring.GroupKey(systest.ID("joint"), time.Now()); !ok {
		t.Errorf("the new user has no key; the log is %s", &log)
	}
	write(t, units, "ID\ndesk1\n")
	if err := syscall.Kill(os.Getpid(), syscall.SIGHUP); err != nil {
		t.Fatal(err)
	}
	logs("key-passwords.json has passwords for IDs that are no longer users: sip:medic1@mc.example")
	musterd(0, "The secret of sip:joint@mc.example", "keys", "export", "--state-dir", state, "joint", exported)
	if interrupt(); <-exited != 0 {
		t.Error("it did not stop well")
	}

	secrets := filepath.Join(state, "key-secrets.json")
	for _, path := range []string{secrets, exported, filepath.Join(dir, "key-passwords.json"), filepath.Join(dir, "passwords.json")} {
		if info, err := os.Stat(path); err != nil || info.Mode().Perm() != 0o600 {
			t.Errorf("%s: %v, %v", path, info, err)
		}
	}
	if err := os.Chmod(secrets, 0o644); err != nil {
		t.Fatal(err)
	}
	musterd(1, "chmod 600", "keys", "--state-dir", state)
	write(t, config, site)
	musterd(1, "set keys.listen", "keys", "--state-dir", state)
}
