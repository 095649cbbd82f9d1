package sipua

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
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
)

// maxDatagram is the size above which a request goes by TCP (RFC 3261 §18.1.1), less room for the Via's address.
const maxDatagram = 1300 - 50

// Peer is where requests go.
type Peer struct {
	Transport Transport
	Addr      netip.AddrPort
	// Redial is where the peer accepts a connection, should the one with Addr close. Without it, that is the end.
	Redial netip.AddrPort
}

// DependsOn reports whether the peer can be reached only through the TCP connection with addr.
func (p Peer) DependsOn(addr netip.AddrPort) bool {
	return p.Transport == TCP && p.Addr == addr && !p.Redial.IsValid()
}

// Address says who sends a request and to whom.
type Address struct {
	Peer     Peer
	From, To mcptt.ID
	// Target is the Request-URI, where it is not To.
	Target URI
}

// Do sends a request outside any dialog and waits for its final response.
func (e *Endpoint) Do(ctx context.Context, to Address, method Method, content Content) (*Response, error) {
	return e.Sequence(to).Do(ctx, method, content)
}

// Sequence returns a sender of requests that share a Call-ID without forming a dialog, as REGISTER's do.
func (e *Endpoint) Sequence(to Address) *Dialog {
	d := &Dialog{
		endpoint: e, peer: to.Peer, key: dialogKey{rand.Text(), rand.Text()[:13]},
		local: URIOf(to.From).uri, remote: URIOf(to.To).uri, target: to.Target,
	}
	if d.target.IsZero() {
		d.target = URIOf(to.To)
	}
	return d
}

// route settles the transport and connection of a request.
func (e *Endpoint) route(ctx context.Context, peer Peer, req *sip.Request) error {
	transport, addr := peer.Transport, peer.Addr
	switch {
	case transport == UDP && len(req.String()) > maxDatagram:
		if _, err := e.Connect(ctx, addr); err == nil { // where TCP is refused, the rule says to try UDP after all
			transport = TCP
		}
	case transport == TCP && e.stream(addr) == nil:
		if !peer.Redial.IsValid() {
			return errNotConnected
		}
		addr = peer.Redial
		if _, err := e.Connect(ctx, addr); err != nil {
			return err
		}
	}
	if transport == UDP {
		local := e.Listening()
		req.Laddr = sip.Addr{IP: local.Addr().AsSlice(), Port: int(local.Port())}
	}
	req.Via().Transport = string(transport)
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
			return nil, fmt.Errorf("no response to %s: %w", tx.Origin().Method, ctx.Err())
		case <-e.ctx.Done():
			return nil, errNotConnected
		}
	}
}
