package sipua

import (
	"context"
	"errors"
	"net/netip"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/emiago/sipgo/sip"

	"muster/internal/mcptt"
	"muster/internal/mcptt/body"
)

// dialogKey leaves out the remote tag, since a NOTIFY or a BYE may overtake the response that gives it.
type dialogKey struct{ callID, localTag string }

// Owner is told what happens in a dialog, each time on a goroutine of the endpoint's.
type Owner struct {
	OnRequest func(*Request)
	// OnLost, if set, says that the peer is gone: its connection closed, or it let a timer run out.
	OnLost func(error)
	// Offer, if set, returns the SDP with which a re-INVITE refreshes the session where UPDATE cannot.
	Offer func() body.Parts
}

// Dialog is an INVITE or SUBSCRIBE dialog, from either side. Its owner must Close it.
type Dialog struct {
	endpoint      *Endpoint
	peer          atomic.Pointer[Peer]
	key           dialogKey
	local, remote sip.Uri
	contact       Contact
	owner         Owner
	login         *Login
	opening       []Header
	hold          *hold
	// tiedTo is its place in the endpoint's index, whose mutex guards it.
	tiedTo netip.AddrPort
	// ours says that we chose the Call-ID.
	ours bool
	// turn is held for the length of a re-INVITE, as only one may run at a time.
	turn chan struct{}

	mu        sync.Mutex
	target    URI
	remoteTag string
	routes    []URI
	sequence  uint32
	// unacknowledged closes when the ACK of the INVITE with number acceptedSequence comes.
	unacknowledged   chan struct{}
	acceptedSequence uint32
	session          *time.Timer
	// leastInterval is the shortest session interval that the way to the peer allows, once a 422 has named it.
	leastInterval time.Duration
	closed        bool
	// reinviting says that a re-INVITE of ours is under way.
	reinviting bool
}

// NewDialog returns a dialog that the first request sent in it will set up.
func (e *Endpoint) NewDialog(to Address, contact Contact, owner Owner) *Dialog {
	d := e.Sequence(to)
	d.contact, d.owner, d.ours = contact, owner, true
	e.register(d)
	return d
}

// Dialog returns the dialog that the responses to r set up.
func (r *Request) Dialog(contact Contact, owner Owner) *Dialog {
	d := &Dialog{
		endpoint: r.endpoint, key: dialogKey{r.raw.CallID().Value(), r.tag},
		local: r.raw.To().Address, remote: r.raw.From().Address, contact: contact, owner: owner, login: r.endpoint.options.Login,
		target: r.Contact(), remoteTag: r.raw.From().Params.GetOr("tag", ""), hold: r.hold.passToDialog(),
	}
	d.peer.Store(new(r.Peer))
	d.follow(r.URIs("Record-Route"))
	if d.target.IsZero() {
		d.target = URI{d.remote}
	}
	r.dialog = d
	r.endpoint.register(d)
	return d
}

func (e *Endpoint) register(d *Dialog) {
	d.turn = make(chan struct{}, 1)
	e.mu.Lock()
	e.dialogs[d.key] = d
	peer := d.Peer()
	gone := peer.DependsOn(peer.Addr) && e.conns[peer.Addr] == nil
	if peer.DependsOn(peer.Addr) {
		if d.tiedTo = peer.Addr; e.tied[d.tiedTo] == nil {
			e.tied[d.tiedTo] = map[*Dialog]bool{}
		}
		e.tied[d.tiedTo][d] = true
	}
	e.mu.Unlock()
	if gone {
		e.Go(func(context.Context) { d.lose(errNotConnected) })
	}
}

func (e *Endpoint) forget(d *Dialog) {
	e.mu.Lock()
	defer e.mu.Unlock()
	delete(e.dialogs, d.key)
	if delete(e.tied[d.tiedTo], d); len(e.tied[d.tiedTo]) == 0 {
		delete(e.tied, d.tiedTo)
	}
}

func (e *Endpoint) dialog(key dialogKey) *Dialog {
	e.mu.Lock()
	defer e.mu.Unlock()
	return e.dialogs[key]
}

// Close forgets the dialog: further requests in it get 481. Requests can still be sent.
func (d *Dialog) Close() {
	d.hold.end()
	d.endpoint.forget(d)
	d.mu.Lock()
	defer d.mu.Unlock()
	d.closed = true
	if d.session != nil {
		d.session.Stop()
	}
	d.stopAwaitingAck()
}

func (d *Dialog) lose(cause error) {
	d.mu.Lock()
	closed := d.closed
	d.mu.Unlock()
	if !closed && d.owner.OnLost != nil {
		d.owner.OnLost(cause)
	}
}

