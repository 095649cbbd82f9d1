//go:build !windows && !darwin

package hands

import (
	"errors"
	"fmt"
	"io"
	"os"
	"sync"

	"github.com/jezek/xgb"
	"github.com/jezek/xgb/xproto"
)

const (
	keysymF1 = 0xffbe
	// With evdev's key codes, F13 to F24 have these, but most layouts give them other names.
	evdevInsert = 118
	evdevF13    = 191
	// staleRequests is how far behind the reading of a release a repeat from before it can be numbered.
	staleRequests = 64
)

var keysyms = map[Key]xproto.Keysym{Pause: 0xff13, ScrollLock: 0xff14, Insert: 0xff63, RightCtrl: 0xffe4, Menu: 0xff67}

// quietXGB stops the library from printing what the errors say.
var quietXGB = sync.OnceFunc(func() { xgb.Logger.SetOutput(io.Discard) })

func hasKey(Key) bool { return true }

// x11Key grabs the key, so that the program with the focus does not act on it too, and reads its state.
type x11Key struct {
	conn    *xgb.Conn
	codes   []xproto.Keycode
	presses chan uint16 // the number of the last request before each

	wasDown    bool
	releasedAt uint16 // the number of the request that found the key up again
}

func openKey(key Key, wake chan<- struct{}) (sensor, error) {
	if os.Getenv("WAYLAND_DISPLAY") != "" || os.Getenv("XDG_SESSION_TYPE") == "wayland" {
		return nil, errors.New("on Wayland a key is seen only while Muster’s window has the focus; use a serial pedal, or log in to an X11 session")
	}
	quietXGB()
	conn, err := xgb.NewConn()
	if err != nil {
		return nil, fmt.Errorf("the %s key cannot be watched, as the X display does not answer: %w", key, err)
	}
	x := &x11Key{conn: conn, presses: make(chan uint16, 16)}
	go x.listen(wake)
	if x.codes, err = x.find(key); err == nil {
		err = x.grab(key)
	}
	if err != nil {
		x.close()
		return nil, err
	}
	return x, nil
}

func (x *x11Key) find(key Key) ([]xproto.Keycode, error) {
	codes, err := keycodes(x.conn)
	if err != nil {
		return nil, err
	}
	keysym, n := keysyms[key], key.function()
	if n > 0 {
		keysym = xproto.Keysym(keysymF1 + n - 1)
	}
	switch insert := codes[keysyms[Insert]]; {
	case len(codes[keysym]) > 0:
		return codes[keysym], nil
	case n >= 13 && len(insert) > 0 && insert[0] == evdevInsert:
		return []xproto.Keycode{xproto.Keycode(evdevF13 + n - 13)}, nil
	default:
		return nil, fmt.Errorf("this keyboard layout has no %s key; choose another", key)
	}
}

// grab takes the key with every combination of modifiers and locks. Desktops keep some for themselves, such as
// Alt+F4, which would fail a grab of any modifier. So each is asked for alone, and only the bare key is a must.
func (x *x11Key) grab(key Key) error {
	const combinations, locks = 256, xproto.ModMaskLock | xproto.ModMask2
	for _, screen := range xproto.Setup(x.conn).Roots {
		for _, code := range x.codes {
			var answers [combinations]xproto.GrabKeyCookie
			for mods := range answers {
				answers[mods] = xproto.GrabKeyChecked(x.conn, false, screen.Root, uint16(mods), code, xproto.GrabModeAsync, xproto.GrabModeAsync)
			}
			for mods, answer := range answers {
				if mods&^locks != 0 {
					continue
				}
				err := answer.Check()
				if _, taken := errors.AsType[xproto.AccessError](err); taken {
					return fmt.Errorf("another program has taken the %s key; choose another, or free it there", key)
				} else if err != nil {
					return fmt.Errorf("the %s key cannot be taken: %w", key, err)
				}
			}
		}
	}
	return nil
}

// listen runs until the connection ends.
func (x *x11Key) listen(wake chan<- struct{}) {
	for {
		event, err := x.conn.WaitForEvent()
		if event == nil && err == nil {
			return
		}
		press, ok := event.(xproto.KeyPressEvent)
		if !ok {
			continue
		}
		// X has now given us the whole keyboard, but a dispatcher types while talking.
		xproto.UngrabKeyboard(x.conn, xproto.TimeCurrentTime)
		for _, code := range x.codes {
			if press.Detail == code {
				offer(x.presses, press.Sequence)
				offer(wake, struct{}{})
			}
		}
	}
}

func offer[T any](c chan<- T, v T) {
	select {
	case c <- v:
	default:
	}
}

func (x *x11Key) down() (bool, error) {
	tapped := false // and perhaps let go again between two readings
	for len(x.presses) > 0 {
		behind := x.releasedAt - <-x.presses
		tapped = tapped || !x.wasDown && (behind == 0 || behind > staleRequests)
	}
	request := xproto.QueryKeymap(x.conn)
	state, err := request.Reply()
	if err != nil || state == nil {
		return false, errors.New("the PTT key is lost, as the X display has gone")
	}
	down := tapped || anyDown(state, x.codes)
	if x.wasDown && !down {
		x.releasedAt = request.Sequence
	}
	x.wasDown = down
	return down, nil
}

// close returns once the key is free for another grab.
func (x *x11Key) close() {
	for _, screen := range xproto.Setup(x.conn).Roots {
		_ = xproto.UngrabKeyChecked(x.conn, xproto.GrabAny, screen.Root, xproto.ModMaskAny).Check() // a lost display holds none
	}
	x.conn.Close()
}
