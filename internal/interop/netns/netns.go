//go:build interop && linux

// Package netns gives tests hosts of their own, so that nothing reaches or changes the machine's network.
package netns

import (
	"bytes"
	"os"
	"os/exec"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"
)

func fresh() *syscall.SysProcAttr {
	return &syscall.SysProcAttr{Cloneflags: syscall.CLONE_NEWNET, Pdeathsig: syscall.SIGKILL}
}

// Available reports whether namespaces can be made, which needs root.
func Available() bool {
	probe := exec.Command("true")
	probe.SysProcAttr = fresh()
	return probe.Run() == nil
}

// Isolate runs the test again, in a copy of this program that has an empty network and these further variables.
// The copy's output goes to the test's as it comes.
func Isolate(t *testing.T, timeout time.Duration, variables ...string) {
	t.Helper()
	only := "^" + strings.ReplaceAll(t.Name(), "/", "$/^") + "$"
	cmd := exec.Command(os.Args[0], "-test.v", "-test.timeout="+timeout.String(), "-test.run="+only)
	cmd.Env, cmd.SysProcAttr = append(os.Environ(), variables...), fresh()
	out := &transcript{t: t}
	cmd.Stdout, cmd.Stderr, cmd.WaitDelay = out, out, time.Second
	switch err := cmd.Run(); {
	case err == nil && bytes.Contains(out.all, []byte("--- SKIP: "+t.Name())):
		t.SkipNow()
	case err != nil || !bytes.Contains(out.all, []byte("--- PASS: "+t.Name())):
		t.Fatalf("the isolated test did not pass: %v", err)
	}
}

type transcript struct {
	t   *testing.T
	all []byte
}

func (w *transcript) Write(p []byte) (int, error) {
	w.all = append(w.all, p...)
	return w.t.Output().Write(p)
}

// Host is a network namespace. The zero value is the test's own.
type Host struct {
	// PID is that of the process which holds it, and names it to `ip link`.
	PID string
}

// New returns a host that lasts as long as the test.
func New(t testing.TB) Host {
	t.Helper()
	holder := exec.Command("sleep", "infinity")
	holder.SysProcAttr = fresh()
	if err := holder.Start(); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _, _ = holder.Process.Kill(), holder.Wait() })
	return Host{strconv.Itoa(holder.Process.Pid)}
}

// Wrap returns the command line that runs another on the host, in the same process.
func (h Host) Wrap(args ...string) []string {
	if h.PID == "" {
		return args
	}
	return slices.Concat([]string{"nsenter", "--target", h.PID, "--net"}, args)
}

// Command returns a command for the host, which does not outlive this program.
func (h Host) Command(args ...string) *exec.Cmd {
	args = h.Wrap(args...)
	cmd := exec.Command(args[0], args[1:]...)
	cmd.SysProcAttr = &syscall.SysProcAttr{Pdeathsig: syscall.SIGTERM}
	return cmd
}

// Run runs a command that must succeed, and returns its output.
func (h Host) Run(t testing.TB, input string, args ...string) string {
	t.Helper()
	var errors bytes.Buffer
	cmd := h.Command(args...)
	cmd.Stdin, cmd.Stderr = strings.NewReader(input), &errors
	out, err := cmd.Output()
	if err != nil {
		t.Fatalf("%v: %v\n%s", args, err, &errors)
	}
	return string(out)
}
