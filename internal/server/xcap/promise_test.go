package xcap

import (
	"maps"
	"slices"
	"testing"

	"muster/internal/promise"
)

func TestPromisedRoutes(t *testing.T) {
	promise.Keep(t, "routes-xcap", slices.Collect(maps.Keys(handler{}.routes())))
}
