package e2e

import (
	"errors"
	"fmt"
	"slices"
	"testing"

	"muster/client"
	"muster/internal/server/config"
	. "muster/internal/systest"
)

func holding(t *testing.T, s *System, name string, changes ...func(*client.Config)) *User {
	t.Helper()
	u := s.SignIn(name, changes...)
	must(t, u.ActivateAlias(Context(t), commander))
	return u
}

func seesHolders(t *testing.T, u *User, names ...string) {
	t.Helper()
	Eventually(t, fmt.Sprint("the holders are ", names), func() bool {
		var holders []client.ID
		for _, e := range u.Directory() {
			if slices.Contains(e.Aliases, commander) {
				holders = append(holders, e.ID)
			}
		}
		return slices.Equal(holders, IDs(names...))
	})
}

func twoHolders(c *config.Config) { c.Aliases[0].MaxActivations = 2 }

func TestAliasIsActivatedTakenOverAndDeactivated(t *testing.T) {
	s, ctx := Start(t), Context(t)
	desk, first, second := s.SignIn("desk1", Observing), holding(t, s, "engine1"), s.SignIn("engine2")
	seesHolders(t, desk, "engine1")
	refusedWith(t, desk.ActivateAlias(ctx, commander), 403, 201)
	equal(t, "a second activation", second.ActivateAlias(ctx, commander), client.ErrAliasTaken)

	must(t, second.TakeOverAlias(ctx, commander))
	Await(first, func(ev client.AliasesChanged) bool { return slices.Contains(ev.Lost, commander) })
	equal(t, "the alias of the one displaced", first.Alias(), "")
	seesHolders(t, desk, "engine2")

	must(t, second.DeactivateAlias(ctx, commander))
	seesHolders(t, desk)
	must(t, first.ActivateAlias(ctx, commander))
	seesHolders(t, desk, "engine1")
	_ = first.Close()
	seesHolders(t, desk)
}

func TestAliasThatCannotBeTakenOver(t *testing.T) {
	s := Start(t, func(c *config.Config) { c.Aliases[0].TakeOver = false })
	holding(t, s, "engine1")
	if err := s.SignIn("engine2").TakeOverAlias(Context(t), commander); !errors.Is(err, client.ErrAliasFull) {
		t.Errorf("got %v", err)
	}
}

func TestAliasIsAskedForAgainWhenTheServerReturns(t *testing.T) {
	first := Start(t)
	engine := holding(t, first, "engine1")
	first.Close()
	second := Start(t, func(c *config.Config) { c.Listen.SIP = first.Addr() })
	Await[client.Registered](engine)
	seesHolders(t, second.SignIn("desk1", Observing), "engine1")
	equal(t, "the alias", engine.Alias(), commander)
}

func TestCallerAndTalkerAreShownByAlias(t *testing.T) {
	s := Start(t)
	desk, engine := s.SignIn("desk1", Observing), holding(t, s, "engine1")
	engine.Place(client.CallRequest{Invite: IDs("desk1"), Talk: true})
	call := desk.Joins()
	equal(t, "the caller's alias", call.State().CallerAlias, commander)
	Await(desk, func(ev client.FloorChanged) bool {
		return ev.Floor.Talker == engine.ID() && ev.Floor.TalkerAlias == commander
	})

	must(t, s.SignIn("engine2").TakeOverAlias(Context(t), commander))
	Await(desk, func(ev client.FloorChanged) bool { return ev.Floor.Talker == engine.ID() && ev.Floor.TalkerAlias == "" })
}

func TestAliasTakenOnInMidCallShowsAtTheNextPress(t *testing.T) {
	s := Start(t)
	desk, engine := s.SignIn("desk1"), s.SignIn("engine1")
	calls := desk.Gather(engine)
	must(t, engine.ActivateAlias(Context(t), commander))
	calls[1].Press()
	equal(t, "the talker's alias", Await(desk, func(ev client.FloorChanged) bool { return ev.Floor.Talker != "" }).Floor.TalkerAlias, commander)
}

func TestCallUnderAnAliasThatIsNotActiveIsRefused(t *testing.T) {
	s := Start(t)
	engine, desk := s.SignIn("engine1"), s.SignIn("desk1")
	refused(t, engine, engine.Place(client.CallRequest{Invite: IDs("desk1"), As: commander}), 403, 100)
	gotNothing[client.CallIncoming](t, desk)
}

