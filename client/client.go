// Package client is an MCPTT client (3GPP TS 24.379 and TS 24.380) without sound or a window.
//
// A [Client] stays registered with one server, places and receives any number of [Call]s, and reports what happens
// as [Event]s. Speech goes in and out as encoded frames, so the package needs no cgo. All methods may be called from
// any goroutine, and those without a context do not wait for the server.
package client

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"maps"
	"net"
	"slices"
	"strconv"
	"sync"
	"time"

	"github.com/google/uuid"

	"muster/internal/mcptt/sipua"
	"muster/internal/version"
)

// Config says who the client is and where its server is. Only Server and ID are needed.
type Config struct {
	// Server is the server's SIP address, as HOST:PORT.
	Server string
	ID     ID
	// PSI is the server's public service identity. The default is sip:mcptt@ and the domain of ID.
	PSI        ID
	Transport  Transport  // default TCP
	AnswerMode AnswerMode // default Automatic
	// Observe follows the server's directory, and the roster of incoming calls as well as of one's own.
	Observe bool
	// StateDir is where the emergency state is kept across a restart. Without one it is not.
	StateDir string
	// OnSpeech receives the speech of every call. It must return quickly, and may not keep the payload.
	OnSpeech func(*Call, Packet)
	Logger   *slog.Logger // default: no log
}

// ErrClosed is the error of a client that has been closed.
var ErrClosed = errors.New("the client is closed")

// Client is one user's connection with a server.
type Client struct {
	config   Config
	clientID string
	sip      *sipua.Endpoint
	events   *eventQueue
	// refresh wakes the registration; dropped tells it that the connection closed.
	refresh, dropped chan struct{}
	stopRegistering  context.CancelFunc
	registering      sync.WaitGroup
	emergency        *emergency
	locator          locator
	closeOnce        sync.Once

	mu         sync.Mutex
	link       *link
	status     error // nil while registered
	statusSet  chan struct{}
	answerMode AnswerMode
	calls      map[CallID]*Call
	lastCall   CallID
	directory  directory
	aliases    aliasState
	alerts     alertList
	closed     bool
}

// New checks the configuration and starts registering. The client keeps trying until it is closed.
func New(config Config) (*Client, error) {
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
		aliases: aliasState{notified: make(chan struct{})}, alerts: alertList{ended: map[ID]time.Time{}, wake: make(chan struct{}, 1)},
		config: config, clientID: uuid.New().URN(), events: newEventQueue(),
		refresh: make(chan struct{}, 1), dropped: make(chan struct{}, 1),
		status: ErrNotRegistered, statusSet: make(chan struct{}), answerMode: config.AnswerMode, calls: map[CallID]*Call{},
	}
	c.sip = sipua.New(sipua.Options{
		Logger: config.Logger, Agent: "Muster/" + version.Number, Host: config.ID.Domain(),
		OnRequest: c.onRequest, OnClosed: c.onClosed,
	})
	if state := c.Emergency(); state.Active {
		c.events.put(EmergencyChanged{state})
	}
	c.sip.Go(c.sendAlerts)
	c.sip.Go(c.sendReports)
	ctx, stop := context.WithCancel(context.Background())
	c.stopRegistering = stop
	c.registering.Go(func() { c.stayRegistered(ctx) })
	return c, nil
}

func (c Config) complete() (Config, error) {
	host, port, err := net.SplitHostPort(c.Server)
	if number, portErr := strconv.ParseUint(port, 10, 16); err != nil || portErr != nil || number == 0 || host == "" {
		return c, fmt.Errorf("the server address %q is not of the form HOST:PORT", c.Server)
	}
	if c.ID, err = ParseID(string(c.ID)); err != nil {
		return c, fmt.Errorf("the MCPTT ID: %w", err)
	}
	if c.PSI, err = ParseID(cmp.Or(string(c.PSI), "mcptt@"+c.ID.Domain())); err != nil {
		return c, fmt.Errorf("the PSI: %w", err)
	}
	if c.Transport = cmp.Or(c.Transport, TCP); c.Transport != TCP && c.Transport != UDP {
		return c, fmt.Errorf("the transport %q is neither tcp nor udp", c.Transport)
	}
	c.AnswerMode = cmp.Or(c.AnswerMode, Automatic)
	if err := checkAnswerMode(c.AnswerMode); err != nil {
		return c, err
	}
	if c.OnSpeech == nil {
		c.OnSpeech = func(*Call, Packet) {}
	}
	c.Logger = cmp.Or(c.Logger, slog.New(slog.DiscardHandler)).With("user", c.ID)
	return c, nil
}

func checkAnswerMode(mode AnswerMode) error {
	if mode != Automatic && mode != Manual && mode != DoNotDisturb {
		return fmt.Errorf("the answer mode %q is not automatic, manual or do-not-disturb", mode)
	}
	return nil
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
