// Package hands reads the switches that work PTT from outside the window: a key that is seen whichever program has
// the focus, which is also how USB pedals appear, and pedals on a serial port.
package hands

import (
	"errors"
	"fmt"
	"sync"
	"time"
)

const (
	reopenInterval = time.Second
	// hangTimeout is how long a switch may go unread before it counts as lost.
	hangTimeout = time.Second
)

// ErrClosed is the status of a source that has been closed.
var ErrClosed = errors.New("the switch is no longer watched")

// sensor is an open connection to a switch.
type sensor interface {
	down() (bool, error)
	close()
}

// kind is how to watch one switch.
type kind struct {
	name     string // in a sentence
	open     func() (sensor, error)
	interval time.Duration   // between readings
	steady   int             // how many readings in a row make a change
	wake     <-chan struct{} // asks for a reading now; may be nil
}

// Source watches one switch. It reports down and up strictly in turn, starting with down, and one at a time. It
// reports up when the switch is lost and on Close, and opens a lost switch again by itself. A switch that is down
// when opened counts only once it has been up. The report function must be quick, and must not call Close.
type Source struct {
	kind       kind
	report     func(down bool)
	quit, done chan struct{}

	reporting      sync.Mutex
	isDown, closed bool
	armed          bool // the switch has been seen up since it was opened

	mu    sync.Mutex
	fault error
}

// watch takes over first, which may be nil.
func watch(k kind, first sensor, fault error, report func(bool)) *Source {
	s := &Source{kind: k, report: report, fault: fault, quit: make(chan struct{}), done: make(chan struct{})}
	go s.run(first)
	return s
}

// Status says in words for the user why the switch does not work now, or is nil. It is cheap to poll.
func (s *Source) Status() error {
	select {
	case <-s.quit:
		return ErrClosed
	default:
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.fault
}

// Close reports up if need be, and nothing after that. It waits two seconds at most for the switch to be free.
func (s *Source) Close() {
	s.reporting.Lock()
	if !s.closed {
		s.closed = true
		s.change(false)
		close(s.quit)
	}
	s.reporting.Unlock()
	select {
	case <-s.done:
	case <-time.After(2 * hangTimeout):
	}
}

func (s *Source) run(open sensor) {
	defer close(s.done)
	for {
		if open != nil {
			s.lose(s.follow(open))
			open.close()
		}
		select {
		case <-s.quit:
			return
		case <-time.After(reopenInterval):
		}
		var err error
		if open, err = s.kind.open(); err != nil {
			s.lose(err)
		}
	}
}

// follow reads the switch until it fails or the source is closed.
func (s *Source) follow(open sensor) error {
	ticker := time.NewTicker(s.kind.interval)
	defer ticker.Stop()
	hung := func() { s.lose(fmt.Errorf("%s has stopped responding", s.kind.name)) }
	var last bool
	for run := 0; ; {
		watchdog := time.AfterFunc(hangTimeout, hung)
		down, err := open.down()
		if watchdog.Stop(); err != nil {
			return err
		}
		if down != last {
			last, run = down, 0
		}
		if run = min(run+1, s.kind.steady); run == s.kind.steady {
			s.read(down)
		}
		select {
		case <-ticker.C:
		case <-s.kind.wake:
		case <-s.quit:
			return ErrClosed
		}
	}
}

func (s *Source) read(down bool) {
	s.reporting.Lock()
	defer s.reporting.Unlock()
	if s.armed = s.armed || !down; !s.armed {
		s.setFault(&stillDownError{s.kind.name})
		return
	}
	s.setFault(nil)
	s.change(down && !s.closed)
}

func (s *Source) lose(cause error) {
	s.reporting.Lock()
	defer s.reporting.Unlock()
	s.armed = false
	s.setFault(cause)
	s.change(false)
}

func (s *Source) change(down bool) {
	if down != s.isDown {
		s.isDown = down
		s.report(down)
	}
}

func (s *Source) setFault(err error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.fault = err
}

// stillDownError is also what a pedal that is wired the other way round shows.
type stillDownError struct{ name string }

func (e *stillDownError) Error() string {
	return e.name + " reads as held down, and will work once it has been let up"
}
