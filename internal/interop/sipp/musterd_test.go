//go:build interop

package sipp

import (
	"strings"
	"testing"

	"muster/client"
	"muster/internal/systest"
)

// TestMusterd has SIPp play a terminal against a musterd process, whose other users are Muster's clients.
func TestMusterd(t *testing.T) {
	musterd := systest.Build(t, "musterd")
	for name, test := range map[string]func(*testing.T, string){
		"a call by list":                   callByList,
		"an emergency call by criteria":    callByCriteria,
		"refusals and their warnings":      refusals,
		"an invitee":                       invitee,
		"a check that does not hold fails": failingCheck,
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			test(t, systest.StartDaemon(t, systest.ConfigText(t), musterd).Address)
		})
	}
}

func bothCodecs(c *client.Config) { c.Codecs = []client.Codec{client.Opus, client.AMRWB} }

func signIn(t *testing.T, server, name string) *systest.User {
	t.Helper()
	return systest.SignInAt(t, server, systest.ID(name), bothCodecs)
}

// signedIn returns a run that is yet to start, at whose port a user has been registered.
func signedIn(t *testing.T, server, name string) *run {
	t.Helper()
	r := newRun(t)
	newRun(t).calls(server, scenario(t, "terminal-sign-in"), "-key", "user", name, "-key", "port", r.port()).passes()
	return r
}

func deskCalls(t *testing.T, server, steps string) *run {
	t.Helper()
	return signedIn(t, server, "desk1").calls(server, steps, "-key", "user", "desk1")
}

// talks takes up the next Floor Granted, and sends a frame under the SSRC that it names.
func (r *run) talks(payloadType byte, s speech) {
	r.t.Helper()
	ssrc := r.floor.gets(granted + "0e06 (.{8}) 0000")
	r.floor.send("8acc0004 11111111 4d435054 0a020000 0c020100") // Floor Ack
	r.says(payloadType, ssrc, s)
}

func (r *run) asksForFloor() { r.floor.send("80cc0004 11111111 4d435054 00020500 0d028400") }

func (r *run) releasesFloor() {
	r.t.Helper()
	r.floor.send("94cc0002 11111111 4d435054")
	r.floor.gets(ack + "0c020400")
}

// listensTo has a client talk, and checks that Floor Taken names it and its speech.
func (r *run) listensTo(u *systest.User, call *client.Call, payloadType byte, s speech) {
	r.t.Helper()
	u.Says(call, s.frame)
	r.hears(payloadType, r.floor.gets(takenBy(u.ID())+".*0e06 (.{8}) 0000"), s)
	r.floor.gets(idle)
}

func callByList(t *testing.T, server string) {
	engine, medic := signIn(t, server, "engine1"), signIn(t, server, "medic1")
	r := deskCalls(t, server, scenario(t, "terminal-list"))
	r.connects("call")
	call := engine.Joins()
	equal(t, "the caller", call.State().Caller, systest.ID("desk1"))
	r.talks(111, opus)
	engine.Hears(opus.frame)
	r.releasesFloor()
	r.listensTo(engine, call, 111, opus)

	r.cue("roster")
	added := medic.Joins()
	r.listensTo(medic, added, 111, opus)
	r.cue("remove")
	engine.Ends(call, client.EndRemoved)
	r.cue("end")
	medic.Ends(added, client.EndByParticipant)
	r.cue("rejoin")
	r.passes()
}

func callByCriteria(t *testing.T, server string) {
	engine, medic := signIn(t, server, "engine1"), signIn(t, server, "medic1")
	r := deskCalls(t, server, scenario(t, "terminal-criteria"))
	r.connects("call")
	call := medic.Joins()
	equal(t, "the kind", call.State().Kind, client.Emergency)
	equal(t, "the calls of one who does not match", len(engine.Calls()), 0)
	r.listensTo(medic, call, 99, amrwb)
	r.asksForFloor()
	r.talks(99, amrwb)
	medic.Hears(amrwb.frame)
	r.releasesFloor()

	r.cue("change")
	matched := engine.Joins()
	medic.Ends(call, client.EndUnmatched)
	r.listensTo(engine, matched, 99, amrwb)
	r.cue("leave")
	r.passes()
	engine.Ends(matched, client.EndInitiatorLeft)
}

func refusals(t *testing.T, server string) {
	engine := signIn(t, server, "engine1")
	deskCalls(t, server, scenario(t, "terminal-refused")).passes()
	for _, ev := range engine.Finish() {
		if _, invited := ev.(client.CallIncoming); invited {
			t.Error("a refused call invited someone")
		}
	}
}

func failingCheck(t *testing.T, server string) {
	r := deskCalls(t, server, strings.Replace(scenario(t, "terminal-refused"), "&quot;189 ", "&quot;188 ", 1))
	if <-r.exited; r.outcome == nil || !strings.Contains(r.read("errors"), "Failed regexp match") {
		t.Errorf("SIPp was told to expect the wrong warning, and ended with %v", r.outcome)
	}
}

func invitee(t *testing.T, server string) {
	desk, medic := signIn(t, server, "desk1"), signIn(t, server, "medic1")
	r := signedIn(t, server, "engine1").serves(scenario(t, "terminal-invitee"), "-key", "user", "engine1")
	engine := client.CallRequest{Invite: systest.IDs("engine1")}
	declined := medic.Ends(medic.Place(engine), client.EndRefused)
	equal(t, "the refusal", declined.Sentence(), "The call was declined")

	call := desk.Place(engine)
	r.connects("call")
	desk.Joins()
	r.listensTo(desk, call, 111, opus)
	call.Press()
	desk.Floor(call, client.FloorTalking)
	r.asksForFloor()
	r.floor.gets(queued + "0302 01")
	call.Release()
	r.talks(111, opus)
	desk.Hears(opus.frame)
	r.releasesFloor()

	must(t, call.Upgrade(systest.Context(t)))
	r.logged("upgraded")
	call.End()
	r.stop()
}
