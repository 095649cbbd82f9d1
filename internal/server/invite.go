package server

import (
	"fmt"
	"slices"
	"time"

	"github.com/emiago/sipgo/sip"

	"muster/internal/mcptt"
	"muster/internal/mcptt/body"
	"muster/internal/mcptt/criteria"
	"muster/internal/mcptt/media"
	"muster/internal/mcptt/sipua"
	"muster/internal/server/adhoc"
)

// setUp is an INVITE that has passed the checks so far.
type setUp struct {
	*request
	offer    media.Description
	format   media.Format
	kind     mcptt.Kind
	invitees []adhoc.Invitee
	// criteria is nil for a call by list or on an alert's group.
	criteria *criteria.Criteria
}

func (u setUp) onAlert() bool { return u.info.AlertGroup == body.True }

// invite checks an INVITE in the order of TS 24.379 §17.3.2.1.1 and §17.4.2.2, and starts or joins its call.
func (s *Server) invite(r *request) *mcptt.Refusal {
	if isSession(r.Target()) {
		return s.rejoin(r)
	}
	if !s.forService(r) {
		return mcptt.Refuse(mcptt.WarnNoController)
	}
	u := setUp{request: r}
	var refusal *mcptt.Refusal
	if u.offer, u.format, refusal = media.ReadOffer(r.parts, mcptt.Opus, mcptt.AMRWB); refusal != nil {
		return refusal
	}
	var oneKind bool
	u.kind, oneKind = r.info.Kind()
	switch profile := r.user.Profile; {
	case r.info.SessionType != body.Adhoc:
		return &mcptt.Refusal{Status: sip.StatusForbidden, Detail: "only the session type adhoc is served"}
	case !profile.Allows(mcptt.RightCall):
		return mcptt.Refuse(mcptt.WarnAdhocNotAllowed)
	case !r.AsksForMCPTT():
		return &mcptt.Refusal{Status: sip.StatusForbidden, Detail: "Accept-Contact lacks the MCPTT feature tags"}
	case !oneKind:
		return mcptt.Refuse(mcptt.WarnBadCombination)
	case !profile.Allows(mcptt.RightFor(u.kind)):
		s.refuseKind(r.Request, u.kind)
		return nil
	case r.info.Priority > profile.MaxCallPriority:
		return mcptt.Refuse(mcptt.WarnNotAllowed).Because(fmt.Sprintf("your calls can have a priority of %d at most", profile.MaxCallPriority))
	case u.onAlert() && !profile.Allows(mcptt.RightCallAlertGroup):
		return mcptt.Refuse(mcptt.WarnAdhocNotAllowed).Because("your profile cannot call an alert's group")
	case !s.config.Adhoc.Enabled:
		return mcptt.Refuse(mcptt.WarnAdhocOff)
	case s.isTemplate(r.info.RequestURI):
		return mcptt.Refuse(mcptt.WarnPreconfiguredGroup)
	}
	if refusal = s.checkAlias(r); refusal != nil {
		return refusal
	}
	s.noteLocation(r)
	// The watch comes first, so that no change falls between the choice of invitees and the call's own watching.
	w := s.watchers.add()
	if refusal = s.choose(&u); refusal != nil {
		s.watchers.remove(w)
		return refusal
	}
	return s.startCall(u, w)
}

// refuseKind answers with the indicator turned to false (§6.3.3.1.14).
func (s *Server) refuseKind(req *sipua.Request, kind mcptt.Kind) {
	refusal := mcptt.Refuse(mcptt.WarnNotAllowed).Because(fmt.Sprintf("your profile has no %s calls", kind))
	s.refuse(req, refusal, sipua.Content{Parts: body.Parts{body.Info{}.WithKind(kind, body.False).Part()}})
}

// choose works out the invitees from the one way in which the request names them.
func (s *Server) choose(u *setUp) (refusal *mcptt.Refusal) {
	list, err := u.parts.List()
	if err != nil {
		return mcptt.Malformed(err)
	}
	byCriteria := u.info.Criteria != ""
	switch {
	case (list != nil && byCriteria) || (u.onAlert() && (list != nil || byCriteria)):
		return errTwoWays()
	case u.onAlert():
		recipients := s.alerts.recipients(u.info.RequestURI)
		if recipients == nil {
			return mcptt.Refuse(mcptt.WarnNoParticipants).Because("that alert is not open")
		}
		for _, id := range recipients {
			if id != u.user.ID {
				u.invitees = append(u.invitees, adhoc.Invitee{ID: id})
			}
		}
	case byCriteria:
		if u.criteria, refusal = s.parseCriteria(u.info.Criteria); refusal != nil {
			return refusal
		}
		if u.invitees = s.firstMatches(u.user.ID, u.criteria); len(u.invitees) == 0 {
			return errNobodyMatches()
		}
	default:
		if u.invitees, refusal = s.resolve(u.user.ID, list); refusal != nil {
			return refusal
		}
	}
	if refusal = s.checkLimit(len(u.invitees)); refusal != nil {
		return refusal
	}
	return s.checkSomebody(u.invitees)
}

func errTwoWays() *mcptt.Refusal {
	return mcptt.Refuse(mcptt.WarnNoParticipants).Because("a request names its participants by list, by criteria or by an alert, and in one way only")
}

func errNobodyMatches() *mcptt.Refusal {
	return mcptt.Refuse(mcptt.WarnNoParticipants).Because("nobody matches the criteria")
}

func (s *Server) parseCriteria(text string) (*criteria.Criteria, *mcptt.Refusal) {
	parsed, err := s.config.ParseCriteria(text)
	if err != nil {
		return nil, mcptt.Refuse(mcptt.WarnNoParticipants).Because(err.Error())
	}
	return parsed, nil
}

func (s *Server) firstMatches(caller mcptt.ID, parsed *criteria.Criteria) []adhoc.Invitee {
	var units []criteria.Unit
	for _, status := range s.users.Everyone() {
		if status.ID != caller && callable(status) {
			units = append(units, s.unit(caller, status, false))
		}
	}
	var invitees []adhoc.Invitee
	for _, id := range parsed.Select(time.Now(), units) {
		invitees = append(invitees, adhoc.Invitee{ID: id, Matched: true})
	}
	return invitees
}

func (s *Server) checkLimit(invitees int) *mcptt.Refusal {
	if limit := s.config.Adhoc.MaxParticipants; invitees > limit {
		return mcptt.Refuse(mcptt.WarnTooManyParticipants).Because(fmt.Sprintf("%d were named and the limit is %d", invitees, limit))
	}
	return nil
}

// checkSomebody refuses a list in which nobody is a user.
func (s *Server) checkSomebody(invitees []adhoc.Invitee) *mcptt.Refusal {
	if slices.ContainsFunc(invitees, func(i adhoc.Invitee) bool { return s.users.User(i.ID) != nil }) {
		return nil
	}
	for _, i := range invitees {
		if alias := s.users.Alias(i.ID); alias != nil {
			return mcptt.Refuse(mcptt.WarnNoHolder).Because(alias.Name)
		}
	}
	if len(invitees) == 0 {
		return mcptt.Refuse(mcptt.WarnNoParticipants).Because("the request names nobody else")
	}
	return mcptt.Refuse(mcptt.WarnNoParticipants).Because(fmt.Sprintf("it has no user %s", invitees[0].ID))
}
