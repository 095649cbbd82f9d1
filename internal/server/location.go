package server

import (
	"context"
	"fmt"
	"slices"
	"sync"
	"time"

	"github.com/emiago/sipgo/sip"

	"muster/internal/mcptt"
	"muster/internal/mcptt/body"
	"muster/internal/mcptt/sipua"
	"muster/internal/server/registry"
)

const (
	// messageTimeout bounds the wait for the response to a MESSAGE.
	messageTimeout = 8 * time.Second
	// enquiryLifetime is how long a dispatcher's request waits for its report.
	enquiryLifetime = 30 * time.Second
)

// enquiry is a dispatcher's request for someone's position.
type enquiry struct {
	from      mcptt.ID
	requestID string
	expires   time.Time
}

// enquiries holds them by target, one for each dispatcher.
type enquiries struct {
	mu      sync.Mutex
	waiting map[mcptt.ID][]enquiry
}

func (e *enquiries) add(target mcptt.ID, asked enquiry) {
	e.mu.Lock()
	defer e.mu.Unlock()
	others := slices.DeleteFunc(e.waiting[target], func(old enquiry) bool { return old.from == asked.from })
	e.waiting[target] = append(others, asked)
}

func (e *enquiries) take(target mcptt.ID) []enquiry {
	e.mu.Lock()
	defer e.mu.Unlock()
	asked := e.waiting[target]
	delete(e.waiting, target)
	return slices.DeleteFunc(asked, func(old enquiry) bool { return time.Now().After(old.expires) })
}

// message serves MESSAGE: alerts, location reports and requests for them.
func (s *Server) message(r *request) *mcptt.Refusal {
	switch {
	case !s.forService(r):
		return mcptt.Refuse(mcptt.WarnNoController)
	case r.info.Alert == body.True:
		return s.alerts.raise(r)
	case r.info.Alert == body.False:
		return s.alerts.cancel(r)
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
	return s.sip.Do(ctx, s.address(user, device), sip.MESSAGE, sipua.Content{Headers: sipua.FromServer(s.config.PSI), Parts: parts})
}

func (s *Server) address(user mcptt.ID, device registry.Device) sipua.Address {
	return sipua.Address{Peer: device.Peer, From: s.config.PSI, To: user, Target: device.Contact}
}

// sendLocation sends a location body without waiting. If it is lost, the next report or request makes up for it.
func (s *Server) sendLocation(user mcptt.ID, location body.Location, devices ...registry.Device) {
	for _, device := range devices {
		s.sip.Go(func(ctx context.Context) {
			_, _ = s.tell(ctx, user, device, body.Info{RequestURI: user}.Part(), location.Part())
		})
	}
}

// configureLocation tells a device that has just signed in when to report (TS 24.379 §13.2.2).
func (s *Server) configureLocation(user mcptt.ID, device registry.Device) {
	l := s.config.Location
	s.sendLocation(user, body.Location{Configuration: &body.LocationConfiguration{MinInterval: l.MinInterval, Period: l.Period, Metres: l.Metres}}, device)
}

// noteLocation takes the report in any request. It is always the sender's own, whoever it names.
func (s *Server) noteLocation(r *request) {
	if len(r.location.Reports) == 0 {
		return
	}
	report := r.location.Reports[len(r.location.Reports)-1]
	if now := time.Now(); report.At.IsZero() || report.At.After(now) {
		report.At = now
	}
	// Being in emergency wins the floor, so it is believed only of those who may declare one.
	distress := report.Emergency && (r.user.Profile.Allows(mcptt.RightEmergencyCall) || r.user.Profile.Allows(mcptt.RightRaiseAlert))
	s.users.Locate(r.user.ID, report.Point, report.At, distress)
	for _, asked := range s.enquiries.take(r.user.ID) {
		report.User, report.ID = r.user.ID, asked.requestID
		s.sendLocation(asked.from, body.Location{Reports: []body.LocationReport{report}}, s.users.Ready(asked.from)...)
	}
}

// requestLocations asks users for a report on a dispatcher's behalf (§13.2.3.2).
func (s *Server) requestLocations(r *request) *mcptt.Refusal {
	if !r.user.Profile.Allows(mcptt.RightSeeLocations) {
		return mcptt.Refuse(mcptt.WarnMayNotLocate)
	}
	list, err := r.parts.List()
	if err != nil {
		return mcptt.Malformed(err)
	}
	if alias := r.info.LocationOfAlias; alias != "" {
		list = append(list, body.Entry{ID: alias})
	}
	var targets []mcptt.ID
	for _, entry := range list {
		switch {
		case s.users.User(entry.ID) != nil:
			targets = append(targets, entry.ID)
		case s.users.Alias(entry.ID) != nil:
			for _, holder := range s.users.Holders(entry.ID) {
				targets = append(targets, holder.ID)
			}
		default:
			return mcptt.Refuse(mcptt.WarnBadLocationTargets).Because(fmt.Sprintf("%s is not a user", entry.ID))
		}
	}
	if len(targets) == 0 {
		return mcptt.Refuse(mcptt.WarnBadLocationTargets).Because("it names nobody")
	}
	slices.Sort(targets)
	for _, target := range slices.Compact(targets) {
		s.enquiries.add(target, enquiry{r.user.ID, r.location.RequestID, time.Now().Add(enquiryLifetime)})
		s.sendLocation(target, body.Location{RequestID: token()}, s.users.Ready(target)...)
	}
	r.OK()
	return nil
}
