package server

import (
	"fmt"
	"slices"

	"github.com/emiago/sipgo/sip"

	"muster/internal/mcptt"
	"muster/internal/mcptt/body"
	"muster/internal/mcptt/media"
	"muster/internal/mcptt/sipua"
	"muster/internal/server/adhoc"
	"muster/internal/server/config"
)

// reinvited serves a re-INVITE: a refresh, a change of participants (TS 24.379 §17.4.5.1.1) or a rise in urgency.
// It is applied whole or not at all.
func (c *call) reinvited(l *leg, req *sipua.Request) {
	s := c.server
	r, refusal := readBodies(req, l.user)
	if refusal == nil {
		refusal = c.checkStreams(l, r)
	}
	if refusal != nil {
		s.refuse(req, refusal)
		return
	}
	kind, oneKind := r.info.Kind()
	switch {
	case !oneKind, c.kind == mcptt.Broadcast && kind.Urgency() > 0:
		s.refuse(req, mcptt.Refuse(mcptt.WarnBadCombination))
		return
	case kind.Urgency() > 0 && kind != c.kind && !l.user.Profile.Allows(mcptt.RightFor(kind)):
		s.refuseKind(req, kind)
		return
	case c.kind == mcptt.Emergency && r.info.Emergency == body.False, c.kind == mcptt.ImminentPeril && kind == mcptt.Normal && r.info.ImminentPeril == body.False:
		refusal = mcptt.Refuse(mcptt.WarnNotAllowed).Because("an ad hoc call keeps its state until it ends")
		s.refuse(req, refusal, sipua.Content{Parts: body.Parts{c.groupInfo().Part()}})
		return
	}
	if refusal = c.changeParticipants(r); refusal != nil {
		s.refuse(req, refusal)
		return
	}
	s.noteLocation(r)
	if c.mayRise(l.user, kind) {
		l.told = kind
		c.rise(l.user, kind)
	}
	parts := body.Parts{l.local.Reoffer().Part()}
	if _, asked := r.parts.Find(body.TypeInfo); asked {
		parts = append(parts, c.groupInfo().Part())
	}
	req.Respond(sip.StatusOK, sipua.Content{Parts: parts})
}

// checkStreams refuses a re-INVITE that would move the leg's streams.
func (c *call) checkStreams(l *leg, r *request) *mcptt.Refusal {
	if l.cancel != nil || (l == c.caller && !l.admitted) { // the first INVITE is not over yet
		return &mcptt.Refusal{Status: sipua.StatusRequestPending}
	}
	if _, offered := r.parts.Find(body.TypeSDP); !offered {
		return nil
	}
	offer, _, refusal := media.ReadOffer(r.parts, c.plane.format.Codec)
	if refusal == nil && (offer.Audio != l.remote.Audio || offer.Floor != l.remote.Floor) {
		return &mcptt.Refusal{Status: sip.StatusNotAcceptableHere, Detail: "the media address cannot change"}
	}
	return refusal
}

func (c *call) changeParticipants(r *request) *mcptt.Refusal {
	list, err := r.parts.List()
	newCriteria := r.info.Criteria != "" && r.info.Criteria != c.criteriaText()
	switch {
	case err != nil:
		return mcptt.Malformed(err)
	case list == nil && !newCriteria:
		return nil
	case !r.user.Profile.Allows(mcptt.RightModify):
		return mcptt.Refuse(mcptt.WarnMayNotModify)
	case list != nil && r.info.Criteria != "":
		return errTwoWays()
	case list != nil:
		return c.changeList(r.user, list)
	default:
		return c.changeCriteria(r.info.Criteria)
	}
}

func (c *call) changeList(by *config.User, list body.List) *mcptt.Refusal {
	s := c.server
	var change adhoc.Modify
	var adding body.List
	for _, entry := range list {
		if entry.Method != body.Remove {
			adding = append(adding, entry)
			continue
		}
		change.Remove = append(change.Remove, entry.ID)
		if s.users.Alias(entry.ID) != nil {
			for _, holder := range s.users.Holders(entry.ID) {
				change.Remove = append(change.Remove, holder.ID)
			}
		}
	}
	change.Remove = slices.DeleteFunc(change.Remove, func(id mcptt.ID) bool { return id == by.ID }) // that is what BYE is for
	var refusal *mcptt.Refusal
	if change.Add, refusal = s.resolve(by.ID, adding); refusal != nil {
		return refusal
	}
	// The limit counts those present and those added, and not the removals.
	total := s.config.Adhoc.MaxParticipants - c.machine.Room()
	for _, invitee := range change.Add {
		if !c.machine.Has(invitee.ID) && invitee.ID != c.initiator.ID {
			total++
		}
	}
	if refusal = s.checkLimit(total); refusal != nil {
		return refusal
	}
	if len(change.Add) > 0 {
		if refusal = s.checkSomebody(change.Add); refusal != nil {
			return refusal
		}
	}
	c.log.Info("participants changed", "by", by.ID, "added", len(change.Add), "removed", fmt.Sprint(change.Remove))
	c.raise(change)
	return nil
}
