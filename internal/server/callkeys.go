package server

import (
	"cmp"
	"context"
	"maps"
	"slices"
	"time"

	"github.com/emiago/sipgo/sip"

	"muster/internal/mcptt"
	"muster/internal/mcptt/body"
	"muster/internal/mcptt/sipua"
	"muster/internal/server/adhoc"
	"muster/internal/server/relay"
)

const (
	// keeperPatience is how long a participant has to seal the key for keysAtOnce others.
	keeperPatience = 4 * time.Second
	keysAtOnce     = 50
)

// callKeys passes a call's own key from a participant who has it to those who need it, sealed so that the server cannot
// read it (TS 23.379 §10.19.2.1, note 2).
type callKeys struct {
	generation int
	sealed     map[mcptt.ID][]byte
	// keeper has been asked to seal the key for wanted.
	keeper *leg
	wanted []mcptt.ID
	// due says that something has changed since the last review.
	due bool
	// former are the generations before this one under which speech may still reach a newcomer.
	former []formerKey
}

// formerKey is an outdated generation, and who has it or has been asked to make it.
type formerKey struct {
	generation int
	holder     *leg
	outdated   time.Time
}

// legKey is where a leg stands with its call's key.
type legKey struct {
	// held is the generation that it has, and coming the latest that is on its way to it.
	held, coming int
	// asked are the generations that it has been asked to seal, and has yet to.
	asked []int
	// unhelpful says that it has failed to seal the key for others, or is being removed.
	unhelpful bool
}

func (c *call) keysDue() {
	if c.keys != nil {
		c.keys.due = true
	}
}

// lockOut renews the key, which a user has who may no longer listen.
func (c *call) lockOut(user mcptt.ID) {
	for _, l := range c.plane.byUser[user] {
		l.key.unhelpful = true
	}
	c.renewKey()
}

// helpers are the legs that may be asked to seal a key: those with the latest first, and of these the initiator.
func (c *call) helpers() []*leg {
	rank := func(l *leg) int { return map[bool]int{true: 0, false: 1}[l.user.ID == c.initiator.ID] }
	legs := slices.DeleteFunc(slices.Collect(maps.Values(c.legs)), func(l *leg) bool { return !l.admitted || l.key.unhelpful })
	slices.SortFunc(legs, func(a, b *leg) int { return cmp.Or(b.key.held-a.key.held, rank(a)-rank(b), cmp.Compare(a.id, b.id)) })
	return legs
}

func (c *call) renewKey() {
	if k := c.keys; k != nil {
		c.retireKey()
		*k = callKeys{generation: k.generation + 1, sealed: map[mcptt.ID][]byte{}, due: true, former: k.former}
	}
}

// retireKey serves those who have joined and are still waiting their turn, as they have been talked to under it.
func (c *call) retireKey() {
	k := c.keys
	holder, owed := k.keeper, []mcptt.ID(nil)
	if best := c.helpers(); len(best) > 0 && best[0].key.held == k.generation {
		holder = best[0]
	}
	for _, l := range c.legs {
		switch id := l.user.ID; {
		case !l.admitted, l.key.held == k.generation, l.key.coming == k.generation, k.keeper != nil && slices.Contains(k.wanted, id):
		case !slices.Contains(owed, id) && len(owed) < keysAtOnce:
			owed = append(owed, id)
		}
	}
	if c.forgetSpentKeys(time.Now()); holder != nil {
		k.former = append(k.former, formerKey{k.generation, holder, time.Now()})
		c.askForFormerKey(k.former[len(k.former)-1], owed...)
	}
}

// keysFor gets a newcomer the key, and any outdated one that opens what they are sent: the start of the call, which the
// relay repeats, or the speech of a talker whom the renewal has yet to reach.
func (c *call) keysFor(newcomer *leg) {
	k := c.keys
	if k == nil {
		return
	}
	k.due = true
	c.forgetSpentKeys(time.Now())
	for _, f := range k.former {
		c.askForFormerKey(f, newcomer.user.ID)
	}
}

// forgetSpentKeys drops the former generations that nobody can talk under any more, for having a later one.
func (c *call) forgetSpentKeys(now time.Time) {
	c.keys.former = slices.DeleteFunc(c.keys.former, func(f formerKey) bool {
		for _, l := range c.legs {
			if l.admitted && l.key.held != 0 && l.key.held <= f.generation {
				return false
			}
		}
		return now.Sub(f.outdated) > relay.OpeningTime
	})
}

func (c *call) askForFormerKey(f formerKey, wanted ...mcptt.ID) {
	if l := f.holder; c.legs[l.id] != nil && len(wanted) > 0 {
		l.key.asked = append(l.key.asked, f.generation)
		// This can overtake the request to make the key, which is made once however often that is asked.
		c.sendKeys(l, body.CallKeys{Generation: f.generation, Wanted: wanted, Renew: l.key.held < f.generation}, func(error) {})
	}
}

