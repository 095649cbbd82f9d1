//go:build !cgo

package hands

import "errors"

func openKey(Key, chan<- struct{}) (sensor, error) {
	return nil, errors.New("this program was built without cgo, so it sees a key only while its window has the focus")
}

// OpenState needs cgo on macOS.
func OpenState() (State, error) { return nil, errors.New("this program was built without cgo") }
