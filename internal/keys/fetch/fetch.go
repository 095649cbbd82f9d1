// Package fetch keeps a keyring filled from a key service.
package fetch

import (
	"cmp"
	"context"
	"crypto/tls"
	"encoding/json"
	"errors"
	"fmt"
	"log/slog"
	"math/rand/v2"
	"net/url"
	"slices"
	"time"

	"muster/internal/keys"
	"muster/internal/keys/kms"
	"muster/internal/mcptt"
)

const (
	firstRetry = 250 * time.Millisecond
	lastRetry  = 30 * time.Second
	// refresh is how long a change in a user's groups may go unnoticed.
	refresh = 5 * time.Minute
)

// Options say where the key service is and how to sign in to it.
type Options struct {
	URL string
	ID  mcptt.ID
	// Username defaults to the user part of ID.
	Username, Password string
	// Token, if set, gives the bearer token that is sent in place of a password.
	Token  func(context.Context) (string, error)
	TLS    *tls.Config
	Logger *slog.Logger
}

// Follow fills the keyring and keeps it ahead of each period until ctx ends, retrying on failure and keeping what it
// has. It checks each key set that it gets. It calls changed after the first attempt and after each whose outcome
// differs from the last, with nil on success. When wake receives, it tries at once and calls changed whatever the
// outcome. Both may be nil.
func Follow(ctx context.Context, ring *keys.Keyring, o Options, wake <-chan struct{}, changed func(error)) {
	f := &follower{ring: ring, options: o, longestRetry: lastRetry}
	log := cmp.Or(o.Logger, slog.New(slog.DiscardHandler))
	last, retry, asked := "", firstRetry, false
	for {
		wait, err := f.attempt(ctx)
		if ctx.Err() != nil {
			return
		}
		if err != nil {
			wait, retry = retry/2+rand.N(retry/2), min(2*retry, f.longestRetry)
		} else {
			retry = firstRetry
		}
		timer := time.NewTimer(wait)
		if outcome := fmt.Sprint(err); outcome != last || asked {
			last = outcome
			log.Debug("asked for keys", "url", f.shown, "error", err)
			if changed != nil {
				changed(err)
			}
		}
		select {
		case <-timer.C:
			asked = false
		case _, asked = <-wake:
			if !asked {
				wake = nil // it is closed
			}
		case <-ctx.Done():
			return
		}
	}
}

type follower struct {
	ring    *keys.Keyring
	options Options
	// shown is the URL once it is known to hold no password.
	shown        string
	longestRetry time.Duration
	held         []kms.GroupKeyName
}

// attempt fetches what the keyring lacks, and returns how long to wait for the next attempt.
func (f *follower) attempt(ctx context.Context) (time.Duration, error) {
	s, err := newSession(f.options)
	if err != nil {
		return 0, err
	}
	defer s.close()
	f.shown = s.base
	response, err := s.document(ctx, kms.InitPath)
	if err != nil {
		return 0, err
	}
	if response.Certificate == nil {
		return 0, s.unusable(errors.New("it has no certificate"))
	}
	// The service's clock says when it has new keys to give.
	c, began, theirs := *response.Certificate, time.Now(), cmp.Or(response.Time, time.Now())
	f.longestRetry = min(lastRetry, c.Period/4)
	if err := f.fetchKeySets(ctx, s, c, c.Number(theirs)); err != nil {
		return 0, err
	}
	if !f.ring.Ready(time.Now()) {
		return 0, fmt.Errorf("the key service at %s has no keys for this machine's date and time; check both clocks", s.base)
	}
	groupKeys, err := f.fetchGroupKeys(ctx, s)
	if err != nil {
		return 0, err
	}
	due := min(c.Start(c.Number(theirs)+1).Sub(theirs), refresh)
	spread := f.longestRetry // so that not every client asks in the same instant
	for _, key := range groupKeys {
		if key.From.After(theirs) && key.From.Sub(theirs) < due {
			due = key.From.Sub(theirs)
			spread = min(spread, due/4+1)
		}
	}
	return max(due+rand.N(spread)-time.Since(began), firstRetry), nil
}

func (f *follower) fetchKeySets(ctx context.Context, s *session, c keys.Certificate, present int64) error {
	if f.ring.HasKeySet(c, present) && f.ring.HasKeySet(c, present+1) {
		return nil
	}
	response, err := s.document(ctx, kms.KeyProvPath+"/"+url.PathEscape(string(f.options.ID)))
	if err != nil {
		return err
	}
	for _, set := range response.KeySets {
		if f.ring.HasKeySet(c, set.Period) {
			continue
		}
		if err := f.ring.AddKeySet(c, set); err != nil {
			return s.unusable(err)
		}
	}
	// If the service's clock has jumped ahead, the keys for ours are still good.
	f.ring.DropKeySetsBefore(min(present, c.Number(time.Now())) - 1)
	return nil
}

func (f *follower) fetchGroupKeys(ctx context.Context, s *session) ([]kms.GroupKey, error) {
	body, err := json.Marshal(kms.GroupRequest{Held: f.held})
	if err != nil {
		return nil, err
	}
	data, err := s.post(ctx, kms.GroupKeysPath, body, kms.MaxGroupReply)
	if err != nil {
		return nil, err
	}
	var reply kms.GroupReply
	if json.Unmarshal(data, &reply) != nil || reply.Keys == nil {
		return nil, s.unusable(errors.New("it is not a list of group keys"))
	}
	if err := f.takeGroupKeys(ctx, reply.Keys); err != nil {
		return nil, s.unusable(err)
	}
	return reply.Keys, nil
}

// takeGroupKeys opens what is new, and forgets what is no longer listed. One bad key does not hold up the others.
func (f *follower) takeGroupKeys(ctx context.Context, listed []kms.GroupKey) (first error) {
	// The keys in use come first, as a user with many groups waits 15 ms for each.
	now, present := time.Now(), map[mcptt.ID]time.Time{}
	for _, key := range listed {
		if !key.From.After(now) && key.From.After(present[key.Group]) {
			present[key.Group] = key.From
		}
	}
	slices.SortStableFunc(listed, func(a, b kms.GroupKey) int {
		return cmp.Compare(a.From.Sub(present[a.Group]).Abs(), b.From.Sub(present[b.Group]).Abs())
	})
	wanted := map[kms.GroupKeyName]bool{}
	f.held = nil
	for _, key := range listed {
		wanted[key.GroupKeyName] = true
		if err := f.takeGroupKey(ctx, key); err != nil {
			first = cmp.Or(first, fmt.Errorf("the key of %.255q: %w", key.Group, err))
		} else {
			f.held = append(f.held, key.GroupKeyName)
		}
	}
	if first == nil {
		f.ring.KeepGroupKeys(func(group mcptt.ID, id keys.ID) bool { return wanted[kms.GroupKeyName{Group: group, ID: id}] })
	}
	return first
}

func (f *follower) takeGroupKey(ctx context.Context, key kms.GroupKey) error {
	if _, held := f.ring.GroupKeyByID(key.Group, key.ID); held || ctx.Err() != nil {
		return ctx.Err()
	}
	added, err := f.ring.AddGroupKey(key.Message, time.Now())
	if err == nil && (added.Group != key.Group || added.ID != key.ID) {
		return errors.New("its message holds another key")
	}
	return err
}
