//go:build interop && linux

package faults

import (
	"bufio"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"syscall"
	"testing"

	"muster/internal/interop/netns"
	"muster/internal/systest"
)

var deskID = systest.ID("desk1")

// startDisplay runs on the machine's own network, where it can see which display numbers are taken.
func startDisplay(t *testing.T) string {
	read, write, err := os.Pipe()
	must(t, err)
	defer read.Close()
	server := netns.Host{}.Command("Xvfb", "-displayfd", "3", "-screen", "0", "1366x768x24", "-nolisten", "tcp", "-noreset")
	server.ExtraFiles = []*os.File{write}
	must(t, server.Start())
	must(t, write.Close())
	t.Cleanup(func() { _, _ = server.Process.Signal(syscall.SIGTERM), server.Wait() })
	number, err := bufio.NewReader(read).ReadString('\n')
	must(t, err)
	return ":" + strings.TrimSpace(number)
}

// console is the program `muster`, in a real window.
type console struct {
	probed
	site *site
	dir  string
	wait func() error
}

func (s *site) startConsole() *console {
	c := &console{site: s, dir: s.TempDir()}
	log, err := os.Create(filepath.Join(s.TempDir(), "console.log"))
	must(s, err)
	defer log.Close()
	cmd := s.desk.Command(filepath.Join(s.programs, "muster"), "--server", serverAddress, "--id", string(deskID), "--config-dir", c.dir)
	// Without a bus it reaches neither the keyring nor the notifications of the desktop that the test was started from.
	cmd.Env = append(os.Environ(), "MUSTER_PASSWORD="+systest.PasswordOf("desk1"), "HOME="+s.TempDir(), "WAYLAND_DISPLAY=", "XDG_SESSION_TYPE=",
		"DBUS_SESSION_BUS_ADDRESS=unix:path="+filepath.Join(c.dir, "no-bus"))
	cmd.Stderr = log
	must(s, cmd.Start())
	c.wait = sync.OnceValue(cmd.Wait)
	c.probed = probed{cmd.Process, func() string { text, _ := os.ReadFile(log.Name()); return string(text) }}
	s.Cleanup(func() {
		if _, _ = c.Kill(), c.wait(); s.Failed() {
			text := c.log()
			s.Logf("the console:\n%s", text[max(len(text)-4000, 0):])
		}
	})
	systest.Eventually(s, "the window has the focus", func() bool {
		return exec.Command("xdotool", "search", "--onlyvisible", "--name", "^Muster", "windowfocus", "--sync").Run() == nil
	})
	return c
}

func (c *console) keys(commands ...string) {
	c.site.Helper()
	c.site.desk.Run(c.site, "", append([]string{"xdotool"}, commands...)...)
}
