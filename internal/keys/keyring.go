package keys

import (
	"bytes"
	"errors"
	"fmt"
	"maps"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"muster/internal/keys/eccsi"
	"muster/internal/keys/mikey"
	"muster/internal/keys/sakke"
	"muster/internal/mcptt"
)

// ErrNoKeys means that the keyring has no key set for the time in question.
var ErrNoKeys = errors.New("the key service has not given keys for this period")

// GroupKey is a GMK, with its group and the time in which it is the one to send with.
type GroupKey struct {
	Key
	Group       mcptt.ID
	From, Until time.Time
}

// Keyring holds one identity's keys: the KMS certificate, its key sets for the previous, present and next period, and
// its group keys. It is safe for concurrent use, and reading it never waits.
type Keyring struct {
	self    mcptt.ID
	held    atomic.Pointer[holdings]
	writing sync.Mutex
}

// holdings is never changed once a keyring points to it.
type holdings struct {
	domain *domain
	sets   map[int64]checkedSet
	groups map[mcptt.ID][]GroupKey
}

type checkedSet struct {
	receiver *sakke.ReceiverKey
	signer   *eccsi.SigningKey
}

func (h *holdings) setAt(at time.Time) (checkedSet, bool) {
	if h.domain == nil {
		return checkedSet{}, false
	}
	set, ok := h.sets[h.domain.Number(at)]
	return set, ok
}

// NewKeyring returns an empty keyring.
func NewKeyring(self mcptt.ID) *Keyring {
	k := &Keyring{self: self}
	k.held.Store(&holdings{sets: map[int64]checkedSet{}, groups: map[mcptt.ID][]GroupKey{}})
	return k
}

func (k *Keyring) String() string { return "the keyring of " + string(k.self) }

// Ready reports whether it can Seal and Open now.
func (k *Keyring) Ready(now time.Time) bool {
	_, ok := k.held.Load().setAt(now)
	return ok
}

// GroupKey returns the key to send with now.
func (k *Keyring) GroupKey(group mcptt.ID, now time.Time) (Key, bool) {
	return k.findGroupKey(group, func(g GroupKey) bool { return !now.Before(g.From) && now.Before(g.Until) })
}

// GroupKeyByID returns the previous, present or next key of a group, so that clocks may differ.
func (k *Keyring) GroupKeyByID(group mcptt.ID, id ID) (Key, bool) {
	return k.findGroupKey(group, func(g GroupKey) bool { return g.ID == id })
}

// findGroupKey prefers the key that came last.
func (k *Keyring) findGroupKey(group mcptt.ID, matches func(GroupKey) bool) (Key, bool) {
	for _, g := range slices.Backward(k.held.Load().groups[group]) {
		if matches(g) {
			return g.Key, true
		}
	}
	return Key{}, false
}

func (k *Keyring) change(edit func(*holdings)) {
	k.writing.Lock()
	defer k.writing.Unlock()
	next := *k.held.Load()
	next.sets, next.groups = maps.Clone(next.sets), maps.Clone(next.groups)
	edit(&next)
	k.held.Store(&next)
}

// AddKeySet checks a key set and keeps it. If the certificate is not the one that it had, it drops the sets of the
// old one. It also makes the tables that Seal and Open need, so that the first call does not wait for them.
func (k *Keyring) AddKeySet(c Certificate, set KeySet) error {
	d, err := newDomain(c)
	if err != nil {
		return err
	}
	uid := d.UID(k.self, set.Period)
	signer, err := d.eccsi.ParseSigningKey(uid, set.SSK, set.PVT)
	if err != nil {
		return err
	}
	receiver, err := d.sakke.ParseReceiverKey(uid, set.RSK)
	if err != nil {
		return err
	}
	if err := receiver.Check(); err != nil {
		return err
	}
	d.sakke.Prepare()
	k.change(func(h *holdings) {
		if !h.trusts(c) {
			h.domain = d
			clear(h.sets)
		}
		h.sets[set.Period] = checkedSet{receiver, signer}
	})
	return nil
}

func (h *holdings) trusts(c Certificate) bool {
	d := h.domain
	return d != nil && d.URI == c.URI && d.Schedule == c.Schedule &&
		bytes.Equal(d.Encryption, c.Encryption) && bytes.Equal(d.Authentication, c.Authentication)
}

// HasKeySet reports whether it holds the set of one period under that certificate.
func (k *Keyring) HasKeySet(c Certificate, period int64) bool {
	held := k.held.Load()
	_, ok := held.sets[period]
	return ok && held.trusts(c)
}

// DropKeySetsBefore forgets the sets of earlier periods.
func (k *Keyring) DropKeySetsBefore(period int64) {
	k.change(func(h *holdings) { maps.DeleteFunc(h.sets, func(n int64, _ checkedSet) bool { return n < period }) })
}

// AddGroupKey keeps the key in a message from Authority.SealGroupKey. It refuses one that anyone else signed.
func (k *Keyring) AddGroupKey(message []byte, now time.Time) (GroupKey, error) {
	held := k.held.Load()
	if held.domain == nil {
		return GroupKey{}, ErrNoKeys
	}
	key, m, err := held.open(message, held.domain.groupManager(), k.self, now)
	if err != nil {
		return GroupKey{}, err
	}
	p, err := mikey.OpenParameters(key.parametersKey(ID(m.Bundle)), m.Parameters)
	if err != nil {
		return GroupKey{}, err
	}
	if key.ID.Purpose() != Group || len(p.Groups) != 1 || !p.Activation.Before(p.Expiry) {
		return GroupKey{}, fmt.Errorf("%v is not the key of one group for a stated time", key)
	}
	added := GroupKey{key, mcptt.ID(p.Groups[0]), p.Activation, p.Expiry}
	k.change(func(h *holdings) {
		others := slices.DeleteFunc(slices.Clone(h.groups[added.Group]), func(g GroupKey) bool { return g.ID == added.ID })
		h.groups[added.Group] = append(others, added)
	})
	return added, nil
}

// KeepGroupKeys forgets the group keys that are not wanted.
func (k *Keyring) KeepGroupKeys(wanted func(group mcptt.ID, id ID) bool) {
	k.change(func(h *holdings) {
		for group, all := range h.groups {
			h.groups[group] = slices.DeleteFunc(slices.Clone(all), func(g GroupKey) bool { return !wanted(group, g.ID) })
		}
		maps.DeleteFunc(h.groups, func(_ mcptt.ID, all []GroupKey) bool { return len(all) == 0 })
	})
}
