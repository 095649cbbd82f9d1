package service

import (
	"maps"
	"slices"
	"testing"

	"muster/internal/promise"
)

func TestPromisedRoutes(t *testing.T) {
	promise.Keep(t, "routes-keys", slices.Collect(maps.Keys(new(Service).routes())))
}
