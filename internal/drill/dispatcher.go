package drill

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"muster/client"
)

// Dispatcher is a desk without a window, which makes a script's moves through a real client.
type Dispatcher struct {
	town *Town
	desk *client.Client
}

// SignIn returns the town's desk, ready for its drill. Close it before the town.
func (t *Town) SignIn(ctx context.Context) (*Dispatcher, error) {
	account := t.Desk()
	account.Observe, account.LazyKeys = true, true
	desk, err := client.New(account)
	if err != nil {
		return nil, err
	}
	signingIn, cancel := context.WithTimeout(ctx, signInTimeout)
	defer cancel()
	if err = desk.WaitRegistered(signingIn); err == nil && t.run != nil && t.run.drill.encrypts() {
		fetching, cancel := context.WithTimeout(ctx, keysTimeout)
		defer cancel()
		err = desk.WaitKeys(fetching)
	}
	if err != nil {
		_ = desk.Close()
		return nil, fmt.Errorf("sign in as %s: %w", account.ID, err)
	}
	return &Dispatcher{town: t, desk: desk}, nil
}

// Close signs the desk off.
func (d *Dispatcher) Close() { _ = d.desk.Close() }

// Do makes one move. It suits [Run.Perform].
func (d *Dispatcher) Do(ctx context.Context, move Move) error {
	if err := d.desk.WaitRegistered(ctx); err != nil {
		return err
	}
	switch move.Kind {
	case MoveAcknowledge:
		_, err := d.alertOf(ctx, move.Unit)
		if err == nil {
			d.town.run.Acknowledged(move.Unit.ID)
		}
		return err
	case MoveClear:
		alert, err := d.alertOf(ctx, move.Unit)
		if err != nil {
			return err
		}
		return d.desk.CancelAlert(ctx, alert.Group, client.AlertReal)
	case MoveCall:
		return d.place(ctx, move)
	case MoveChangeArea:
		call, err := d.newest()
		if err != nil {
			return err
		}
		return call.SetCriteria(ctx, move.Call.Criteria())
	case MoveTalk:
		call, err := d.newest()
		if err != nil {
			return err
		}
		return talk(ctx, call, move.Speech)
	case MoveEnd:
		for _, call := range d.desk.Calls() {
			call.End()
		}
		return poll(ctx, func() bool { return len(d.desk.Calls()) == 0 })
	case MoveCancelEmergency:
		d.desk.CancelEmergency()
		return nil
	default:
		return fmt.Errorf("unknown move %q", move.Kind)
	}
}

func (d *Dispatcher) alertOf(ctx context.Context, unit Party) (alert client.Alert, err error) {
	err = poll(ctx, func() bool {
		alerts := d.desk.Alerts()
		i := slices.IndexFunc(alerts, func(a client.Alert) bool { return a.User == unit.ID })
		if i >= 0 {
			alert = alerts[i]
		}
		return i >= 0
	})
	if err != nil {
		return alert, fmt.Errorf("no alert came from %s: %w", unit.Name, err)
	}
	return alert, nil
}

func (d *Dispatcher) newest() (*client.Call, error) {
	calls := d.desk.Calls()
	if len(calls) == 0 {
		return nil, errors.New("the desk is in no call")
	}
	return calls[len(calls)-1], nil
}

func (d *Dispatcher) place(ctx context.Context, move Move) error {
	plan := move.Call
	idOf := func(p Party) client.ID { return p.ID }
	request := client.CallRequest{
		Invite: mapped(slices.Concat(plan.Units, plan.Aliases), idOf), Required: mapped(plan.Must, idOf), Criteria: plan.Criteria(),
		Kind: cmp.Or(plan.Kind, client.Normal), Priority: plan.Priority, Talk: move.Speech != nil,
	}
	if plan.Encrypted {
		request.Encryption = client.CallKey
	}
	if plan.Group.ID != "" {
		request.Session, request.Group = client.Prearranged, plan.Group.ID
	}
	if plan.Alert.ID != "" {
		alert, err := d.alertOf(ctx, plan.Alert)
		if err != nil {
			return err
		}
		request.Alert = alert.Group
	}
	call, err := d.desk.Call(request)
	if err != nil {
		return err
	}
	switch err := call.Wait(ctx); {
	case err != nil && call.State().Acknowledgement.State == client.AckAbandoned: // which a drill may well expect
		return nil
	case err != nil, move.Speech == nil:
		return err
	default:
		return clip(move.Speech).say(ctx, call)
	}
}

// talk waits for its turn, and begins again if it is cut off.
func talk(ctx context.Context, call *client.Call, words clip) error {
	for {
		if err := call.Wait(ctx); err != nil {
			return err
		}
		var state client.CallState
		err := poll(ctx, func() bool {
			state = call.State()
			return state.Phase == client.PhaseEnded || state.Floor.State == client.FloorIdle
		})
		if err != nil {
			return fmt.Errorf("the floor never came free: %w", err)
		} else if state.Phase == client.PhaseEnded {
			return client.ErrCallEnded
		}
		if err = words.say(ctx, call); err == nil {
			return nil
		}
		select {
		case <-time.After(pause):
		case <-ctx.Done():
			return err
		}
	}
}
