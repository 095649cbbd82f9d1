package client

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"sync"
	"time"

	"muster/internal/atomicfile"
)

const emergencyFormat = 1

// EmergencyState is the user's own emergency. Starting or upgrading to an emergency call sets it, as does raising an
// alert, and while it is set every call that the client starts is an emergency call. Only [Client.CancelEmergency]
// clears it: the call's end, a refusal, a lost connection and, with [Config.StateDir], a restart do not.
type EmergencyState struct {
	Active bool
	Since  time.Time
	// AlertPending says that an alert has been raised here and the server does not have it yet.
	AlertPending bool
}

// storedEmergency is the file that exists for as long as the emergency does.
type storedEmergency struct {
	Version int       `json:"version"`
	User    ID        `json:"user"`
	Since   time.Time `json:"since"`
	// Alert is the criteria of an alert that is still to be sent.
	Alert *string `json:"pending_alert,omitempty"`
	// AlertGroup is the prearranged group that it is for, if any.
	AlertGroup ID `json:"pending_alert_group,omitempty"`
}

// emergency holds the state. Its lock is its own, as saving can be slow.
type emergency struct {
	path   string
	saving sync.Mutex

	mu     sync.Mutex
	stored *storedEmergency // nil without an emergency
}

func loadEmergency(config Config) (*emergency, error) {
	if config.StateDir == "" {
		return &emergency{}, nil
	}
	digest := sha256.Sum256([]byte(config.ID)) // an ID is not a safe file name
	e := &emergency{path: filepath.Join(config.StateDir, fmt.Sprintf("emergency-%x.json", digest[:8]))}
	stored, err := atomicfile.Load[storedEmergency](e.path, emergencyFormat)
	switch {
	case errors.Is(err, os.ErrNotExist):
	case errors.Is(err, atomicfile.ErrNewer):
		return nil, fmt.Errorf("reading the emergency state: %w", err)
	case errors.Is(err, atomicfile.ErrDamaged): // that the file exists says enough
		e.stored = &storedEmergency{Version: emergencyFormat, User: config.ID, Since: time.Now()}
	case err != nil: // a terminal with a broken disk must still work
		config.Logger.Warn("the emergency state cannot be read", "error", err)
	default:
		e.stored = &stored
	}
	return e, nil
}

func (e *emergency) current() *storedEmergency {
	e.mu.Lock()
	defer e.mu.Unlock()
	return e.stored
}

func (s *storedEmergency) state() EmergencyState {
	if s == nil {
		return EmergencyState{}
	}
	return EmergencyState{Active: true, Since: s.Since, AlertPending: s.Alert != nil}
}

// Emergency returns the user's own emergency state.
func (c *Client) Emergency() EmergencyState { return c.emergency.current().state() }

// CancelEmergency clears the emergency state, and drops an alert that has not been sent. An alert that the server has
// stays open until [Client.CancelAlert], and a running call keeps its kind.
func (c *Client) CancelEmergency() {
	c.changeEmergency(func(*storedEmergency) *storedEmergency { return nil })
}

// declareEmergency sets the state, with an alert to send unless that is nil.
func (c *Client) declareEmergency(alert *string, group ID) {
	c.changeEmergency(func(was *storedEmergency) *storedEmergency {
		next := storedEmergency{Version: emergencyFormat, User: c.config.ID, Since: time.Now()}
		if was != nil {
			next = *was
		}
		if alert != nil {
			next.Alert, next.AlertGroup = alert, group
		}
		return &next
	})
}

func (c *Client) changeEmergency(change func(*storedEmergency) *storedEmergency) {
	e := c.emergency
	e.mu.Lock()
	defer e.mu.Unlock()
	was := e.stored.state()
	if e.stored = change(e.stored); e.stored.state() != was {
		c.events.put(EmergencyChanged{e.stored.state()})
	}
	signal(c.alerts.wake)
	signal(c.locator.wake)
	if e.path != "" {
		c.sip.Owe(func(context.Context) { c.saveEmergency() }) // a slow disk must delay no emergency
	}
}

func (c *Client) saveEmergency() {
	e := c.emergency
	e.saving.Lock()
	defer e.saving.Unlock()
	var err error
	if stored := e.current(); stored != nil {
		err = atomicfile.Save(e.path, stored)
	} else if err = os.Remove(e.path); errors.Is(err, os.ErrNotExist) {
		err = nil
	}
	if err != nil {
		c.events.put(StateNotSaved{Err: err})
	}
}
