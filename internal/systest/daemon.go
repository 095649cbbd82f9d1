package systest

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"sync"
	"testing"
)

// Build compiles one of Muster's commands without cgo, and returns its path.
func Build(t testing.TB, command string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), command+".exe")
	build := exec.Command("go", "build", "-o", path, "muster/cmd/"+command)
	build.Env = append(os.Environ(), "CGO_ENABLED=0")
	if out, err := build.CombinedOutput(); err != nil {
		t.Fatalf("building %s: %v\n%s", command, err, out)
	}
	return path
}

// FreeAddress returns a loopback address for a server that others must know before it starts. Its port lies below
// those that the system hands out, so that no connection takes it meanwhile.
func FreeAddress(t testing.TB) string {
	t.Helper()
	for range 100 {
		address := fmt.Sprintf("127.0.0.1:%d", 10000+rand.N(10000))
		if listener, err := net.Listen("tcp", address); err == nil {
			_ = listener.Close()
			return address
		}
	}
	t.Fatal("no port is free")
	return ""
}

// Daemon is a musterd process that lives as long as a test at most.
type Daemon struct {
	*exec.Cmd
	// Address is where it listens for SIP.
	Address  string
	StateDir string
	t        testing.TB
	killed   sync.Once
	mu       sync.Mutex
	log      bytes.Buffer
}

var listeningLine = regexp.MustCompile(`msg=listening sip=(\S+)`)

// StartDaemon serves a configuration, given as its text. The command is the path of musterd, after any wrapper.
func StartDaemon(t testing.TB, configuration string, command ...string) *Daemon {
	t.Helper()
	dir := t.TempDir()
	path := filepath.Join(dir, "system.toml")
	if err := os.WriteFile(path, []byte(configuration), 0o600); err != nil {
		t.Fatal(err)
	}
	return startDaemon(t, dir, slices.Concat(command, []string{"--config", path, "--state-dir", dir, "--verbose"}))
}

// Restart starts the successor of a process that has ended, with the same configuration and state folder.
func (d *Daemon) Restart() *Daemon {
	d.t.Helper()
	return startDaemon(d.t, d.StateDir, d.Args)
}

func startDaemon(t testing.TB, dir string, command []string) *Daemon {
	t.Helper()
	d := &Daemon{Cmd: exec.Command(command[0], command[1:]...), StateDir: dir, t: t}
	d.Stderr = d
	if err := d.Start(); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		if d.Kill(); t.Failed() {
			t.Logf("musterd at %s:\n%s", d.Address, d.Log())
		}
	})
	Eventually(t, "musterd listens", func() bool { return listeningLine.MatchString(d.Log()) })
	d.Address = listeningLine.FindStringSubmatch(d.Log())[1]
	return d
}

func (d *Daemon) Write(p []byte) (int, error) {
	d.mu.Lock()
	defer d.mu.Unlock()
	return d.log.Write(p)
}

// Log returns what it has logged so far.
func (d *Daemon) Log() string {
	d.mu.Lock()
	defer d.mu.Unlock()
	return d.log.String()
}

// Kill ends the process without warning.
func (d *Daemon) Kill() {
	d.killed.Do(func() { _, _ = d.Process.Kill(), d.Wait() })
}
