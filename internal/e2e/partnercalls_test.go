package e2e

import (
	"slices"
	"testing"

	"muster/client"
	"muster/internal/server"
	. "muster/internal/systest"
)

func TestAGuestDeclaresAnEmergencyLeavesAndComesBack(t *testing.T) {
	city, county := agencies(t, `secret = "what only the two of us know"`)
	city.serve()
	county.serve()
	desk, own, guest, other := city.signIn("desk"), city.signIn("engine1"), county.signIn("engine1"), county.signIn("desk", Observing)
	calls := desk.Gather(own, guest, other)
	other.Sees(calls[3], own.ID(), client.Joined) // through its own server
	refusedWith(t, calls[2].Remove(Context(t), own.ID()), 403, 190)

	must(t, calls[2].Upgrade(Context(t)))
	for _, call := range calls {
		Eventually(t, "all know of the emergency", func() bool { return call.State().Kind == client.Emergency && call.State().DeclaredBy == guest.ID() })
	}
	calls[3].Leave()
	desk.Sees(calls[0], other.ID(), client.Left)
	other.Ends(calls[3], client.EndLeft)
	again, err := calls[3].Rejoin()
	must(t, err)
	other.Joins()
	other.Says(again, "back")
	guest.Hears("back")
}

func TestAPartnersProfileBoundsItsUsers(t *testing.T) {
	city, county := newAgency(t, "City"), newAgency(t, "County")
	city.partner(county, `profile = "field"`)
	county.partner(city, "")
	city.serve()
	county.serve()
	desk, own, guest := city.signIn("desk"), city.signIn("engine1"), county.signIn("desk")
	calls := desk.Gather(own, guest)
	refusedWith(t, calls[2].Remove(Context(t), own.ID()), 403, 190)
	calls[1].Press()
	own.Floor(calls[1], client.FloorTalking)
	calls[2].Press() // with its own priority, it would pre-empt
	guest.Floor(calls[2], client.FloorQueued)
	refused(t, guest, guest.Place(client.CallRequest{Group: city.id("x"), Invite: []client.ID{own.ID()}, Kind: client.Broadcast}), 403, 100)
}

func TestPartnersWithDifferentSecretsRefuseEachOther(t *testing.T) {
	city, county := newAgency(t, "City"), newAgency(t, "County")
	city.partner(county, `secret = "the one that the city has"`)
	county.partner(city, `secret = "the one that the county has"`)
	city.serve()
	county.serve()
	desk, guest := city.signIn("desk"), county.signIn("engine1")
	contains(t, "the refusal", refused(t, desk, desk.Place(client.CallRequest{Invite: []client.ID{guest.ID()}}), 403, 187), "County: the partners' secrets differ")
	gotNothing[client.CallIncoming](t, guest)
}

func TestASharedDirectoryListsPartnersUsersAndAliases(t *testing.T) {
	for terms, located := range map[string]bool{sharing: false, sharing + "\nshare_locations = true": true} {
		city, county := agencies(t, terms)
		third := newAgency(t, "Rail")
		county.partner(third, terms)
		third.partner(county, terms)
		city.serve()
		desk := city.signIn("desk", Observing)
		county.serve()
		third.serve()
		lists(t, county.signIn("desk", Observing), third.id("desk"), func(client.User) bool { return true })
		guest := county.signInAt("engine1", yard)
		must(t, guest.ActivateAlias(Context(t), county.id("chief")))
		listed := lists(t, desk, guest.ID(), func(u client.User) bool { return len(u.Aliases) == 1 })
		equal(t, "the agency", listed.Agency, "County")
		equal(t, "whether the position is known", listed.Position != nil, located)
		equal(t, "the users of the two systems, and none of the partner's partner", len(desk.Directory()), 10)
		equal(t, "the alias", desk.Name(county.id("chief")), "County chief")

		call := desk.Place(client.CallRequest{Invite: []client.ID{county.id("chief")}})
		equal(t, "the alias that called the guest", guest.Joins().State().CalledAlias, county.id("chief"))
		desk.Sees(call, guest.ID(), client.Joined)
	}
}

func TestTheNearestAreChosenAmongBothSystems(t *testing.T) {
	city, county := agencies(t, sharing+"\nshare_locations = true")
	city.serve()
	county.serve()
	desk, near, far := city.signIn("desk", Observing), city.signInAt("engine1", north(100)), city.signInAt("engine2", north(900))
	guest, distant := county.signInAt("engine1", north(200)), county.signInAt("engine2", north(800))
	lists(t, desk, distant.ID(), func(u client.User) bool { return u.Position != nil })
	const criteria = "nearest:2;48.1;7.85"
	preview, err := desk.Match(criteria)
	must(t, err)
	equal(t, "whether the preview has the two", slices.Equal(preview, []client.ID{near.ID(), guest.ID()}), true)
	desk.Place(client.CallRequest{Criteria: criteria})
	near.Joins()
	guest.Joins()
	gotNothing[client.CallIncoming](t, far)
	gotNothing[client.CallIncoming](t, distant)
}

func TestCriteriaThatOnlyAPartnersUsersMatch(t *testing.T) {
	city, county := agencies(t, sharing)
	city.serve()
	county.serve()
	desk, engine, medic := city.signIn("desk"), county.signIn("engine1"), county.signIn("medic1")
	contains(t, "the refusal", refused(t, desk, desk.Place(client.CallRequest{Criteria: "tag:diver"}), 403, 187), "nobody matches")

	call := desk.Place(client.CallRequest{Criteria: "tag:fire"})
	desk.Joins()
	engineCall := engine.Joins()
	must(t, call.SetCriteria(Context(t), "tag:diver")) // a slip of the hand, which only the partner can show up
	Eventually(t, "the criteria are taken back", func() bool { return call.State().Criteria == "tag:fire" })
	desk.Says(call, "still here")
	engine.Hears("still here")

	must(t, call.SetCriteria(Context(t), "tag:medic"))
	medic.Joins()
	engine.Ends(engineCall, client.EndUnmatched)
	desk.Sees(call, medic.ID(), client.Joined)
}

