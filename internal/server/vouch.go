package server

import (
	"cmp"
	"math"
	"slices"

	"muster/internal/mcptt"
	"muster/internal/mcptt/body"
	"muster/internal/server/config"
)

// unvouchedPriority is the floor priority of a partner's user of whom nothing is known: that of a field unit.
const unvouchedPriority = 100

// guestRights are all that a partner's user can use here. The last three need the partner's word, or a profile.
var guestRights = []mcptt.Right{
	mcptt.RightCall, mcptt.RightPrivateCall, mcptt.RightParticipate, mcptt.RightEmergencyCall, mcptt.RightImminentPerilCall,
	mcptt.RightBroadcastCall, mcptt.RightShareLocation, mcptt.RightModify, mcptt.RightSeeParticipants, mcptt.RightSeeNonAcknowledged,
}

// guest returns a partner's user, with what their own server vouches for as far as the agreement allows it.
func (p *partnerSystem) guest(id mcptt.ID, vouched *body.Vouched) *config.User {
	limit := p.Agreement().Profile
	profile := &config.Profile{AckPolicy: config.AckProceed, MaxCallPriority: math.MaxUint8}
	user := &config.User{ID: id, Name: p.shared.name(id), Profile: profile}
	switch {
	case vouched != nil:
		name, _ := mcptt.CleanCallName(vouched.Name)
		user.Name, profile.Rights, profile.FloorPriority = cmp.Or(name, user.Name), vouched.Rights, vouched.FloorPriority
		if vouched.Abandons {
			profile.AckPolicy = config.AckAbandon
		}
	case limit != nil:
		profile.Rights, profile.FloorPriority, profile.AckPolicy = limit.Granted(), limit.FloorPriority, limit.AckPolicy
	default:
		profile.Rights, profile.FloorPriority = guestRights[:len(guestRights)-3], min(unvouchedPriority, p.server.config().Floor.PreemptPriority-1)
	}
	profile.Rights = slices.DeleteFunc(slices.Clone(profile.Rights), func(right mcptt.Right) bool {
		return !slices.Contains(guestRights, right) || (limit != nil && !limit.Allows(right))
	})
	if limit != nil {
		profile.FloorPriority, profile.MaxCallPriority = min(profile.FloorPriority, limit.FloorPriority), limit.MaxCallPriority
	}
	return user
}

// highestPriority is the most that any of the partner's users can have on the floor.
func (p *partnerSystem) highestPriority() uint8 {
	if limit := p.Agreement().Profile; limit != nil {
		return limit.FloorPriority
	}
	return math.MaxUint8
}

// vouch returns the bodies from one of our users as the partner is to see them (TS 24.379 §17.3.2.1.1): with who they
// are, and without an alias that is not theirs or a position that they may not share.
func (p *partnerSystem) vouch(user *config.User, parts body.Parts) body.Parts {
	s, profile := p.server, user.Profile
	info, _ := parts.Info() // a request with one that cannot be read has been refused, and an answer can do without
	info.CallingUser, info.OriginatedBy, info.ClientID = user.ID, "", ""
	info.BetweenServers = body.BetweenServers{Vouched: &body.Vouched{
		Rights: profile.Granted(), FloorPriority: profile.FloorPriority, Abandons: profile.AckPolicy == config.AckAbandon,
	}}
	if p.Agreement().ShareUsers {
		info.Vouched.Name = user.Name
	}
	if !s.users.Holds(user.ID, info.Alias) {
		info.Alias = ""
	}
	if parsed, err := s.config().ParseCriteria(info.Criteria); err == nil { // any other is in the host's words
		info.Definitions = parsed.Definitions()
	}
	return append(body.Parts{info.Part()}, slices.DeleteFunc(slices.Clone(parts), func(part body.Part) bool {
		return part.Type == body.TypeInfo || (part.Type == body.TypeLocation && !profile.Allows(mcptt.RightShareLocation))
	})...)
}
