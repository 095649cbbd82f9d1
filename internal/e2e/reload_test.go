package e2e

import (
	"slices"
	"testing"

	"muster/client"
	"muster/internal/server/config"
	. "muster/internal/systest"
)

func TestReloadChangesUsersAndRightsWhileACallGoesOn(t *testing.T) {
	s := Start(t, WithGroups)
	desk, engine, medic := s.SignIn("desk1", Observing), s.SignIn("engine1"), s.SignIn("medic1", Observing)
	must(t, engine.ActivateAlias(Context(t), commander))
	calls := desk.Gather(engine, medic)
	calls[0].Press()
	desk.Floor(calls[0], client.FloorTalking)
	calls[0].Send([]byte("before"))

	next := Config(t)
	WithGroups(next)
	next.Users = slices.DeleteFunc(next.Users, func(u *config.User) bool { return u.ID == ID("medic1") })
	next.Users = append(next.Users, &config.User{ID: ID("ladder1"), Name: "Ladder 1", Profile: next.Users[1].Profile})
	next.Users[1].Name, next.Aliases = "Pump 1", nil
	without("desk1", client.RightModify)(next)
	must(t, s.Reload(next))

	calls[0].Send([]byte("after"))
	engine.Hears("before after")
	medic.Ends(calls[2], client.EndRemoved)
	Eventually(t, "the desk has the new directory", func() bool {
		return desk.Name(ID("ladder1")) == "Ladder 1" && !desk.System().Allows(client.RightModify)
	})
	equal(t, "the new name", desk.Name(engine.ID()), "Pump 1")
	equal(t, "the removed user being listed", slices.ContainsFunc(desk.Directory(), func(u client.User) bool { return u.ID == medic.ID() }), false)
	equal(t, "the number of aliases", len(desk.System().Aliases), 0)
	Await(engine, func(ev client.AliasesChanged) bool { return len(ev.Lost) == 1 })
	refusedWith(t, calls[0].Add(Context(t), ID("ladder1")), 403, 190)

	ladder := s.SignIn("ladder1")
	ladder.Gather(engine)
	equal(t, "the first call's phase", calls[1].State().Phase, client.PhaseActive)
}

func TestReloadThatNeedsARestartChangesNothing(t *testing.T) {
	s := Start(t)
	next := Config(t)
	next.Auth.Digest, next.Users = true, nil
	contains(t, "the error", s.Reload(next).Error(), "[auth] needs a restart")
	s.SignIn("desk1")
}

func TestReloadSendsOpenAlertsToANewDispatcherAndAffiliatesNewMembers(t *testing.T) {
	s := Start(t)
	engine, medic := s.SignIn("engine1"), s.SignIn("medic1", Observing)
	engine.RaiseAlert("")
	Await[client.AlertRaised](engine)
	next := Config(t)
	WithGroups(next)
	next.Users[3].Profile = next.Users[0].Profile
	must(t, s.Reload(next))
	equal(t, "who is in need", Await[client.AlertRaised](medic).User, engine.ID())
	equal(t, "the new group", Await[client.AffiliationsChanged](medic).Gained[0], ID("medical"))
}
