// Package drill is training mode: a server and a key service inside the process, and an invented town whose units answer the dispatcher.
//
// Each unit is a real client that meets the server only on loopback sockets. Units send stored Opus packets, so the
// package needs no codec and no cgo.
//
// Units drive about the map in the same way on every run. Three are special: Track Crew answers by hand, after the
// acknowledgement timeout; Dog Unit 9 loses its fix at the start, so its position grows stale; and Radio check, which
// is not on the map, plays back what it hears.
//
// A neighbouring county has a second server, which is the town's partner, and units that patrol the town's edge.
//
// With a [Drill], the town has only that drill's units. [Town.Begin] plays its timeline and judges the dispatcher by
// what the units see.
package drill

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"slices"
	"sync"
	"time"

	"muster/client"
	"muster/internal/keys/service"
	"muster/internal/server"
)

const (
	systemFile  = "town/system.toml"
	mapFile     = "town/alderwick.geojson"
	deskProfile = "dispatcher"
	// signInTimeout is used up only where the server cannot be reached.
	signInTimeout = 20 * time.Second
	// keysTimeout allows for a slow machine that checks every unit's keys at once.
	keysTimeout = 2 * time.Minute
)

// The range of [Options.Speed].
const (
	MinSpeed = 0.1
	MaxSpeed = 100
)

