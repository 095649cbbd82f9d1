package load

import (
	"context"
	"fmt"
	"time"

	"muster/client"
)

// setUps places every call at the same moment, again and again.
func (r *run) setUps(ctx context.Context) (err error) {
	const rest = 200 * time.Millisecond // in which the last calls' release dies down
	r.measure(ctx, "calls", &r.setups, func(timed context.Context) {
		for first := true; first || sleep(timed, rest); first = false {
			end := r.Timing()
			failure := each(r.Calls, r.Calls, func(i int) error { return r.callByList(ctx, i) })
			end()
			if failure == nil {
				failure = each(r.Calls, r.Calls, func(i int) error { return r.release(ctx, i) })
			}
			switch {
			case failure == nil:
				continue
			case first:
				err = failure
			case ctx.Err() == nil:
				r.fail(failure)
			}
			return
		}
	})
	return err
}

// placeAll places the calls of another scenario, one after another.
func (r *run) placeAll(ctx context.Context, place func(context.Context, int) error) error {
	r.stage(func() string { return fmt.Sprintf("%d of %d calls are set up", r.setups.Times().Count, r.Calls) })
	return each(r.Calls, 1, func(i int) error { return place(ctx, i) })
}

func (r *run) callByList(ctx context.Context, i int) error {
	members := r.team(i)[:r.Size]
	var request client.CallRequest
	for _, u := range members[1:] {
		request.Invite = append(request.Invite, u.ID())
	}
	return r.call(ctx, members, request)
}

// call returns when every member is in the call, and the caller and every console with a roster show that.
func (r *run) call(ctx context.Context, members []*radio, request client.CallRequest) error {
	caller, began := members[0], time.Now()
	call, err := caller.Call(request)
	if err == nil {
		waiting, cancel := context.WithTimeout(ctx, patience)
		defer cancel()
		err = call.Wait(waiting)
	}
	if err != nil {
		return fmt.Errorf("the call of %s failed: %w", caller.ID(), err)
	}
	seesAll := func(u *radio) error {
		err := u.await(ctx, "a roster in which all have joined", func() bool {
			return u.joined.Load() >= int64(len(members)) || ended(call) || (u != caller && u.unlisted.Load())
		})
		if err == nil && ended(call) {
			err = fmt.Errorf("the call of %s ended during its set-up: %s", caller.ID(), call.State().Ending.Reason)
		}
		return err
	}
	if err := seesAll(caller); err != nil {
		return err
	}
	for _, u := range members {
		if err := u.await(ctx, "its call", func() bool { return u.call.Load() != nil || ended(call) }); err != nil {
			return err
		}
	}
	r.setups.Add(time.Since(began))
	if r.Consoles == 0 {
		return nil
	}
	for _, u := range members {
		if !u.console {
			continue
		}
		if err := seesAll(u); err != nil {
			return err
		}
	}
	r.rosters.Add(time.Since(began))
	return nil
}

func ended(call *client.Call) bool {
	select {
	case <-call.Done():
		return true
	default:
		return false
	}
}

func (r *run) release(ctx context.Context, i int) error {
	members := r.team(i)[:r.Size]
	if call := members[0].call.Load(); call != nil {
		call.End()
	}
	for _, u := range members {
		if err := u.await(ctx, "the end of its call", func() bool { return u.call.Load() == nil }); err != nil {
			return err
		}
	}
	return nil
}
