package server

import (
	"cmp"
	"fmt"
	"time"

	"github.com/emiago/sipgo/sip"

	"muster/internal/keys/protect"
	"muster/internal/mcptt"
	"muster/internal/mcptt/body"
	"muster/internal/mcptt/media"
	"muster/internal/mcptt/sipua"
	"muster/internal/server/bridge"
	"muster/internal/server/config"
	"muster/internal/server/registry"
)

// terminate serves a partner's invitation of one of our users (TS 24.379 §17.3.2.1.2).
func (p *partnerSystem) terminate(r *request) *mcptt.Refusal {
	s, id := p.server, r.info.RequestURI
	if !p.speaksFor(r.info.CallingUser) {
		return p.errNotItsUser(r.info.CallingUser)
	}
	p.mu.Lock()
	stale := time.Since(p.abandoned[r.info.CallingUser]) < sip.Timer_B
	p.mu.Unlock()
	if stale { // the host has woken up to a request that we have since cancelled
		return &mcptt.Refusal{Status: sip.StatusRequestTerminated}
	}
	user, refusal := s.invitable(r)
	if refusal != nil {
		return refusal
	}
	offer, _, refusal := media.ReadOffer(r.parts, mcptt.Opus, mcptt.AMRWB)
	if refusal != nil {
		return refusal
	}
	kind, _ := r.info.Kind()
	in := bridge.Invitation{
		Request: r.Request, Parts: r.parts, Offer: offer, Timeout: s.config().Adhoc.InviteTimeout,
		Contact: func(sipua.URI) sipua.Contact { return s.contact(r.Peer) },
	}
	for _, device := range s.users.Ready(id) {
		in.Targets = append(in.Targets, bridge.Target{
			Address: s.address(id, device), Contact: p.relayedContact(r.Contact(), device.Peer),
			Headers: sipua.FromServer(s.config().PSI, answerMode(r, kind, device)), FloorKey: device.FloorKey,
		})
	}
	if len(in.Targets) == 0 {
		return mcptt.Refuse(mcptt.WarnNoSettings).Because("not signed in")
	}
	for _, tie := range p.Ties() { // the partner has given up the earlier one, or it would not invite again
		if tie.User == id && tie.Group == r.info.CallingGroup && tie.Group != "" {
			tie.End(mcptt.ReleasedUnexplained)
		}
	}
	return s.mediaRefusal(bridge.Carry(p.bridgeFor(user, r.info.CallingGroup), in))
}

// invitable returns the user whom a partner invites, if they may be.
func (s *Server) invitable(r *request) (*config.User, *mcptt.Refusal) {
	id, caller := r.info.RequestURI, r.info.CallingUser
	user, called := s.users.User(id), s.users.Alias(r.info.CalledAlias)
	switch {
	case !s.forService(r) && r.Target().User() != id.User():
		return nil, s.errOtherPSI()
	case s.users.Alias(id) != nil:
		return nil, mcptt.Refuse(mcptt.WarnNoHolder).Because("nobody holds the alias, or its holders are not shared")
	case user == nil:
		return nil, mcptt.Refuse(mcptt.WarnUserUnknown).Because(fmt.Sprintf("it has no user %s", id))
	case !user.Profile.Allows(mcptt.RightParticipate):
		return nil, mcptt.Refuse(mcptt.WarnMayNotParticipate)
	case called != nil && !called.MayCall(caller):
		return nil, mcptt.Refuse(mcptt.WarnMayNotCallAlias)
	case called != nil && !user.Profile.Reachable(caller):
		return nil, mcptt.Refuse(mcptt.WarnMayNotCallHolder)
	default:
		return user, nil
	}
}

// answerMode says whether a device is to ring for the call that r began.
func answerMode(r *request, kind mcptt.Kind, device registry.Device) sipua.Header {
	asked := r.info.SessionType == mcptt.Private && r.Token("Answer-Mode") == "manual"
	if (device.AnswerMode == mcptt.Manual || asked) && kind != mcptt.Emergency {
		return sipua.Header{Name: "Answer-Mode", Value: "Manual"}
	}
	return sipua.Header{Name: "Answer-Mode", Value: "Auto"}
}

// bridgeFor returns what a bridge between a user and the partner needs. It follows a change of their rights.
func (p *partnerSystem) bridgeFor(user *config.User, group mcptt.ID) bridge.Config {
	s := p.server
	current := func() *config.User { return cmp.Or(s.users.User(user.ID), user) }
	return bridge.Config{
		Endpoint: s.sip, Ports: s.ports, Counters: &s.counters, Tap: s.tap, Link: p.Link, User: user, Group: group, Latch: s.latch,
		FloorKey: func(id uint32) *protect.FloorKey { return s.floorKey(user.ID, id) },
		Check:    func(req *sipua.Request) *mcptt.Refusal { return s.checkRelayed(req, current()) },
		Vouch:    func(parts body.Parts) body.Parts { return p.vouch(current(), parts) },
		Joined: func(joined bool) {
			s.users.CountCall(user.ID, map[bool]int{true: 1, false: -1}[joined])
			s.log.Info("partner's call", "partner", p.Agreement().Domain, "user", user.ID, "joined", joined)
		},
	}
}

// checkRelayed holds a request in a partner's call to its sender's rights.
func (s *Server) checkRelayed(req *sipua.Request, user *config.User) *mcptt.Refusal {
	r, refusal := readBodies(req, user)
	if refusal != nil {
		return refusal
	}
	_, listed := r.parts.Find(body.TypeList)
	switch kind, _ := r.info.Kind(); {
	case kind.Urgency() > 0 && !user.Profile.Allows(mcptt.RightFor(kind)):
		return errNoSuchKind(kind)
	case (listed || r.info.Criteria != "") && !user.Profile.Allows(mcptt.RightModify):
		return mcptt.Refuse(mcptt.WarnMayNotModify)
	}
	s.noteLocation(r)
	return nil
}

// mediaRefusal is the answer to a request for which no socket could be opened.
func (s *Server) mediaRefusal(err error) *mcptt.Refusal {
	if err == nil {
		return nil
	}
	s.log.Error("no media for a call", "error", err)
	return &mcptt.Refusal{Status: sip.StatusServiceUnavailable, Detail: "no media port is free"}
}
