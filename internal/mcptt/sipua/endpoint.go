// Package sipua is the SIP user agent that client and server share. Parsing and transactions are sipgo's; this
// package adds the choice of transport, dialogs that never block their owner, and news of lost connections.
package sipua

import (
	"context"
	"errors"
	"log/slog"
	"maps"
	"net"
	"net/netip"
	"sync"
	"sync/atomic"
	"syscall"
	"time"

	"github.com/emiago/sipgo/sip"

	"muster/internal/mcptt"
)

// MaxMessage is the size of the largest SIP message that is read.
const MaxMessage = 1 << 20

func init() {
	// sipgo refuses to send any large datagram, even the response to one. Endpoint.route applies the real rule.
	sip.UDPMTUSize = 65535
	// It would write a peer's junk, whole, to the process's default log. What matters reaches us as errors.
	sip.SetDefaultLogger(slog.New(slog.DiscardHandler))
}

// Options configure an Endpoint.
type Options struct {
	Logger *slog.Logger
	// Agent is the product name in User-Agent and Server; Host, the name in Warning.
	Agent, Host string
	// OnRequest handles a request outside any dialog. Each comes on its own goroutine.
	OnRequest func(*Request)
	// OnClosed learns that the TCP connection with an address has closed.
	OnClosed func(netip.AddrPort)
	Tap      mcptt.Tap
	// Source, if set, is the address that connections are made from, since peers may know the endpoint by it.
	Source netip.Addr
	// Login, if set, answers challenges.
	Login *Login
	// Trusts, if set, says whether a host is a proxy whose word is taken on identities, origins and routes.
	Trusts func(netip.Addr) bool
	// Entitled, if set, judges a request in a dialog that did not come by the very way to its peer, and answers one
	// that it refuses.
	Entitled func(*Request, Peer) bool
	// CallBacks lets a peer to which we have connected open more connections to that one's source port.
	CallBacks bool
	// Room, if set, gives the present limits on accepted connections.
	Room func() Room
}

// Endpoint sends and receives SIP over TCP, TLS and UDP.
type Endpoint struct {
	options      Options
	transport    *sip.TransportLayer
	transactions *sip.TransactionLayer
	adopted      *handover
	door         *door
	ctx          context.Context
	stop         context.CancelFunc
	running      sync.WaitGroup
	// received and parsed count datagrams; sipgo drops those that it cannot parse without telling us.
	received, parsed atomic.Uint64

	mu                      sync.Mutex
	listening, listeningTLS netip.AddrPort
	datagrams               *datagrams
	conns                   map[netip.AddrPort]*stream
	dialogs                 map[dialogKey]*Dialog
	// tied finds the dialogs that may end with a connection. A dialog can gain another way, but never loses one.
	tied map[netip.AddrPort]map[*Dialog]bool
	owed map[chan struct{}]bool
}

var errNotConnected = errors.New("the connection has closed")

// New returns an endpoint that neither listens nor is connected yet.
func New(options Options) *Endpoint {
	e := &Endpoint{
		options: options, adopted: newHandover(), door: newDoor(),
		conns: map[netip.AddrPort]*stream{}, dialogs: map[dialogKey]*Dialog{}, tied: map[netip.AddrPort]map[*Dialog]bool{}, owed: map[chan struct{}]bool{},
	}
	e.ctx, e.stop = context.WithCancel(context.Background())
	parser := sip.NewParser()
	parser.MaxMessageLength = MaxMessage
	// Every connection must be one of ours, so sipgo may not dial.
	tcp := &sip.TransportTCP{DialerCreate: func(net.Addr) net.Dialer {
		return net.Dialer{Control: func(string, string, syscall.RawConn) error { return errNotConnected }}
	}}
	e.transport = sip.NewTransportLayer(net.DefaultResolver, parser, nil,
		sip.WithTransportLayerTransports(sip.TransportsConfig{TCP: tcp}), sip.WithTransportLayerReadFilter(unwrapParcel))
	e.transport.OnMessage(func(msg sip.Message) {
		if Transport(msg.Transport()) == UDP {
			e.parsed.Add(1)
		}
	})
	e.transactions = sip.NewTransactionLayer(e.transport, sip.WithTransactionLayerUnhandledResponseHandler(func(*sip.Response) {}))
	e.transactions.OnRequest(func(req *sip.Request, tx *sip.ServerTx) {
		if !e.begin() {
			tx.Terminate()
			_ = tx.Connection().Close() // finding our socket closed, sipgo may have opened one of its own
			return
		}
		defer e.running.Done()
		e.dispatch(req, tx) // sipgo has given the request a goroutine already
	})
	e.Go(func(context.Context) { _ = e.transport.ServeTCP(e.adopted) })
	return e
}

