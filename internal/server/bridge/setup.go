package bridge

import (
	"context"
	"errors"
	"time"

	"github.com/emiago/sipgo/sip"

	"muster/internal/keys/protect"
	"muster/internal/mcptt"
	"muster/internal/mcptt/body"
	"muster/internal/mcptt/media"
	"muster/internal/mcptt/sipua"
	"muster/internal/server/partner"
)

// Invitation is an INVITE to be carried across.
type Invitation struct {
	*sipua.Request
	Parts body.Parts
	Offer media.Description
	// ToPartner says that it comes from the device. Otherwise it comes from the partner.
	ToPartner bool
	// Targets are the partner, or else the user's devices, of which the first to accept has the call.
	Targets []Target
	// Contact returns what the caller is given as our Contact, from the one that a target gave.
	Contact func(sipua.URI) sipua.Contact
	// Timeout bounds the wait for a target to accept.
	Timeout time.Duration
}

// Target is where an invitation goes.
type Target struct {
	Address sipua.Address
	Contact sipua.Contact
	Headers []sipua.Header
	// FloorKey is that of a device which has one.
	FloorKey *protect.FloorKey
}

// ErrUnreached says that the partner was not reached, and that the INVITE has had no response.
var ErrUnreached = errors.New("the partner does not answer")

// reply is a target's response, or the lack of one.
type reply struct {
	from *end
	res  *sipua.Response
	err  error
}

// Carry passes an invitation on and returns once it has had its final response, unless it returns an error. The call
// then runs by itself.
func Carry(c Config, in Invitation) error {
	b, err := open(c)
	if err != nil {
		return err
	}
	b.mu.Lock()
	b.caller = &end{remote: in.Offer, isDevice: in.ToPartner}
	b.mu.Unlock()
	in.OnCancel(func() { b.close(mcptt.ReleasedUnexplained, nil) })
	inviting, withdraw := context.WithCancel(b.life)
	defer withdraw()
	replies := make(chan reply)
	for _, target := range in.Targets {
		b.invite(inviting, in, target, replies)
	}
	if err = b.await(in, replies); b.opposite(b.caller) == nil {
		b.close(mcptt.ReleasedUnexplained, nil)
		if b.caller.dialog != nil {
			b.caller.dialog.Close()
		}
	}
	return err
}

func (b *bridge) invite(inviting context.Context, in Invitation, target Target, replies chan<- reply) {
	e := &end{local: b.describe(in.Offer, in.Offer), isDevice: !in.ToPartner}
	e.offerFloorKey(target.FloorKey)
	e.dialog = b.Endpoint.NewDialog(target.Address, target.Contact, b.owner(e))
	content := sipua.Content{
		Headers: append(carriedHeaders(in), target.Headers...), Parts: append(body.Parts{e.local.Part()}, b.carriedParts(b.caller, in.Parts)...),
	}
	tell := func(res *sipua.Response, err error) {
		select {
		case replies <- reply{e, res, err}:
		case <-inviting.Done():
		}
	}
	b.Endpoint.Owe(func(ctx context.Context) {
		res, err := e.dialog.Invite(inviting, content, func(res *sipua.Response) { tell(res, nil) })
		if tell(res, err); err == nil && res.Refusal() == nil {
			if <-inviting.Done(); b.opposite(e) != nil {
				return
			}
			e.dialog.Bye(ctx, b.reason()) // it was not the first, or it crossed our CANCEL
		}
		e.dialog.Close()
	})
}

// await passes responses on until one is final.
func (b *bridge) await(in Invitation, replies <-chan reply) error {
	var refused *reply
	alive := func() bool { return true }
	if in.ToPartner {
		alive = b.Link.Expect()
	}
	patience, giveUp := time.After(partner.Patience), time.After(in.Timeout)
	for open := len(in.Targets); open > 0; {
		select {
		case r := <-replies:
			switch patience = nil; {
			case r.err != nil || (in.ToPartner && partner.Unreached(r.res.Status) && r.res.Refusal().RetryAfter == 0): // a busy one is there
				open--
			case r.res.Refusal() != nil:
				if open--; refused == nil || mcptt.AttendanceAfter(*r.res.Refusal()) == mcptt.Declined {
					refused = &r
				}
			case r.res.Status >= sip.StatusOK:
				b.connect(in, r)
				return nil
			case r.res.Status > sip.StatusTrying:
				b.enter(in, r.res)
				b.respond(in.Request, r.from, r.res)
			}
		case <-patience:
			if !alive() {
				open = 0
			}
		case <-giveUp:
			in.Refuse(&mcptt.Refusal{Status: sip.StatusRequestTimeout})
			return nil
		case <-b.life.Done():
			if open = 0; b.reason() != mcptt.ReleasedPartnerLost {
				in.Refuse(&mcptt.Refusal{Status: sip.StatusRequestTerminated})
				return nil
			}
		}
	}
	switch {
	case refused != nil:
		b.respond(in.Request, refused.from, refused.res)
	case !in.ToPartner:
		in.Refuse(&mcptt.Refusal{Status: sip.StatusTemporarilyUnavailable, Detail: "the user's device does not answer"})
	case b.caller.dialog == nil:
		return ErrUnreached
	default:
		in.Refuse(&mcptt.Refusal{Status: sip.StatusServiceUnavailable, Detail: b.Link.Silence()})
	}
	return nil
}

// enter makes the caller's dialog, whose Contact may follow from a response's.
func (b *bridge) enter(in Invitation, res *sipua.Response) {
	b.caller.dialog = in.Dialog(in.Contact(res.Contact()), b.owner(b.caller))
}

func (b *bridge) connect(in Invitation, r reply) {
	parts, err := r.res.Parts()
	if err == nil {
		r.from.remote, err = media.Parse(parts)
	}
	answer := b.describe(r.from.remote, r.from.local).Answering(in.Offer)
	if err != nil || len(answer.Formats) == 0 {
		in.Refuse(&mcptt.Refusal{Status: sip.StatusNotAcceptableHere, Detail: "the answer has no stream in a codec that was offered"})
		return
	}
	b.enter(in, r.res)
	b.mu.Lock()
	defer b.mu.Unlock()
	if b.life.Err() != nil {
		in.Refuse(&mcptt.Refusal{Status: sip.StatusTemporarilyUnavailable})
		return
	}
	if b.caller.local = answer; b.caller.isDevice {
		b.caller.offerFloorKey(b.FloorKey(in.Offer.FloorKey))
	}
	if b.respond(in.Request, r.from, r.res, b.caller.local.Part()) {
		b.callee = r.from
		b.Joined(true)
		b.serve()
		close(b.ready)
	}
}
