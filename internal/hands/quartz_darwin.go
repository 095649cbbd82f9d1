package hands

// #cgo LDFLAGS: -framework CoreGraphics
// #include <CoreGraphics/CoreGraphics.h>
import "C"

import "errors"

type macKey uint16

func openKey(key Key, _ chan<- struct{}) (sensor, error) {
	if !bool(C.CGPreflightListenEventAccess()) && !bool(C.CGRequestListenEventAccess()) {
		return nil, errors.New("macOS hides keys from Muster while another program has the focus; " +
			"allow Muster in System Settings, Privacy & Security, Input Monitoring, and start it again")
	}
	return macKey(macKeys[key]), nil
}

func (k macKey) down() (bool, error) {
	return bool(C.CGEventSourceKeyState(C.kCGEventSourceStateHIDSystemState, C.CGKeyCode(k))), nil
}

func (macKey) close() {}

const macSpace = 0x31

type macState struct{}

// OpenState asks for no permission. Where macOS hides the keys, they read as up.
func OpenState() (State, error) { return macState{}, nil }

// Read takes the session's state, which has a remote desktop's keys too.
func (macState) Read() (Pressed, error) {
	down := func(code uint16) bool {
		return bool(C.CGEventSourceKeyState(C.kCGEventSourceStateCombinedSessionState, C.CGKeyCode(code)))
	}
	mouse := bool(C.CGEventSourceButtonState(C.kCGEventSourceStateCombinedSessionState, C.kCGMouseButtonLeft))
	return Pressed{down(macSpace), down(macKeys["F8"]), mouse}, nil
}

func (macState) Close() {}
