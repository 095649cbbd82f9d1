package app

import (
	"testing"
	"time"

	"muster/client"
	"muster/internal/view"
)

func TestOnlyALargeRostersChangesWait(t *testing.T) {
	read := time.Unix(1, 0)
	for name, c := range map[string]struct {
		units int
		event client.Event
		after time.Duration
		waits bool
	}{
		"a small roster":    {499, client.DirectoryChanged{}, 0, false},
		"a large one":       {5000, client.DirectoryChanged{}, 499 * time.Millisecond, true},
		"after its rest":    {5000, client.DirectoryChanged{}, 500 * time.Millisecond, false},
		"a huge one":        {100_000, client.DirectoryChanged{}, time.Second, false},
		"a whole directory": {5000, client.DirectoryChanged{Full: true}, 0, false},
		"an incoming call":  {5000, client.CallIncoming{}, 0, false},
	} {
		dir := directory{units: make([]view.Unit, c.units), read: read}
		if waits := dir.putsOff(c.event, read.Add(c.after)); waits != c.waits || dir.behind != c.waits {
			t.Errorf("%s: waits %t, behind %t, want %t", name, waits, dir.behind, c.waits)
		}
	}
}
