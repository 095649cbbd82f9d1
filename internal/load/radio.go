package load

import (
	"context"
	"fmt"
	"sync/atomic"
	"time"

	"muster/client"
)

// atOnce is how many radios sign in or off together.
const atOnce = 64

// radio is a client whose events are being read.
type radio struct {
	*client.Client
	console bool
	// changed wakes the one goroutine that waits for something of this radio.
	changed chan struct{}
	// call is the latest that it has placed or answered.
	call atomic.Pointer[client.Call]
	// joined counts those whom that call's roster shows as joined.
	joined atomic.Int64
	// unlisted says that the server has refused it that call's roster.
	unlisted atomic.Bool
	// entered is when it began to report that it is inside an area, until it is invited.
	entered atomic.Pointer[time.Time]
}

func userID(i int, domain string) client.ID {
	return client.ID(fmt.Sprintf("sip:load%d@%s", i+1, domain))
}

// team returns the radios that belong to a call, the caller first. The first Size of them are its participants.
func (r *run) team(call int) []*radio {
	return r.radios[call*r.Radios/r.Calls : (call+1)*r.Radios/r.Calls]
}

func (r *run) signIn(ctx context.Context) error {
	r.radios = make([]*radio, r.Radios)
	for i := range r.radios {
		r.radios[i] = &radio{changed: make(chan struct{}, 1)}
	}
	for call := range r.Calls {
		for _, u := range r.team(call)[:r.Consoles] {
			u.console = true
		}
	}
	r.stage(func() string { return fmt.Sprintf("%d of %d radios have signed in", r.signIns.Times().Count, r.Radios) })
	start := func(i int) error { return r.start(ctx, r.radios[i], userID(i, r.Domain)) }
	if err := start(0); err != nil { // alone, so that a wrong address or password is tried only once
		return err
	}
	began := time.Now()
	return each(r.Radios-1, atOnce, func(i int) error {
		sleep(ctx, time.Until(began.Add(r.SignInOver*time.Duration(i)/time.Duration(r.Radios))))
		return start(i + 1)
	})
}

func (r *run) start(ctx context.Context, u *radio, id client.ID) (err error) {
	config, began := r.Client, time.Now()
	config.ID, config.Observe, config.LazyKeys, config.OnSpeech = id, u.console, true, r.hear
	if u.Client, err = client.New(config); err != nil {
		return err
	}
	r.readers.Go(func() { r.follow(u) })
	const firstPatience = 5 * time.Second
	wait := patience
	if u == r.radios[0] {
		wait = firstPatience
	}
	waiting, cancel := context.WithTimeout(ctx, wait)
	defer cancel()
	if err := u.WaitRegistered(waiting); err != nil {
		return fmt.Errorf("%s cannot sign in: %w", id, err)
	}
	if u.console {
		if err := u.await(ctx, "the right to see participants", func() bool { return u.System().Allows(client.RightSeeParticipants) }); err != nil {
			return err
		}
	}
	r.signIns.Add(time.Since(began))
	return nil
}

func (r *run) follow(u *radio) {
	var joined map[client.ID]bool
	signedIn := false
	for ev := range u.Events(context.Background()) {
		switch ev := ev.(type) {
		case client.Registered:
			signedIn = true
		case client.Disconnected:
			if signedIn {
				r.fail(fmt.Errorf("%s was disconnected: %w", u.ID(), ev.Err))
			}
			signedIn = false
		case client.CallIncoming:
			if entered := u.entered.Swap(nil); entered != nil {
				r.invitations.Add(time.Since(*entered))
			}
		case client.CallEstablished:
			u.call.Store(ev.Call)
		case client.RosterChanged:
			if joined == nil {
				joined = map[client.ID]bool{}
			}
			for _, p := range ev.Changed {
				if delete(joined, p.ID); p.State == client.Joined && p.ID != u.ID() {
					joined[p.ID] = true
				}
			}
			u.joined.Store(int64(len(joined)) + 1)
		case client.RosterUnavailable:
			u.unlisted.Store(true)
		case client.CallEnded:
			u.unlisted.Store(false)
			joined = nil
			u.joined.Store(0)
			u.call.Store(nil)
		}
		select {
		case u.changed <- struct{}{}:
		default:
		}
	}
}

// await waits until one of the radio's events has made something true.
func (u *radio) await(ctx context.Context, what string, holds func() bool) error {
	for giveUp := time.After(patience); !holds(); {
		select {
		case <-u.changed:
		case <-giveUp:
			return fmt.Errorf("%s waited %v for %s", u.ID(), patience, what)
		case <-ctx.Done():
			return ctx.Err()
		}
	}
	return nil
}

func (r *run) signOff() {
	var gone atomic.Int64
	r.stage(func() string { return fmt.Sprintf("%d of %d radios have signed off", gone.Load(), r.Radios) })
	_ = each(len(r.radios), 8*atOnce, func(i int) error {
		if u := r.radios[i]; u.Client != nil {
			_ = u.Close()
		}
		gone.Add(1)
		return nil
	})
	r.readers.Wait()
}
