// Package phonetest drives headless Chromium as a phone, with a WAV file as its microphone. It uses the browser that is
// installed, or the one that MUSTER_CHROMIUM names, and skips the test where there is none.
package phonetest

import (
	"bufio"
	"bytes"
	"os"
	"os/exec"
	"runtime"
	"sync"
	"testing"
	"time"

	"github.com/go-rod/rod"
	"github.com/go-rod/rod/lib/cdp"
)

// Patience bounds every wait. A browser is slow to start on busy cores.
const Patience = 60 * time.Second

var flags = []string{
	"--headless", "--disable-gpu", "--no-first-run", "--no-startup-window", "--disable-dev-shm-usage", "--disable-extensions",
	"--password-store=basic", "--use-mock-keychain", "--disable-breakpad",
	// The browser is driven through a pipe, so it opens no port and ends with the test's process.
	"--remote-debugging-pipe",
	// It stays off the network.
	"--disable-quic", "--disable-background-networking", "--disable-component-update", "--disable-sync", "--no-proxy-server",
	"--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1", "--disable-features=MediaRouter,WebRtcHideLocalIpsWithMdns,Translate",
	"--allow-loopback-in-peer-connection",
	// It needs no sound card, and plays on none.
	"--use-fake-device-for-media-stream", "--disable-audio-output",
}

func findBrowser(t testing.TB) string {
	t.Helper()
	if runtime.GOOS == "windows" {
		t.Skip("Chromium is driven through inherited pipes, which Go cannot pass on Windows")
	}
	if path := os.Getenv("MUSTER_CHROMIUM"); path != "" {
		return path
	}
	for _, name := range []string{"chromium", "chromium-browser", "google-chrome"} {
		if path, err := exec.LookPath(name); err == nil {
			return path
		}
	}
	t.Skip("Chromium is not installed, and MUSTER_CHROMIUM names no browser")
	return ""
}

// launch starts a browser that lives as long as the test at most. kill ends it without warning.
func launch(t testing.TB, more ...string) (browser *rod.Browser, kill func()) {
	t.Helper()
	cmd := exec.Command(findBrowser(t), flags...)
	profile, err := os.MkdirTemp("", "phonetest") //nolint:usetesting // TempDir fails the test if a dying child still writes there
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = os.RemoveAll(profile) })
	cmd.Args = append(append(cmd.Args, more...), "--user-data-dir="+profile)
	if os.Geteuid() == 0 {
		cmd.Args = append(cmd.Args, "--no-sandbox") // it will not start as root otherwise
	}
	theirInput, commands := pipe(t)
	replies, theirOutput := pipe(t)
	var log bytes.Buffer
	cmd.ExtraFiles, cmd.Stderr, cmd.WaitDelay = []*os.File{theirInput, theirOutput}, &log, 5*time.Second
	cmd.Env = append(os.Environ(), "TMPDIR="+profile)
	err = cmd.Start()
	theirInput.Close()
	theirOutput.Close()
	if err != nil {
		t.Fatal(err)
	}
	kill = sync.OnceFunc(func() {
		_ = cmd.Process.Kill()
		_ = cmd.Wait() // its children share the log, so this waits for them too
	})
	t.Cleanup(kill)
	browser = rod.New().Context(t.Context()).Client(cdp.New().Start(&wire{commands, bufio.NewReader(replies)})).NoDefaultDevice()
	overdue := time.AfterFunc(Patience, kill)
	defer overdue.Stop()
	if err := browser.Connect(); err != nil {
		kill()
		t.Fatalf("Chromium did not start: %v\n%s", err, &log)
	}
	return browser, kill
}

func pipe(t testing.TB) (r, w *os.File) {
	t.Helper()
	r, w, err := os.Pipe()
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { r.Close(); w.Close() })
	return r, w
}

// wire carries the DevTools protocol over pipes, each message ended by a zero byte.
type wire struct {
	commands *os.File
	replies  *bufio.Reader
}

func (w *wire) Send(message []byte) error {
	_, err := w.commands.Write(append(message, 0))
	return err
}

func (w *wire) Read() ([]byte, error) {
	message, err := w.replies.ReadBytes(0)
	return bytes.TrimSuffix(message, []byte{0}), err
}
