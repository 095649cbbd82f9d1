package e2e

import (
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"muster/client"
	"muster/internal/mcptt"
	"muster/internal/promise"
	"muster/internal/server/config"
	. "muster/internal/systest"
)

func undisturbed(c *client.Config) { c.AnswerMode = client.DoNotDisturb }

func keptIn(dir string) func(*client.Config) { return func(c *client.Config) { c.StateDir = dir } }

func TestInviteeLearnsTheKindAndRequestedPriority(t *testing.T) {
	s := Start(t, func(c *config.Config) { profileOf(c, "desk1").MaxCallPriority = 7 })
	desk, engine := s.SignIn("desk1"), s.SignIn("engine1")
	contains(t, "the sentence", refused(t, desk, desk.Place(client.CallRequest{Invite: IDs("engine1"), Priority: 8}), 403, 100), "7 at most")
	for _, kind := range []client.Kind{client.Normal, client.Broadcast, client.ImminentPeril, client.Emergency} {
		desk.Place(client.CallRequest{Invite: IDs("engine1"), Kind: kind, Priority: 7})
		state := engine.Joins().State()
		equal(t, "the kind", state.Kind, kind)
		equal(t, "the priority", state.Priority, 7)
	}
}

func TestEachKindNeedsItsRight(t *testing.T) {
	for _, kind := range []client.Kind{client.Broadcast, client.ImminentPeril, client.Emergency} {
		s := Start(t, without("desk1", mcptt.RightFor(kind)))
		desk := s.SignIn("desk1")
		s.SignIn("engine1")
		refused(t, desk, desk.Place(client.CallRequest{Invite: IDs("engine1"), Kind: kind}), 403, 100)
	}
}

func TestDoNotDisturbTurnsAwayAllButAnEmergency(t *testing.T) {
	s := Start(t)
	desk, medic := s.SignIn("desk1"), s.SignIn("medic1", undisturbed)
	call := desk.Place(invite("medic1"))
	refused(t, desk, call, 480, 0)
	equal(t, "the invitee's state", line(call, medic.ID()).State, client.Busy)
	medic.Ends(Await[client.CallIncoming](medic).Call, client.EndDoNotDisturb)
	desk.Place(client.CallRequest{Invite: IDs("medic1"), Kind: client.Emergency})
	medic.Joins()
}

func TestUpgradeReachesEveryoneAndBringsInThoseWhoDidNotAnswer(t *testing.T) {
	s, ctx := Start(t), Context(t)
	desk, engine, observer := s.SignIn("desk1"), s.SignIn("engine1"), s.SignIn("observer")
	ringing, busy := s.SignIn("medic1", Manual), s.SignIn("medic2", undisturbed)
	call := desk.Place(invite("engine1", "observer", "medic1", "medic2"))
	desk.Sees(call, ringing.ID(), client.Ringing)
	desk.Sees(call, busy.ID(), client.Busy)
	refusedWith(t, observer.Joins().Upgrade(ctx), 403, 100)
	equal(t, "the state after a refusal", observer.Emergency().Active, true)

	atEngine := engine.Joins()
	must(t, atEngine.Upgrade(ctx))
	equal(t, "who upgraded", Await[client.CallUpgraded](desk).By, engine.ID())
	for _, u := range []*User{ringing, busy} {
		equal(t, "the kind", u.Joins().State().Kind, client.Emergency)
	}
	equal(t, "the state of an invitee", desk.Emergency().Active, false)

	engine.CancelEmergency() // the group keeps its state
	must(t, call.Add(ctx, ID("engine2")))
	equal(t, "the kind for a latecomer", s.SignIn("engine2").Joins().State().Kind, client.Emergency)
}

func TestUserInEmergencyPreemptsTheDispatcher(t *testing.T) {
	s := Start(t)
	desk, engine := s.SignIn("desk1"), s.SignIn("engine1")
	calls := desk.Gather(engine)
	calls[0].Press()
	desk.Floor(calls[0], client.FloorTalking)
	must(t, calls[1].Upgrade(Context(t)))
	engine.Says(calls[1], "mayday")
	equal(t, "the cause", Await[client.FloorRefused](desk).Cause, 4)
	desk.Hears("mayday")
}

