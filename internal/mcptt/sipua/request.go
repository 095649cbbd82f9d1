package sipua

import (
	"context"
	"crypto/rand"
	"fmt"
	"time"

	"github.com/emiago/sipgo/sip"

	"muster/internal/mcptt"
)

// Request is a received request. Whoever handles it must give it one final response.
type Request struct {
	message
	Method Method
	// Peer is where it came from, and so where its sender can be reached.
	Peer Peer
	// Trusted says that it came from a trusted proxy; Forwarded, that its sender passed it on for another.
	Trusted, Forwarded bool
	// Certificates are those of its TLS connection.
	Certificates Chain
	Received     time.Time
	// ProvenUntil is for whoever checks its sender's proof, to note when that runs out.
	ProvenUntil time.Time

	endpoint *Endpoint
	raw      *sip.Request
	tx       *sip.ServerTx
	tag      string
	dialog   *Dialog
	hold     *hold
}

func (e *Endpoint) newRequest(raw *sip.Request, tx *sip.ServerTx) *Request {
	r := &Request{message: message{&raw.MessageData}, Method: raw.Method, Received: time.Now(), endpoint: e, raw: raw, tx: tx, tag: rand.Text()[:13]}
	r.findPeer()
	r.noteTLS()
	return r
}

// From returns the identity in the From header.
func (r *Request) From() (mcptt.ID, error) {
	id, err := URI{r.raw.From().Address}.ID()
	if err != nil {
		return "", fmt.Errorf("the From header: %w", err)
	}
	return id, nil
}

// Target returns the Request-URI.
func (r *Request) Target() URI { return URI{r.raw.Recipient} }

// OnCancel calls f, on its own goroutine, if the sender cancels this INVITE before its final response.
func (r *Request) OnCancel(f func()) {
	notify := func(*sip.Request) { r.endpoint.Go(func(context.Context) { f() }) }
	if !r.tx.OnCancel(notify) {
		notify(nil)
	}
}

// Respond sends a response and reports whether it went out. It does not when the INVITE was cancelled meanwhile.
func (r *Request) Respond(status int, content Content) bool {
	res := sip.NewResponseFromRequest(r.raw, status, reasonPhrases[status], nil)
	if to := r.raw.To(); to != nil && !to.Params.Has("tag") && status > sip.StatusTrying {
		res.To().Params.Add("tag", r.tag)
	}
	res.AppendHeader(sip.NewHeader("Server", r.endpoint.options.Agent))
	refreshesTarget := r.Method == sip.INVITE || r.Method == sip.SUBSCRIBE || r.Method == sip.UPDATE
	if r.dialog != nil && refreshesTarget && status < 300 {
		res.AppendHeader(sip.NewHeader("Contact", string(r.dialog.contact)))
	}
	accepted := r.Method == sip.INVITE && res.IsSuccess()
	if r.dialog != nil && res.IsSuccess() && (accepted || r.Method == sip.UPDATE) {
		content.Headers = append(r.dialog.answerSessionTimer(r), content.Headers...)
	}
	content.addTo(res)
	if status >= 300 {
		r.hold.end()
	}
	if accepted {
		return r.dialog.accept(r, res)
	}
	return r.tx.Respond(res) == nil
}

// OK sends a plain 200.
func (r *Request) OK() { r.Respond(sip.StatusOK, Content{}) }

// Refuse sends a failure with its Warning, and any bodies.
func (r *Request) Refuse(refusal *mcptt.Refusal, content ...Content) {
	all := Content{Headers: []Header{{"Warning", refusal.WarningHeader(r.endpoint.options.Host)}}}
	if refusal.Status == sip.StatusMethodNotAllowed {
		all.Headers = append(all.Headers, allow)
	}
	if refusal.RetryAfter > 0 {
		all.Headers = append(all.Headers, Header{"Retry-After", fmt.Sprint(int64((refusal.RetryAfter + time.Second - 1) / time.Second))})
	}
	for _, c := range content {
		all.Headers, all.Parts = append(all.Headers, c.Headers...), append(all.Parts, c.Parts...)
	}
	r.Respond(refusal.Status, all)
}

// Unsupported refuses a method that the receiver has no use for.
func (r *Request) Unsupported() {
	r.Refuse(&mcptt.Refusal{Status: sip.StatusMethodNotAllowed})
}

// TooLate answers a request that found its call over. A BYE that crossed ours has got what it wanted.
func (r *Request) TooLate() {
	if r.Method == sip.BYE {
		r.OK()
	} else {
		r.Refuse(&mcptt.Refusal{Status: sip.StatusCallTransactionDoesNotExists})
	}
}
