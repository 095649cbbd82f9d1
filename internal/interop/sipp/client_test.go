//go:build interop

package sipp

import (
	"errors"
	"fmt"
	"slices"
	"testing"

	"muster/client"
	"muster/internal/systest"
)

var (
	ana, ben, cal = systest.ID("ana"), systest.ID("ben"), systest.ID("cal")
	group         = systest.ID("adhoc-41c7")
)

// console signs a client in at SIPp as the console does, with a roster that has been imported.
func console(t *testing.T, r *run, codecs ...client.Codec) *systest.User {
	t.Helper()
	desk := systest.SignInWithoutDirectory(t, r.address, systest.ID("desk1"), systest.Observing, func(c *client.Config) { c.Codecs = codecs })
	systest.Await[client.ProfileUnavailable](desk)
	desk.SetContacts([]client.User{{ID: ana, Tags: []string{"fire"}}, {ID: ben, Tags: []string{"fire"}}, {ID: cal}})
	return desk
}

// grants answers the next Floor Request, for 30 s and with the SSRC a1a2a3a4, and checks the speech and the release.
func (r *run) grants(desk *systest.User, call *client.Call, payloadType byte) {
	r.t.Helper()
	r.floor.gets(request)
	r.floor.send("91cc0007 22222222 4d435054 0102001e 0e06a1a2 a3a40000 00020500 0d028400")
	r.floor.gets(ack + "0c020100")
	r.carries(desk, call, payloadType)
}

func (r *run) carries(desk *systest.User, call *client.Call, payloadType byte) {
	r.t.Helper()
	desk.Floor(call, client.FloorTalking)
	call.Send([]byte(amrwb.frame))
	r.hears(payloadType, "a1a2a3a4", amrwb)
	call.Release()
	r.floor.gets(release)
	r.floor.send("85cc0003 22222222 4d435054 08020006") // Floor Idle
}

// Floor Taken by sip:ana@mc.example, with the SSRC b1b2b3b4 and, as some servers send it, without.
const (
	anaTalks        = "82cc000b 22222222 4d435054 04127369 703a616e 61406d63 2e657861 6d706c65 05020001 08020007 0e06b1b2 b3b40000"
	anaTalksUnnamed = "82cc0009 22222222 4d435054 04127369 703a616e 61406d63 2e657861 6d706c65 05020001 08020007"
)

// relaysAna has the client hear ana, and show her as the talker.
func (r *run) relaysAna(desk *systest.User, call *client.Call, payloadType byte, floorTaken string) {
	r.t.Helper()
	before := len(desk.Heard())
	r.floor.send(floorTaken)
	desk.Floor(call, client.FloorReceiving)
	r.says(payloadType, "b1b2b3b4", amrwb)
	systest.Eventually(r.t, "ana is heard", func() bool { return len(desk.Heard()) > before })
	equal(r.t, "the frame", string(desk.Heard()[before].Payload), amrwb.frame)
	equal(r.t, "the talker", call.State().Floor.Talker, ana)
	r.floor.send("85cc0003 22222222 4d435054 08020008")
	desk.Floor(call, client.FloorIdle)
}

func missing(desk *systest.User, state client.AckState, ids ...client.ID) {
	systest.Await(desk, func(ev client.AcknowledgementChanged) bool { return ev.State == state && slices.Equal(ev.Missing, ids) })
}

func TestAPlainServerTakesACallAndLacksTheExtensions(t *testing.T) {
	t.Parallel()
	r := newRun(t).serves(scenario(t, "server", "plain-call", "plain-roster"))
	desk, ctx, lead := console(t, r, client.Opus, client.AMRWB), systest.Context(t), systest.ID("medic-lead")
	call := desk.Place(client.CallRequest{Required: []client.ID{ana, lead}, Name: "Yard", Talk: true})
	r.connects("placed")
	equal(t, "the group", desk.Joins().State().Group, group)
	r.carries(desk, call, 96)
	r.relaysAna(desk, call, 96, anaTalks)

	missing(desk, client.AckProceeded, lead)
	missing(desk, client.AckComplete)
	desk.Sees(call, ben, client.Joined)
	equal(t, "the lines of the roster, without the alias", len(call.State().Participants), 3)
	must(t, call.Add(ctx, cal))
	desk.Sees(call, cal, client.Invited)
	must(t, call.Remove(ctx, cal))
	desk.Sees(call, cal, client.Removed)

	for i, err := range []error{call.Rename(ctx, "Docks"), call.HoldOpen(ctx, true), call.HandOver(ctx, ben), call.Upgrade(ctx), call.Upgrade(ctx)} {
		if !errors.Is(err, client.ErrUnsupported) {
			t.Errorf("change %d gave %v", i, err)
		}
	}
	equal(t, "the kind", call.State().Kind, client.Normal)
	call.End()
	r.stop()
}

