package drill

import (
	"fmt"
	"slices"
	"sync"
	"time"

	"muster/client"
)

// placedFor is how long a roaming unit stays where the instructor has put it.
const placedFor = 2 * time.Minute

// UnitState is a unit at one moment.
type UnitState struct {
	ID   client.ID
	Name string
	// Agency is empty for the town's own units.
	Agency string
	// Position is nil for a unit that is not on the map. For one that is lent it is where it was then.
	Position *client.Point
	// InCall, Talking and Emergency are those of the simulated radio, and so false while it is lent.
	InCall, Talking, Emergency bool
	Declining, Silent          bool
	Covered, Lent              bool
	// Lendable is false for a unit that the drill cannot do without.
	Lendable bool
}

// Units returns the town's units, and then the county's. Like the controls below, it does not wait for the network.
func (t *Town) Units() []UnitState {
	t.mu.Lock()
	defer t.mu.Unlock()
	return mapped(t.units, func(u *unit) UnitState {
		s := UnitState{
			ID: u.client.ID(), Name: u.name, Agency: u.agency, Emergency: u.client.Emergency().Active, Lendable: t.lendable(u),
			Declining: u.declining.Load(), Silent: u.silent.Load(), Covered: !u.uncovered.Load(), Lent: u.lent.Load(),
		}
		if v := t.fleet[s.ID]; v != nil {
			s.Position = new(v.at)
		}
		for _, call := range u.client.Calls() {
			state := call.State()
			s.InCall = s.InCall || state.Phase == client.PhaseActive
			s.Talking = s.Talking || state.Floor.State == client.FloorTalking
		}
		return s
	})
}

func (t *Town) lendable(u *unit) bool { return t.run == nil || !t.run.drill.needs(u.client.ID()) }

func (t *Town) unit(id client.ID) *unit {
	if i := slices.IndexFunc(t.units, func(u *unit) bool { return u.client.ID() == id }); i >= 0 {
		return t.units[i]
	}
	return nil
}

// control does something to a unit that is not lent, under t.mu, and notes in a drill's timeline what it returns.
func (t *Town) control(id client.ID, do func(*unit) (news string, err error)) error {
	t.mu.Lock()
	defer t.mu.Unlock()
	u := t.unit(id)
	if u == nil {
		return fmt.Errorf("the town has no unit %s", id)
	} else if u.lent.Load() {
		return fmt.Errorf("%s is on a trainee's phone", u.name)
	}
	news, err := do(u)
	if err == nil && news != "" && t.run != nil {
		t.run.tell(EventUnit, u.name, u.name+" "+news)
	}
	return err
}

// Place puts a unit somewhere, which ends any drive. The server knows within a second. A unit that roams drives on
// after two minutes.
func (t *Town) Place(id client.ID, at client.Point) error {
	return t.control(id, func(u *unit) (string, error) {
		if err := u.client.SetPosition(at); err != nil {
			return "", err
		}
		if t.fleet[id] == nil {
			t.fleet[id] = &vehicle{}
		}
		v := t.fleet[id]
		v.at, v.route, v.errand, v.stop = at, nil, 0, placedFor
		return "", nil // a drag would flood the timeline
	})
}

// Talk has a unit speak in its newest call, once the floor is free. One that is in none calls the desk.
func (t *Town) Talk(id client.ID) error {
	return t.control(id, func(u *unit) (_ string, err error) {
		switch call := u.talkable(); {
		case u.uncovered.Load():
			err = fmt.Errorf("%s is out of coverage", u.name)
		case call != nil:
			_, err = t.director.say(u, call, nil)
		case len(u.client.Calls()) > 0:
			err = fmt.Errorf("%s is in a call in which it cannot talk now", u.name)
		default:
			_, err = t.director.ring(u, t.plan.desk, nil)
		}
		return "", err
	})
}

// SetDeclining has a unit turn calls away, or answer them again. Like any terminal, it always takes an emergency call.
func (t *Town) SetDeclining(id client.ID, declining bool) error {
	return t.setManner(id, declining, false)
}

func (t *Town) setManner(id client.ID, declining, silent bool) error {
	return t.control(id, func(u *unit) (news string, _ error) {
		u.declining.Store(declining)
		u.silent.Store(silent)
		var meet func(*client.Call)
		switch {
		case declining:
			news, meet = "declines calls from now on", (*client.Call).Decline
		case silent:
			news, meet = "falls silent", func(*client.Call) {}
		default:
			news, meet = "answers calls again", (*client.Call).Answer
		}
		err := u.client.SetAnswerMode(u.answerMode())
		for _, call := range u.client.Calls() {
			meet(call) // which does nothing unless it rings
		}
		return news, err
	})
}

// Alert has a unit stop and alert the desk and its nearest colleagues. Out of coverage, the alert waits for its return.
func (t *Town) Alert(id client.ID) error {
	return t.control(id, func(u *unit) (string, error) {
		if u.agency != "" {
			return "", fmt.Errorf("%s belongs to %s, and alerts do not cross servers", u.name, u.agency)
		}
		t.raise(u)
		return "", nil
	})
}

// SetCoverage cuts a unit off without a goodbye, or lets it back, which takes up to two seconds.
func (t *Town) SetCoverage(id client.ID, covered bool) error {
	return t.control(id, func(u *unit) (string, error) {
		u.uncovered.Store(!covered)
		if u.client.SetOffline(!covered); covered {
			return "is back in coverage", nil
		}
		return "loses coverage", nil
	})
}

// Lend takes a simulated unit off the air, and returns how a phone signs in as that unit. The borrower adds its
// callbacks and sets its position. Once its client is closed it calls giveBack, which may be called again.
func (t *Town) Lend(id client.ID) (account client.Config, giveBack func(), err error) {
	err = t.control(id, func(u *unit) (string, error) {
		switch {
		case !t.lendable(u):
			return "", fmt.Errorf("%s has a part in this drill that a phone cannot play", u.name)
		case u.client.Emergency().Active:
			return "", fmt.Errorf("%s is in emergency; clear its alert first", u.name)
		}
		u.lent.Store(true)
		u.client.SetOffline(true)
		account = t.accountOf(id)
		account.Impair = t.network.impair
		giveBack = sync.OnceFunc(func() {
			t.mu.Lock()
			defer t.mu.Unlock()
			u.lent.Store(false)
			u.client.SetOffline(u.uncovered.Load())
		})
		return "is taken by a phone", nil
	})
	return account, giveBack, err
}
