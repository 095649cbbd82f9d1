package server

import (
	"crypto/hmac"
	"crypto/sha256"
	"encoding/base64"
	"errors"
	"strings"
	"time"

	"github.com/emiago/sipgo/sip"

	"muster/internal/mcptt"
	"muster/internal/mcptt/body"
	"muster/internal/mcptt/media"
	"muster/internal/mcptt/sipua"
	"muster/internal/server/bridge"
)

const (
	// relayedPrefix begins the identity under which our users know a session that a partner controls.
	relayedPrefix = "relayed-"
	// longestSetUp is a proxy's limit on an INVITE (RFC 3261 §16.6, timer C).
	longestSetUp = 181 * time.Second
)

// hostFor returns the partner that hosts the group of a user's call, or nil if this server does. A call's own key
// does not cross systems. A request that a
// partner has forwarded is never forwarded again, so there can be no loop.
func (s *Server) hostFor(u setUp) *partnerSystem {
	switch named := s.partnerOf(u.info.RequestURI); {
	case s.partnerOf(u.user.ID) != nil, u.info.SessionType == mcptt.Private, u.onAlert(), u.info.CallKey == body.True:
		return nil
	case named == nil && u.info.SessionType == mcptt.Adhoc && u.kind != mcptt.Emergency: // which depends on nobody it need not
		return (*s.partners.Load())[s.config().Adhoc.Host]
	default:
		return named
	}
}

// forward passes a user's INVITE on to the partner's service, or to one of its sessions (TS 24.379 §17.3.2.1.1). It
// reports false, and has not responded, if the partner cannot be reached.
func (p *partnerSystem) forward(r *request, offer media.Description, session sipua.URI) (reached bool, refusal *mcptt.Refusal) {
	if p.Silent() {
		return false, nil
	}
	p.mu.Lock()
	p.forwarded[r.user.ID] = true
	delete(p.abandoned, r.user.ID)
	p.mu.Unlock()
	err := bridge.Carry(p.bridgeFor(r.user, ""), bridge.Invitation{
		Request: r.Request, Parts: r.parts, Offer: offer, ToPartner: true, Targets: []bridge.Target{p.target(session)}, Timeout: longestSetUp,
		Contact: func(session sipua.URI) sipua.Contact { return p.relayedContact(session, r.Peer) },
	})
	if errors.Is(err, bridge.ErrUnreached) {
		p.server.log.Warn("a call's host does not answer", "partner", p.Agreement().Domain, "caller", r.user.ID)
		p.mu.Lock()
		defer p.mu.Unlock()
		p.abandoned[r.user.ID] = time.Now()
		return false, nil
	}
	return true, p.server.mediaRefusal(err)
}

func (p *partnerSystem) target(session sipua.URI) bridge.Target {
	to := p.Address()
	to.Target = session
	return bridge.Target{Address: to, Contact: p.server.contact(to.Peer), Headers: sipua.FromServer(to.From)}
}

func (p *partnerSystem) errSilent() *mcptt.Refusal {
	return &mcptt.Refusal{Status: sip.StatusServiceUnavailable, Detail: p.Silence()}
}

// relayedContact returns a partner's session identity as our user is to know it (§4.5). It holds the partner's own,
// sealed, so that nothing has to be remembered for one who may come back to the call.
func (p *partnerSystem) relayedContact(session sipua.URI, peer sipua.Peer) sipua.Contact {
	sealed := p.server.seal(p.Agreement().Domain + " " + session.String())
	return sipua.FocusContact(p.server.uriFor(relayedPrefix+sealed, peer))
}

func (s *Server) seal(text string) string {
	mac := hmac.New(sha256.New, []byte(s.sealKey))
	mac.Write([]byte(text))
	return base64.RawURLEncoding.EncodeToString([]byte(text)) + "." + base64.RawURLEncoding.EncodeToString(mac.Sum(nil)[:12])
}

// unseal is the inverse of relayedContact. The partner is nil for an identity that it did not make.
func (s *Server) unseal(sealed string) (*partnerSystem, sipua.URI) {
	encoded, _, _ := strings.Cut(sealed, ".")
	text, _ := base64.RawURLEncoding.DecodeString(encoded)
	domain, uri, _ := strings.Cut(string(text), " ")
	session, err := sipua.ParseURI(uri)
	if err != nil || !hmac.Equal([]byte(s.seal(string(text))), []byte(sealed)) {
		return nil, sipua.URI{}
	}
	return (*s.partners.Load())[domain], session
}

// orRelayed takes a rejoin, or a subscription to the roster, to the partner that controls the session.
func (s *Server) orRelayed(handle handler) handler {
	return func(r *request) *mcptt.Refusal {
		sealed, relayed := strings.CutPrefix(r.Target().User(), relayedPrefix)
		if !relayed {
			return handle(r)
		}
		switch p, session := s.unseal(sealed); {
		case p == nil:
			return mcptt.Refuse(mcptt.WarnNoSuchCall)
		case r.Method == sip.INVITE:
			return p.rejoin(r, session)
		case r.Token("Event") != "conference":
			return &mcptt.Refusal{Status: statusBadEvent}
		default:
			bridge.Subscribe(p.bridgeFor(r.user, ""), r.Request, p.relayedContact(session, r.Peer), p.target(session))
			return nil
		}
	}
}

func (p *partnerSystem) rejoin(r *request, session sipua.URI) *mcptt.Refusal {
	offer, _, refusal := media.ReadOffer(r.parts, mcptt.Opus, mcptt.AMRWB)
	if refusal == nil {
		refusal = p.server.checkRelayed(r.Request, r.user)
	}
	if refusal != nil {
		return refusal
	}
	reached, refusal := p.forward(r, offer, session)
	if !reached {
		return p.errSilent()
	}
	return refusal
}