func (d *Dialog) receive(req *Request) {
	d.mu.Lock()
	stranger := d.remoteTag != "" && d.remoteTag != req.raw.From().Params.GetOr("tag", "")
	glare := d.reinviting && req.Method == sip.INVITE
	d.mu.Unlock()
	req.dialog = d
	peer, entitled := d.Peer(), d.endpoint.options.Entitled
	sameWay := req.Peer.Transport == peer.Transport && req.Peer.Addr == peer.Addr && !req.Peer.Proxied
	switch from := req.raw.From().Address; {
	case stranger, entitled != nil && !sameWay && (from.User != d.remote.User || !strings.EqualFold(from.Host, d.remote.Host)):
		req.Refuse(&mcptt.Refusal{Status: sip.StatusCallTransactionDoesNotExists})
	case entitled != nil && !sameWay && !entitled(req, peer):
	case glare:
		req.Refuse(&mcptt.Refusal{Status: StatusRequestPending})
	case req.Method == sip.UPDATE && len(req.raw.Body()) == 0:
		req.OK() // a session refresh
	default:
		d.owner.OnRequest(req)
	}
}

// Do sends a request other than INVITE and waits for its final response.
func (d *Dialog) Do(ctx context.Context, method Method, content Content) (*Response, error) {
	return d.authorised(func() (*Response, error) { return d.do(ctx, method, content) })
}

func (d *Dialog) do(ctx context.Context, method Method, content Content) (*Response, error) {
	tx, err := d.endpoint.start(ctx, d.Peer(), d.request(method, d.nextSequence(), content))
	if err != nil {
		return nil, err
	}
	res, err := d.endpoint.final(ctx, tx)
	if err != nil {
		return nil, err
	}
	if method == sip.SUBSCRIBE && res.IsSuccess() {
		d.confirm(res)
	}
	return newResponse(res), nil
}

// byeTimeout bounds the wait for the response to a BYE, which changes nothing.
const byeTimeout = 4 * time.Second

// Bye ends the session and closes the dialog.
func (d *Dialog) Bye(ctx context.Context, reason mcptt.ReleaseReason) {
	defer d.Close()
	ctx, cancel := context.WithTimeout(ctx, byeTimeout)
	defer cancel()
	d.AwaitAck(ctx) // RFC 3261 §15
	_, err := d.Do(ctx, sip.BYE, Content{Headers: []Header{{"Reason", reason.Header()}}})
	if err != nil && !errors.Is(err, errNotConnected) {
		d.endpoint.options.Logger.Debug("BYE went unanswered", "error", err)
	}
}

func (d *Dialog) nextSequence() uint32 {
	d.mu.Lock()
	defer d.mu.Unlock()
	d.sequence++
	return d.sequence
}

// confirm takes the remote side of the dialog from a 2xx.
func (d *Dialog) confirm(res *sip.Response) {
	d.mu.Lock()
	defer d.mu.Unlock()
	if d.remoteTag == "" && res.To() != nil {
		d.remoteTag = res.To().Params.GetOr("tag", "")
		routes := newResponse(res).URIs("Record-Route")
		slices.Reverse(routes)
		d.follow(routes)
	}
	if contact := newResponse(res).Contact(); !contact.IsZero() {
		d.target = contact
	}
}

func (d *Dialog) request(method Method, sequence uint32, content Content) *sip.Request {
	d.mu.Lock()
	defer d.mu.Unlock()
	target, routes := d.addressing()
	req := sip.NewRequest(method, target.uri)
	via := &sip.ViaHeader{ProtocolName: "SIP", ProtocolVersion: "2.0", Transport: string(d.Peer().Transport)}
	via.Params.Add("branch", sip.GenerateBranch())
	via.Params.Add("rport", "")
	from, to := &sip.FromHeader{Address: d.local}, &sip.ToHeader{Address: d.remote}
	from.Params.Add("tag", d.key.localTag)
	if d.remoteTag != "" {
		to.Params.Add("tag", d.remoteTag)
	}
	callID, hops := sip.CallIDHeader(d.key.callID), sip.MaxForwardsHeader(70)
	for _, h := range []sip.Header{via, &hops, from, to, &callID, &sip.CSeqHeader{SeqNo: sequence, MethodName: method}} {
		req.AppendHeader(h)
	}
	for _, route := range routes {
		req.AppendHeader(&sip.RouteHeader{Address: route.uri})
	}
	if d.contact != "" && method != sip.BYE && method != sip.ACK && method != sip.INFO {
		req.AppendHeader(sip.NewHeader("Contact", string(d.contact)))
	}
	req.AppendHeader(sip.NewHeader("User-Agent", d.endpoint.options.Agent))
	d.login.sign(req)
	if d.remoteTag == "" {
		content.Headers = slices.Concat(d.opening, content.Headers)
	}
	content.addTo(req)
	return req
}