// Options are what the program decides about a town.
type Options struct {
	Logger *slog.Logger // default: no log
	// Drill, if set, is the town to start. It stands still until [Town.Begin].
	Drill *Drill
	// Speed hastens a drill's waits and drives; the default is 1. Speech and the server's timers keep real time. So does
	// the clock while the dispatcher is awaited, so that no speed makes a deadline harder to meet.
	Speed float64
	// HastenDeadlines has Speed apply to that too, for a run in which nobody dispatches.
	HastenDeadlines bool
	// Seed decides where units roam, how waits vary and the draws for lost packets. Zero is the same as 1.
	Seed uint64
	// Classroom opens the server to a local network. Without it everything stays on loopback.
	Classroom *Classroom
	// Server, for a tester, names a server to use instead of starting any, with the transport, CA file and password
	// of every account. [Drill.Configuration] gives it the users.
	Server *client.Config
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

// Town is a running server, its neighbour's, and their units. Its methods may be called from any goroutine.
type Town struct {
	plan *plan
	// server, keys and county are empty where a tester names the server.
	server *server.Server
	keys   []*service.Service
	county *county
	folder string // temporary; empty if nothing needs a file
	seats  []Seat
	// account is what the desk and the units sign in with, less the ID.
	account  client.Config
	units    []*unit
	director *director
	network  *network
	run      *Run // nil without a drill

	mu    sync.Mutex
	turns []*unit // whoever has waited longest for an incident comes first
	fleet fleet

	stop      context.CancelFunc
	running   sync.WaitGroup
	closeOnce sync.Once
}

// Start serves the town, by default on a free loopback port, and returns once every unit is registered, has its alias
// and is on the map.
func Start(options Options) (*Town, error) { return start(options, realPace) }

func start(options Options, pace pace) (t *Town, err error) {
	logger := cmp.Or(options.Logger, slog.New(slog.DiscardHandler))
	options.Speed, options.Seed = cmp.Or(options.Speed, 1), cmp.Or(options.Seed, seed)
	if inRange := options.Speed >= MinSpeed && options.Speed <= MaxSpeed; !inRange {
		return nil, fmt.Errorf("the speed is from %v to %v, not %v", MinSpeed, MaxSpeed, options.Speed)
	}
	if options.Server != nil && options.Classroom != nil {
		return nil, errors.New("a classroom needs the town's own server")
	}
	t = &Town{network: newNetwork(options.Seed)}
	if options.Drill != nil {
		t.plan, t.run = options.Drill.plan.copyToStart(), newRun(t, options)
	} else if t.plan, err = freePlay(); err != nil {
		return nil, err
	}
	ctx, stop := context.WithCancel(context.Background())
	t.stop = stop
	if options.Server != nil {
		t.account = *options.Server
	} else if err := t.serve(options, logger); err != nil {
		t.Close()
		return nil, err
	}
	if err := t.populate(ctx, options, pace, logger); err != nil {
		t.Close()
		return nil, fmt.Errorf("start the training units: %w", err)
	}
	return t, nil
}

func (t *Town) populate(ctx context.Context, options Options, pace pace, logger *slog.Logger) (err error) {
	p := t.plan
	if t.fleet, err = newFleet(p, options.Seed); err != nil {
		return err
	}
	cast := cast{}
	for _, user := range p.users() {
		if _, simulated := p.roles[user.ID]; simulated {
			u, err := t.newUnit(user, logger)
			if err != nil {
				return fmt.Errorf("%s: %w", user.Name, err)
			}
			t.units, cast[user.ID] = append(t.units, u), true
		}
	}
	t.turns = shuffled(t.units[:len(t.units)-len(p.county.Users)]) // alerts do not cross servers

	t.director = newDirector(cast, pace, p.town.Adhoc)
	t.running.Go(func() { t.director.run(ctx) })
	for _, u := range t.units {
		t.running.Go(func() { t.director.follow(ctx, u, t.run) })
	}
	err = t.withEachUnit(ctx, signInTimeout, func(ctx context.Context, u *unit) error {
		return u.reportForDuty(ctx, p.aliasID(u.role.alias), t.fleet[u.client.ID()])
	})
	switch {
	case err != nil:
		return err
	case t.run == nil:
		t.running.Go(func() { t.roam(ctx, pace.tick) })
	case options.Drill.encrypts():
		return t.withEachUnit(ctx, keysTimeout, func(ctx context.Context, u *unit) error { return u.client.WaitKeys(ctx) })
	}
	return nil
}

// withEachUnit works on all at once. It names only the first that fails, as one cause usually fails them all.
func (t *Town) withEachUnit(ctx context.Context, timeout time.Duration, work func(context.Context, *unit) error) error {
	ctx, cancel := context.WithTimeout(ctx, timeout)
	defer cancel()
	var working sync.WaitGroup
	failures := make([]error, len(t.units))
	for i, u := range t.units {
		working.Go(func() { failures[i] = work(ctx, u) })
	}
	working.Wait()
	if i := slices.IndexFunc(failures, func(err error) bool { return err != nil }); i >= 0 {
		return fmt.Errorf("%s: %w", t.units[i].name, failures[i])
	}
	return nil
}

// IssueKeys has the town's units fetch their keys, which they otherwise do at their first encrypted call. It waits until
// they have, or ctx ends. The county's units have none, except in a drill.
func (t *Town) IssueKeys(ctx context.Context) {
	for _, u := range t.units {
		if ctx.Err() == nil {
			_ = u.client.WaitKeys(ctx) // a unit without keys is named in the call
		}
	}
}

// Map returns the town's map, as GeoJSON. Do not change it.
func (t *Town) Map() []byte { return t.plan.geoJSON }

// Desk returns how the dispatcher signs in. It sets only Server, ID and, for a class, Password.
func (t *Town) Desk() client.Config { return t.accountOf(t.plan.desk) }

func (t *Town) accountOf(id client.ID) client.Config {
	account := t.account
	if account.ID = id; t.plan.isPartner(id) && t.county != nil {
		account.Server = t.county.system.Listen.SIP.String()
	} else if t.plan.isPartner(id) { // on a tester's server it is one more user
		account.PSI = t.plan.town.PSI
	}
	return account
}

// Close stops a drill, signs the units off, stops the servers and waits for them. It may be called again.
func (t *Town) Close() {
	t.closeOnce.Do(func() {
		if t.run != nil {
			t.run.Stop()
			<-t.run.Done()
		}
		t.stop()
		t.running.Wait()
		var closing sync.WaitGroup
		for _, u := range t.units {
			closing.Go(func() { u.client.Close() })
		}
		closing.Wait()
		t.stopServing()
	})
}
