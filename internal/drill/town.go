// Package drill is training mode: a server inside the process, and an invented town whose units answer the dispatcher.
//
// Each unit is a real client that meets the server only on loopback sockets. Units send stored Opus packets, so the
// package needs no codec and no cgo.
package drill

import (
	"cmp"
	"context"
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
	deskProfile = "dispatcher"
	// signInTimeout is used up only where loopback does not work.
	signInTimeout = 20 * time.Second
)

// Options are what the program decides about a town.
type Options struct {
	Logger *slog.Logger // default: no log
}

// Town is a running server and its units.
type Town struct {
	server *server.Server
	desk   client.ID
	units  []*unit

	stop      context.CancelFunc
	running   sync.WaitGroup
	closeOnce sync.Once
}

// Start serves the town on a free loopback port, and returns once every unit is registered.
func Start(options Options) (*Town, error) {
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
	if err := t.populate(ctx, system, logger); err != nil {
		t.Close()
		return nil, fmt.Errorf("start the training units: %w", err)
	}
	return t, nil
}

func loadSystem() (*config.Config, error) {
	data, err := assets.Town.ReadFile(systemFile)
	if err != nil {
		return nil, err
	}
	return config.Parse(systemFile, data)
}

func (t *Town) populate(ctx context.Context, system *config.Config, logger *slog.Logger) error {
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

	d := newDirector(cast)
	t.running.Go(func() { d.run(ctx) })
	for _, u := range t.units {
		t.running.Go(func() { d.follow(ctx, u) })
	}

	signIn, cancel := context.WithTimeout(ctx, signInTimeout)
	defer cancel()
	for _, u := range t.units {
		if err := u.client.WaitRegistered(signIn); err != nil {
			return fmt.Errorf("%s: %w", u.name, err)
		}
	}
	return nil
}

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
