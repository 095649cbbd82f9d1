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

// reinvited serves a re-INVITE: a refresh, a change of participants (TS 24.379 §17.4.5.1.1), of urgency or of details.
// It is applied whole or not at all.
func (c *call) reinvited(l *leg, req *sipua.Request) {
	s := c.server
	r, refusal := readBodies(req, l.user)
	if refusal == nil {
		refusal = s.checkChangeRate(r)
	}
	if refusal == nil {
		refusal = c.checkStreams(l, r)
	}
	if refusal == nil {
		refusal = c.checkDetails(r)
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
		s.refuseKind(req, c.sessionType, kind)
		return
	case r.info.Cancels(c.kind) && c.checkCalm(l.user) != nil:
		s.refuse(req, c.checkCalm(l.user), sipua.Content{Parts: body.Parts{c.groupInfo().Part()}})
		return
	}
	if refusal = c.changeParticipants(r); refusal != nil {
		s.refuse(req, refusal)
		return
	}
	s.noteLocation(r)
	c.changeDetails(r)
	if c.mayRise(l.user, kind) {
		l.told = kind
		c.rise(l.user, kind)
	} else if r.info.Cancels(c.kind) {
		l.told = mcptt.Normal
		c.calm(l.user)
	}
	parts := body.Parts{l.local.Reoffer().Part()}
	if _, asked := r.parts.Find(body.TypeInfo); asked {
		info := c.changedInfo()
		info.Owner = c.initiator.ID // by which a client knows that details are understood here
		parts = append(parts, info.Part())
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
	if refusal == nil {
		refusal = c.checkEncryption(offer)
	}
	if refusal == nil && (offer.Audio != l.remote.Audio || offer.Floor != l.remote.Floor) {
		return &mcptt.Refusal{Status: sip.StatusNotAcceptableHere, Detail: "the media address cannot change"}
	}
	return refusal
}

func (c *call) changeParticipants(r *request) *mcptt.Refusal {
	if refusal := c.server.checkListSize(r); refusal != nil {
		return refusal
	}
	list, err := r.parts.List()
	newCriteria := r.info.Criteria != "" && r.info.Criteria != c.criteriaText()
	switch {
	case err != nil:
		return mcptt.Malformed(err)
	case list == nil && !newCriteria:
		return nil
	case c.sessionType != mcptt.Adhoc:
		return mcptt.Refuse(mcptt.WarnMayNotModify).Because("only an ad hoc call's participants can be changed")
	case !r.user.Profile.Allows(mcptt.RightModify):
		return mcptt.Refuse(mcptt.WarnMayNotModify)
	case list != nil && r.info.Criteria != "":
		return errTwoWays()
	case list != nil:
		return c.changeList(r.user, list)
	default:
		return c.changeCriteria(r)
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
		for _, holder := range s.holders(entry.ID) {
			change.Remove = append(change.Remove, holder.ID)
		}
	}
	change.Remove = slices.DeleteFunc(change.Remove, func(id mcptt.ID) bool { return id == by.ID }) // that is what BYE is for
	var refusal *mcptt.Refusal
	if change.Add, refusal = s.resolve(by.ID, adding); refusal != nil {
		return refusal
	}
	// The limit counts those present and those added, and not the removals.
	total := c.policy.MaxParticipants - c.machine.Room()
	for _, invitee := range change.Add {
		if !c.machine.Has(invitee.ID) && invitee.ID != c.initiator.ID {
			total++
		}
	}
	if refusal = checkLimit(total, c.policy.MaxParticipants); refusal != nil {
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
