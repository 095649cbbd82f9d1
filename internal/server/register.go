package server

import (
	"errors"
	"fmt"
	"time"

	"github.com/emiago/sipgo/sip"

	"muster/internal/mcptt"
	"muster/internal/mcptt/body"
	"muster/internal/mcptt/sipua"
	"muster/internal/server/registry"
)

const (
	maxRegistration = time.Hour
	statusBadEvent  = 489
)

// register serves REGISTER (RFC 3261 §10.3).
func (s *Server) register(r *request) *mcptt.Refusal {
	contact := r.Contact()
	lifetime, given := r.Lifetime(contact)
	if !given || lifetime > maxRegistration {
		lifetime = maxRegistration
	}
	switch {
	case lifetime == 0:
		s.users.Unbind(r.user.ID, contact)
	case !contact.IsZero():
		if refusal := s.users.Bind(r.user.ID, registry.Device{Contact: contact, Peer: r.Peer, ClientID: r.info.ClientID}, lifetime); refusal != nil {
			return refusal
		}
	}
	s.log.Debug("registration", "user", r.user.ID, "contact", contact, "lifetime", lifetime)
	content := sipua.Content{Headers: []sipua.Header{sipua.Expires(lifetime)}}
	for _, d := range s.users.Devices(r.user.ID) {
		left := time.Until(d.Expires).Round(time.Second) / time.Second
		content.Headers = append(content.Headers, sipua.Header{Name: "Contact", Value: fmt.Sprintf("<%s>;expires=%d", d.Contact, left)})
	}
	r.Respond(sip.StatusOK, content)
	return nil
}

func (s *Server) publish(r *request) *mcptt.Refusal {
	switch r.Token("Event") {
	case "poc-settings":
		return s.publishSettings(r)
	case "presence":
		return s.publishAliases(r)
	default:
		return &mcptt.Refusal{Status: statusBadEvent}
	}
}

// publishSettings serves TS 24.379 §7.3.3. A client's first publication signs it in.
func (s *Server) publishSettings(r *request) *mcptt.Refusal {
	lifetime, given := r.Seconds("Expires")
	if !given {
		lifetime = sipua.Forever
	}
	publication := registry.Publication{Peer: r.Peer, Tag: r.Header("SIP-If-Match"), Withdraw: lifetime == 0}
	if len(r.parts) > 0 && !publication.Withdraw {
		settings, err := r.parts.Settings()
		if err != nil {
			return mcptt.Malformed(err)
		}
		publication.Settings = &settings
	} else if publication.Tag == "" && !publication.Withdraw {
		return mcptt.Malformed(errors.New("a first PUBLISH needs a poc-settings body"))
	}
	device, tag, refusal := s.users.Publish(r.user.ID, publication)
	if refusal != nil {
		return refusal
	}
	content := sipua.Content{Headers: []sipua.Header{sipua.Expires(lifetime), {Name: "SIP-ETag", Value: tag}}}
	fresh := publication.Tag == "" && !publication.Withdraw
	if !publication.Withdraw {
		info := body.Info{OpenAlerts: s.alerts.openFor(r.user.ID, device, fresh)}
		if len(s.users.Devices(r.user.ID)) > 1 {
			info.MultipleDevices = body.True
		}
		content.Parts = body.Parts{info.Part()}
	}
	r.Respond(sip.StatusOK, content)
	if fresh {
		s.configureLocation(r.user.ID, device)
	}
	return nil
}
