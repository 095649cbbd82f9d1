//go:build linux

package main

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"image"
	"io"
	"os/exec"
	"slices"
	"time"

	"github.com/jezek/xgb"
	"github.com/jezek/xgb/damage"
	"github.com/jezek/xgb/xproto"
	"github.com/jezek/xgb/xtest"
)

// screen is a private Xvfb, worked and watched from outside as a user would. It has one window at a time.
type screen struct {
	server *process
	name   string
	conn   *xgb.Conn
	root   xproto.Window
	// frames has the time of each change to the picture. It holds far more than any measure draws.
	frames chan time.Time
	origin image.Point
}

func openScreen(ctx context.Context) (*screen, error) {
	xgb.Logger.SetOutput(io.Discard) // it complains of having no authority file, which this server does not ask for
	s := &screen{frames: make(chan time.Time, 1<<16)}
	var err error
	xvfb := exec.CommandContext(ctx, "Xvfb", "-displayfd", "1", "-screen", "0", "1366x768x24", "-nolisten", "tcp", "-noreset", "-nocursor")
	if s.server, s.name, err = start(xvfb, func(line string) bool { return line != "" && line[0] >= '0' && line[0] <= '9' }); err != nil {
		return nil, err
	}
	s.name = ":" + s.name
	if s.conn, err = xgb.NewConnDisplay(s.name); err != nil {
		s.server.stop()
		return nil, err
	}
	s.root = xproto.Setup(s.conn).DefaultScreen(s.conn).Root
	if err := s.watch(); err != nil {
		s.close()
		return nil, err
	}
	return s, nil
}

func (s *screen) watch() error {
	if err := errors.Join(xtest.Init(s.conn), damage.Init(s.conn)); err != nil {
		return err
	}
	_, version := damage.QueryVersion(s.conn, 1, 1).Reply()
	id, err := damage.NewDamageId(s.conn)
	if err := errors.Join(version, err); err != nil {
		return err
	}
	go func() {
		for event, err := s.conn.WaitForEvent(); event != nil || err != nil; event, err = s.conn.WaitForEvent() {
			if _, drawn := event.(damage.NotifyEvent); drawn {
				select {
				case s.frames <- time.Now():
				default:
				}
			}
		}
	}()
	return damage.CreateChecked(s.conn, id, xproto.Drawable(s.root), damage.ReportLevelRawRectangles).Check()
}

func (s *screen) close() {
	s.conn.Close()
	s.server.stop()
}

// drawn returns the times of the frames since it was last called.
func (s *screen) drawn() (times []time.Time) {
	for range len(s.frames) {
		times = append(times, <-s.frames)
	}
	return times
}

// picture is four bytes for each pixel: blue, green, red and one unused.
type picture []byte

func (p picture) has(rgb uint32) bool {
	for pixel := range slices.Chunk(p, 4) {
		if bytes.HasPrefix(pixel, []byte{byte(rgb), byte(rgb >> 8), byte(rgb >> 16)}) {
			return true
		}
	}
	return false
}

// look returns a part of the window.
func (s *screen) look(part image.Rectangle) (picture, error) {
	at, size := part.Min.Add(s.origin), part.Size()
	reply, err := xproto.GetImage(s.conn, xproto.ImageFormatZPixmap, xproto.Drawable(s.root),
		int16(at.X), int16(at.Y), uint16(size.X), uint16(size.Y), 0xffffff).Reply()
	if err != nil {
		return nil, err
	}
	return reply.Data, nil
}

// await returns the time of the first frame in which a part of the window shows something.
func (s *screen) await(ctx context.Context, what string, part image.Rectangle, shows func(picture) bool) (time.Time, error) {
	for giveUp := time.After(30 * time.Second); ; {
		select {
		case at := <-s.frames:
			if later := s.drawn(); len(later) > 0 {
				at = later[len(later)-1]
			}
			if p, err := s.look(part); err != nil || shows(p) {
				return at, err
			}
		case <-giveUp:
			return time.Time{}, fmt.Errorf("the window never showed %s", what)
		case <-ctx.Done():
			return time.Time{}, ctx.Err()
		}
	}
}

// focus finds the window and gives it the keyboard, as a window manager would.
func (s *screen) focus() error {
	tree, err := xproto.QueryTree(s.conn, s.root).Reply()
	if err != nil {
		return err
	}
	for _, window := range tree.Children {
		if place, err := xproto.GetGeometry(s.conn, xproto.Drawable(window)).Reply(); err == nil && place.Width > 500 {
			s.origin = image.Pt(int(place.X), int(place.Y))
			return xproto.SetInputFocusChecked(s.conn, xproto.InputFocusParent, window, xproto.TimeCurrentTime).Check()
		}
	}
	return errors.New("there is no window")
}

// The buttons, and the keys by their codes in Xvfb's layout.
const (
	leftButton, rightButton byte = 1, 3
	key1, keyBackspace      byte = 10, 22
)

func (s *screen) fake(event, detail byte, at image.Point) {
	xtest.FakeInput(s.conn, event, detail, 0, s.root, int16(at.X), int16(at.Y), 0)
}

func (s *screen) point(at image.Point) { s.fake(xproto.MotionNotify, 0, at.Add(s.origin)) }
func (s *screen) press(button byte)    { s.fake(xproto.ButtonPress, button, image.Point{}) }
func (s *screen) release(button byte)  { s.fake(xproto.ButtonRelease, button, image.Point{}) }

// answer strikes a key, and returns the time until a part of the window has changed.
func (s *screen) answer(ctx context.Context, key byte, part image.Rectangle) (time.Duration, error) {
	before, err := s.look(part)
	if err != nil {
		return 0, err
	}
	s.drawn()
	struck := time.Now()
	s.fake(xproto.KeyPress, key, image.Point{})
	s.fake(xproto.KeyRelease, key, image.Point{})
	at, err := s.await(ctx, "an answer to a key", part, func(p picture) bool { return !bytes.Equal(p, before) })
	return at.Sub(struck), err
}