// Go runs f on a goroutine that Close cancels and waits for. It reports false, and does nothing, after Close.
func (e *Endpoint) Go(f func(context.Context)) bool {
	if !e.begin() {
		return false
	}
	go func() {
		defer e.running.Done()
		f(e.ctx)
	}()
	return true
}

// begin counts work that Close must wait for, and reports false after Close.
func (e *Endpoint) begin() bool {
	e.mu.Lock()
	defer e.mu.Unlock()
	if e.ctx.Err() != nil {
		return false
	}
	e.running.Add(1)
	return true
}

// Owe is Go for signalling that a peer should get even if we are about to close, such as a BYE.
func (e *Endpoint) Owe(f func(context.Context)) {
	done := make(chan struct{})
	e.mu.Lock()
	e.owed[done] = true
	e.mu.Unlock()
	paid := func() {
		e.mu.Lock()
		defer e.mu.Unlock()
		delete(e.owed, done)
		close(done)
	}
	if !e.Go(func(ctx context.Context) { f(ctx); paid() }) {
		paid()
	}
}

// Settle waits for what is owed so far, but no longer than patience.
func (e *Endpoint) Settle(patience time.Duration) {
	e.mu.Lock()
	owed := maps.Clone(e.owed)
	e.mu.Unlock()
	giveUp := time.After(patience)
	for done := range owed {
		select {
		case <-done:
		case <-giveUp:
			return
		}
	}
}

// Malformed returns the number of datagrams that were not SIP. One that is being parsed counts meanwhile.
func (e *Endpoint) Malformed() uint64 {
	parsed := e.parsed.Load()
	return e.received.Load() - parsed
}

// Connections returns the number of open TCP and TLS connections.
func (e *Endpoint) Connections() int {
	e.mu.Lock()
	defer e.mu.Unlock()
	return len(e.conns)
}

// Close drops every connection and transaction, and waits for the endpoint's goroutines.
func (e *Endpoint) Close() {
	e.mu.Lock()
	e.stop()
	conns := e.conns
	e.conns = nil
	e.mu.Unlock()
	_ = e.adopted.Close()
	for _, conn := range conns {
		_ = conn.Close()
	}
	e.running.Wait()
	e.transactions.Close()
	_ = e.transport.Close()
}

func (e *Endpoint) dispatch(raw *sip.Request, tx *sip.ServerTx) {
	req := e.newRequest(raw, tx)
	if raw.IsInvite() && req.Peer.Transport.Connected() { // any other is answered at once
		e.tie(tx, req.Peer.Addr)
	}
	if raw.From() == nil || raw.To() == nil || raw.CallID() == nil {
		req.Refuse(mcptt.Malformed(errors.New("the request lacks From, To or Call-ID")))
		return
	}
	tag, inDialog := raw.To().Params.Get("tag")
	dialog := e.dialog(dialogKey{raw.CallID().Value(), tag})
	switch {
	case raw.IsAck():
		tx.Terminate()
		if dialog != nil {
			dialog.acknowledged(raw.CSeq().SeqNo)
		}
	case raw.IsCancel(), inDialog && dialog == nil:
		req.Refuse(&mcptt.Refusal{Status: sip.StatusCallTransactionDoesNotExists})
	case req.refusedForExtension(), req.refusedForInterval():
	case raw.Method == sip.OPTIONS:
		req.Respond(sip.StatusOK, Content{Headers: []Header{allow}})
	case inDialog:
		dialog.receive(req)
	default:
		e.options.OnRequest(req)
	}
}
