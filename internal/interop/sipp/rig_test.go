//go:build interop

package sipp

import (
	"context"
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"syscall"
	"testing"

	"muster/internal/systest"
)

// run is one SIPp process, and the sockets that its SDP names.
type run struct {
	t             *testing.T
	dir, address  string
	speech, floor *stream
	process       *os.Process
	// exited is closed once outcome is set.
	exited  chan struct{}
	outcome error
}

func newRun(t *testing.T) *run {
	return &run{t: t, dir: t.TempDir(), address: systest.FreeAddress(t), speech: newStream(t), floor: newStream(t), exited: make(chan struct{})}
}

func (r *run) port() string { return r.address[strings.LastIndex(r.address, ":")+1:] }

// scenario joins files of testdata.
func scenario(t *testing.T, names ...string) string {
	t.Helper()
	text := ""
	for _, name := range names {
		data, err := os.ReadFile(filepath.Join("testdata", name+".xml"))
		must(t, err)
		text += string(data)
	}
	return text
}

// calls plays a scenario once, towards a peer.
func (r *run) calls(peer, steps string, args ...string) *run {
	return r.start(steps, append(args, "-m", "1", peer)...)
}

// serves plays a scenario for each Call-ID that comes, until it is stopped.
func (r *run) serves(steps string, args ...string) *run {
	r.start(steps, args...)
	r.until("SIPp listens", func() bool {
		conn, err := net.Dial("tcp", r.address)
		if err == nil {
			r.t.Cleanup(func() { _ = conn.Close() })
		}
		return err == nil
	})
	return r
}

func (r *run) start(steps string, args ...string) *run {
	r.t.Helper()
	text := "<?xml version=\"1.0\"?>\n<scenario>\n" + steps + "<label id=\"done\"/>\n<nop/>\n</scenario>\n"
	must(r.t, os.WriteFile(filepath.Join(r.dir, "scenario.xml"), []byte(text), 0o600))
	patience := fmt.Sprint(systest.Patience.Milliseconds())
	// A message that the scenario does not expect is passed over, as a busy machine has 200s repeated even over TCP.
	// One that it expects and does not get fails the run.
	cmd := exec.CommandContext(context.WithoutCancel(r.t.Context()), "sipp", append([]string{
		"-sf", "scenario.xml", "-t", "t1", "-i", "127.0.0.1", "-p", r.port(), "-bind_local", "-ci", "127.0.0.1", "-mi", "127.0.0.1",
		"-nostdin", "-nd", "-recv_timeout", patience, "-watchdog_minor_threshold", patience, "-watchdog_major_threshold", patience,
		"-timeout", "120s", "-timeout_error", "-key", "speech", r.speech.port(), "-key", "floor", r.floor.port(),
		"-trace_logs", "-log_file", "log", "-trace_err", "-error_file", "errors", "-trace_msg", "-message_file", "messages",
	}, args...)...)
	cmd.Dir = r.dir
	if err := cmd.Start(); err != nil {
		r.t.Fatalf("SIPp, which make interop installs: %v", err)
	}
	r.process = cmd.Process
	go func() {
		r.outcome = cmd.Wait()
		close(r.exited)
	}()
	r.t.Cleanup(func() {
		_ = r.process.Kill()
		if <-r.exited; r.t.Failed() {
			r.t.Logf("SIPp's errors:\n%s\nIts messages:\n%s", r.read("errors"), r.read("messages"))
		}
	})
	return r
}

func (r *run) read(name string) string {
	data, _ := os.ReadFile(filepath.Join(r.dir, name)) // SIPp makes a file when it has something for it
	return string(data)
}

func (r *run) over() bool {
	select {
	case <-r.exited:
		return true
	default:
		return false
	}
}

func (r *run) until(what string, holds func() bool) {
	r.t.Helper()
	systest.Eventually(r.t, what, func() bool {
		over, held := r.over(), holds()
		if over && !held {
			r.t.Fatalf("SIPp ended (%v) before %s", r.outcome, what)
		}
		return held
	})
}

// logged waits for the scenario's line that begins so, and returns the rest of its words.
func (r *run) logged(start string) []string {
	r.t.Helper()
	var line []string
	pattern := regexp.MustCompile(`(?m)^` + start + `(.*)\n`)
	r.until("it logs "+start, func() bool {
		line = pattern.FindStringSubmatch(r.read("log"))
		return line != nil
	})
	return strings.Fields(line[1])
}

// connects aims the streams at the ports that the scenario has read from Muster's SDP.
func (r *run) connects(call string) {
	r.t.Helper()
	ports := r.logged("media " + call)
	r.speech.aim(ports[0])
	r.floor.aim(ports[1])
}

// cue lets the scenario go on from where it waits for the test.
func (r *run) cue(name string) {
	r.t.Helper()
	callID := r.logged("cue " + name)[0]
	conn, err := net.Dial("tcp", r.address)
	must(r.t, err)
	r.t.Cleanup(func() { _ = conn.Close() })
	_, err = fmt.Fprintf(conn, "CUE sip:%s SIP/2.0\r\nTo: <sip:sipp>\r\nCall-ID: %s\r\nCSeq: 1 CUE\r\nContent-Length: 0\r\n\r\n", name, callID)
	must(r.t, err)
}

// passes waits for SIPp's verdict.
func (r *run) passes() {
	r.t.Helper()
	if <-r.exited; r.outcome != nil {
		r.t.Fatalf("SIPp: %v", r.outcome)
	}
}

// stop has a server finish what it has begun, and gives its verdict.
func (r *run) stop() {
	r.t.Helper()
	must(r.t, r.process.Signal(syscall.SIGUSR1))
	r.passes()
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func equal[T comparable](t *testing.T, what string, got, want T) {
	t.Helper()
	if got != want {
		t.Errorf("%s is %v, want %v", what, got, want)
	}
}
