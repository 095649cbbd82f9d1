package e2e

import (
	"strings"
	"testing"

	"muster/client"
	. "muster/internal/systest"
)

// TestPartners runs each system as a musterd process.
func TestPartners(t *testing.T) {
	musterd := Build(t, "musterd")
	for name, test := range map[string]func(*testing.T, string){
		"a list holds users of a partner that shares nothing": partnerByList,
		"the request keeps its caller and its kind":           partnerKeepsRequest,
		"criteria are followed at the partner until release":  partnerByCriteria,
		"a call is forwarded to the group's host":             partnerHosts,
		"a killed partner's users return with it":             partnerRestarts,
		"a call waits for a partner that had all its others":  partnerHadEveryone,
		"a killed host's guests are told":                     partnerHostDies,
	} {
		t.Run(name, func(t *testing.T) { test(t, musterd) })
	}
}

func partnerByList(t *testing.T, musterd string) {
	city, county := agencies(t, "")
	city.run(musterd)
	county.run(musterd)
	desk, own := city.signIn("desk", Observing), city.signIn("engine1")
	guest, reluctant := county.signIn("engine1"), county.signIn("medic1", Manual)
	county.signIn("barred")
	call := desk.Place(client.CallRequest{Invite: []client.ID{own.ID(), guest.ID(), reluctant.ID(), county.id("barred"), county.id("engine2"), county.id("nobody")}})
	desk.Joins()
	ownCall, guestCall := own.Joins(), guest.Joins()
	desk.Sees(call, guest.ID(), client.Joined)
	desk.Sees(call, reluctant.ID(), client.Ringing)
	Await[client.CallIncoming](reluctant).Call.Decline()
	for name, want := range map[string]client.Participant{
		"medic1":  {State: client.Declined},
		"barred":  {State: client.NotAllowed, Reason: "County: user is not allowed to participate in adhoc group call (403/188)"},
		"engine2": {State: client.Unreachable, Reason: "County: not signed in (480/146)"},
		"nobody":  {State: client.Unknown, Reason: "County: it has no user sip:nobody@county.example (404/141)"},
	} {
		want.ID, want.Agency = county.id(name), "County"
		desk.Sees(call, want.ID, want.State)
		equal(t, name, line(call, want.ID), want)
	}
	equal(t, "the guest's name, which is not shared", line(call, guest.ID()).Name, "")
	equal(t, "our own unit's agency", line(call, own.ID()).Agency, "City")
	equal(t, "the size of the directory", len(desk.Directory()), 5)

	desk.Says(call, "mutual aid")
	guest.Hears("mutual aid")
	guest.Floor(guestCall, client.FloorIdle)
	guest.Says(guestCall, "coming")
	desk.Hears("coming")
	own.Hears("mutual aid coming")
	call.End()
	guest.Ends(guestCall, client.EndByParticipant)
	own.Ends(ownCall, client.EndByParticipant)

	alone := desk.Place(client.CallRequest{Invite: []client.ID{county.id("barred")}})
	contains(t, "the refusal", refused(t, desk, alone, 403, 187), "County: user is not allowed to participate")
}

func partnerKeepsRequest(t *testing.T, musterd string) {
	city, county := agencies(t, "")
	city.run(musterd)
	county.run(musterd)
	desk, guest := city.signInAt("desk", yard), county.signIn("engine1", Manual)
	must(t, desk.ActivateAlias(Context(t), city.id("chief")))
	call := desk.Place(client.CallRequest{Invite: []client.ID{guest.ID()}, Kind: client.Emergency, Priority: 7, As: city.id("chief"), Talk: true})
	call.Send([]byte("mayday"))
	got := guest.Joins().State() // an emergency does not ring
	keeps(t, got, city, city, client.Emergency)
	desk.Joins()
	equal(t, "the group", got.Group, call.State().Group)
	guest.Hears("mayday")

	private := city.signInAt("engine1", yard) // whose profile shares no position
	private.Place(client.CallRequest{Invite: []client.ID{guest.ID()}})
	if position := Await(guest, func(ev client.CallIncoming) bool { return ev.Caller == private.ID() }).Call.State().CallerPosition; position != nil {
		t.Errorf("the partner learnt the position %v", position)
	}
}

// keeps checks what an invitee is told of a call by a desk, as chief, from the yard and with the priority 7.
func keeps(t *testing.T, got client.CallState, from, host *agency, kind client.Kind) {
	t.Helper()
	equal(t, "the caller", got.Caller, from.id("desk"))
	equal(t, "the caller's alias", got.CallerAlias, from.id("chief"))
	equal(t, "the group's domain", got.Group.Domain(), host.domain)
	equal(t, "the preconfigured group", got.PreconfiguredGroup, host.id("template"))
	equal(t, "the kind", got.Kind, kind)
	equal(t, "the priority", got.Priority, 7)
	if got.CallerPosition == nil || got.CallerPosition.String()[:6] != yard.String()[:6] {
		t.Errorf("the caller is at %v, want %v", got.CallerPosition, yard)
	}
}

