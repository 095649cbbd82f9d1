// Package client is an MCPTT client (3GPP TS 24.379 and TS 24.380) without sound or a window.
//
// A [Client] stays registered with one server, places and receives any number of [Call]s, and reports what happens
// as [Event]s. Speech goes in and out as encoded frames, so the package needs no cgo. All methods may be called from
// any goroutine, and those without a context do not wait for the server.
//
// Later versions may add events, fields and values of enumerations. So name the fields in literals, and give each
// switch a default.
package client

import (
	"cmp"
	"context"
	"errors"
	"maps"
	"net/netip"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/google/uuid"

	"muster/internal/keys"
	"muster/internal/mcptt/body"
	"muster/internal/mcptt/sipua"
	"muster/internal/version"
)

// ErrClosed is the error of a client that has been closed.
var ErrClosed = errors.New("the client is closed")

// Client is one user's connection with a server.
type Client struct {
	config   Config
	clientID string
	sip      *sipua.Endpoint
	login    *sipua.Login
	events   *eventQueue
	// refresh wakes the registration; dropped tells it that the connection closed.
	refresh, dropped chan struct{}
	stopRegistering  context.CancelFunc
	registering      sync.WaitGroup
	emergency        *emergency
	locator          locator
	aliases, groups  *standing
	keys             keyStore
	offline          atomic.Bool
	closeOnce        sync.Once

	mu         sync.Mutex
	link       *link
	status     error // nil while registered
	statusSet  chan struct{}
	answerMode AnswerMode
	calls      map[CallID]*Call
	lastCall   CallID
	directory  directory
	contacts   directory
	sightings  map[ID]sighting
	alias      ID
	alerts     alertList
	closed     bool
}

// New checks the configuration and starts registering. The client keeps trying until it is closed. A mistake in the
// configuration is a [*SettingError].
func New(config Config) (*Client, error) {
	c, err := newClient(config)
	if err != nil {
		return nil, err
	}
	if state := c.Emergency(); state.Active {
		c.events.put(EmergencyChanged{state})
	}
	if c.config.Login != nil {
		c.sip.Go(c.keepToken)
	}
	c.followKeys(c.config.KeyService)
	c.sip.Go(c.sendAlerts)
	c.sip.Go(c.sendReports)
	ctx, stop := context.WithCancel(context.Background())
	c.stopRegistering = stop
	c.registering.Go(func() { c.stayRegistered(ctx) })
	return c, nil
}

func newClient(config Config) (*Client, error) {
	config, err := config.complete()
	if err != nil {
		return nil, err
	}
	emergency, err := loadEmergency(config)
	if err != nil {
		return nil, err
	}
	c := &Client{
		emergency: emergency, locator: locator{wake: make(chan struct{}, 1)},
		login: &sipua.Login{Username: config.SIPID.User(), Password: config.Password}, alerts: alertList{ended: map[ID]time.Time{}, wake: make(chan struct{}, 1)},
		config: config, clientID: uuid.New().URN(), events: newEventQueue(),
		refresh: make(chan struct{}, 1), dropped: make(chan struct{}, 1),
		status: ErrNotRegistered, statusSet: make(chan struct{}), answerMode: config.AnswerMode, calls: map[CallID]*Call{},
		sightings: map[ID]sighting{},
	}
	if config.Login != nil {
		c.login.Token = config.heldToken
	}
	c.keys.ring, c.keys.wake = keys.NewKeyring(config.ID), make(chan struct{}, 1)
	c.aliases = c.newStanding(body.AliasTopic, c.aliasesChanged)
	c.groups = c.newStanding(body.GroupTopic, func(gained, lost []ID) { c.events.put(AffiliationsChanged{Gained: gained, Lost: lost}) })
	c.sip = sipua.New(sipua.Options{
		Logger: config.Logger, Agent: "Muster/" + version.Number, Host: config.ID.Domain(),
		OnRequest: c.onRequest, OnClosed: c.onClosed, Login: c.login, CallBacks: true, Tap: c.seeSIP,
		Trusts: func(netip.Addr) bool { return true }, // onRequest turns away all but the server
	})
	return c, nil
}

// ID returns the user's MCPTT ID.
func (c *Client) ID() ID { return c.config.ID }

// SetAnswerMode changes how the next invitations are answered, and tells the server.
func (c *Client) SetAnswerMode(mode AnswerMode) error {
	if err := checkAnswerMode(mode); err != nil {
		return err
	}
	c.mu.Lock()
	c.answerMode = mode
	c.mu.Unlock()
	signal(c.refresh)
	return nil
}

// Calls returns the calls that have not ended, oldest first.
func (c *Client) Calls() []*Call {
	c.mu.Lock()
	defer c.mu.Unlock()
	return slices.SortedFunc(maps.Values(c.calls), func(a, b *Call) int { return cmp.Compare(a.id, b.id) })
}

// farewell bounds each of the two waits in Close, for a server that has stopped answering.
const farewell = time.Second

// Close leaves every call, signs off and frees all that the client holds. Events already queued can still be read.
func (c *Client) Close() error {
	c.closeOnce.Do(func() {
		c.mu.Lock()
		c.closed = true
		c.mu.Unlock()
		calls := c.Calls()
		for _, call := range calls {
			call.Leave()
		}
		for _, call := range calls {
			<-call.done
		}
		c.sip.Settle(farewell)
		c.stopRegistering()
		c.registering.Wait()
		c.sip.Close()
		c.setStatus(ErrClosed)
		c.events.close()
	})
	return nil
}

// signal wakes the reader of a channel with room for one.
func signal(wake chan<- struct{}) {
	select {
	case wake <- struct{}{}:
	default:
	}
}
