package server

import (
	"bytes"
	"errors"
	"fmt"
	"math/rand/v2"
	"net/netip"
	"slices"
	"time"

	"github.com/emiago/sipgo/sip"

	"muster/internal/mcptt"
	"muster/internal/mcptt/body"
	"muster/internal/mcptt/sipua"
	"muster/internal/server/config"
	"muster/internal/server/quota"
	"muster/internal/server/registry"
)

// usage is what users have taken of their limits.
type usage struct {
	requests, emergencies quota.Rates
	calls, subscriptions  quota.Tally
}

func (s *Server) room() sipua.Room {
	cfg := s.config()
	return sipua.Room{
		Users: cfg.Limits.Connections - cfg.Limits.Unidentified, Strangers: cfg.Limits.Unidentified, Patience: cfg.Limits.SignInTimeout,
		Expects: func(host netip.Addr) bool {
			return cfg.Core.Trusts(host) || slices.ContainsFunc(cfg.Partners, func(p *config.Partner) bool { return p.Address.Addr() == host.Unmap() })
		},
	}
}

// admit holds a user's request outside any dialog to the limits.
func (s *Server) admit(r *request) *mcptt.Refusal {
	full := r.Identify(r.user.ID)
	switch {
	case s.keepsSignIn(r):
		return nil
	case r.Method != sip.REGISTER: // the user is signed in, and this connection may go once it has served
	case errors.Is(full, sipua.ErrServerFull):
		return errBusy(shortly(), "it has no room within its limit of %d connections (limits.connections)", s.config().Limits.Connections)
	case full != nil:
		return errBusy(shortly(), "you have reached the limit of %d connections for one user", sipua.MaxConnectionsPerUser)
	}
	return s.checkShare(r)
}

// keepsSignIn reports whether a request refreshes or ends a sign-in. Refusing that would only make more work.
func (s *Server) keepsSignIn(r *request) bool {
	if r.Method == sip.PUBLISH {
		return r.Token("Event") == "poc-settings" && r.Header("SIP-If-Match") != ""
	}
	return r.Method == sip.REGISTER && s.users.HasDevice(r.user.ID, func(d *registry.Device) bool { return d.Contact.Equal(r.Contact()) })
}

// checkShare counts a request, and the call or subscription that it asks for, against its user.
func (s *Server) checkShare(r *request) *mcptt.Refusal {
	if refusal := s.checkRate(r); refusal != nil {
		return refusal
	}
	limits, user := s.config().Limits, r.user.ID
	switch r.Method {
	case sip.SUBSCRIBE:
		if !s.usage.subscriptions.Take(user, limits.SubscriptionsPerUser) {
			detail := fmt.Sprintf("you have reached the limit of %d subscriptions (limits.subscriptions_per_user)", limits.SubscriptionsPerUser)
			return &mcptt.Refusal{Status: sip.StatusForbidden, Detail: detail}
		}
		r.Hold(func() { s.usage.subscriptions.Return(user) })
	case sip.INVITE:
		most := limits.CallsPerUser
		if r.isEmergency() {
			most += limits.EmergencyReserve
		}
		if !s.usage.calls.Take(user, most) {
			refusal := mcptt.Refuse(mcptt.WarnTooManyCalls)
			if r.info.SessionType == mcptt.Private { // warning 103 speaks of group calls
				refusal.Warning = 0
			}
			return refusal.Because(fmt.Sprintf("the limit for one user is %d calls (limits.calls_per_user)", limits.CallsPerUser))
		}
		r.Hold(func() { s.usage.calls.Return(user) })
	}
	return nil
}

// checkRate lets an emergency draw on an allowance that the user's other requests cannot use up.
func (s *Server) checkRate(r *request) *mcptt.Refusal {
	limits, now := s.config().Limits, time.Now()
	wait := s.usage.requests.Take(now, r.user.ID, quota.Pace{PerSecond: limits.RequestRate, Burst: limits.RequestBurst})
	if wait > 0 && r.isEmergency() {
		wait = s.usage.emergencies.Take(now, r.user.ID, quota.Pace{PerSecond: 1, Burst: limits.EmergencyReserve})
	}
	if wait > 0 {
		return errBusy(wait, "you have passed the limit of %d requests a second (limits.request_rate)", limits.RequestRate)
	}
	return nil
}

// checkChangeRate is checkRate for a re-INVITE. One with only SDP refreshes the session, which must not lapse.
func (s *Server) checkChangeRate(r *request) *mcptt.Refusal {
	if !slices.ContainsFunc(r.parts, func(p body.Part) bool { return p.Type != body.TypeSDP }) {
		return nil
	}
	return s.checkRate(r)
}

// checkCalls refuses a new call for which the server has no room. It needs s.mu.
func (s *Server) checkCalls(r *request) *mcptt.Refusal {
	limits := s.config().Limits
	switch {
	case len(s.groups) < limits.Calls:
		return nil
	case !r.isEmergency():
		return errBusy(shortly(), "it has reached its limit of %d calls (limits.calls)", limits.Calls)
	case len(s.groups) >= limits.Calls+limits.EmergencyReserve:
		return errBusy(time.Second, "its reserve of %d emergency calls is in use too (limits.emergency_reserve)", limits.EmergencyReserve)
	}
	own := 0
	for _, c := range s.groups {
		if c.request.user.ID == r.user.ID && c.request.isEmergency() {
			own++
		}
	}
	if 2*own >= limits.EmergencyReserve { // one faulty terminal must not take it all
		return errBusy(time.Second, "you have half of its reserve of %d emergency calls (limits.emergency_reserve)", limits.EmergencyReserve)
	}
	return nil
}

// checkListSize refuses, before it is parsed, a list too long even to replace everyone in the largest call.
func (s *Server) checkListSize(r *request) *mcptt.Refusal {
	list, _ := r.parts.Find(body.TypeList)
	if named := bytes.Count(list, []byte(" uri=")); named > 2*config.MostParticipants {
		return checkLimit(named, s.config().Adhoc.MaxParticipants)
	}
	return nil
}

// isEmergency reports whether a request declares an emergency, or calls an alert's group, and its user may do so.
func (r *request) isEmergency() bool {
	profile := r.user.Profile
	switch kind, _ := r.info.Kind(); r.Method {
	case sip.INVITE:
		return (kind == mcptt.Emergency && profile.Allows(mcptt.RightEmergencyCall)) ||
			(setUp{request: r}.onAlert() && profile.Allows(mcptt.RightCallAlertGroup))
	case sip.MESSAGE:
		return (r.info.Alert == body.True || r.info.GroupAlert == body.True) && profile.Allows(mcptt.RightRaiseAlert)
	default:
		return false
	}
}

func errBusy(wait time.Duration, format string, limit int) *mcptt.Refusal {
	return &mcptt.Refusal{Status: sip.StatusServiceUnavailable, Detail: fmt.Sprintf(format, limit), RetryAfter: wait}
}

// shortly varies, so that those who were refused together do not return together.
func shortly() time.Duration { return time.Duration(2+rand.N(4)) * time.Second }
