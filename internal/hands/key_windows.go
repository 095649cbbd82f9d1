package hands

import (
	"fmt"

	"golang.org/x/sys/windows"
)

const virtualF1 = 0x70

var (
	virtualKeys      = map[Key]windowsKey{ScrollLock: 0x91, Insert: 0x2d, RightCtrl: 0xa3, Menu: 0x5d}
	getAsyncKeyState = windows.NewLazySystemDLL("user32.dll").NewProc("GetAsyncKeyState")
)

// hasKey leaves out Pause, which a PC keyboard sends as a press and a release at once.
func hasKey(k Key) bool { return k != Pause }

// windowsKey is a virtual-key code. On a locked desktop it reads as up.
type windowsKey uintptr

func openKey(key Key, _ chan<- struct{}) (sensor, error) {
	if err := getAsyncKeyState.Find(); err != nil {
		return nil, fmt.Errorf("the %s key cannot be watched: %w", key, err)
	}
	if n := key.function(); n > 0 {
		return windowsKey(virtualF1 + n - 1), nil
	}
	return virtualKeys[key], nil
}

func (k windowsKey) down() (bool, error) { return k.isDown(), nil }

func (k windowsKey) isDown() bool {
	state, _, _ := getAsyncKeyState.Call(uintptr(k)) // it sets no error
	return state&0x8000 != 0
}

func (windowsKey) close() {}
