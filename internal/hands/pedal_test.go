package hands

import (
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"go.bug.st/serial"
)

// reports spells what a source has said: v for down, ^ for up.
type reports struct {
	mu   sync.Mutex
	said string
}

func (r *reports) add(down bool) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.said += map[bool]string{true: "v", false: "^"}[down]
}

func (r *reports) String() string {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.said
}

func (r *reports) want(t *testing.T, said string) {
	t.Helper()
	if got := r.String(); got != said {
		t.Fatalf("reported %q, want %q", got, said)
	}
}

func wantError(t *testing.T, err error, text string) {
	t.Helper()
	if !strings.Contains(fmt.Sprint(err), text) {
		t.Errorf("got %v, want %q", err, text)
	}
}

type fakePort struct {
	mu        sync.Mutex
	cts, gone bool
	hang      chan struct{}
	opened    int
}

// set changes the port, and lets the fake clock run.
func (p *fakePort) set(d time.Duration, change func()) {
	p.mu.Lock()
	change()
	p.mu.Unlock()
	time.Sleep(d)
	synctest.Wait()
}

func (p *fakePort) hold(cts bool, d time.Duration) { p.set(d, func() { p.cts = cts }) }

func (p *fakePort) open(string) (modem, error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.gone {
		return nil, fs.ErrNotExist
	}
	p.opened++
	return p, nil
}

func (p *fakePort) GetModemStatusBits() (*serial.ModemStatusBits, error) {
	p.mu.Lock()
	cts, gone, hang := p.cts, p.gone, p.hang
	p.mu.Unlock()
	if hang != nil {
		<-hang
	}
	if gone {
		return nil, errors.New("input/output error")
	}
	return &serial.ModemStatusBits{CTS: cts}, nil
}

func (p *fakePort) Close() error {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.opened--
	return nil
}

const moment = 100 * time.Millisecond

func TestPedalIsDebouncedEitherWayRoundAndComesUpOnClose(t *testing.T) {
	for _, invert := range []bool{false, true} {
		synctest.Test(t, func(t *testing.T) {
			port, got := &fakePort{cts: invert}, &reports{}
			s := watchPedal(Pedal{Port: "COM3", Invert: invert}, got.add, port.open)
			port.hold(invert, moment)
			for _, said := range []string{"", "v"} {
				for i := range 9 {
					port.hold(i%2 == 0, 12*time.Millisecond)
				}
				got.want(t, said)
				port.hold(!invert, moment)
			}
			port.hold(invert, moment)
			port.hold(!invert, moment)
			s.Close()
			s.Close()
			got.want(t, "v^v^")
			if !errors.Is(s.Status(), ErrClosed) || port.opened != 0 {
				t.Errorf("%v, with %d ports open", s.Status(), port.opened)
			}
		})
	}
}

func TestLostPedalComesUpAndIsNotDownUntilPressedAnew(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		port, got := &fakePort{cts: true, gone: true}, &reports{}
		s := watchPedal(Pedal{Port: "COM3"}, got.add, port.open)
		defer s.Close()
		wantError(t, s.Status(), "COM3 is not there")
		for _, said := range []string{"", "v^"} {
			port.set(2*time.Second, func() { port.gone = false })
			got.want(t, said)
			wantError(t, s.Status(), "reads as held down")
			port.hold(false, moment)
			port.hold(true, moment)
			wantError(t, s.Status(), "<nil>")
			port.set(moment, func() { port.gone = true })
			got.want(t, said+"v^")
			wantError(t, s.Status(), "the pedal on COM3 is lost")
		}
	})
}

func TestPortThatHangsLetsThePedalUp(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		port, got := &fakePort{}, &reports{}
		s := watchPedal(Pedal{Port: "COM3"}, got.add, port.open)
		port.hold(false, moment)
		port.hold(true, moment)
		port.set(2*time.Second, func() { port.hang = make(chan struct{}) })
		got.want(t, "v^")
		wantError(t, s.Status(), "stopped responding")
		s.Close()
		close(port.hang)
		synctest.Wait()
		got.want(t, "v^")
	})
}

func TestAbsentPortIsNamed(t *testing.T) {
	s := WatchPedal(Pedal{Port: filepath.Join(t.TempDir(), "ttyUSB9")}, func(bool) { t.Error("it reported") })
	defer s.Close()
	wantError(t, s.Status(), "ttyUSB9")
}

func TestKeysAreReadAsPeopleWriteThemAndTypeNoText(t *testing.T) {
	for name, want := range map[string]Key{"f13": "F13", "scroll_lock": ScrollLock, "RightCtrl": RightCtrl, "F25": "", "a": "", "Space": "", "": ""} {
		if got, err := ParseKey(name); got != want || (err == nil) != (want != "") {
			t.Errorf("%q is %q, %v", name, got, err)
		}
	}
}
