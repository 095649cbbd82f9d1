package e2e

import (
	"errors"
	"fmt"
	"net/netip"
	"slices"
	"strings"
	"sync"
	"testing"

	"muster/client"
	"muster/internal/mcptt"
	"muster/internal/server"
	"muster/internal/server/config"
	. "muster/internal/systest"
)

func seesPresence(t *testing.T, u *User, name string, presence client.Presence) {
	t.Helper()
	Eventually(t, fmt.Sprintf("%s is %s", name, presence), func() bool {
		return slices.ContainsFunc(u.Directory(), func(e client.User) bool { return e.ID == ID(name) && e.Presence == presence })
	})
}

func TestDirectoryFollowsPresence(t *testing.T) {
	s := Start(t)
	desk := s.SignIn("desk1", Observing)
	first := Await[client.DirectoryChanged](desk)
	equal(t, "the directory", fmt.Sprint(first.Full, len(first.Users), first.Users[1].Name, first.Users[1].Tags), "true 6Engine 1[fire]")
	seesPresence(t, desk, "engine1", client.Offline)
	engine := s.SignIn("engine1")
	seesPresence(t, desk, "engine1", client.Available)
	calls := desk.Gather(engine)
	seesPresence(t, desk, "engine1", client.InCall)
	calls[0].End()
	seesPresence(t, desk, "engine1", client.Available)
	_ = engine.Close()
	seesPresence(t, desk, "engine1", client.Offline)

	crashing := newPeer(t, s, "medic1", "tcp").signIn()
	seesPresence(t, desk, "medic1", client.Available)
	_ = crashing.conn.Close()
	seesPresence(t, desk, "medic1", client.Offline)
}

func TestRegistrationExpires(t *testing.T) {
	s := Start(t)
	desk, medic := s.SignIn("desk1", Observing), newPeer(t, s, "medic1", "udp").signIn()
	seesPresence(t, desk, "medic1", client.Available)
	contains(t, "the binding", medic.ask("REGISTER", "sip:mc.example", "Expires: 1\n", "").header.Get("Contact"), ";expires=1")
	seesPresence(t, desk, "medic1", client.Offline)
}

func withUnits(n int) func(*config.Config) {
	return func(c *config.Config) {
		c.Adhoc.MaxParticipants = 5000
		for i := range n {
			c.Users = append(c.Users, &config.User{ID: ID(fmt.Sprint("unit", i)), Name: fmt.Sprint("Unit <&> ", i), Profile: c.Users[1].Profile})
		}
	}
}

func TestDirectoryAndListLargerThanOneDefaultSIPMessage(t *testing.T) {
	const units = 2500
	s := Start(t, withUnits(units))
	desk, last := s.SignIn("desk1", Observing), s.SignIn(fmt.Sprint("unit", units-1))
	equal(t, "the first directory's size", len(Await[client.DirectoryChanged](desk).Users), units+6)
	var request client.CallRequest
	for _, u := range desk.Directory()[6:] {
		request.Invite = append(request.Invite, u.ID)
	}
	call := desk.Place(request)
	desk.Sees(call, last.ID(), client.Joined)
	desk.Sees(call, ID("unit2400"), client.Unreachable)
	equal(t, "a name", call.State().Participants[1].Name, "Unit <&> 0")
}

func TestClientRegistersAgainWhenTheServerReturns(t *testing.T) {
	first := Start(t)
	desk, engine := first.SignIn("desk1", Observing), first.SignIn("engine1")
	first.Close()
	Await[client.Disconnected](desk)
	if _, err := desk.Call(invite("engine1")); !errors.Is(err, client.ErrNotRegistered) {
		t.Errorf("a call without a server gave %v", err)
	}
	second := Start(t, func(c *config.Config) { c.Listen.SIP = first.Addr() })
	Await[client.Registered](desk)
	Await[client.Registered](engine)
	desk.Gather(engine)
	second.SignIn("medic1")
	seesPresence(t, desk, "medic1", client.Available)
}

func TestTalkerLearnsThatTheServerHangsAndTheCallOutlastsIt(t *testing.T) {
	var hanging sync.RWMutex
	s := StartWith(t, server.Options{Tap: func(mcptt.Channel, netip.AddrPort, netip.AddrPort, []byte) {
		hanging.RLock()
		defer hanging.RUnlock()
	}})
	desk, engine := s.SignIn("desk1"), s.SignIn("engine1")
	calls := desk.Gather(engine)
	calls[0].Press()
	desk.Floor(calls[0], client.FloorTalking)

	func() {
		hanging.Lock()
		defer hanging.Unlock()
		contains(t, "the cause", Await[client.Disconnected](desk).Err.Error(), "does not answer")
		equal(t, "the refusal", Await[client.FloorRefused](desk).Reason, client.FloorUnanswered)
		equal(t, "the floor", calls[0].State().Floor.State, client.FloorIdle)
	}()
	Await[client.Registered](desk)
	engine.Says(calls[1], "still here")
	desk.Hears("still here")
}

func TestUnknownUserIsToldAtOnce(t *testing.T) {
	c, err := client.New(client.Config{Server: Start(t).Addr().String(), ID: "nobody@MC.example"})
	if err != nil {
		t.Fatal(err)
	}
	defer c.Close()
	refusal, ok := errors.AsType[*client.RefusedError](c.WaitRegistered(Context(t)))
	if !ok || refusal.Warning != 101 || !strings.Contains(refusal.Sentence(), "sip:nobody@mc.example") {
		t.Errorf("got %v, want warning 101 naming the ID", refusal)
	}
}

func TestAnswerModeChangesWhileRegistered(t *testing.T) {
	s := Start(t)
	desk, medic := s.SignIn("desk1"), s.SignIn("medic1")
	for _, mode := range []client.AnswerMode{client.Manual, client.Automatic} {
		if err := medic.SetAnswerMode(mode); err != nil {
			t.Fatal(err)
		}
		desk.Place(invite("medic1"))
		equal(t, "ringing in mode "+string(mode), Await[client.CallIncoming](medic).Ringing, mode == client.Manual)
	}
}

func TestPortInUseIsNamed(t *testing.T) {
	cfg := Config(t)
	cfg.Listen.SIP = Start(t).Addr()
	_, err := server.Start(cfg, server.Options{})
	contains(t, "the error", fmt.Sprint(err), cfg.Listen.SIP.String(), "in use")
}