// reviewKeys delivers what has been sealed, and asks for the rest.
func (c *call) reviewKeys() {
	k := c.keys
	if k == nil || !k.due {
		return
	}
	k.due = false
	var wanted []mcptt.ID
	coming := false
	for _, id := range slices.Sorted(maps.Keys(c.legs)) {
		l := c.legs[id]
		switch {
		case !l.admitted:
			continue
		case l.key.held == k.generation, l.key.coming == k.generation:
		case k.sealed[l.user.ID] != nil:
			c.deliverKey(l)
		case !slices.Contains(wanted, l.user.ID) && len(wanted) < keysAtOnce:
			wanted = append(wanted, l.user.ID)
		}
		coming = coming || l.key.coming == k.generation
	}
	if len(wanted) == 0 || (k.keeper != nil && c.legs[k.keeper.id] != nil) {
		return
	}
	helpers := c.helpers()
	if len(helpers) == 0 {
		c.lackKey(wanted)
		return
	}
	switch keeper := helpers[0]; {
	case keeper.key.held == k.generation:
		c.askForKeys(keeper, body.CallKeys{Wanted: wanted})
	case !coming: // nobody has it, or is about to
		c.renewKey()
		c.askForKeys(keeper, body.CallKeys{Wanted: wanted, Renew: true})
	}
}

func (c *call) askForKeys(l *leg, ask body.CallKeys) {
	k := c.keys
	ask.Generation, k.keeper, k.wanted, k.due = k.generation, l, ask.Wanted, false
	l.key.asked = append(l.key.asked, ask.Generation)
	failed := func() {
		if k.keeper == l && k.generation == ask.Generation && &k.wanted[0] == &ask.Wanted[0] {
			l.key.unhelpful, k.keeper, k.due = true, nil, true
		}
	}
	time.AfterFunc(keeperPatience, func() { c.do(failed) })
	c.sendKeys(l, ask, func(err error) {
		if err != nil {
			failed()
		}
	})
}

func (c *call) deliverKey(l *leg) {
	k, generation := c.keys, c.keys.generation
	l.key.coming = generation
	c.sendKeys(l, body.CallKeys{Generation: generation, Sealed: map[mcptt.ID][]byte{l.user.ID: k.sealed[l.user.ID]}}, func(err error) {
		if l.key.coming == generation {
			l.key.coming = 0
		}
		if k.due = true; err == nil {
			l.key.held = max(l.key.held, generation)
		} else if c.legs[l.id] != nil {
			c.withoutKey(l)
		}
	})
}

func (c *call) sendKeys(l *leg, keys body.CallKeys, then func(error)) {
	c.server.sip.Go(func(ctx context.Context) {
		ctx, cancel := context.WithTimeout(ctx, messageTimeout)
		defer cancel()
		l.dialog.AwaitAck(ctx)
		_, err := sipua.Succeeded(l.dialog.Do(ctx, sip.INFO, sipua.Info(body.CallKeyPackage, keys.Part())))
		c.do(func() { then(err) })
	})
}

// keysFrom takes what the keeper has sealed. What nobody has asked for counts for nothing.
func (c *call) keysFrom(l *leg, req *sipua.Request) {
	parts, _ := req.Parts()
	given, err := parts.CallKeys()
	if err != nil {
		req.Refuse(mcptt.Malformed(err))
		return
	}
	req.OK()
	k := c.keys
	if i := slices.Index(l.key.asked, given.Generation); i >= 0 {
		if l.key.asked = slices.Delete(l.key.asked, i, i+1); given.Generation < k.generation {
			c.deliverOutdated(given)
		}
	}
	if k == nil || k.keeper != l || given.Generation != k.generation {
		return
	}
	l.key.held, k.keeper, k.due = k.generation, nil, true
	for _, id := range k.wanted {
		k.sealed[id] = given.Sealed[id]
	}
	c.lackKey(slices.DeleteFunc(k.wanted, func(id mcptt.ID) bool { return k.sealed[id] != nil }))
}

// deliverOutdated passes on a key that was renewed before it reached anyone, as its maker may have talked under it.
func (c *call) deliverOutdated(given body.CallKeys) {
	for _, l := range c.legs {
		if sealed := given.Sealed[l.user.ID]; l.admitted && sealed != nil {
			c.sendKeys(l, body.CallKeys{Generation: given.Generation, Sealed: map[mcptt.ID][]byte{l.user.ID: sealed}}, func(error) {})
		}
	}
}

func (c *call) lackKey(users []mcptt.ID) {
	for _, id := range users {
		for _, l := range slices.Clone(c.plane.byUser[id]) {
			if l.key.held != c.keys.generation {
				c.withoutKey(l)
			}
		}
	}
}

// withoutKey releases a leg that could not hear the call, so that it does not go on showing as joined.
func (c *call) withoutKey(l *leg) {
	c.raise(adhoc.Gone{Leg: l.id, State: mcptt.NoKey})
	c.dismiss(l, mcptt.ReleasedNoKey)
}
