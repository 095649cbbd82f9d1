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

func prints(t *testing.T, out *output, text string) {
	t.Helper()
	systest.Eventually(t, "it prints "+text, func() bool { return strings.Contains(out.String(), text) })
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
		"port in use":           {[]string{"--config", clash, "--state-dir", t.TempDir()}, 1, taken},
		"monitor's port in use": {[]string{"--config", edited(t, `:25060"`, `:0"`+"\nmonitor = '"+taken+"'"), "--state-dir", t.TempDir()}, 1, "monitoring on " + taken},
		"log format":            {[]string{"--config", sample, "--log-format", "xml"}, 2, "text or json"},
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

// daemon is musterd, serving inside the test.
type daemon struct {
	t       *testing.T
	log     output
	address string
	stop    func()
}

func startDaemon(t *testing.T, args ...string) *daemon {
	t.Helper()
	ctx, interrupt := context.WithCancel(t.Context())
	d, exited := &daemon{t: t}, make(chan int, 1)
	go func() { exited <- run(ctx, &d.log, args...) }()
	d.stop = sync.OnceFunc(func() {
		interrupt()
		if code := <-exited; code != 0 {
			t.Errorf("exit code %d", code)
		}
	})
	t.Cleanup(d.stop)
	listening := regexp.MustCompile(`listening(?: sip=|","sip":")([^\s"]+)`)
	systest.Eventually(t, "the server listens", func() bool { return listening.MatchString(d.log.String()) })
	d.address = listening.FindStringSubmatch(d.log.String())[1]
	return d
}

func (d *daemon) signIn(name string) *client.Client {
	d.t.Helper()
	c, err := client.New(client.Config{Server: d.address, ID: systest.ID(name), Observe: true})
	if err != nil {
		d.t.Fatal(err)
	}
	d.t.Cleanup(func() { _ = c.Close() })
	if err := c.WaitRegistered(systest.Context(d.t)); err != nil {
		d.t.Fatal(err)
	}
	return c
}

func setHome(t *testing.T, dir string) {
	for _, name := range []string{"HOME", "XDG_CONFIG_HOME", "AppData"} {
		t.Setenv(name, dir)
	}
}

func TestAnAlertOutlastsARestart(t *testing.T) {
	home := t.TempDir()
	setHome(t, home)
	path := edited(t, ":25060", ":0")
	dir, err := defaultStateDir("mc.example", path)
	if other, _ := defaultStateDir("mc.example", sample); err != nil || other == dir || !strings.HasPrefix(dir, home) {
		t.Fatalf("the state folders are %s and %s (%v)", dir, other, err)
	}
	first := startDaemon(t, "--config", path)
	if _, err := os.Stat(dir); err == nil || !strings.Contains(first.log.String(), filepath.Base(dir)) {
		t.Errorf("%s should be logged, and not made yet:\n%s", dir, &first.log)
	}
	engine := first.signIn("engine1")
	engine.RaiseAlert("")
	systest.Eventually(t, "the alert", func() bool { return len(engine.Alerts()) == 1 && !engine.Emergency().AlertPending })
	first.stop()

	setHome(t, "")
	desk := startDaemon(t, "--config", path, "--state-dir", dir).signIn("desk1")
	systest.Eventually(t, "the alert after the restart", func() bool { return len(desk.Alerts()) == 1 })
}

func TestNoHomeIsAWarning(t *testing.T) {
	setHome(t, "")
	d := startDaemon(t, "--config", edited(t, ":25060", ":0"))
	if !strings.Contains(d.log.String(), `level=WARN msg="open emergencies will not outlast a restart`) {
		t.Errorf("the log is:\n%s", &d.log)
	}
}

func TestTwoServersCannotShareAStateFolder(t *testing.T) {
	args := []string{"--config", edited(t, ":25060", ":0"), "--state-dir", filepath.Join(t.TempDir(), "new")}
	first := startDaemon(t, args...)
	var out output
	if code := run(systest.Context(t), &out, args...); code != 1 || !strings.Contains(out.String(), "another musterd is using") {
		t.Errorf("exit code %d and %q", code, &out)
	}
	first.stop()
	startDaemon(t, args...)
}

func TestAnUnusableStateFolderShowsAtTheStart(t *testing.T) {
	dir := t.TempDir()
	if err := os.Symlink(filepath.Join(dir, "absent", "file"), filepath.Join(dir, "musterd.lock")); err != nil { // permissions do not stop root
		t.Skip(err)
	}
	d := startDaemon(t, "--config", edited(t, ":25060", ":0"), "--state-dir", dir)
	prints(t, &d.log, `level=ERROR msg="the state folder cannot be used`)
}

func TestAnEmergencyCallIsLoggedAsAWarning(t *testing.T) {
	d := startDaemon(t, "--config", edited(t, ":25060", ":0"), "--state-dir", t.TempDir())
	engine := d.signIn("engine1")
	if _, err := d.signIn("desk1").Call(client.CallRequest{Invite: []client.ID{engine.ID()}, Kind: client.Emergency}); err != nil {
		t.Fatal(err)
	}
	prints(t, &d.log, `level=WARN msg="call started"`)
}

func TestStoppingReleasesCallsAndLogsCounts(t *testing.T) {
	d := startDaemon(t, "--config", edited(t, ":25060", ":0"), "--state-dir", t.TempDir())
	call, err := d.signIn("desk1").Call(client.CallRequest{Invite: []client.ID{d.signIn("engine1").ID()}})
	if err != nil {
		t.Fatal(err)
	}
	if err := call.Wait(systest.Context(t)); err != nil {
		t.Fatal(err)
	}

	d.stop()
	systest.Eventually(t, "the call ends", func() bool { return call.State().Phase == client.PhaseEnded })
	if reason := call.State().Ending.Reason; reason != client.EndServerStopped {
		t.Errorf("the call ended for %q", reason)
	}
	for _, want := range []string{"msg=stopping calls=1", "msg=stopped forwarded=0 malformed=0 stray="} {
		if !strings.Contains(d.log.String(), want) {
			t.Errorf("the log lacks %q:\n%s", want, &d.log)
		}
	}
}

func TestSampleSiteIsValid(t *testing.T) {
	var out output
	if code := run(t.Context(), &out, "check", "--config", "../../testdata/site/system.toml"); code != 0 || !strings.Contains(out.String(), "users: 6") {
		t.Errorf("exit code %d and %q", code, &out)
	}
}
