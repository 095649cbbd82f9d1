package client

import (
	"context"
	"slices"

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
		}
	})
}

// applyRoster merges a notification into a new slice, as the old one has been published. People keep their place.
func (c *Call) applyRoster(roster body.Conference) {
	all := slices.Clone(c.state.Participants)
	place := make(map[ID]int, len(all))
	for i, p := range all {
		place[p.ID] = i
	}
	var changed []Participant
	listed := make(map[ID]bool, len(roster.Participants))
	for _, p := range roster.Participants {
		listed[p.ID] = true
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
	if roster.Full && roster.Complete { // an alias that we named has given way to its holders
		all = slices.DeleteFunc(all, func(p Participant) bool { return !listed[p.ID] })
	}
	// Other servers list only who is connected, so a full roster without someone means that they left.
	for i, p := range all {
		if roster.Full && !listed[p.ID] && p.State == Joined {
			all[i].State = Left
			changed = append(changed, all[i])
		}
	}
	c.state.Participants, c.hasRoster = all, true
	if len(changed) > 0 {
		c.report(RosterChanged{Call: c, Changed: changed})
	}
	c.setCriteria(roster.Criteria)
	c.reviewAck(c.state.Acknowledgement.State)
}
