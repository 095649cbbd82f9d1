package audio

import (
	"fmt"
	"time"
)

const (
	tendInterval  = 250 * time.Millisecond
	retryInterval = 2 * time.Second
)

// keeper holds a line on the sound card that the user chose, or on the next best while that is away.
type keeper struct {
	line    *line
	chosen  Device // without an ID, the default
	running *card  // nil while the line is vacant
	cause   error  // why the chosen one is not running

	// The sound system moves a stream on the default device by itself, and says nothing. So usual
	// is the device behind the default, and displaced says that it has gone.
	usual     Device
	system    string // which has it
	displaced bool

	retryAt, fallbackAt time.Time
}

func newKeeper(l *line, chosen Device) *keeper {
	l.watcher.start()
	k := &keeper{line: l, chosen: chosen}
	if k.tryChosen(); k.running == nil {
		k.line.vacate()
		k.tryFallback()
	}
	k.report()
	return k
}

func (k *keeper) tend() {
	seen := k.line.watcher.latest.Load()
	if seen != nil && k.running != nil && seen.began.Before(k.running.found.began) {
		seen = nil // older than what the card knows
	}
	returned := seen != nil && k.chosen.ID == "" && k.followDefault(seen)
	if err := k.lost(seen); err != nil {
		if k.onChosen() { // one that hangs must not hold up the fallback
			k.cause, k.retryAt = err, time.Now().Add(retryInterval/2)
		}
		k.running = nil
		k.line.vacate()
		k.report()
	}
	if !k.line.clogged() {
		present := k.chosen.ID == "" || seen != nil && seen.has(k.line.name, k.chosen.ID)
		if returned || !k.onChosen() && present && time.Now().After(k.retryAt) {
			k.tryChosen()
		}
		if k.running == nil && time.Now().After(k.fallbackAt) {
			k.tryFallback()
		}
	}
	k.report()
}

func (k *keeper) onChosen() bool { return k.running != nil && k.running.device.ID == k.chosen.ID }

// followDefault reports whether the usual device has come back.
func (k *keeper) followDefault(seen *inventory) (returned bool) {
	if k.running != nil && seen.system != k.running.found.system {
		return false
	}
	if seen.system != k.system {
		k.usual, k.system, k.displaced = Device{}, seen.system, false
	}
	was := k.displaced
	if k.displaced = k.usual.ID != "" && !seen.has(k.line.name, k.usual.ID); !k.displaced {
		if d, ok := seen.find(k.line.name, ""); ok {
			k.usual = d
		}
	}
	return was && !k.displaced
}

// lost says why the running card is of no more use, if so.
func (k *keeper) lost(seen *inventory) error {
	r, c := k.line.name, k.running
	switch {
	case c == nil:
		return nil
	case k.line.still():
		return notResponding(r)
	case seen == nil:
		return nil
	case seen.system != c.found.system && seen.preferred:
		return fmt.Errorf("the %s is moving to a sound system that has just started", r)
	case seen.system != c.found.system:
		return nil
	case c.device.ID == "":
		return seen.defaultFault(r, c.standsIn || k.displaced)
	case !seen.has(r, c.device.ID):
		return unplugged(r, c.device)
	}
	return nil
}

func (k *keeper) tryChosen() {
	c := &card{device: k.chosen, standsIn: k.displaced}
	if k.cause = k.try(c); k.cause != nil {
		k.retryAt = time.Now().Add(retryInterval)
	} else if d, ok := c.found.find(k.line.name, k.chosen.ID); ok && k.chosen.ID != "" {
		k.chosen, c.device = d, d // for its present name
	} else if ok && !k.displaced {
		k.usual, k.system = d, c.found.system
	}
}

func (k *keeper) tryFallback() {
	if k.chosen.ID != "" && k.line.name != secondSpeaker && k.try(&card{standsIn: true}) != nil {
		k.fallbackAt = time.Now().Add(retryInterval)
	}
}

func (k *keeper) try(c *card) error {
	// A device that works is not given up for one that has yet to show that it does.
	proof := k.line.port.Load() != nil
	err := k.line.try(c, func(callback func([]int16)) error { return c.open(k.line.name, callback) }, proof)
	if err == nil {
		k.running = c
	}
	return err
}

func (k *keeper) report() {
	var fault error
	if k.displaced {
		fault = unplugged(k.line.name, k.usual)
	} else if !k.onChosen() {
		fault = k.cause
	}
	switch {
	case fault == nil || k.running == nil:
	case k.line.name == secondSpeaker:
		fault = nil // it is the default, and has followed that
	default:
		fault = &fallbackError{fault, "the system’s default is used instead"}
	}
	k.line.report(fault)
}

// fallbackError is a fault that another device makes up for.
type fallbackError struct {
	cause   error
	instead string
}

func (e *fallbackError) Error() string   { return e.cause.Error() + "; " + e.instead }
func (e *fallbackError) Unwrap() []error { return []error{e.cause, ErrFallback} }
