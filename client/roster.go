package client

import (
	"context"
	"errors"
	"slices"

	"github.com/emiago/sipgo/sip"

	"muster/internal/mcptt"
	"muster/internal/mcptt/body"
	"muster/internal/mcptt/sipua"
)

// joinSession notes the session identity and, once, subscribes to its participants (TS 24.379 §10.1.3).
func (c *Call) joinSession(session sipua.URI) {
	if c.roster != nil || session.IsZero() {
		return
	}
	c.session = session
	if client := c.client; c.state.Caller != client.config.ID && (!client.config.Observe || !client.System().Allows(RightSeeParticipants)) {
		return
	}
	to := c.link.service
	to.Target = session
	c.roster = c.client.newSubscription(c.link, to, func(parts body.Parts) error {
		roster, err := parts.Conference()
		if err == nil {
			c.do(func() { c.applyRoster(roster) })
		}
		return err
	})
	subscription, group := c.roster, c.state.Group
	c.client.sip.Go(func(ctx context.Context) {
		if err := subscription.start(ctx, "conference", body.TypeConference, body.Info{RequestURI: group}); err != nil {
			c.client.config.Logger.Debug("the server gives no roster", "group", group, "error", err)
			c.do(func() { c.rosterRefused(err) })
		}
	})
}

// rosterRefused says so where the call shows invitees, who would otherwise seem never to come, and where
// the user has the right but the server has no room.
func (c *Call) rosterRefused(err error) {
	refusal, ok := errors.AsType[*mcptt.Refusal](err)
	if ok && refusal.Warning != mcptt.WarnNoSuchCall && !c.hasRoster && (len(c.state.Participants) > 0 || refusal.Status == sip.StatusBusyHere) {
		c.report(RosterUnavailable{Call: c, Err: publicError(err)})
	}
}

// listChanged shows a change that the server has accepted, where its roster tells only of those who are connected.
func (c *Call) listChanged(list body.List) {
	if c.completeRoster || len(c.state.Participants) == 0 {
		return
	}
	all, changed := slices.Clone(c.state.Participants), []Participant(nil)
	for _, entry := range list {
		i := slices.IndexFunc(all, func(p Participant) bool { return p.ID == entry.ID })
		switch {
		case entry.Method == body.Remove && i >= 0:
			all[i].State, all[i].Required = Removed, false
		case entry.Method == body.Add && i < 0:
			i, all = len(all), append(all, Participant{ID: entry.ID, State: Invited, Entry: EntryAdded})
		case entry.Method == body.Add && all[i].State != Joined:
			all[i].State = Invited
		default:
			continue
		}
		changed = append(changed, all[i])
	}
	if c.state.Participants = all; len(changed) > 0 {
		c.report(RosterChanged{Call: c, Changed: changed})
		c.reviewAck(c.state.Acknowledgement.State)
	}
}

// applyRoster merges a notification into a new slice, as the old one has been published. People keep their place.
func (c *Call) applyRoster(roster body.Conference) {
	all := slices.Clone(c.state.Participants)
	place := make(map[ID]int, len(all))
	for i, p := range all {
		place[p.ID] = i
	}
	var changed []Participant
	listed, held := make(map[ID]bool, len(roster.Participants)), map[ID]bool{}
	for _, p := range roster.Participants {
		listed[p.ID], held[p.Alias] = true, true
		i, known := place[p.ID]
		if !known {
			i, place[p.ID], all = len(all), len(all), append(all, Participant{})
		}
		p.Required = (p.Required || c.required[p.ID] || c.required[p.Alias] || all[i].Required) && p.State != Removed
		p.Acknowledged = p.Acknowledged || all[i].Acknowledged || p.State == Joined
		if all[i] != p {
			changed = append(changed, p)
		}
		all[i] = p
	}
	// An alias that we named gives way to its holders.
	all = slices.DeleteFunc(all, func(p Participant) bool { return !listed[p.ID] && (held[p.ID] || roster.Full && roster.Complete) })
	// Other servers list only who is connected, so a full roster without someone means that they left.
	for i, p := range all {
		if roster.Full && !listed[p.ID] && p.State == Joined {
			all[i].State = Left
			changed = append(changed, all[i])
		}
	}
	c.state.Participants, c.hasRoster, c.completeRoster = all, true, c.completeRoster || roster.Complete
	if len(changed) > 0 {
		c.report(RosterChanged{Call: c, Changed: changed})
	}
	if roster.Criteria != "" {
		c.criteriaRosters++
		c.setCriteria(roster.Criteria)
	}
	if roster.Details.Owner != "" {
		c.setDetails(roster.Details)
	}
	c.reviewAck(c.state.Acknowledgement.State)
}
