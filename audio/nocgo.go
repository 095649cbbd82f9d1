//go:build !cgo

package audio

import (
	"errors"
	"fmt"
)

func opusFormat() (format, error) {
	return format{}, errors.New("this program was built without cgo, so it has no Opus codec")
}

func (c *card) open(r role, _ func([]int16)) error {
	return fmt.Errorf("this program was built without cgo, so it cannot use a %s", r)
}

type scanner struct{}

func (*scanner) scan() (inventory, error) {
	return inventory{}, errors.New("this program was built without cgo, so it has no sound devices")
}

func (*scanner) close() {}
