package main

import (
	"errors"
	"os"
	"os/exec"
	"strings"
	"testing"

	"muster/internal/cli"
	"muster/internal/version"
)

func TestWithoutADisplay(t *testing.T) {
	t.Setenv(passwordVariable, "not for training")
	const stored = " --config-dir ../../testdata/formats" // which is only read
	for _, c := range []struct {
		args string
		code int
		says string
	}{
		{"--help", cli.ExitOK, "training mode"},
		{"--version", cli.ExitOK, version.Number},
		{"", cli.ExitOK, "is talking"},
		{"--server 127.0.0.1:5060 --id sip:desk1@mc.example --transport UDP", cli.ExitFailure, "musterctl radio"},
		{"--server 127.0.0.1:5060", cli.ExitUsage, "go together"},
		{"--server 127.0.0.1 --id desk1@mc.example", cli.ExitFailure, "musterctl radio"},
		{"--server 127.0.0.1 --id desk1@mc.example --xcap nowhere", cli.ExitUsage, "XCAP URL"},
		{"--server 127.0.0.1 --id desk1@mc.example --password-file absent", cli.ExitFailure, "--password-file"},
		{"--password-file main.go", cli.ExitUsage, "a password needs"},
		{"--training --profile x", cli.ExitUsage, "exclude each other"},
		{stored, cli.ExitFailure, `"Control room" needs a window`},
		{stored + " --profile STANDBY", cli.ExitFailure, `"Standby" needs a window`},
		{stored + " --profile x", cli.ExitFailure, "Control room, Standby"},
		{stored + " --training", cli.ExitOK, "is talking"},
		{"__complete --drill fire", cli.ExitOK, "firefighter-down"},
		{"--theme pink", cli.ExitUsage, "system, dark or light"},
	} {
		var output strings.Builder
		cmd := newCommand(func() error { return errors.New("none here") })
		cmd.SetOut(&output)
		cmd.SetErr(&output)
		if code := cli.Run(t.Context(), cmd, append([]string{"--config-dir", t.TempDir()}, strings.Fields(c.args)...)); code != c.code || !strings.Contains(output.String(), c.says) {
			t.Errorf("muster %s: exit %d, want %d and %q in:\n%s", c.args, code, c.code, c.says, &output)
		}
	}
}

// Fyne reads the locale before main, so only a new process shows what it makes of one.
func TestFyneIsQuietInEveryLocale(t *testing.T) {
	for _, locale := range []string{"", "C", "C.UTF-8", "de_DE.UTF-8"} {
		process := exec.CommandContext(t.Context(), os.Args[0], "-test.run=^$")
		process.Env = append(os.Environ(), "LANGUAGE=", "LC_ALL=", "LC_MESSAGES=", "LANG="+locale)
		if output, err := process.CombinedOutput(); err != nil || strings.Contains(string(output), "Fyne") {
			t.Errorf("LANG=%s: %v\n%s", locale, err, output)
		}
	}
}
