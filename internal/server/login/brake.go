package login

import (
	"maps"
	"net/netip"
	"slices"
	"time"

	"muster/internal/mcptt"
)

const (
	// One source may be wrong freeTries times about one user. It then waits a second, and twice as long each time.
	freeTries   = 5
	longestWait = 15 * time.Second
	// It may be wrong freeTriesInAll times about all users, and then gets one try a second at those who have not signed in
	// from there. That leaves room for the typing of everyone behind one NAT.
	freeTriesInAll = 100
	forgiveness    = 15 * time.Minute
	maxRecords     = 1 << 16
	// maxFamiliar is how many nonces and sources are remembered for a user.
	maxFamiliar = 64
)

// suspect is a source and whom it tries to be. Without a user it is the source as a whole.
type suspect struct {
	source netip.Addr
	user   mcptt.ID
}

type failures struct {
	count int
	last  time.Time
}

// brake slows guessing. It counts by source, never by user alone, so that nobody can lock a user out from elsewhere.
type brake struct {
	failed map[suspect]failures
	swept  time.Time
	// nonces are those of a user's signed-in devices, which nobody else at their address knows, and sources are where
	// they were.
	nonces  map[mcptt.ID][]string
	sources map[mcptt.ID][]netip.Addr
}

func newBrake() brake {
	return brake{failed: map[suspect]failures{}, nonces: map[mcptt.ID][]string{}, sources: map[mcptt.ID][]netip.Addr{}}
}

// sourceOf takes an IPv6 network as one, since a single host commands all of it.
func sourceOf(addr netip.Addr) netip.Addr {
	if addr = addr.Unmap(); addr.Is6() {
		return netip.PrefixFrom(addr, 64).Masked().Addr()
	}
	return addr
}

// wait returns how long an attempt must be put off.
func (b *brake) wait(a Attempt, now time.Time) (wait time.Duration) {
	source := sourceOf(a.From)
	if f := b.failed[suspect{source, a.User}]; f.count >= freeTries {
		wait = f.last.Add(min(time.Second<<min(f.count-freeTries, 8), longestWait)).Sub(now)
	}
	if f := b.failed[suspect{source: source}]; f.count >= freeTriesInAll && !slices.Contains(b.sources[a.User], source) {
		wait = max(wait, f.last.Add(time.Second).Sub(now))
	}
	return max(wait, 0)
}

func (b *brake) knows(user mcptt.ID, nonce string) bool {
	return slices.Contains(b.nonces[user], nonce)
}

func (b *brake) right(a Attempt, nonce string) {
	b.nonces[a.User] = latest(b.nonces[a.User], nonce)
	b.sources[a.User] = latest(b.sources[a.User], sourceOf(a.From))
}

func latest[T comparable](list []T, item T) []T {
	list = append(slices.DeleteFunc(list, func(other T) bool { return other == item }), item)
	return slices.Delete(list, 0, max(0, len(list)-maxFamiliar))
}

func (b *brake) wrong(a Attempt, nonce string, now time.Time) {
	if i := slices.Index(b.nonces[a.User], nonce); i >= 0 {
		b.nonces[a.User] = slices.Delete(b.nonces[a.User], i, i+1)
	}
	if now.Sub(b.swept) > time.Minute {
		b.swept = now
		maps.DeleteFunc(b.failed, func(_ suspect, f failures) bool { return now.Sub(f.last) > forgiveness })
	}
	for _, s := range slices.Compact([]suspect{{sourceOf(a.From), a.User}, {source: sourceOf(a.From)}}) {
		b.failed[s] = failures{b.failed[s].count + 1, now}
	}
	for s := range b.failed { // in random order
		if len(b.failed) <= maxRecords {
			break
		}
		delete(b.failed, s)
	}
}