func TestEmergencyCallOutlastsItsCallersConnection(t *testing.T) {
	s := Start(t)
	desk, medic, engine := s.SignIn("desk1", Observing), s.SignIn("medic1"), newPeer(t, s, "engine1", "tcp").signIn()
	// Neither the indicator of other calls nor a broken position loses the emergency.
	ok := engine.expect(engine.invite(listType, list("desk1", "medic1"), "application/vnd.3gpp.mcptt-location-info+xml", "<location-info",
		infoType, info(adhoc+"<emergency-ind><mcpttBoolean>true</mcpttBoolean></emergency-ind><anyExt><end-to-end-security>true</end-to-end-security></anyExt>")), 200, 0)
	contains(t, "the answer", ok.body, "<adhoc-emergency-ind>true<", "<end-to-end-security>false<")
	call := desk.Joins()
	desk.Sees(call, medic.ID(), client.Joined)
	_ = engine.conn.Close()
	desk.Sees(call, ID("engine1"), client.Lost)
	s.SignIn("engine1").Joins()
}

// A seeded walk through all that could be thought to end an emergency, against a model of one boolean.
func TestOnlyTheUsersCancelClearsTheEmergencyState(t *testing.T) {
	for seed := range uint64(3) {
		r, dir, ctx := rand.New(rand.NewPCG(seed, 5)), t.TempDir(), Context(t)
		s := Start(t)
		desk, engine := s.SignIn("desk1"), s.SignIn("engine1", keptIn(dir))
		want := false
		call := func(request client.CallRequest) *client.Call {
			want = want || request.Kind == client.Emergency
			call := engine.Place(request)
			equal(t, "a new call being an emergency call", call.State().Kind == client.Emergency, want)
			_ = call.Wait(ctx)
			return call
		}
		steps := map[string]func(){
			"emergency call":    func() { call(client.CallRequest{Invite: IDs("desk1"), Kind: client.Emergency}).End() },
			"refused emergency": func() { call(client.CallRequest{Invite: IDs("ghost"), Kind: client.Emergency}) },
			"ordinary call":     func() { call(invite("desk1")).Leave() },
			"upgrade":           func() { must(t, call(invite("desk1")).Upgrade(ctx)); want = true },
			"cancel":            func() { engine.CancelEmergency(); want = false },
			"restart":           func() { _ = engine.Close(); engine = s.SignIn("engine1", keptIn(dir)) },
			"refused alert": func() {
				engine.RaiseAlert("colour:red")
				want = true
				Await[client.AlertRefused](engine)
				must(t, engine.CancelAlert(ctx, Await[client.AlertRaised](engine).Group, "")) // it was sent again without criteria
				Await[client.AlertCleared](engine)
			},
			"alert cleared by the desk": func() {
				engine.RaiseAlert("")
				want = true
				must(t, desk.CancelAlert(ctx, Await[client.AlertRaised](engine).Group, client.AlertFalse))
				Await[client.AlertCleared](engine)
			},
			"another's emergency": func() {
				other := desk.Place(client.CallRequest{Invite: IDs("engine1"), Kind: client.Emergency})
				must(t, other.Wait(ctx))
				other.End()
				desk.CancelEmergency()
			},
			"lost server": func() {
				s.Close()
				s = Start(t, func(c *config.Config) { c.Listen.SIP = s.Addr() })
				Await[client.Registered](engine)
				Await[client.Registered](desk)
			},
		}
		names := slices.Sorted(maps.Keys(steps))
		for range 30 {
			name := names[r.IntN(len(names))]
			steps[name]()
			Eventually(t, "no alert waits to be sent", func() bool { return !engine.Emergency().AlertPending })
			if got := engine.Emergency().Active; got != want {
				t.Fatalf("seed %d: after %q the state is %v", seed, name, got)
			}
		}
	}
}

func TestStoredEmergencyStates(t *testing.T) {
	s := Start(t)
	sample := promise.Sample("emergency-f93b6c938a119df7.json")
	stored, err := os.ReadFile(sample)
	must(t, err)
	open := func(content string) (*client.Client, string, error) {
		dir := t.TempDir()
		path := filepath.Join(dir, filepath.Base(sample))
		must(t, os.WriteFile(path, []byte(content), 0o600))
		c, err := client.New(client.Config{Server: s.Addr().String(), ID: ID("engine1"), StateDir: dir})
		if err == nil {
			t.Cleanup(func() { _ = c.Close() })
		}
		return c, path, err
	}

	desk := s.SignIn("desk1")
	c, _, err := open(string(stored))
	must(t, err)
	equal(t, "the sample's start", c.Emergency().Since.Year(), 2026)
	equal(t, "its alert that was never sent", Await[client.AlertRaised](desk).Criteria, "medics")

	c, _, err = open("\x00\x00")
	must(t, err)
	equal(t, "a damaged file", c.Emergency().Active, true)

	_, path, err := open(`{"version":2}`)
	contains(t, "a newer file", err.Error(), "newer version", path)
	kept, _ := os.ReadFile(path)
	equal(t, "the newer file", string(kept), `{"version":2}`)
}
