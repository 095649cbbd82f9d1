//go:build !cgo

package audio

import (
	"errors"
	"fmt"
)

func opusFormat() (format, error) {
	return format{}, errors.New("this program was built without cgo, so it has no Opus codec")
}

func openCard(r role, _ func([]int16)) (func() error, error) {
	return nil, fmt.Errorf("this program was built without cgo, so it cannot use a %s", r)
}
