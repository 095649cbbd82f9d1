package server

import (
	"cmp"
	"context"
	"time"

	"github.com/emiago/sipgo/sip"

	"muster/internal/mcptt"
	"muster/internal/mcptt/body"
	"muster/internal/mcptt/sipua"
	"muster/internal/server/registry"
)

// messageTimeout bounds the wait for the response to a MESSAGE.
const messageTimeout = 8 * time.Second

// message serves MESSAGE: alerts, location reports and requests for them.
func (s *Server) message(r *request) *mcptt.Refusal {
	switch {
	case !s.forService(r):
		return mcptt.Refuse(mcptt.WarnNoController)
	case r.info.Alert == body.True, r.info.GroupAlert == body.True:
		return s.alerts.raise(r)
	case r.info.Alert == body.False, r.info.GroupAlert == body.False:
		return s.alerts.cancel(r)
	case r.info.Cancels(mcptt.Emergency), r.info.Cancels(mcptt.ImminentPeril):
		return s.cancelUrgency(r)
	case r.location.RequestID != "":
		return s.requestLocations(r)
	case len(r.location.Reports) > 0:
		s.noteLocation(r)
		r.OK()
		return nil
	default:
		return &mcptt.Refusal{Status: sip.StatusUnsupportedMediaType, Detail: "a MESSAGE must carry an alert or a location body"}
	}
}

// tell sends a MESSAGE to one device.
func (s *Server) tell(ctx context.Context, user mcptt.ID, device registry.Device, parts ...body.Part) (*sipua.Response, error) {
	ctx, cancel := context.WithTimeout(ctx, messageTimeout)
	defer cancel()
	return s.sip.Do(ctx, s.address(user, device), sip.MESSAGE, sipua.Content{Headers: sipua.FromServer(s.config().PSI), Parts: parts})
}

// address says how a request outside a dialog reaches a device, directly or back through the core.
func (s *Server) address(user mcptt.ID, device registry.Device) sipua.Address {
	return sipua.Address{Peer: device.Peer, From: s.config().PSI, To: cmp.Or(device.Identity, user), Target: device.Contact, Route: device.Route}
}
