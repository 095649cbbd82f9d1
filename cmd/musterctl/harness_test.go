package main

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"strings"
	"sync"
	"testing"
	"time"

	"muster/internal/cli"
	"muster/internal/systest"
)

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

// process is musterctl, running inside the test.
type process struct {
	t              *testing.T
	stdin          *io.PipeWriter
	stdout, stderr output
	interrupt      context.CancelFunc
	exited         chan struct{}
	code           int
	lines          int // typed
}

func start(t *testing.T, args ...string) *process {
	ctx, interrupt := context.WithCancel(t.Context())
	stdin, typed := io.Pipe()
	p := &process{t: t, stdin: typed, interrupt: interrupt, exited: make(chan struct{})}
	root := rootCommand()
	root.SetIn(stdin)
	root.SetOut(&p.stdout)
	root.SetErr(&p.stderr)
	go func() {
		defer close(p.exited)
		defer stdin.Close()
		p.code = cli.Run(ctx, root, args)
	}()
	t.Cleanup(func() {
		<-p.exited
		if t.Failed() {
			t.Logf("musterctl %s:\n%s%s", args, &p.stdout, &p.stderr)
		}
	})
	return p
}

func startRadio(t *testing.T, s *systest.System, name string, args ...string) *process {
	return start(t, append([]string{"radio", "--server", s.Addr().String(), "--id", name + "@mc.example", "--audio", "none", "--config-dir", t.TempDir()}, args...)...)
}

func (p *process) types(text string) {
	p.t.Helper()
	p.lines += strings.Count(text, "\n")
	if _, err := io.WriteString(p.stdin, text); err != nil {
		p.t.Fatal(err)
	}
}

// prints waits for a line that holds all the parts.
func (p *process) prints(parts ...string) {
	p.t.Helper()
	systest.Eventually(p.t, "a line with "+strings.Join(parts, " and "), func() bool {
		for line := range strings.Lines(p.stdout.String()) {
			found := true
			for _, part := range parts {
				found = found && strings.Contains(line, part)
			}
			if found {
				return true
			}
		}
		return false
	})
}

// does types a command and waits for it to be done.
func (p *process) does(line string) {
	p.t.Helper()
	p.types(line + "\n")
	p.prints(fmt.Sprintf(`"event":"done","line":%d,`, p.lines))
}

func (p *process) exits(code int, stderr string) {
	p.t.Helper()
	select {
	case <-p.exited:
	case <-time.After(systest.Patience):
		p.t.Fatal("musterctl has not exited")
	}
	if p.code != code || !strings.Contains(p.stderr.String(), stderr) {
		p.t.Errorf("exit code %d and %q, want %d and %q", p.code, &p.stderr, code, stderr)
	}
}

func (p *process) printedOnlyJSON() {
	p.t.Helper()
	for line := range strings.Lines(p.stdout.String()) {
		var ev struct {
			Time  time.Time
			Event string
		}
		if err := json.Unmarshal([]byte(line), &ev); err != nil || ev.Time.IsZero() || ev.Event == "" || strings.Contains(line, "null") {
			p.t.Errorf("not an event: %q (%v)", line, err)
		}
	}
}
