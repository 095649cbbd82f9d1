package client

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"
	"time"

	"github.com/emiago/sipgo/sip"

	"muster/internal/keys"
	"muster/internal/keys/protect"
	"muster/internal/mcptt"
	"muster/internal/mcptt/body"
	"muster/internal/mcptt/floor/participant"
	"muster/internal/mcptt/sipua"
)

// Encryption says who can listen to a call. Later versions may add values.
type Encryption = mcptt.Encryption

// The kinds of encryption. The call server can read neither of the two that have a key.
const (
	Clear = mcptt.Clear
	// GroupKey is that of a prearranged group or, for any other call, of its preconfigured group.
	GroupKey = mcptt.GroupKey
	// CallKey is made for one call, sent to each participant alone, and renewed when one is removed.
	CallKey = mcptt.CallKey
)

const (
	// maxKeyed is the longest list that gets a key of its own. Sealing it for more would hold up the first words.
	maxKeyed = 100
	// keyOverlap is how long a call's former key is still taken, from a talker whom the new one has not reached.
	keyOverlap = 5 * time.Second
)

// encryption returns the kind that a request gets.
func (r CallRequest) encryption(self ID) Encryption {
	foreign := func(id ID) bool { return id.Domain() != self.Domain() }
	if r.Encryption == CallKey && (len(r.Invite) == 0 || len(r.Invite) > maxKeyed || slices.ContainsFunc(r.Invite, foreign)) {
		return GroupKey
	}
	return r.Encryption
}

// speechKeys are the keys of one call's speech. They are safe for concurrent use.
type speechKeys struct {
	ring *keys.Keyring

	mu sync.Mutex
	// group, if set, is the one whose keys are used. Otherwise they are the call's own, the newest last.
	group ID
	own   []ownKey
	// last is the group's key that was used last, which serves on if the key service has gone.
	last *keys.Key
}

// ownKey is one generation of a call's own key. outdated is zero for the newest.
type ownKey struct {
	keys.Key
	generation int
	outdated   time.Time
}

func (k *speechKeys) sending() (keys.Key, bool) {
	k.mu.Lock()
	defer k.mu.Unlock()
	if k.group != "" {
		if key, ok := k.ring.GroupKey(k.group, time.Now()); ok {
			k.last = &key
		}
	} else if len(k.own) > 0 {
		return k.own[len(k.own)-1].Key, true
	}
	if k.last == nil {
		return keys.Key{}, false
	}
	return *k.last, true
}

func (k *speechKeys) find(id keys.ID) (keys.Key, bool) {
	k.mu.Lock()
	defer k.mu.Unlock()
	if k.last != nil && k.last.ID == id {
		return *k.last, true
	} else if k.group != "" {
		return k.ring.GroupKeyByID(k.group, id)
	}
	for _, key := range slices.Backward(k.own) {
		if key.ID == id {
			return key.Key, key.outdated.IsZero() || time.Since(key.outdated) < keyOverlap
		}
	}
	return keys.Key{}, false
}

func (k *speechKeys) ofGeneration(generation int) (keys.Key, bool) {
	k.mu.Lock()
	defer k.mu.Unlock()
	if i := slices.IndexFunc(k.own, func(key ownKey) bool { return key.generation == generation }); i >= 0 {
		return k.own[i].Key, true
	}
	return keys.Key{}, false
}

// take makes a key the call's own, and reports whether that replaced another. One that a later key has overtaken only
// opens what was said under it meanwhile.
func (k *speechKeys) take(key keys.Key, generation int) (renewed bool) {
	k.mu.Lock()
	defer k.mu.Unlock()
	if slices.ContainsFunc(k.own, func(had ownKey) bool { return had.ID == key.ID || had.generation == generation }) {
		return false
	}
	last := len(k.own) - 1
	if last >= 0 && generation < k.own[last].generation {
		if last > 0 && time.Since(k.own[last-1].outdated) >= keyOverlap { // the renewal is long over
			return false
		}
		k.own = slices.Insert(k.own, 0, ownKey{key, generation, time.Now()})
		return false
	}
	if last >= 0 {
		k.own[last].outdated = time.Now()
	}
	k.own = append(k.own, ownKey{Key: key, generation: generation})
	return last >= 0
}

