package server

import (
	"fmt"
	"slices"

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
	offer      media.Description
	format     media.Format
	kind       mcptt.Kind
	encryption mcptt.Encryption
	invitees   []adhoc.Invitee
	// criteria is nil for a call by list or on an alert's group.
	criteria *criteria.Criteria
	name     string
	// redirect is the holder of the alias that a private call asked for.
	redirect mcptt.ID
}

func (u setUp) onAlert() bool {
	return u.info.AlertGroup == body.True && u.info.SessionType == mcptt.Adhoc
}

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
	if u.offer, u.format, refusal = s.readOffer(r); refusal != nil {
		return refusal
	}
	var oneKind bool
	u.kind, oneKind = r.info.Kind()
	session := r.info.SessionType
	choose := map[mcptt.Session]func(*setUp) *mcptt.Refusal{mcptt.Adhoc: s.choose, mcptt.Prearranged: s.chooseAffiliated, mcptt.Private: s.chooseCallee}[session]
	switch profile := r.user.Profile; {
	case choose == nil:
		return &mcptt.Refusal{Status: sip.StatusForbidden, Detail: "only the session types adhoc, prearranged and private are served"}
	case session == mcptt.Adhoc && !profile.Allows(mcptt.RightCall):
		return mcptt.Refuse(mcptt.WarnAdhocNotAllowed)
	case session == mcptt.Private && !profile.Allows(mcptt.RightPrivateCall):
		return mcptt.Refuse(mcptt.WarnNoPrivateCalls)
	case !r.AsksForMCPTT():
		return &mcptt.Refusal{Status: sip.StatusForbidden, Detail: "Accept-Contact lacks the MCPTT feature tags"}
	case !oneKind, session == mcptt.Private && u.kind == mcptt.Broadcast:
		return mcptt.Refuse(mcptt.WarnBadCombination)
	case u.kind != mcptt.Normal && !profile.Allows(mcptt.RightFor(u.kind)):
		s.refuseKind(r.Request, session, u.kind)
		return nil
	case r.info.Priority > profile.MaxCallPriority:
		return mcptt.Refuse(mcptt.WarnNotAllowed).Because(fmt.Sprintf("your calls can have a priority of %d at most", profile.MaxCallPriority))
	case u.onAlert() && !profile.Allows(mcptt.RightCallAlertGroup):
		return mcptt.Refuse(mcptt.WarnAdhocNotAllowed).Because("your profile cannot call an alert's group")
	case session == mcptt.Adhoc && !s.config().Adhoc.Enabled:
		return mcptt.Refuse(mcptt.WarnAdhocOff)
	case s.isTemplate(r.info.RequestURI):
		return mcptt.Refuse(mcptt.WarnPreconfiguredGroup)
	}
	if refusal = s.checkAlias(r); refusal != nil {
		return refusal
	}
	if r.info.Name != nil {
		u.name, _ = mcptt.CleanCallName(*r.info.Name) // a name that is too long is no reason to lose a call
	}
	s.noteLocation(r)
	if host := s.hostFor(u); host != nil {
		if reached, refusal := host.forward(r, u.offer, sipua.URI{}); reached {
			return refusal
		} else if session != mcptt.Adhoc { // an ad hoc group can as well be hosted here
			return host.errSilent()
		}
	}
	if u.encryption, refusal = s.encryptionOf(u); refusal != nil {
		return refusal
	}
	// The watch comes first, so that no change falls between the choice of invitees and the call's own watching.
	w := s.watchers.add()
	if refusal = choose(&u); refusal == nil && u.redirect == "" {
		return s.startCall(u, w)
	}
	s.watchers.remove(w)
	if refusal == nil {
		r.Respond(sipua.StatusMultipleChoices, sipua.Content{Parts: body.Parts{body.Info{RequestURI: u.redirect}.Part()}})
	}
	return refusal
}

// refuseKind answers with the indicator turned to false (§6.3.3.1.14).
func (s *Server) refuseKind(req *sipua.Request, session mcptt.Session, kind mcptt.Kind) {
	s.refuse(req, errNoSuchKind(kind), sipua.Content{Parts: body.Parts{body.Info{SessionType: session}.WithKind(kind, body.False).Part()}})
}

func errNoSuchKind(kind mcptt.Kind) *mcptt.Refusal {
	return mcptt.Refuse(mcptt.WarnNotAllowed).Because(fmt.Sprintf("your profile has no %s calls", kind))
}

// choose works out the invitees of an ad hoc call from the one way in which the request names them.
func (s *Server) choose(u *setUp) (refusal *mcptt.Refusal) {
	if refusal = s.checkListSize(u.request); refusal != nil {
		return refusal
	}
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
		if u.criteria, refusal = s.parseCriteria(u.info.Criteria, s.definitionsIn(u.request)); refusal != nil {
			return refusal
		}
		u.invitees = s.matchesAmong(s.candidates(u.criteria), u.user.ID, u.criteria)
		if len(u.invitees) == 0 && len(s.askable(&selection{Criteria: u.criteria})) == 0 {
			return errNobodyMatches()
		}
		return checkLimit(len(u.invitees), s.config().Adhoc.MaxParticipants)
	default:
		if u.invitees, refusal = s.resolve(u.user.ID, list); refusal != nil {
			return refusal
		}
	}
	if refusal = checkLimit(len(u.invitees), s.config().Adhoc.MaxParticipants); refusal != nil {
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

func checkLimit(invitees, limit int) *mcptt.Refusal {
	if invitees > limit {
		return mcptt.Refuse(mcptt.WarnTooManyParticipants).Because(fmt.Sprintf("%d were named and the limit is %d", invitees, limit))
	}
	return nil
}

// checkSomebody refuses a list in which nobody is a user, here or perhaps at a partner.
func (s *Server) checkSomebody(invitees []adhoc.Invitee) *mcptt.Refusal {
	if slices.ContainsFunc(invitees, func(i adhoc.Invitee) bool { return s.users.User(i.ID) != nil || s.partnerOf(i.ID) != nil }) {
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
