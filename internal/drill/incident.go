package drill

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"

	"muster/client"
)

// colleaguesAlerted is how many of its own service a unit's alert asks for.
const colleaguesAlerted = 3

// RaiseAlert has a unit stop and alert its nearest colleagues, a different one each time. It replies with a mayday
// when the desk talks to the alert's group, and drives on once the alert is cleared. RaiseAlert does not wait for the
// server.
func (t *Town) RaiseAlert() error {
	t.mu.Lock()
	defer t.mu.Unlock()
	u := t.nextFor(mayday)
	if u == nil {
		return errors.New("every unit that can raise an alert has one open; clear one first")
	}
	t.raise(u)
	return nil
}

func (t *Town) raise(u *unit) {
	criteria := ""
	if at := u.client.Position(); at != nil && u.trade != "" {
		criteria = fmt.Sprintf("tag:%s, nearest:%d;%.5f;%.5f", escapeName(u.trade), colleaguesAlerted, at.Lat, at.Lon)
	}
	if t.run != nil {
		t.run.alerted(u) // first, as the desk may hear of it before the unit does
	}
	u.client.RaiseAlert(criteria)
}

// Ring has a unit place a normal call to the desk, and speak once it is answered. Ring does not wait for the server.
func (t *Town) Ring() error {
	t.mu.Lock()
	defer t.mu.Unlock()
	u := t.nextFor(calling)
	if u == nil {
		return errors.New("every unit that can call the desk is in emergency")
	}
	if _, err := u.client.Call(client.CallRequest{Invite: []client.ID{t.plan.desk}}); err != nil {
		return fmt.Errorf("%s cannot call: %w", u.name, err)
	}
	return nil
}

// nextFor gives the turn to a unit that has words for the occasion and is not in emergency. It needs t.mu.
func (t *Town) nextFor(when occasion) *unit {
	i := slices.IndexFunc(t.turns, func(u *unit) bool { return u.lines[when] != nil && !u.away() && !u.client.Emergency().Active })
	if i < 0 {
		return nil
	}
	u := t.turns[i]
	t.turns = append(slices.Delete(t.turns, i, i+1), u)
	return u
}

// shuffled mixes the services, in the same way on every run.
func shuffled(units []*unit) []*unit {
	units = slices.Clone(units)
	rand.New(rand.NewPCG(seed, 0)).Shuffle(len(units), func(i, j int) { units[i], units[j] = units[j], units[i] })
	return units
}
