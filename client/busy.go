package client

import (
	"context"
	"errors"
	"time"

	"muster/internal/mcptt/sipua"
)

// A server's Retry-After is honoured up to these times. Nobody should be off the air, or go unheard, for an hour on
// one header's word.
const (
	longestSignInWait = 5 * time.Minute
	longestAlertWait  = 10 * time.Second
)

// retryAfter returns how long the refusal in err asks us to wait, which is zero if it does not.
func retryAfter(err error) time.Duration {
	if refused, ok := errors.AsType[*RefusedError](publicError(err)); ok {
		return refused.RetryAfter
	}
	return 0
}

// patiently repeats a request that the server is too busy for, as long as ctx has time for the wait.
func patiently(ctx context.Context, send func() (*sipua.Response, error)) (*sipua.Response, error) {
	for {
		res, err := send()
		wait := retryAfter(err)
		if deadline, _ := ctx.Deadline(); wait == 0 || wait >= time.Until(deadline) {
			return res, err
		}
		select {
		case <-time.After(wait):
		case <-ctx.Done():
			return res, err
		}
	}
}
