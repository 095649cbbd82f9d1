package e2e

import (
	"strings"
	"testing"
	"time"

	"muster/client"
	"muster/internal/server/config"
	. "muster/internal/systest"
)

func sees(t *testing.T, u *User, call *client.Call, want client.Details) {
	t.Helper()
	Await(u, func(ev client.DetailsChanged) bool { return ev.Call == call && ev.Now == want })
}

func TestCallsNameIsTextAndReachesThoseWhoJoinLater(t *testing.T) {
	s := Start(t)
	ctx := Context(t)
	desk, engine, medic := s.SignIn("desk1"), s.SignIn("engine1"), s.SignIn("medic1")
	calls := desk.Gather(engine)
	must(t, calls[0].Rename(ctx, " <b>Φωτιά</b> &\r\nVia: x "))
	const name = "<b>Φωτιά</b> & Via: x"
	sees(t, desk, calls[0], client.Details{Name: name, Owner: desk.ID()})
	must(t, calls[0].Add(ctx, medic.ID()))
	equal(t, "the name in the invitation", medic.Joins().State().Details.Name, name)
	refusedWith(t, calls[1].Rename(ctx, "mine"), 403, 100)
	refusedWith(t, calls[1].HoldOpen(ctx, true), 403, 100)
	contains(t, "the error", calls[0].Rename(ctx, strings.Repeat("x", 81)).Error(), "80 characters")
}

func TestHeldCallOutlastsSilenceAndItsTimeLimitUntilItIsLetGo(t *testing.T) {
	s := Start(t, func(c *config.Config) { c.Adhoc.HangTime, c.Adhoc.MaxDuration = time.Second, 2*time.Second })
	ctx := Context(t)
	desk, engine := s.SignIn("desk1"), s.SignIn("engine1")
	held := desk.Gather(engine)[0]
	must(t, held.HoldOpen(ctx, true))

	// Other calls are the clock: one ends on silence and the next, in which someone talks, on the time limit.
	desk.Ends(desk.Gather(engine)[0], client.EndHangTime)
	talking := desk.Gather(engine)[0]
	talking.Press()
	desk.Ends(talking, client.EndMaxDuration)
	equal(t, "the held call's phase", held.State().Phase, client.PhaseActive)

	must(t, held.HoldOpen(ctx, false))
	desk.Ends(held, client.EndHangTime)
}

func TestCallIsHandedOverOnlyOnceTheOtherDeskTakesIt(t *testing.T) {
	s := Start(t, WithSecondDesk)
	ctx := Context(t)
	day, engine := s.SignIn("desk1", Observing), s.SignIn("engine1")
	calls := day.Gather(engine)
	call := calls[0]
	must(t, call.HoldOpen(ctx, true))
	contains(t, "the refusal", refusedWith(t, call.HandOver(ctx, ID("desk2")), 480, 146), "Desk 2 is not signed in")
	refusedWith(t, call.HandOver(ctx, engine.ID()), 403, 100)

	night := s.SignIn("desk2", Observing)
	offered := client.Details{HeldOpen: true, Owner: day.ID(), OfferedTo: night.ID(), OfferedBy: day.ID()}
	must(t, call.HandOver(ctx, night.ID()))
	atNight := night.Joins()
	sees(t, day, call, offered)
	atNight.Leave()
	Await(day, func(ev client.DetailsChanged) bool {
		return ev.Was == offered && ev.Now.OfferedTo == "" && ev.Now.Owner == day.ID()
	})

	must(t, call.Add(ctx, night.ID()))
	atNight = night.Joins()
	refusedWith(t, atNight.TakeOver(ctx), 403, 100)
	must(t, call.HandOver(ctx, night.ID()))
	sees(t, night, atNight, offered)
	must(t, atNight.TakeOver(ctx))
	sees(t, day, call, client.Details{HeldOpen: true, Owner: night.ID()})

	call.Leave()
	night.Sees(atNight, day.ID(), client.Left)
	night.Says(atNight, "night shift here")
	engine.Hears("night shift here")
	equal(t, "being held", atNight.State().Details.HeldOpen, true)
	must(t, atNight.Add(ctx, day.ID()))
	day.Joins()
	atNight.Leave()
	engine.Ends(calls[1], client.EndInitiatorLeft)
}

func TestHoldEndsWhenItsHolderLeaves(t *testing.T) {
	s := Start(t, WithSecondDesk)
	desk, second, engine := s.SignIn("desk1"), s.SignIn("desk2"), s.SignIn("engine1")
	calls := desk.Gather(second, engine)
	must(t, calls[1].HoldOpen(Context(t), true))
	sees(t, desk, calls[0], client.Details{HeldOpen: true, Owner: desk.ID()})
	calls[1].Leave()
	Await(desk, func(ev client.DetailsChanged) bool { return ev.Was.HeldOpen && !ev.Now.HeldOpen })
}

func TestHeldCallOutlastsItsDesksLostConnection(t *testing.T) {
	s := Start(t)
	desk, engine, medic := newPeer(t, s, "desk1", "tcp").signIn(), s.SignIn("engine1"), s.SignIn("medic1")
	ok := desk.expect(desk.invite(infoType, info(adhoc), listType, list("engine1", "medic1")), 200, 0)
	call := engine.Joins()
	medic.Joins()
	Eventually(t, "the server has both answers", func() bool { return s.Stats().Participants == 3 })
	desk.within(ok, "INVITE", 2, "Content-Type: "+infoType+"\n", info(`<anyExt><m:hold-open xmlns:m="urn:muster:ext:1">true</m:hold-open></anyExt>`))
	desk.expect(desk.await(func(m message) bool { return m.status() >= 200 && m.header.Get("CSeq") == "2 INVITE" }), 200, 0)
	must(t, desk.conn.Close())

	back := s.SignIn("desk1")
	sees(t, back, back.Joins(), client.Details{HeldOpen: true, Owner: back.ID()})
	Eventually(t, "the server has the desk's answer", func() bool { return s.Stats().Participants == 3 })
	engine.Says(call, "still on")
	back.Hears("still on")
}
