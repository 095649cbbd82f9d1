package server

import (
	"fmt"
	"slices"

	"muster/internal/mcptt"
	"muster/internal/mcptt/body"
	"muster/internal/server/adhoc"
	"muster/internal/server/config"
	"muster/internal/server/registry"
)

// urgency is a prearranged group's emergency or imminent peril, which outlasts a call until someone cancels it.
type urgency struct {
	kind mcptt.Kind
	by   mcptt.ID
}

// mayCancel allows whoever declared it, and a dispatcher.
func (u urgency) mayCancel(user *config.User) bool {
	return user.Profile.Allows(mcptt.RightCancelAnyAlert) || (user.ID == u.by && user.Profile.Allows(mcptt.RightCancelAlert))
}

// groupFor returns the prearranged group that a request names, if its sender is a member. Someone in danger is
// affiliated by asking for help (TS 24.379 §10.1.1.3.1.1).
func (s *Server) groupFor(r *request, urgent bool) (*config.Group, *mcptt.Refusal) {
	group := s.config().Prearranged(r.info.RequestURI)
	switch {
	case group == nil:
		return nil, mcptt.Refuse(mcptt.WarnNoSuchGroup)
	case !group.Members[r.user.ID]:
		return nil, mcptt.Refuse(mcptt.WarnNotMember)
	case s.users.Affiliated(r.user.ID, group.ID):
	case urgent:
		s.users.Affiliate(r.user.ID, append(slices.Clone(s.users.Status(r.user.ID).Groups), group.ID))
	default:
		return nil, mcptt.Refuse(mcptt.WarnNotAffiliated)
	}
	return group, nil
}

// chooseAffiliated invites the members who are affiliated (§10.1.1.4.2).
func (s *Server) chooseAffiliated(u *setUp) *mcptt.Refusal {
	group, refusal := s.groupFor(u.request, u.kind.Urgency() > 0)
	if refusal != nil {
		return refusal
	}
	if u.info.GroupAlert == body.True && u.user.Profile.Allows(mcptt.RightRaiseAlert) {
		s.alerts.raiseWithCall(u.request)
	}
	for _, status := range s.users.Everyone() {
		if status.ID != u.user.ID && callable(status) && slices.Contains(status.Groups, group.ID) {
			u.invitees = append(u.invitees, adhoc.Invitee{ID: status.ID, Matched: true})
		}
	}
	if len(u.invitees) == 0 {
		if u.kind == mcptt.Emergency { // there is no call, but the desks that are members learn of it
			s.setUrgency(group.ID, urgency{u.kind, u.user.ID})
		}
		return mcptt.Refuse(mcptt.WarnNoSettings).Because(fmt.Sprintf("nobody else is affiliated to %s", group.Name))
	}
	return nil
}

// followAffiliation invites who affiliates during the call, and releases who leaves the group.
func (c *call) followAffiliation(statuses []registry.Status) {
	var match adhoc.Match
	for _, status := range statuses {
		switch affiliated := slices.Contains(status.Groups, c.group); {
		case affiliated && !c.machine.Has(status.ID) && callable(status):
			match.In = append(match.In, status.ID)
		case !affiliated && c.machine.Participant(status.ID).State != "" && status.Presence != mcptt.Offline: // a lost connection is told as that
			match.Out = append(match.Out, status.ID)
		case status.Presence == mcptt.Offline && choseToGo(c.machine.Participant(status.ID).State): // their next sign-in affiliates anew
			match.Out = append(match.Out, status.ID)
		}
	}
	c.applyMatch(match)
}

func choseToGo(state mcptt.Attendance) bool {
	return state == mcptt.Left || state == mcptt.Declined || state == mcptt.Busy || state == mcptt.NoAnswer
}

// setUrgency records a group's state. A normal kind clears it.
func (s *Server) setUrgency(group mcptt.ID, u urgency) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if delete(s.urgent, group); u.kind.Urgency() > 0 {
		s.urgent[group] = u
	}
	s.saveUrgencies()
	s.showGroup(group)
}

// cancelUrgency serves the MESSAGE that ends a group's emergency or imminent peril from outside a call (§12.1.3.3).
func (s *Server) cancelUrgency(r *request) *mcptt.Refusal {
	group := s.config().Prearranged(r.info.RequestURI)
	if group == nil {
		return mcptt.Refuse(mcptt.WarnNoSuchGroup)
	}
	s.mu.Lock()
	state, running := s.urgent[group.ID], s.groups[group.ID]
	s.mu.Unlock()
	if r.info.Cancels(state.kind) {
		if !state.mayCancel(r.user) {
			return errMayNotCancel()
		}
		if running == nil || !running.do(func() { running.calm(r.user) }) {
			s.setUrgency(group.ID, urgency{})
			s.log.Warn("group is back to normal", "group", group.ID, "by", r.user.ID)
		}
	}
	r.OK()
	return nil
}

func errMayNotCancel() *mcptt.Refusal {
	return mcptt.Refuse(mcptt.WarnNotAllowed).Because("only a dispatcher, or whoever declared it, can cancel it")
}
