package server

import (
	"slices"
	"testing"
	"testing/synctest"
	"time"

	"muster/internal/mcptt"
	"muster/internal/mcptt/criteria"
	"muster/internal/mcptt/geo"
	"muster/internal/server/config"
	"muster/internal/server/registry"
)

func TestChangeWakesOnlyTheCallsThatItConcerns(t *testing.T) {
	for name, test := range map[string]struct {
		criteria         string
		choosing, filled bool
		want             []mcptt.ID
	}{
		"by list":            {want: []mcptt.ID{"affiliated", "listed"}},
		"by area":            {criteria: "circle:48;8;500", want: []mcptt.ID{"affiliated", "inside", "listed"}},
		"changing criteria":  {criteria: "circle:48;8;500", choosing: true, want: []mcptt.ID{"affiliated", "inside", "listed", "outside"}},
		"nearest, with room": {criteria: "nearest:2;48;8", want: []mcptt.ID{"affiliated", "inside", "listed", "outside"}},
		"nearest, filled":    {criteria: "nearest:2;48;8", filled: true, want: []mcptt.ID{"affiliated", "listed"}},
	} {
		t.Run(name, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				ws, c := newWatchers(), &call{group: "group"}
				go ws.sift(t.Context())
				c.choosing.Store(test.choosing)
				c.filled.Store(test.filled)
				if test.criteria != "" {
					parsed, err := criteria.Parse(test.criteria, criteria.Env{})
					if err != nil {
						t.Fatal(err)
					}
					c.selection.Store(&selection{Criteria: parsed})
				}
				wide, narrowed := ws.add(), ws.add()
				ws.list(narrowed, "listed")
				ws.narrow(narrowed, c.concerns)

				ws.changed(registry.Status{User: &config.User{ID: "listed"}})
				ws.changed(registry.Status{User: &config.User{ID: "affiliated"}, Groups: []mcptt.ID{"group"}})
				ws.changed(registry.Status{User: &config.User{ID: "inside"}, Position: &geo.Point{Lat: 48, Lon: 8}, Reported: time.Now()})
				ws.changed(registry.Status{User: &config.User{ID: "outside"}, Position: &geo.Point{Lat: 49, Lon: 8}, Reported: time.Now()})
				synctest.Wait()

				if got := slices.Sorted(slices.Values(ws.take(narrowed))); !slices.Equal(got, test.want) {
					t.Errorf("the call learnt of %v, want %v", got, test.want)
				}
				if got := ws.take(wide); len(got) != 4 {
					t.Errorf("a watch of everyone learnt only of %v", got)
				}
				if ws.remove(narrowed); len(ws.listing) > 0 {
					t.Errorf("a watch that was removed still lists %v", ws.listing)
				}
			})
		})
	}
}
