package server

import (
	"cmp"
	"maps"
	"time"

	"github.com/emiago/sipgo/sip"

	"muster/internal/mcptt"
	"muster/internal/mcptt/body"
	"muster/internal/mcptt/criteria"
	"muster/internal/mcptt/sipua"
	"muster/internal/server/alerts"
)

// raise serves TS 24.379 §12.1.3.1 and §12.1A.3.1. A user who raises an alert again keeps its group, and everyone is
// told again.
func (a *alerting) raise(r *request) *mcptt.Refusal {
	alert, refusal := a.take(r)
	if refusal != nil {
		a.server.refuse(r.Request, refusal, sipua.Content{Parts: body.Parts{indicator(r.info.GroupAlert != body.Absent, body.False).Part()}})
		return nil
	}
	a.save()
	r.Respond(sip.StatusOK, sipua.Content{Parts: body.Parts{body.Info{CallingGroup: cmp.Or(alert.Prearranged, alert.Group), Criteria: alert.Criteria}.Part()}})
	return nil
}

// raiseWithCall takes the alert that an emergency group call carries. The call goes ahead whatever comes of it.
func (a *alerting) raiseWithCall(r *request) {
	if _, refusal := a.take(r); refusal == nil {
		a.saveSoon()
	}
}

// indicator returns an info body with the indicator of an alert on a prearranged group, or else of an ad hoc one.
func indicator(onGroup bool, value body.Flag) body.Info {
	if onGroup {
		return body.Info{GroupAlert: value}
	}
	return body.Info{Alert: value}
}

func (a *alerting) take(r *request) (alert alerts.Alert, refusal *mcptt.Refusal) {
	s := a.server
	alert = alerts.Alert{User: r.user.ID, Raised: time.Now(), Position: r.location.Position()}
	var parsed *criteria.Criteria
	switch {
	case !r.user.Profile.Allows(mcptt.RightRaiseAlert):
		refusal = mcptt.Refuse(mcptt.WarnNotAllowed).Because("your profile has no emergency alerts")
	case s.isTemplate(r.info.RequestURI):
		refusal = mcptt.Refuse(mcptt.WarnPreconfiguredAlert)
	case r.info.GroupAlert == body.True:
		alert.Prearranged = r.info.RequestURI
		_, refusal = s.groupFor(r, true)
	case r.info.Criteria != "":
		alert.Criteria = r.info.Criteria
		parsed, refusal = s.parseCriteria(alert.Criteria, "")
	}
	if refusal != nil {
		return alert, refusal
	}
	if s.users.Holds(alert.User, r.info.Alias) { // a stale alias is no reason to lose an emergency
		alert.Alias = r.info.Alias
	}
	s.noteLocation(r)
	return a.open(alert, parsed)
}

// cancel serves §12.1.3.2 and §12.1A.3.2.
func (a *alerting) cancel(r *request) *mcptt.Refusal {
	s, profile := a.server, r.user.Profile
	outcome := r.info.AlertOutcome
	if outcome != mcptt.AlertReal && outcome != mcptt.AlertFalse {
		outcome = ""
	}
	group, onGroup := r.info.RequestURI, r.info.GroupAlert != body.Absent
	if onGroup {
		group = mcptt.GroupAlertID(group, cmp.Or(r.info.OriginatedBy, r.user.ID))
	}
	a.mu.Lock()
	alert, open := a.book.ByGroup(group)
	allowed := open && (profile.Allows(mcptt.RightCancelAnyAlert) || (alert.User == r.user.ID && profile.Allows(mcptt.RightCancelAlert)))
	if allowed {
		delete(a.criteria, alert.Group)
		maps.DeleteFunc(a.declared, func(d declaration, _ alerts.Alert) bool { return d.user == alert.User }) // or a restart would raise it again
		a.deliver(a.book.Cancel(alert, r.user.ID, outcome))
	}
	a.mu.Unlock()
	switch {
	case !open:
		return mcptt.Refuse(mcptt.WarnNoSuchGroup)
	case !allowed:
		s.refuse(r.Request, mcptt.Refuse(mcptt.WarnNotAllowed).Because("your profile cannot cancel this alert"),
			sipua.Content{Parts: body.Parts{indicator(onGroup, body.True).Part()}})
		return nil
	}
	s.log.Warn("emergency alert cancelled", "group", alert.Group, "user", alert.User, "by", r.user.ID, "outcome", outcome)
	s.watchers.tell(alert.User)
	a.save()
	if onGroup && r.info.Cancels(mcptt.Emergency) { // it may end the group's emergency too
		return s.cancelUrgency(r)
	}
	r.OK()
	return nil
}
