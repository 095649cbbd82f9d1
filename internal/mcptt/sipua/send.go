package sipua

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"net"
	"net/netip"

	"github.com/emiago/sipgo/sip"

	"muster/internal/mcptt"
)

// Transport is how SIP travels.
type Transport string

// The transports.
const (
	TCP Transport = "TCP"
	UDP Transport = "UDP"
	TLS Transport = "TLS"
)

// maxDatagram is the size above which a request goes by TCP (RFC 3261 §18.1.1), less room for the Via's address.
const maxDatagram = 1300 - 50

// Address says who sends a request and to whom.
type Address struct {
	Peer     Peer
	From, To mcptt.ID
	// Target is the Request-URI, where it is not To.
	Target URI
	// Login, if set, answers challenges in place of the endpoint's.
	Login *Login
	// Route names the proxies on the way, of which Peer is the first.
	Route *Route
	// Headers go on every request until a dialog is set up.
	Headers []Header
}

// Do sends a request outside any dialog and waits for its final response.
func (e *Endpoint) Do(ctx context.Context, to Address, method Method, content Content) (*Response, error) {
	return e.Sequence(to).Do(ctx, method, content)
}

// Sequence returns a sender of requests that share a Call-ID without forming a dialog, as REGISTER's do.
func (e *Endpoint) Sequence(to Address) *Dialog {
	d := &Dialog{
		endpoint: e, routes: to.Route.Hops(), opening: to.Headers, key: dialogKey{rand.Text(), rand.Text()[:13]},
		local: URIOf(to.From).uri, remote: URIOf(to.To).uri, target: to.Target, login: cmp.Or(to.Login, e.options.Login),
	}
	d.peer.Store(&to.Peer)
	if d.target.IsZero() {
		d.target = URIOf(to.To)
	}
	return d
}

// route settles the transport and connection of a request.
func (e *Endpoint) route(ctx context.Context, peer Peer, req *sip.Request) error {
	transport, addr := peer.Transport, peer.Addr
	switch {
	case transport == UDP && !peer.NAT && len(req.String()) > maxDatagram:
		if _, err := e.Connect(ctx, addr); err == nil { // where TCP is refused, the rule says to try UDP after all
			transport = TCP
		}
	case transport.Connected() && !e.carries(peer):
		if !peer.Redial.IsValid() || (transport == TLS && peer.Dial == nil) {
			return errNotConnected
		}
		addr = peer.Redial
		if _, err := e.ConnectTLS(ctx, addr, peer.Dial); err != nil {
			return err
		}
	}
	if transport == UDP {
		local := e.Listening()
		req.Laddr = sip.Addr{IP: local.Addr().AsSlice(), Port: int(local.Port())}
	}
	req.Via().Transport = string(transport)
	if transport == TLS {
		transport = TCP
	}
	req.SetTransport(string(transport))
	req.SetDestination(addr.String())
	return nil
}

func (e *Endpoint) start(ctx context.Context, peer Peer, req *sip.Request) (*sip.ClientTx, error) {
	if err := e.route(ctx, peer, req); err != nil {
		return nil, fmt.Errorf("sending %s: %w", req.Method, err)
	}
	return e.transact(ctx, req)
}

// transact sends a request that has its route.
func (e *Endpoint) transact(ctx context.Context, req *sip.Request) (*sip.ClientTx, error) {
	tx, err := e.transactions.Request(ctx, req)
	if errors.Is(err, sip.ErrTransactionTransport) { // sipgo's words for it run to three lines
		if Transport(req.Transport()) == TCP {
			err = errNotConnected
		} else if cause, ok := errors.AsType[*net.OpError](err); ok {
			err = Cause(cause)
		}
	}
	if err != nil {
		return nil, fmt.Errorf("sending %s: %w", req.Method, err)
	}
	if addr, err := netip.ParseAddrPort(req.Destination()); err == nil && Transport(req.Transport()) == TCP {
		e.tie(tx, addr)
	}
	return tx, nil
}

// unanswered says why a transaction ended without a final response.
func unanswered(tx *sip.ClientTx) error {
	cause := errNotConnected
	if errors.Is(tx.Err(), sip.ErrTransactionTimeout) {
		cause = sip.ErrTransactionTimeout
	}
	return fmt.Errorf("no response to %s: %w", tx.Origin().Method, cause)
}

// abandonedError is a request whose context ended first. It leaves out the context's words, which mean nothing to a user.
type abandonedError struct {
	method Method
	cause  error
}

func (e abandonedError) Error() string { return fmt.Sprintf("no response to %s in time", e.method) }
func (e abandonedError) Unwrap() error { return e.cause }

// final waits for the final response of a transaction other than INVITE.
func (e *Endpoint) final(ctx context.Context, tx *sip.ClientTx) (*sip.Response, error) {
	for {
		select {
		case res := <-tx.Responses():
			if !res.IsProvisional() {
				return res, nil
			}
		case <-tx.Done():
			return nil, unanswered(tx)
		case <-ctx.Done():
			tx.Terminate()
			return nil, abandonedError{tx.Origin().Method, ctx.Err()}
		case <-e.ctx.Done():
			return nil, errNotConnected
		}
	}
}
