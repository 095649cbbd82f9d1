//go:build unix

package main

import (
	"bytes"
	"errors"
	"net/netip"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"syscall"
	"testing"

	"muster/internal/systest"
)

// The console needs a display, so a second radio takes its line's place and calls the first.
func TestInitsCommandsLeadToACallOverTLS(t *testing.T) {
	dir, home := filepath.Join(t.TempDir(), "Ann's site"), t.TempDir()
	programs := strings.NewReplacer("musterd ", systest.Build(t, "musterd")+" ", "musterctl ", systest.Build(t, "musterctl")+" ")
	var told output
	port := strconv.Itoa(int(netip.MustParseAddrPort(systest.FreeAddress(t)).Port()))
	if code := run(t.Context(), &told, "init", dir, "--port", port); code != 0 {
		t.Fatal(&told)
	}
	lines := regexp.MustCompile(`(?m)^  (.*?)( &)?$`).FindAllStringSubmatch(told.String(), -1)
	start := func(line, awaited string) (*output, *exec.Cmd) {
		t.Helper()
		out, cmd := &output{}, exec.Command("sh", "-c", "exec env "+programs.Replace(line))
		cmd.Env, cmd.Stdout, cmd.Stderr = append(os.Environ(), "HOME="+home, "XDG_CONFIG_HOME="+home), out, out
		if err := cmd.Start(); err != nil {
			t.Fatal(err)
		}
		t.Cleanup(func() {
			if _, _ = cmd.Process.Kill(), cmd.Wait(); t.Failed() {
				t.Logf("%s:\n%s", line, out)
			}
		})
		prints(t, out, awaited)
		return out, cmd
	}
	printed, making := start(lines[0][1], "medic2")
	if err := making.Wait(); err != nil {
		t.Fatal(err)
	}
	words := strings.Fields(printed.String())
	passwords := strings.NewReplacer("THAT-OF-DESK1", words[1], "THAT-OF-ENGINE1", words[5])
	keysLog, keys := start(lines[1][1], "keys=https://")
	serverLog, server := start(lines[2][1], "sip=off")

	before, _ := os.ReadFile(filepath.Join(dir, "server.crt"))
	start("musterd renew --config "+shellWord(filepath.Join(dir, "system.toml")), "keys.crt is valid until")
	if after, _ := os.ReadFile(filepath.Join(dir, "server.crt")); bytes.Equal(before, after) {
		t.Error("the certificate is as it was")
	}
	for log, cmd := range map[*output]*exec.Cmd{keysLog: keys, serverLog: server} {
		_ = cmd.Process.Signal(syscall.SIGHUP)
		prints(t, log, "msg=reloaded")
	}

	radio, _ := start(passwords.Replace(lines[3][1])+" --audio none --json --duration 1m", `"registered"`)
	desk := strings.Replace(passwords.Replace(lines[4][1]), " muster ", " musterctl radio ", 1)
	start(desk+" --audio none --call engine1@mc.example", "Signed in")
	prints(t, radio, "established")
	if cfg, err := load(filepath.Join(dir, "system.toml")); err != nil || cfg.Adhoc.ReleaseWhenInitiatorLeaves {
		t.Errorf("a desk that leaves would cut its crews off: %v", err)
	}
	prints(t, serverLog, "the server has its keys")

	start(strings.Replace(lines[3][1], "THAT-OF-ENGINE1", "''", 1)+" --audio none", "none was given; set MUSTER_PASSWORD")
	start(lines[3][1]+" --audio none", "the password is wrong")
	prints(t, serverLog, "user=sip:engine1@mc.example from=127.0.0.1 why=")
	prints(t, serverLog, `level=WARN msg="refused a password" user=sip:engine1@mc.example from=127.0.0.1`)
	start(passwords.Replace(lines[3][1])+" --audio none --transport tcp", "add --transport tls")
}

func TestInitKeepsSecretsAndOverwritesNothing(t *testing.T) {
	dir := t.TempDir()
	musterd := func(code int, want string, args ...string) {
		t.Helper()
		var out output
		if got := run(t.Context(), &out, args...); got != code || !strings.Contains(out.String(), want) || strings.Contains(out.String(), "warning") {
			t.Fatalf("%v: exit code %d and %q, want %d and %q", args, got, &out, code, want)
		}
	}
	musterd(2, "--address", "init", dir, "--address", "0.0.0.0")
	musterd(2, "--domain", "init", dir, "--domain", `a"b`)
	last := filepath.Join(dir, "keys.key")
	write(t, last, "mine")
	musterd(1, "nothing is overwritten", "init", dir)
	left, _ := os.ReadDir(dir)
	if mine, _ := os.ReadFile(last); len(left) != 1 || string(mine) != "mine" {
		t.Fatalf("the folder has %v, and the file %q", left, mine)
	}
	dir = filepath.Join(dir, "site")
	musterd(0, "--server '[2001:db8::1]:5061'", "init", dir, "--address", "2001:db8::1", "--domain", "Fire.example")
	musterd(0, "is valid (domain fire.example, users: 6)", "check", "--config", filepath.Join(dir, "system.toml"))
	for _, name := range []string{"system.toml", "ca.key", "server.key", "keys.key"} {
		if info, err := os.Stat(filepath.Join(dir, name)); err != nil || info.Mode().Perm() != 0o600 {
			t.Errorf("%s: %v, %v", name, info, err)
		}
	}
	if err := os.Remove(filepath.Join(dir, "ca.key")); err != nil {
		t.Fatal(err)
	}
	musterd(1, "give --ca-key", "renew", "--config", filepath.Join(dir, "system.toml"))
}

func TestCheckWarnsOfOpenKeysStrangeCertificatesAndMissingKeyPasswords(t *testing.T) {
	dir, other := t.TempDir(), t.TempDir()
	in := func(name string) string { return filepath.Join(dir, name) }
	musterd := func(args ...string) string {
		t.Helper()
		var out output
		if run(t.Context(), &out, args...) != 0 {
			t.Fatal(&out)
		}
		return out.String()
	}
	musterd("init", dir)
	musterd("init", other)
	musterd("password", "--config", in("system.toml"), "--generate", "desk1")
	if err := errors.Join(os.Chmod(in("server.key"), 0o644), os.Rename(filepath.Join(other, "ca.crt"), in("ca.crt"))); err != nil {
		t.Fatal(err)
	}
	got := musterd("check", "--config", in("system.toml"))
	for _, want := range []string{
		"server.key is open to every user", "warning: tls.certificate: tls.ca did not issue it", "warning: keys.certificate: tls.ca did not issue it",
		"warning: 5 of 6 users have no password in " + in("key-passwords.json"),
	} {
		if !strings.Contains(got, want) || strings.Contains(got, "keys.key is open") {
			t.Errorf("want %q in\n%s", want, got)
		}
	}
}
