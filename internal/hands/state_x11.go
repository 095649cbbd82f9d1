//go:build !windows && !darwin

package hands

import (
	"errors"
	"fmt"
	"slices"

	"github.com/jezek/xgb"
	"github.com/jezek/xgb/xproto"
)

const keysymSpace = 0x20

type x11State struct {
	conn      *xgb.Conn
	space, f8 []xproto.Keycode
}

// OpenState holds for the keyboard layout of the moment. Under XWayland it works while an X window has the focus.
func OpenState() (State, error) {
	quietXGB()
	conn, err := xgb.NewConn()
	if err != nil {
		return nil, fmt.Errorf("the X display does not answer: %w", err)
	}
	codes, err := keycodes(conn)
	if err != nil {
		conn.Close()
		return nil, err
	}
	return &x11State{conn, codes[keysymSpace], codes[keysymF1+7]}, nil
}

func (x *x11State) Read() (Pressed, error) {
	askedPointer := xproto.QueryPointer(x.conn, xproto.Setup(x.conn).DefaultScreen(x.conn).Root)
	keys, keysErr := xproto.QueryKeymap(x.conn).Reply()
	pointer, pointerErr := askedPointer.Reply()
	if keys == nil || pointer == nil {
		return Pressed{}, errors.Join(errors.New("the X display has gone"), keysErr, pointerErr)
	}
	return Pressed{anyDown(keys, x.space), anyDown(keys, x.f8), pointer.Mask&xproto.KeyButMaskButton1 != 0}, nil
}

func (x *x11State) Close() { x.conn.Close() }

func anyDown(state *xproto.QueryKeymapReply, codes []xproto.Keycode) bool {
	return slices.ContainsFunc(codes, func(code xproto.Keycode) bool { return state.Keys[code/8]&(1<<(code%8)) != 0 })
}

func keycodes(conn *xgb.Conn) (map[xproto.Keysym][]xproto.Keycode, error) {
	setup := xproto.Setup(conn)
	layout, err := xproto.GetKeyboardMapping(conn, setup.MinKeycode, byte(setup.MaxKeycode-setup.MinKeycode+1)).Reply()
	if err != nil || layout == nil {
		return nil, errors.Join(errors.New("the keyboard layout cannot be read"), err)
	}
	codes := map[xproto.Keysym][]xproto.Keycode{}
	for i, step := 0, max(1, int(layout.KeysymsPerKeycode)); i < len(layout.Keysyms); i += step {
		codes[layout.Keysyms[i]] = append(codes[layout.Keysyms[i]], setup.MinKeycode+xproto.Keycode(i/step))
	}
	return codes, nil
}
