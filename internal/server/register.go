package server

import (
	"cmp"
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
	lifetime = r.provenFor(lifetime)
	content := sipua.Content{Headers: []sipua.Header{sipua.Expires(lifetime)}}
	if r.Trusted {
		content.Headers = append(content.Headers, sipua.Header{Name: "Path", Value: r.Header("Path")})
	}
	switch {
	case lifetime == 0:
		s.users.Unbind(r.user.ID, contact)
	case !contact.IsZero():
		device := registry.Device{Contact: contact, Identity: r.user.SIPID, ClientID: r.info.ClientID}
		device.Peer, device.Route = s.wayBack(r.Request, r.Peer)
		s.followDevice(r.user.ID, device)
		if refusal := s.users.Bind(r.user.ID, device, lifetime); refusal != nil {
			return refusal
		}
	}
	s.log.Debug("registration", "user", r.user.ID, "contact", contact, "lifetime", lifetime)
	// A plain SIP phone is sent no body, and a client behind a proxy would look for the documents on the proxy's host.
	named := body.Info{KeyService: s.config().Keys.URL}
	if !r.Peer.Proxied {
		named.XCAPRoot = s.xcapRootFor(r.Peer)
	}
	if named.XCAPRoot+named.KeyService != "" && r.info.ClientID != "" {
		content.Parts = body.Parts{named.Part()}
	}
	for _, d := range s.users.Devices(r.user.ID) {
		left := time.Until(d.Expires).Round(time.Second) / time.Second
		content.Headers = append(content.Headers, sipua.Header{Name: "Contact", Value: fmt.Sprintf("<%s>;expires=%d", d.Contact, left)})
	}
	r.Respond(sip.StatusOK, content)
	return nil
}

// followDevice keeps the calls and subscriptions of a device to which a NAT has given another address, and closes the
// connection that a client has left behind.
func (s *Server) followDevice(user mcptt.ID, now registry.Device) {
	for _, was := range s.users.Devices(user) {
		switch {
		case was.ClientID != now.ClientID || was.Peer.Addr == now.Peer.Addr || was.Peer.Proxied:
		case was.Contact.Equal(now.Contact) && now.Peer.Transport == sipua.UDP:
			s.sip.Moved(now.Contact, was.Peer.Addr, now.Peer.Addr)
		case now.ClientID != "" && was.Peer.DependsOn(was.Peer.Addr):
			time.AfterFunc(returnGrace, func() { s.sip.Disconnect(was.Peer.Addr) })
		}
	}
}

func (s *Server) publish(r *request) *mcptt.Refusal {
	switch r.Token("Event") {
	case "poc-settings":
		return s.publishSettings(r)
	case "presence":
		return s.publishPresence(r)
	default:
		return &mcptt.Refusal{Status: statusBadEvent}
	}
}

// publishSettings serves TS 24.379 §7.3.3. A client's first publication signs it in.
func (s *Server) publishSettings(r *request) *mcptt.Refusal {
	if !s.forService(r) && r.Target().User() != r.user.ID.User() && r.Target().User() != cmp.Or(r.user.SIPID, r.user.ID).User() {
		return mcptt.Refuse(mcptt.WarnNoController)
	}
	lifetime, given := r.Seconds("Expires")
	if !given {
		lifetime = sipua.Forever
	}
	publication := registry.Publication{Peer: r.Peer, Tag: r.Header("SIP-If-Match"), Withdraw: lifetime == 0, FloorKey: s.floorKeyIn(r)}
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
		if device.FloorKey != nil {
			info.FloorKey = fmt.Sprint(device.FloorKey.ID())
		}
		if len(s.users.Devices(r.user.ID)) > 1 {
			info.MultipleDevices = body.True
		}
		content.Parts = body.Parts{info.Part()}
	}
	r.Respond(sip.StatusOK, content)
	if fresh {
		s.configureLocation(r.user.ID, device)
		if s.users.InCall(r.user.ID) {
			s.doubt(r.user.ID)
		}
	}
	return nil
}
