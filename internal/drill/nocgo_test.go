//go:build !cgo

package drill

import (
	"strings"
	"testing"

	"muster/internal/promise"
)

func TestWithoutCgoAClipSaysWhyItCannotBePlayed(t *testing.T) {
	_, err := Find(promise.Sample("drill/flood.toml"))
	if err == nil || !strings.Contains(err.Error(), "cellar.wav cannot be played: this program was built without cgo") {
		t.Errorf("got %v", err)
	}
}
