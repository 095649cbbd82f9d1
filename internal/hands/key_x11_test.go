//go:build !windows && !darwin

package hands

import (
	"bufio"
	"os"
	"os/exec"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"github.com/jezek/xgb"
	"github.com/jezek/xgb/xproto"
)

// Key codes, as Xvfb has them.
const codeA, codeF8, codeF9 = 38, 74, 75

// desktop is a private display on which another program's window has the focus.
type desktop struct {
	t         *testing.T
	other     *xgb.Conn
	root      xproto.Window
	switchOff func()

	mu    sync.Mutex
	typed map[xproto.Keycode]int // into that window
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func eventually(t *testing.T, what string, holds func() bool) {
	t.Helper()
	for deadline := time.Now().Add(20 * time.Second); !holds(); time.Sleep(2 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("gave up waiting until %s", what)
		}
	}
}

func (r *reports) await(t *testing.T, said string) {
	t.Helper()
	eventually(t, "it has reported "+said, func() bool { return len(r.String()) >= len(said) })
	r.want(t, said)
}

func newDesktop(t *testing.T) *desktop {
	for _, program := range []string{"Xvfb", "xdotool"} {
		if _, err := exec.LookPath(program); err != nil {
			t.Skip(program + " is not installed")
		}
	}
	read, write, err := os.Pipe()
	must(t, err)
	defer read.Close()
	server := exec.Command("Xvfb", "-displayfd", "3", "-screen", "0", "320x240x24", "-nolisten", "tcp", "-noreset")
	server.ExtraFiles = []*os.File{write}
	must(t, server.Start())
	must(t, write.Close())
	d := &desktop{t: t, typed: map[xproto.Keycode]int{}, switchOff: sync.OnceFunc(func() {
		_ = server.Process.Signal(syscall.SIGTERM)
		_ = server.Wait()
	})}
	t.Cleanup(d.switchOff)
	number, err := bufio.NewReader(read).ReadString('\n')
	must(t, err)
	t.Setenv("DISPLAY", ":"+strings.TrimSpace(number))
	t.Setenv("WAYLAND_DISPLAY", "")
	t.Setenv("XDG_SESSION_TYPE", "")

	quietXGB()
	d.other, err = xgb.NewConn()
	must(t, err)
	t.Cleanup(d.other.Close)
	d.root = xproto.Setup(d.other).DefaultScreen(d.other).Root
	window, err := xproto.NewWindowId(d.other)
	must(t, err)
	xproto.CreateWindow(d.other, 0, window, d.root, 0, 0, 100, 100, 0, xproto.WindowClassInputOutput, 0, xproto.CwEventMask, []uint32{xproto.EventMaskKeyPress})
	xproto.MapWindow(d.other, window)
	must(t, xproto.SetInputFocusChecked(d.other, xproto.InputFocusParent, window, xproto.TimeCurrentTime).Check())
	go func() {
		for event, err := d.other.WaitForEvent(); event != nil || err != nil; event, err = d.other.WaitForEvent() {
			if press, ok := event.(xproto.KeyPressEvent); ok {
				d.mu.Lock()
				d.typed[press.Detail]++
				d.mu.Unlock()
			}
		}
	}()
	return d
}

func (d *desktop) do(command string) {
	d.t.Helper()
	if out, err := exec.Command("xdotool", strings.Fields(command)...).CombinedOutput(); err != nil {
		d.t.Fatalf("xdotool %s: %v: %s", command, err, out)
	}
}

func (d *desktop) presses(code xproto.Keycode) int {
	d.mu.Lock()
	defer d.mu.Unlock()
	return d.typed[code]
}

func (d *desktop) watch(key Key) (*Source, *reports) {
	d.t.Helper()
	got := &reports{}
	s, err := WatchKey(key, got.add)
	must(d.t, err)
	d.t.Cleanup(s.Close)
	return s, got
}

