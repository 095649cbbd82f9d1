package sipua

import (
	"errors"
	"fmt"

	"github.com/emiago/sipgo/sip"

	"muster/internal/mcptt"
	"muster/internal/mcptt/body"
)

// ID returns the identity in u.
func (u URI) ID() (mcptt.ID, error) { return mcptt.ParseID(u.uri.User + "@" + u.uri.Host) }

// To returns the identity in the To header.
func (r *Request) To() (mcptt.ID, error) {
	id, err := URI{r.raw.To().Address}.ID()
	if err != nil {
		return "", fmt.Errorf("the To header: %w", err)
	}
	return id, nil
}

// Asserted returns the sender's identity, if a trusted proxy vouches for it (RFC 3325).
func (r *Request) Asserted() (mcptt.ID, bool) {
	if !r.Trusted {
		return "", false
	}
	for _, uri := range r.URIs("P-Asserted-Identity") {
		if id, err := uri.ID(); err == nil {
			return id, true
		}
	}
	return "", false
}

// typeSIP is the type of a body that is a SIP message.
const typeSIP body.Type = "message/sip"

// Enclosed is a client's own REGISTER, inside the core's third-party one (TS 24.229 §5.4.1.7A).
type Enclosed struct {
	message
	// Peer is that of the outer request, with the client's host as its Origin.
	Peer Peer
}

// Enclosed returns the REGISTER in the body, or nil if there is none. The core may enclose its response too.
func (r *Request) Enclosed() (*Enclosed, error) {
	parts, err := r.Parts()
	if err != nil {
		return nil, err
	}
	for _, part := range parts {
		if part.Type != typeSIP {
			continue
		}
		msg, err := sip.ParseMessage(part.Data)
		if err != nil {
			return nil, errors.New("the message/sip body is not a SIP message")
		}
		if req, ok := msg.(*sip.Request); ok && req.Method == sip.REGISTER {
			inner := &Enclosed{message{&req.MessageData}, r.Peer}
			inner.Peer.Origin = r.endpoint.origin(inner.vias())
			return inner, nil
		}
	}
	return nil, nil
}
