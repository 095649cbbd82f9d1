// Package drill is training mode: a server inside the process, and an invented town whose units answer the dispatcher.
//
// Each unit is a real client that meets the server only on loopback sockets. Units send stored Opus packets, so the
// package needs no codec and no cgo.
//
// Units drive about the map in the same way on every run. Three are special: Track Crew answers by hand, after the
// acknowledgement timeout; Dog Unit 9 loses its fix at the start, so its position grows stale; and Radio check, which
// is not on the map, plays back what it hears.
package drill

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"sync"
	"time"

	"muster/assets"
	"muster/client"
	"muster/internal/server"
	"muster/internal/server/config"
)

const (
	systemFile  = "town/system.toml"
	mapFile     = "town/alderwick.geojson"
	deskProfile = "dispatcher"
	// signInTimeout is used up only where loopback does not work.
	signInTimeout = 20 * time.Second
)

// Options are what the program decides about a town.
type Options struct {
	Logger *slog.Logger // default: no log
}

// pace is a town's timing.
type pace struct {
	// tick is how often units move.
	tick time.Duration
	// settling is how long a call counts as new. Its first invitations all arrive within this.
	settling time.Duration
	// together is how close two arrivals are for one announcement to do for both.
	together time.Duration
	// after is the director's only timer.
	after func(time.Duration) <-chan time.Time
}

var realPace = pace{tick: 500 * time.Millisecond, settling: 300 * time.Millisecond, together: time.Second, after: time.After}

// Town is a running server and its units.
type Town struct {
	server  *server.Server
	desk    client.ID
	units   []*unit
	geoJSON []byte

	mu    sync.Mutex
	turns []*unit // whoever has waited longest for an incident comes first

	stop      context.CancelFunc
	running   sync.WaitGroup
	closeOnce sync.Once
}

// Start serves the town on a free loopback port, and returns once every unit is registered, has its alias and is on
// the map.
func Start(options Options) (*Town, error) { return start(options, realPace) }

func start(options Options, pace pace) (*Town, error) {
	logger := cmp.Or(options.Logger, slog.New(slog.DiscardHandler))
	system, err := loadSystem()
	if err != nil {
		return nil, fmt.Errorf("read the training town: %w", err)
	}
	srv, err := server.Start(system, server.Options{Logger: logger})
	if err != nil {
		return nil, fmt.Errorf("start the training server: %w", err)
	}
	ctx, stop := context.WithCancel(context.Background())
	t := &Town{server: srv, stop: stop}
	if err := t.populate(ctx, system, pace, logger); err != nil {
		t.Close()
		return nil, fmt.Errorf("start the training units: %w", err)
	}
	return t, nil
}

func loadSystem() (*config.Config, error) { return config.LoadFS(assets.Town, systemFile) }

func (t *Town) populate(ctx context.Context, system *config.Config, pace pace, logger *slog.Logger) (err error) {
	if t.geoJSON, err = assets.Town.ReadFile(mapFile); err != nil {
		return err
	}
	fleet, err := newFleet(t.geoJSON, system)
	if err != nil {
		return err
	}
	cast := cast{}
	for _, user := range system.Users {
		if user.Profile.Name == deskProfile {
			t.desk = user.ID
			continue
		}
		u, err := newUnit(t.server.Addr().String(), user, system.Floor.TalkLimit, logger)
		if err != nil {
			return fmt.Errorf("%s: %w", user.Name, err)
		}
		t.units = append(t.units, u)
		cast[user.ID] = true
	}

	t.turns = shuffled(t.units)

	d := newDirector(cast, pace, system.Adhoc)
	t.running.Go(func() { d.run(ctx) })
	for _, u := range t.units {
		t.running.Go(func() { d.follow(ctx, u) })
	}

	signIn, cancel := context.WithTimeout(ctx, signInTimeout)
	defer cancel()
	var reporting sync.WaitGroup
	failures := make([]error, len(t.units))
	for i, u := range t.units {
		reporting.Go(func() {
			if err := u.reportForDuty(signIn, system.Domain, fleet[u.client.ID()]); err != nil {
				failures[i] = fmt.Errorf("%s: %w", u.name, err)
			}
		})
	}
	reporting.Wait()
	if err := errors.Join(failures...); err != nil {
		return err
	}
	t.running.Go(func() { fleet.drive(ctx, t.units, pace.tick) })
	return nil
}

// Map returns the town's map, as GeoJSON. Do not change it.
func (t *Town) Map() []byte { return t.geoJSON }

// Desk returns how the dispatcher signs in. It sets only Server and ID.
func (t *Town) Desk() client.Config {
	return client.Config{Server: t.server.Addr().String(), ID: t.desk}
}

// Close signs the units off, stops the server and waits for both. It may be called again.
func (t *Town) Close() {
	t.closeOnce.Do(func() {
		t.stop()
		t.running.Wait()
		var closing sync.WaitGroup
		for _, u := range t.units {
			closing.Go(func() { u.client.Close() })
		}
		closing.Wait()
		t.server.Close()
	})
}