func partnerByCriteria(t *testing.T, musterd string) {
	city, county := agencies(t, sharing)
	city.more += "[criteria]\nfirefighters = \"tag:fire\"\n" // which the county does not know
	city.run(musterd)
	partner := county.run(musterd)
	desk, own := city.signIn("desk", Observing), city.signInAt("engine1", yard)
	near, far, medic := county.signInAt("engine1", north(100)), county.signInAt("engine2", north(5000)), county.signInAt("medic1", yard)
	call := desk.Place(client.CallRequest{Criteria: "firefighters," + around(yard, 500)})
	own.Joins()
	nearCall := near.Joins()
	desk.Sees(call, near.ID(), client.Joined)
	equal(t, "the guest's name", line(call, near.ID()).Name, "County engine1")

	drives(t, far, north(200))
	farCall := far.Joins()
	drives(t, near, north(5000))
	near.Ends(nearCall, client.EndUnmatched)
	desk.Sees(call, near.ID(), client.Unmatched)
	desk.Says(call, "welcome")
	far.Hears("welcome")

	call.End()
	far.Ends(farCall, client.EndByParticipant)
	logs(t, partner, `why="the call was released"`)
	gotNothing[client.CallIncoming](t, medic)
}

func partnerHosts(t *testing.T, musterd string) {
	city, county := agencies(t, sharing)
	city.more += "[criteria]\nmedics = \"tag:medic\"\n"
	caller, host := city.run(musterd), county.run(musterd)
	desk, own, hosts := city.signInAt("desk", yard), city.signIn("medic1"), county.signIn("medic1")
	must(t, desk.ActivateAlias(Context(t), city.id("chief")))
	for _, request := range []client.CallRequest{{Invite: []client.ID{own.ID(), hosts.ID()}}, {Criteria: "medics"}} {
		request.Group, request.As, request.Kind, request.Priority, request.Talk = county.id("flood"), city.id("chief"), client.ImminentPeril, 7, true
		heard := hosts.HeardText()
		call := desk.Place(request)
		call.Send([]byte("first"))
		calls := []*client.Call{own.Joins(), hosts.Joins()}
		desk.Joins()
		equal(t, "the group", call.State().Group, county.id("flood"))
		for _, c := range calls {
			keeps(t, c.State(), city, county, client.ImminentPeril)
		}
		hosts.Hears(strings.TrimSpace(heard + " first"))
		desk.Sees(call, own.ID(), client.Joined)
		equal(t, "the agency of the host's user", line(call, hosts.ID()).Agency, "County")
		call.Release()
		must(t, call.Remove(Context(t), own.ID()))
		own.Ends(calls[0], client.EndRemoved)
		call.End()
		hosts.Ends(calls[1], client.EndByParticipant)
	}
	equal(t, "the calls that the host controlled", strings.Count(host.Log(), "call started"), 2)
	equal(t, "the calls that the caller's server controlled", strings.Count(caller.Log(), "call started"), 0)
}

func partnerRestarts(t *testing.T, musterd string) {
	city, county := agencies(t, sharing)
	city.run(musterd)
	partner := county.run(musterd)
	desk, own := city.signIn("desk", Observing), city.signIn("engine1")
	stays, goes, named := county.signIn("engine1"), county.signIn("engine2"), county.signIn("medic1")
	call := desk.Place(client.CallRequest{Criteria: "tag:fire"})
	desk.Joins()
	must(t, call.Add(Context(t), named.ID()))
	guests := []*User{stays, goes, named}
	for _, guest := range guests {
		guest.Joins()
		desk.Sees(call, guest.ID(), client.Joined)
	}
	lists(t, desk, stays.ID(), online)

	partner.Kill()
	goes.Finish()
	for _, guest := range guests {
		desk.Sees(call, guest.ID(), client.Unreachable)
		equal(t, "the reason", line(call, guest.ID()).Reason, "County does not answer")
	}
	troubled(t, call, "County does not answer")
	lists(t, desk, stays.ID(), func(u client.User) bool { return !online(u) })
	desk.Says(call, "carry on")
	own.Hears("carry on")

	county.run(musterd)
	for _, guest := range []*User{stays, named} {
		guest.Joins()
		desk.Sees(call, guest.ID(), client.Joined)
		equal(t, "the reason", line(call, guest.ID()).Reason, "")
	}
	troubled(t, call, "")
	Eventually(t, "the partner is no longer blamed for one who has not come back", func() bool {
		return !strings.Contains(line(call, goes.ID()).Reason, "does not answer")
	})
}

func partnerHostDies(t *testing.T, musterd string) {
	city, county := agencies(t, sharing)
	host, partner := city.run(musterd), county.run(musterd)
	desk, guest := city.signIn("desk"), county.signIn("engine1")
	desk.Place(client.CallRequest{Criteria: "tag:fire"})
	call := guest.Joins()
	call.Press()
	guest.Floor(call, client.FloorTalking)
	logs(t, partner, "partner is up")
	host.Kill()
	guest.Ends(call, client.EndPartnerLost)
	logs(t, partner, `why="the partner was lost"`)
}

func partnerHadEveryone(t *testing.T, musterd string) {
	city, county := agencies(t, sharing)
	city.run(musterd)
	partner := county.run(musterd)
	desk, guest, callee := city.signIn("desk"), county.signIn("engine1"), county.signIn("medic1")
	call := desk.Gather(guest)[0]
	private := desk.Place(client.CallRequest{Session: client.Private, Invite: []client.ID{callee.ID()}})
	desk.Joins()
	partner.Kill()
	desk.Ends(private, client.EndPartnerLost)
	desk.Sees(call, guest.ID(), client.Unreachable)
	county.run(musterd)
	guest.Joins()
	desk.Sees(call, guest.ID(), client.Joined)
	desk.Says(call, "welcome back")
	guest.Hears("welcome back")
}