func TestAPartnerThatSharesNothingSaysSo(t *testing.T) {
	city, county := newAgency(t, "City"), newAgency(t, "County")
	city.partner(county, sharing)
	county.partner(city, "")
	city.serve()
	county.serve()
	desk, own, guest := city.signIn("desk"), city.signIn("engine1"), county.signIn("engine1")
	call := desk.Place(client.CallRequest{Criteria: "tag:fire"})
	own.Joins()
	troubled(t, call, "County: it does not share its users with this system (403/100)")
	gotNothing[client.CallIncoming](t, guest)
}

func TestAListedGuestIsInvitedOnSigningIn(t *testing.T) {
	city, county := agencies(t, sharing)
	city.serve()
	county.serve()
	desk, own, guest := city.signIn("desk"), city.signIn("engine1"), county.signIn("engine1")
	calls := desk.Gather(own, guest)
	guest.Finish()
	Eventually(t, "the guest is out", func() bool { return line(calls[0], guest.ID()).State != client.Joined })
	late := county.id("engine2")
	must(t, calls[0].Add(Context(t), late))
	desk.Sees(calls[0], late, client.Unreachable)
	county.signIn("engine2").Joins()
}

func TestTwoSystemsThatHostEachOthersCallsMakeNoLoop(t *testing.T) {
	city, county := agencies(t, sharing)
	city.adhoc, county.adhoc = `host = "county.example"`, `host = "city.example"`
	servers := []*server.Server{city.serve(), county.serve()}
	desk, own, guest := city.signIn("desk"), city.signIn("engine1"), county.signIn("engine1")
	call := desk.Place(client.CallRequest{Criteria: "tag:fire"})
	own.Joins()
	guest.Joins()
	desk.Joins()
	equal(t, "the group's domain", call.State().Group.Domain(), county.domain)
	equal(t, "the calls that each controls", [2]int{servers[0].Stats().Calls, servers[1].Stats().Calls}, [2]int{0, 1})

	servers[1].Close()
	desk.Ends(call, client.EndServerStopped)
	calls := desk.Gather(own) // with its host down, a call is hosted at home
	equal(t, "the group's domain", calls[0].State().Group.Domain(), city.domain)
}

func TestAPrivateCallRingsAtThePartner(t *testing.T) {
	city, county := agencies(t, "")
	city.serve()
	county.serve()
	desk, first, second := city.signIn("desk"), county.signIn("engine1", Manual), county.signIn("engine1", Manual)
	call := desk.Place(client.CallRequest{Session: client.Private, Invite: []client.ID{first.ID()}})
	missed, taken := Await[client.CallIncoming](first).Call, Await[client.CallIncoming](second).Call
	taken.Answer()
	first.Ends(missed, client.EndMissed)
	desk.Joins()
	desk.Says(call, "hello")
	second.Hears("hello")
	taken.Leave()
	desk.Ends(call, client.EndByParticipant)

	call = desk.Place(client.CallRequest{Session: client.Private, Invite: []client.ID{first.ID()}})
	ringing := Await[client.CallIncoming](first).Call
	call.Leave()
	first.Ends(ringing, client.EndMissed)
}

func TestAReloadAddsAndRemovesAPartner(t *testing.T) {
	city, county := agencies(t, sharing)
	agreement := city.more
	city.more = ""
	s := city.serve()
	county.serve()
	desk, own, guest := city.signIn("desk", Observing), city.signIn("engine1"), county.signIn("engine1")
	call := desk.Place(client.CallRequest{Criteria: "tag:fire"})
	own.Joins()

	city.more = agreement
	must(t, s.Reload(city.config()))
	guestCall := guest.Joins()
	lists(t, desk, guest.ID(), online)
	desk.Sees(call, guest.ID(), client.Joined)
	must(t, s.Reload(city.config()))
	desk.Says(call, "unbroken")
	guest.Hears("unbroken")

	city.more = ""
	must(t, s.Reload(city.config()))
	guest.Ends(guestCall, client.EndPartnerLost)
	Eventually(t, "the partner's users are no longer listed", func() bool { return len(desk.Directory()) == 5 })
	equal(t, "our own unit", line(call, own.ID()).State, client.Joined)
}

func TestChangesThatCrossAtThePartnerAllApply(t *testing.T) {
	city, county := agencies(t, "")
	city.serve()
	county.serve()
	desk, first, second := city.signIn("desk"), county.signIn("engine1"), county.signIn("engine2")
	calls := desk.Gather(first, second)
	outcomes := make(chan error)
	for _, call := range calls {
		go func() { outcomes <- call.Upgrade(Context(t)) }()
	}
	for _, call := range calls {
		must(t, <-outcomes)
		Eventually(t, "all know of the emergency", func() bool { return call.State().Kind == client.Emergency })
	}
}

func TestAnAgreementOnOneSideOnlyIsNamed(t *testing.T) {
	city, county := newAgency(t, "City"), newAgency(t, "County")
	city.partner(county, `psi = "ptt@county.example"`)
	county.partner(city, "")
	city.serve()
	county.serve()
	desk := city.signIn("desk")
	contains(t, "the refusal", refused(t, desk, desk.Place(client.CallRequest{Invite: []client.ID{county.id("desk")}}), 480, 146), "County: its psi is sip:mcptt@county.example")
}
