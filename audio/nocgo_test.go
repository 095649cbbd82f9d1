//go:build !cgo

package audio

import "testing"

func TestWithoutCgoTheErrorsSaySo(t *testing.T) {
	e := Open(Config{Input: Microphone(), Output: Speaker()})
	defer e.Close()
	_, receiveErr := e.Receive(Opus)
	_, transmitErr := e.Transmit(Opus, func([]byte) {})
	for _, err := range []error{e.Status().Input, e.Status().Output, receiveErr, transmitErr} {
		wantError(t, err, "built without cgo")
	}
}
