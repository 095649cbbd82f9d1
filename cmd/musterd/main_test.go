package main

import (
	"bytes"
	"context"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"sync"
	"testing"

	"muster/client"
	"muster/internal/cli"
	"muster/internal/systest"
)

const sample = "../../testdata/system.toml"

type output struct {
	mu   sync.Mutex
	text strings.Builder
}

func (o *output) Write(p []byte) (int, error) {
	o.mu.Lock()
	defer o.mu.Unlock()
	return o.text.Write(p)
}

func (o *output) String() string {
	o.mu.Lock()
	defer o.mu.Unlock()
	return o.text.String()
}

func run(ctx context.Context, out *output, args ...string) int {
	root := rootCommand()
	root.SetOut(out)
	root.SetErr(out)
	return cli.Run(ctx, root, args)
}

// edited returns the path of a copy of the sample with one change.
func edited(t *testing.T, from, to string) string {
	t.Helper()
	data, err := os.ReadFile(sample)
	if err != nil {
		t.Fatal(err)
	}
	path := filepath.Join(t.TempDir(), "system.toml")
	if err := os.WriteFile(path, bytes.Replace(data, []byte(from), []byte(to), 1), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestExitCodes(t *testing.T) {
	taken := systest.Start(t).Addr().String()
	clash, typo := edited(t, "127.0.0.1:25060", taken), edited(t, "psi =", "pis =")
	for name, c := range map[string]struct {
		args []string
		code int
		says string
	}{
		"valid":                 {[]string{"check", "--config", sample}, 0, "is valid (domain mc.example, users: 6)"},
		"check does not listen": {[]string{"check", "--config", clash}, 0, "is valid"},
		"help":                  {[]string{"check", "--help"}, 0, "Examples:"},
		"port in use":           {[]string{"--config", clash}, 1, taken},
		"mistake":               {[]string{"check", "--config", typo}, 1, typo + ":3: pis:"},
		"mistake when serving":  {[]string{"--config", typo}, 1, typo + ":3: pis:"},
		"no such file":          {[]string{"--config", "absent.toml"}, 1, "absent.toml"},
		"no config":             {nil, 2, "--config FILE is required"},
		"no config to check":    {[]string{"check"}, 2, "--config FILE is required"},
		"stray argument":        {[]string{"check", sample}, 2, "unexpected argument"},
	} {
		t.Run(name, func(t *testing.T) {
			var out output
			if code := run(systest.Context(t), &out, c.args...); code != c.code || !strings.Contains(out.String(), c.says) {
				t.Errorf("exit code %d and %q, want %d and %q", code, &out, c.code, c.says)
			}
		})
	}
}

func TestStoppingReleasesCallsAndLogsCounts(t *testing.T) {
	ctx, stop := context.WithCancel(systest.Context(t))
	defer stop()
	var log output
	path, exited := edited(t, ":25060", ":0"), make(chan int, 1)
	go func() { exited <- run(ctx, &log, "--config", path) }()
	listening := regexp.MustCompile(`msg=listening sip=(\S+)`)
	systest.Eventually(t, "the server listens", func() bool { return listening.MatchString(log.String()) })

	signIn := func(name string) *client.Client {
		c, err := client.New(client.Config{Server: listening.FindStringSubmatch(log.String())[1], ID: systest.ID(name)})
		if err != nil {
			t.Fatal(err)
		}
		t.Cleanup(func() { _ = c.Close() })
		if err := c.WaitRegistered(ctx); err != nil {
			t.Fatal(err)
		}
		return c
	}
	call, err := signIn("desk1").Call(client.CallRequest{Invite: []client.ID{signIn("engine1").ID()}})
	if err != nil {
		t.Fatal(err)
	}
	if err := call.Wait(ctx); err != nil {
		t.Fatal(err)
	}

	stop()
	if code := <-exited; code != 0 {
		t.Errorf("exit code %d", code)
	}
	systest.Eventually(t, "the call ends", func() bool { return call.State().Phase == client.PhaseEnded })
	if reason := call.State().Ending.Reason; reason != client.EndServerStopped {
		t.Errorf("the call ended for %q", reason)
	}
	for _, want := range []string{"msg=stopping calls=1", "msg=stopped forwarded=0 malformed=0 stray="} {
		if !strings.Contains(log.String(), want) {
			t.Errorf("the log lacks %q:\n%s", want, &log)
		}
	}
}
