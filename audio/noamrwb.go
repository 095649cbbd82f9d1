//go:build !cgo || !amrwb

package audio

import "errors"

func amrwbFormat() (format, error) {
	return format{}, errors.New("this program was built without AMR-WB, which needs cgo, libvo-amrwbenc, libopencore-amrwb and the build tag amrwb")
}