func TestAPlainServerRefusesCriteriaAndTheRosterAndInvites(t *testing.T) {
	t.Parallel()
	r := newRun(t).serves(scenario(t, "server", "plain-invitation", "no-roster"))
	desk := console(t, r, client.Opus, client.AMRWB)
	desk.Ends(desk.Place(client.CallRequest{Criteria: "tag:fire"}), client.EndRefused)
	matches, err := desk.Match("tag:fire")
	must(t, err)
	equal(t, "the matches", fmt.Sprint(matches), fmt.Sprint([]client.ID{ana, ben}))

	call := desk.Place(client.CallRequest{Required: matches})
	desk.Joins()
	systest.Await[client.RosterUnavailable](desk)
	r.cue("inform")
	missing(desk, client.AckProceeded, ben)
	call.Leave()

	r.connects("received")
	call = desk.Joins()
	invitedByAna(t, call)
	call.Press()
	r.grants(desk, call, 99)
	r.relaysAna(desk, call, 99, anaTalks)
	r.cue("release")
	desk.Ends(call, client.EndReleased)
	r.stop()
}

func invitedByAna(t *testing.T, call *client.Call) {
	t.Helper()
	s := call.State()
	equal(t, "the invitation", fmt.Sprint(s.Caller, s.Group, s.Kind, s.Session), fmt.Sprint(ana, group, client.Emergency, client.Adhoc))
}

func TestAPlainServerLocatesAndHasOnlyGroupAlerts(t *testing.T) {
	t.Parallel()
	r := newRun(t).serves(scenario(t, "server", "plain-call", "no-roster"))
	desk := console(t, r, client.AMRWB)
	must(t, desk.Locate(systest.Context(t), ana, ben))
	systest.Await[client.PositionReported](desk)
	matches, err := desk.Match("tag:fire,circle:48.8584;2.2945;20")
	must(t, err)
	equal(t, "the matches", fmt.Sprint(matches), fmt.Sprint([]client.ID{ana}))
	alert := systest.Await[client.AlertRaised](desk)
	equal(t, "the alert", fmt.Sprint(alert.User, alert.Prearranged), fmt.Sprint(ana, systest.ID("fire")))
	systest.Await[client.AlertCleared](desk)

	desk.RaiseAlert("")
	equal(t, "the refusal", systest.Await[client.AlertRefused](desk).Err.Sentence(), "This server does not have that feature")
	equal(t, "the emergency state", desk.Emergency().Active, true)
	r.stop()
}

// The scenarios list their deviations. One more is here: the talker's SSRC is named in Floor Granted alone.
func TestADeviatingServer(t *testing.T) {
	for name, fmtp := range map[string]string{
		"stray words":     "\r\na=fmtp:MCPTT MCPTT mc_queueing:mc_priority=5; vendor_thing=on ;;mc_implicit_request",
		"no a=fmtp:MCPTT": "",
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			r := newRun(t).serves(scenario(t, "server", "deviating-call", "no-roster"), "-key", "fmtp", fmtp)
			desk := console(t, r, client.Opus, client.AMRWB)
			call := desk.Place(client.CallRequest{Invite: []client.ID{ana}, Talk: true})
			r.connects("placed")
			equal(t, "the group", desk.Joins().State().Group, group)
			equal(t, "the preconfigured group", call.State().PreconfiguredGroup, systest.ID("template-1"))
			r.grants(desk, call, 96)
			r.relaysAna(desk, call, 96, anaTalksUnnamed)
			call.End()

			back := newRun(t).calls(r.logged("source")[0], scenario(t, "deviating-invitation"), "-key", "fmtp", fmtp)
			back.passes()
			back.connects("received")
			call = desk.Joins()
			invitedByAna(t, call)
			call.Press()
			back.grants(desk, call, 99)
			back.relaysAna(desk, call, 99, anaTalksUnnamed)
			call.Leave()
			r.logged("left")
			r.stop()
		})
	}
}