func TestInviteesAliasCountsOnlyIfItIsTheirs(t *testing.T) {
	s := Start(t)
	desk, honest, pretender := s.SignIn("desk1"), holding(t, s, "engine1"), newPeer(t, s, "engine2", "tcp").signIn()
	call := desk.Place(invite("engine1", "engine2"))
	pretender.reply(pretender.receives("INVITE"), "200 OK", multipartType, multipart("application/sdp", pretender.sdp(""),
		infoType, info(`<anyExt><functional-alias-URI><mcpttURI>`+string(commander)+`</mcpttURI></functional-alias-URI></anyExt>`)))
	desk.Sees(call, honest.ID(), client.Joined)
	desk.Sees(call, ID("engine2"), client.Joined)
	equal(t, "the holder's alias", line(call, honest.ID()).Alias, commander)
	equal(t, "the pretender's alias", line(call, ID("engine2")).Alias, "")
}

func TestAliasMixedWithIDsInvitesEveryHolderOnce(t *testing.T) {
	s := Start(t, twoHolders)
	desk, first, second, medic := s.SignIn("desk1"), holding(t, s, "engine1"), holding(t, s, "engine2"), s.SignIn("medic1")
	call := desk.Place(invite("engine1", "incident-commander", "medic1"))
	for _, u := range []*User{first, second, medic} {
		desk.Sees(call, u.ID(), client.Joined)
	}
	equal(t, "the roster's size", len(call.State().Participants), 4)
	equal(t, "the called alias", Await[client.CallIncoming](first).Call.State().CalledAlias, commander)
	gotNothing[client.CallIncoming](t, first)
}

func TestAliasWithoutAHolder(t *testing.T) {
	s := Start(t)
	desk := s.SignIn("desk1")
	s.SignIn("medic1")
	contains(t, "the sentence", refused(t, desk, desk.Place(invite("incident-commander")), 403, 145), "Nobody holds", "Incident commander")
	call := desk.Place(invite("incident-commander", "medic1"))
	desk.Sees(call, commander, client.Unheld)
	desk.Sees(call, ID("medic1"), client.Joined)
}

func TestWhoMayCallAnAliasAndItsHolders(t *testing.T) {
	s := Start(t, func(c *config.Config) {
		c.Aliases[0].Callers = IDs("desk1", "medic1")
		profileOf(c, "engine1").CalledBy = IDs("desk1")
	})
	engine, desk, medic1, medic2 := holding(t, s, "engine1"), s.SignIn("desk1"), s.SignIn("medic1", Observing), s.SignIn("medic2")
	refused(t, medic2, medic2.Place(invite("incident-commander")), 403, 171)
	refused(t, medic1, medic1.Place(invite("incident-commander")), 403, 172)
	for _, caller := range []*User{medic1, medic2} { // criteria are no way round
		refused(t, caller, caller.Place(client.CallRequest{Criteria: "alias:incident-*"}), 403, 187)
	}
	preview, err := medic1.Match("alias:incident-*")
	equal(t, "the preview", fmt.Sprint(preview, err), "[] <nil>")
	desk.Place(client.CallRequest{Criteria: "alias:incident-*"})
	equal(t, "the first caller to get through", Await[client.CallIncoming](engine).Caller, desk.ID())
}

func TestHandWrittenAliasActivation(t *testing.T) {
	s := Start(t)
	p := newPeer(t, s, "engine1", "tcp").signIn()
	self := `<mcptt-request-uri><mcpttURI>sip:engine1@mc.example</mcpttURI></mcptt-request-uri>`
	p.expect(p.ask("SUBSCRIBE", service, "Event: presence\nExpires: 4294967295\nContent-Type: "+infoType+"\n",
		info(self+`<anyExt><request-type>functional-alias-status-determination</request-type></anyExt>`)), 200, 0)
	p.reply(p.receives("NOTIFY"), "200 OK", "", "")
	wanted := multipart(infoType, info(self), "application/pidf+xml",
		`<presence xmlns="urn:ietf:params:xml:ns:pidf" xmlns:x="urn:3gpp:ns:mcpttPresInfoFA:1.0" entity="sip:engine1@mc.example"><x:p-id-fa>c81d4e</x:p-id-fa>
		<tuple id="urn:uuid:1"><status><x:functionalAlias functionalAliasID="sip:incident-commander@mc.example"/></status></tuple></presence>`)
	p.expect(p.ask("PUBLISH", service, "Event: presence\nExpires: 60\n"+multipartType, wanted), 423, 0)
	p.expect(p.ask("PUBLISH", service, "Event: presence\nExpires: 4294967295\n"+multipartType, wanted), 200, 0)
	for {
		notify := p.receives("NOTIFY")
		p.reply(notify, "200 OK", "", "")
		if notify.find(`p-id-fa>(\w+)<`) == "c81d4e" {
			contains(t, "the outcome", notify.body, `functionalAliasID="sip:incident-commander@mc.example" status="activated"`, `<tuple id="urn:uuid:1">`)
			return
		}
	}
}
