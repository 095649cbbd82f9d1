package server

import (
	"context"
	"fmt"
	"slices"
	"sync"
	"time"

	"muster/internal/mcptt"
	"muster/internal/mcptt/body"
	"muster/internal/server/registry"
)

// locateLifetime is how long a dispatcher's request waits for its report.
const locateLifetime = 30 * time.Second

// locateRequest is a dispatcher's request for someone's position.
type locateRequest struct {
	from      mcptt.ID
	requestID string
	expires   time.Time
}

// locateRequests holds them by target, one for each dispatcher.
type locateRequests struct {
	mu      sync.Mutex
	waiting map[mcptt.ID][]locateRequest
}

func (l *locateRequests) add(target mcptt.ID, asked locateRequest) {
	l.mu.Lock()
	defer l.mu.Unlock()
	others := slices.DeleteFunc(l.waiting[target], func(old locateRequest) bool { return old.from == asked.from })
	l.waiting[target] = append(others, asked)
}

func (l *locateRequests) take(target mcptt.ID) []locateRequest {
	l.mu.Lock()
	defer l.mu.Unlock()
	asked := l.waiting[target]
	delete(l.waiting, target)
	return slices.DeleteFunc(asked, func(old locateRequest) bool { return time.Now().After(old.expires) })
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
	l := s.config().Location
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
	for _, asked := range s.locateRequests.take(r.user.ID) {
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
		s.locateRequests.add(target, locateRequest{r.user.ID, r.location.RequestID, time.Now().Add(locateLifetime)})
		s.sendLocation(target, body.Location{RequestID: randomName()}, s.users.Ready(target)...)
	}
	r.OK()
	return nil
}