// encrypt settles a call's keys by what the server says of it, or says which are missing. A call that was asked for
// as encrypted never goes on as a clear one.
func (c *Call) encrypt(info body.Info) error {
	switch {
	case !c.remote.Secure && c.state.Encryption == Clear:
		return nil
	case !c.remote.Secure:
		return errors.New("the server would not encrypt it")
	}
	k := &speechKeys{ring: c.client.keys.ring}
	if c.state.Encryption = CallKey; info.CallKey != body.True {
		if c.state.Encryption, k.group = GroupKey, info.PreconfiguredGroup; c.state.Session == Prearranged {
			k.group = c.state.Group
		}
	}
	if err := c.client.CanEncrypt(); err != nil {
		return err
	}
	if c.state.Encryption == CallKey && c.makesKey {
		k.take(keys.NewKey(keys.Group), 1)
	} else if _, held := k.sending(); c.state.Encryption == GroupKey && k.group == "" {
		return errors.New("the server names no group whose key it uses")
	} else if c.state.Encryption == GroupKey && !held {
		signal(c.client.keys.wake)
		return fmt.Errorf("you do not have the key of %s", k.group)
	}
	c.streams.keys, c.streams.talker = k, protect.NewTalker(c.client.config.ID)
	return nil
}

// keyNews takes an INFO with the call's own key, or with the server's request to seal it for others. The arithmetic
// is left to another goroutine, so that PTT does not wait for it.
func (c *Call) keyNews(req *sipua.Request, parts body.Parts) {
	if c.state.Phase == PhaseCalling { // the server has our ACK, and its question has overtaken the 200 on the way here
		c.client.sip.Go(func(context.Context) {
			select {
			case <-c.established:
			case <-c.stopped:
			}
			if !c.do(func() { c.keyNews(req, parts) }) {
				req.TooLate()
			}
		})
		return
	}
	news, err := parts.CallKeys()
	k := c.streams.keys
	if err == nil && (c.state.Phase != PhaseActive || c.state.Encryption != CallKey) {
		err = errors.New("the call has no key of its own")
	}
	if err != nil {
		req.Refuse(mcptt.Malformed(err))
		return
	}
	if sealed := news.Sealed[c.client.config.ID]; sealed != nil {
		c.client.sip.Go(func(context.Context) {
			key, _, err := k.ring.Open(sealed, time.Now())
			switch {
			case err != nil || key.ID.Purpose() != keys.Group:
				req.Refuse(mcptt.Refuse(mcptt.WarnNoKey))
			case c.do(func() { c.takeKey(key, news.Generation) }):
				req.OK()
			default:
				req.TooLate()
			}
		})
		return
	}
	if news.Renew {
		c.takeKey(keys.NewKey(keys.Group), news.Generation)
	}
	key, held := k.ofGeneration(news.Generation)
	if !held || len(news.Wanted) > maxKeyed {
		req.Refuse(mcptt.Refuse(mcptt.WarnNoKey))
		return
	}
	req.OK()
	dialog := c.dialog
	c.client.sip.Go(func(ctx context.Context) {
		answer := body.CallKeys{Generation: news.Generation, Sealed: map[ID][]byte{}}
		for _, id := range news.Wanted {
			answer.Sealed[id], _ = k.ring.Seal(key, id, time.Now()) // the server names those who are left without
		}
		_, _ = dialog.Do(ctx, sip.INFO, sipua.Info(body.CallKeyPackage, answer.Part())) // or it asks someone else
	})
}

func (c *Call) takeKey(key keys.Key, generation int) {
	if c.streams.keys.take(key, generation) {
		c.streams.lacking.Store(nil)
		c.report(KeyRenewed{Call: c})
	}
	unsent := c.streams.unsent
	c.streams.unsent = nil
	c.transmit(unsent)
	c.finishRelease(c.streams.lateRelease)
	c.streams.readers.Go(c.streams.ear.retry)
}

// releaseAfterKey keeps the floor, with the microphone shut, for words that were over before the key came. The server
// would not relay them afterwards.
func (c *Call) releaseAfterKey() {
	if c.streams.lateRelease != nil {
		return
	}
	var timer *time.Timer
	timer = time.AfterFunc(keyWait, func() { c.do(func() { c.finishRelease(timer) }) })
	c.streams.lateRelease = timer
}

func (c *Call) finishRelease(of *time.Timer) {
	if of != nil && of == c.streams.lateRelease {
		c.streams.lateRelease, c.streams.unsent = nil, nil
		c.stepFloor(participant.Release{})
	}
}