func TestKeyIsSeenBehindAnotherWindowAndRepeatDoesNotChopIt(t *testing.T) {
	d := newDesktop(t)
	_, got := d.watch("F8")
	began := time.Now()
	d.do("keydown F9") // shows that this display repeats keys, and how soon
	eventually(t, "F9 repeats", func() bool { return d.presses(codeF9) > 10 })
	repeating := time.Since(began)
	d.do("keyup F9 keydown F8")
	got.await(t, "v")
	time.Sleep(repeating) // the length of the press
	eventually(t, "typing reaches the window meanwhile", func() bool { d.do("key a"); return d.presses(codeA) > 0 })
	got.want(t, "v")
	d.do("keyup F8")
	got.await(t, "v^")
	if n := d.presses(codeF8); n != 0 {
		t.Errorf("the other window got the key %d times", n)
	}
}

func TestLocksModifiersAndShortTapsMakeNoDifference(t *testing.T) {
	d := newDesktop(t)
	must(t, xproto.GrabKeyChecked(d.other, false, d.root, xproto.ModMask1, codeF8, xproto.GrabModeAsync, xproto.GrabModeAsync).Check())
	_, got := d.watch("F8")
	said := ""
	for _, before := range []string{"keydown alt", "keyup alt key Num_Lock", "key Caps_Lock", "keydown shift keydown ctrl"} {
		d.do(before + " keydown 74")
		got.await(t, said+"v")
		d.do("keyup 74")
		said += "v^"
		got.await(t, said)
	}
	d.do("keyup shift keyup ctrl key --delay 0 74")
	got.await(t, said+"v^")
}

func TestEveryKindOfKeyIsFound(t *testing.T) {
	d := newDesktop(t)
	for key, code := range map[Key]string{"F1": "67", "F13": "191", "F24": "202", Pause: "127", ScrollLock: "78", Insert: "118", RightCtrl: "105", Menu: "135"} {
		s, got := d.watch(key)
		d.do("keydown " + code)
		got.await(t, "v")
		s.Close()
		got.want(t, "v^")
		d.do("keyup " + code)
	}
}

func TestTakenKeyIsRefusedUntilItIsFree(t *testing.T) {
	d := newDesktop(t)
	first, _ := d.watch("F8")
	_, err := WatchKey("F8", func(bool) {})
	wantError(t, err, "another program has taken the F8 key")
	first.Close()
	d.watch("F8")
}

func TestKeyComesUpWhenTheDisplayGoes(t *testing.T) {
	d := newDesktop(t)
	s, got := d.watch("F8")
	d.do("keydown F8")
	got.await(t, "v")
	d.switchOff()
	got.await(t, "v^")
	if s.Status() == nil {
		t.Error("the status is good")
	}
}

func TestWaylandIsExplained(t *testing.T) {
	t.Setenv("WAYLAND_DISPLAY", "wayland-0")
	_, err := WatchKey("F8", func(bool) {})
	wantError(t, err, "on Wayland")
}

func TestKeyIsSeenWhileAnotherProgramHoldsTheKeyboard(t *testing.T) {
	d := newDesktop(t)
	_, got := d.watch("F8")
	_, err := xproto.GrabKeyboard(d.other, false, d.root, xproto.TimeCurrentTime, xproto.GrabModeAsync, xproto.GrabModeAsync).Reply()
	must(t, err)
	d.do("keydown F8")
	got.await(t, "v")
	d.do("keyup F8")
	got.await(t, "v^")
}

func TestStateIsReadWhileAnotherProgramHasTakenTheKeyboard(t *testing.T) {
	d := newDesktop(t)
	state, err := OpenState()
	must(t, err)
	defer state.Close()
	after := func(command string, want Pressed) {
		d.do(command)
		eventually(t, "the state follows "+command, func() bool {
			got, err := state.Read()
			return err == nil && got == want
		})
	}
	after("keydown space keydown F8 mousedown 1", Pressed{Space: true, F8: true, Mouse: true})
	_, err = xproto.GrabKeyboard(d.other, false, d.root, xproto.TimeCurrentTime, xproto.GrabModeAsync, xproto.GrabModeAsync).Reply()
	must(t, err)
	after("keyup space", Pressed{F8: true, Mouse: true})
	after("keyup F8 mouseup 1", Pressed{})
}
