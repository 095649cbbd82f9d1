package server

import (
	"slices"

	"muster/internal/mcptt"
	"muster/internal/mcptt/body"
	"muster/internal/server/adhoc"
)

// chooseCallee reads the one entry of a private call's list (TS 24.379 §11.1.1.4.2). For an alias it sets redirect to
// a holder, whom the caller must then call: the one who has held it longest, of those not in a call if there are any.
func (s *Server) chooseCallee(u *setUp) (refusal *mcptt.Refusal) {
	list, err := u.parts.List()
	switch {
	case err != nil:
		return mcptt.Malformed(err)
	case len(list) != 1 || u.info.Criteria != "":
		return mcptt.Refuse(mcptt.WarnNoParticipants).Because("a private call names exactly one user or alias")
	}
	if u.invitees, refusal = s.resolve(u.user.ID, body.List{{ID: list[0].ID}}); refusal != nil {
		return refusal
	}
	if refusal = s.checkSomebody(u.invitees); refusal != nil {
		return refusal
	}
	if u.invitees[0].Alias != "" {
		free := slices.IndexFunc(u.invitees, func(i adhoc.Invitee) bool { return s.users.Status(i.ID).Presence == mcptt.Available })
		u.redirect = u.invitees[max(free, 0)].ID
	} else if alias := u.info.CalledAlias; s.holds(list[0].ID, alias) {
		if _, refusal = s.resolveEntry(u.user.ID, body.Entry{ID: alias}); refusal != nil {
			return refusal
		}
		u.invitees[0].Alias = alias
	}
	return nil
}
