package sipua

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/emiago/sipgo/sip"
)

// cancelTimeout is how long a cancelled INVITE may still be answered (RFC 3261 §9.1).
const cancelTimeout = 32 * time.Second

var errNoAck = errors.New("the peer did not acknowledge the answer")

// Invite sends an INVITE and waits for its final response, which it acknowledges. Provisional responses go to
// progress. Ending ctx cancels the INVITE; a 200 that crosses the CANCEL is still returned, and then needs a BYE.
func (d *Dialog) Invite(ctx context.Context, content Content, progress func(*Response)) (*Response, error) {
	return d.timed(sessionInterval, "", func(timer []Header) (*Response, error) {
		offer := Content{Headers: slices.Concat([]Header{allow}, timer, content.Headers), Parts: content.Parts}
		return d.authorised(func() (*Response, error) { return d.invite(ctx, offer, progress) })
	})
}

func (d *Dialog) invite(ctx context.Context, content Content, progress func(*Response)) (*Response, error) {
	invite := d.request(sip.INVITE, d.nextSequence(), content)
	peer := d.Peer()
	tx, err := d.endpoint.start(ctx, peer, invite)
	if err != nil {
		return nil, err
	}
	var cancelled <-chan struct{} // a CANCEL may only follow a provisional response
	abandoned, giveUp := ctx.Done(), (<-chan time.Time)(nil)
	for proceeding := false; ; {
		select {
		case res := <-tx.Responses():
			if !res.IsProvisional() {
				d.setReinviting(false) // before the ACK, which lets the peer begin its own
			}
			if res.IsSuccess() {
				d.confirm(res)
				d.acknowledge(invite, peer, tx)
				d.adoptSessionTimer(newResponse(res))
			}
			if !res.IsProvisional() {
				return newResponse(res), nil
			}
			if !proceeding {
				proceeding, cancelled = true, ctx.Done()
			}
			progress(newResponse(res))
		case <-cancelled:
			cancelled = nil
			d.endpoint.Go(func(ctx context.Context) { d.cancel(ctx, invite) })
		case <-abandoned:
			abandoned, giveUp = nil, time.After(cancelTimeout)
		case <-giveUp:
			tx.Terminate()
			return nil, abandonedError{sip.INVITE, ctx.Err()}
		case <-tx.Done():
			return nil, unanswered(tx)
		case <-d.endpoint.ctx.Done():
			return nil, errNotConnected
		}
	}
}

// acknowledge sends the ACK of a 2xx, and again whenever the 2xx is repeated.
func (d *Dialog) acknowledge(invite *sip.Request, sentTo Peer, tx *sip.ClientTx) {
	ack := d.request(sip.ACK, invite.CSeq().SeqNo, Content{})
	if peer := d.Peer(); peer == sentTo || d.endpoint.route(d.endpoint.ctx, peer, ack) != nil {
		sameWay(ack, invite)
	}
	tx.OnRetransmission(func(*sip.Response) { _ = d.endpoint.transport.WriteMsg(ack.Clone()) })
	_ = d.endpoint.transport.WriteMsg(ack.Clone()) // if it is lost, the 2xx is repeated
}

func (d *Dialog) cancel(ctx context.Context, invite *sip.Request) {
	req := sip.NewRequest(sip.CANCEL, invite.Recipient)
	for _, name := range []string{"Via", "Max-Forwards", "From", "To", "Call-ID", "Route"} {
		sip.CopyHeaders(name, invite, req)
	}
	req.AppendHeader(&sip.CSeqHeader{SeqNo: invite.CSeq().SeqNo, MethodName: sip.CANCEL})
	req.SetBody(nil)
	sameWay(req, invite)
	if tx, err := d.endpoint.transact(ctx, req); err == nil {
		_, _ = d.endpoint.final(ctx, tx) // the INVITE's own response tells the outcome
	}
}

func sameWay(req, invite *sip.Request) {
	req.Via().Transport = invite.Via().Transport
	req.SetTransport(invite.Transport())
	req.SetDestination(invite.Destination())
	req.Laddr = invite.Laddr
}

// accept sends the 2xx of an INVITE and repeats it until the ACK comes (RFC 3261 §13.3.1.4).
func (d *Dialog) accept(req *Request, res *sip.Response) bool {
	acknowledged := make(chan struct{})
	d.mu.Lock()
	d.stopAwaitingAck()
	d.unacknowledged, d.acceptedSequence = acknowledged, req.raw.CSeq().SeqNo
	d.mu.Unlock()
	if req.tx.Respond(res) != nil {
		d.acknowledged(req.raw.CSeq().SeqNo)
		return false
	}
	d.endpoint.Go(func(ctx context.Context) {
		giveUp := time.After(sip.Timer_H)
		for wait := sip.T1; ; wait = min(2*wait, sip.T2) {
			select {
			case <-time.After(wait):
				_ = req.tx.Respond(res)
			case <-req.tx.Acks(): // an ACK that reuses the INVITE's branch
				d.acknowledged(req.raw.CSeq().SeqNo)
			case <-giveUp:
				d.lose(errNoAck)
				return
			case <-acknowledged:
				if Transport(req.raw.Transport()) == TCP { // no repeated INVITE is left to absorb
					req.tx.Terminate()
				}
				return
			case <-ctx.Done():
				return
			}
		}
	})
	return true
}

// AwaitAck waits, briefly, until our last 2xx is acknowledged, so that the next request cannot overtake it.
func (d *Dialog) AwaitAck(ctx context.Context) {
	const patience = 2 * time.Second
	d.mu.Lock()
	unacknowledged := d.unacknowledged
	d.mu.Unlock()
	if unacknowledged != nil {
		select {
		case <-unacknowledged:
		case <-time.After(patience):
		case <-ctx.Done():
		}
	}
}

func (d *Dialog) acknowledged(sequence uint32) {
	d.mu.Lock()
	defer d.mu.Unlock()
	if sequence == d.acceptedSequence {
		d.stopAwaitingAck()
	}
}

// stopAwaitingAck needs d.mu.
func (d *Dialog) stopAwaitingAck() {
	if d.unacknowledged != nil {
		close(d.unacknowledged)
		d.unacknowledged = nil
	}
}
