package server

import (
	"fmt"

	"muster/internal/mcptt"
	"muster/internal/mcptt/body"
	"muster/internal/server/adhoc"
	"muster/internal/server/config"
)

// isDesk reports whether a user can answer for a call: see who is in it, and change that.
func isDesk(user *config.User) bool {
	return user.Profile.Allows(mcptt.RightModify) && user.Profile.Allows(mcptt.RightSeeParticipants) && user.Profile.Allows(mcptt.RightParticipate)
}

// checkDetails refuses a name, a hold or a hand-over that a request may not make.
func (c *call) checkDetails(r *request) *mcptt.Refusal {
	info, details := r.info, c.details.Load()
	modifies := r.user.Profile.Allows(mcptt.RightModify)
	if info.Name != nil {
		if _, err := mcptt.CleanCallName(*info.Name); err != nil {
			return mcptt.Malformed(err)
		}
	}
	switch {
	case info.Name != nil && !modifies && r.user.ID != c.initiator.ID, (info.HoldOpen != body.Absent || info.Owner != "") && !modifies:
		return mcptt.Refuse(mcptt.WarnNotAllowed).Because("only a dispatcher can do that to this call")
	case info.Owner == "":
		return nil
	case c.sessionType == mcptt.Private || c.kind == mcptt.Broadcast:
		return mcptt.Refuse(mcptt.WarnNotAllowed).Because("a private call or a broadcast cannot be handed over")
	case info.Owner == r.user.ID && details.OfferedTo != r.user.ID:
		return mcptt.Refuse(mcptt.WarnNotAllowed).Because("the call is not being offered to you")
	}
	switch to := c.server.users.Status(info.Owner); {
	case to.User == nil || !isDesk(to.User):
		return mcptt.Refuse(mcptt.WarnNotAllowed).Because(fmt.Sprintf("%s is not a dispatcher's desk", info.Owner))
	case to.Presence == mcptt.Offline:
		return mcptt.Refuse(mcptt.WarnNoSettings).Because(to.Name + " is not signed in")
	case c.sessionType == mcptt.Prearranged && !c.server.users.Affiliated(to.ID, c.group):
		return mcptt.Refuse(mcptt.WarnNotAllowed).Because(to.Name + " is not affiliated to the group")
	case !c.machine.Has(to.ID) && c.machine.Room() < 1:
		return mcptt.Refuse(mcptt.WarnTooManyParticipants)
	default:
		return nil
	}
}

// changeDetails applies a request that has passed checkDetails. A hand-over is only an offer until the other desk
// asks for the call, since a desk that answers by itself may have nobody at it.
func (c *call) changeDetails(r *request) {
	info, details := r.info, *c.details.Load()
	if info.Name != nil {
		details.Name, _ = mcptt.CleanCallName(*info.Name)
	}
	switch info.HoldOpen {
	case body.True:
		c.holdOpen(r.user.ID)
	case body.False:
		c.holdOpen("")
	}
	switch info.Owner {
	case "":
	case r.user.ID:
		c.log.Info("call handed over", "from", details.OfferedBy, "to", r.user.ID)
		c.initiator, details.Owner, details.OfferedTo, details.OfferedBy = r.user, r.user.ID, "", ""
		c.raise(adhoc.HandOver{To: r.user.ID})
		if c.heldBy != "" {
			c.heldBy = r.user.ID
		}
	default:
		if details.OfferedTo, details.OfferedBy = info.Owner, r.user.ID; !c.machine.Has(info.Owner) {
			c.raise(adhoc.Modify{Add: []adhoc.Invitee{{ID: info.Owner}}})
		}
	}
	c.showDetails(details)
}

// holdOpen keeps the call through silence for as long as a user stays in it. Without a user it lets go.
func (c *call) holdOpen(by mcptt.ID) {
	if (by == "") != (c.heldBy == "") {
		limit := c.policy.MaxDuration
		if by != "" {
			limit = max(limit, c.policy.MaxHeld)
		}
		c.raise(adhoc.Prolong{For: limit, Held: by != ""})
	}
	c.heldBy = by
}

// absent ends the hold, or the offer, of someone who is no longer in the call. A desk that has only lost its
// connection keeps its hold, and is invited again when it is back.
func (c *call) absent(user mcptt.ID) {
	details := *c.details.Load()
	if details.OfferedTo == user {
		details.OfferedTo, details.OfferedBy = "", ""
	}
	if c.heldBy == user && c.machine.Participant(user).State != mcptt.Lost {
		c.holdOpen("")
	}
	c.showDetails(details)
}

func (c *call) showDetails(details mcptt.Details) {
	if details.HeldOpen = c.heldBy != ""; details != *c.details.Load() {
		c.details.Store(&details)
		c.notifyRoster()
	}
}

// notifyRoster has subscribers sent what every notification carries: the criteria and the details.
func (c *call) notifyRoster() { c.roster.Change(c.initiator.ID, func(*mcptt.Participant) {}) }
