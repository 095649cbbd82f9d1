//go:build !cgo || !amrwb

package audio

import (
	"slices"
	"testing"
)

func TestWithoutAMRWBTheErrorSaysWhy(t *testing.T) {
	if wantError(t, AMRWB.Validate(), "build tag amrwb"); slices.Contains(Codecs(), AMRWB) {
		t.Error("it is listed all the same")
	}
}
