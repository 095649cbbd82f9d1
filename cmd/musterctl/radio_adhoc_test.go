package main

import (
	"fmt"
	"regexp"
	"strings"
	"testing"
	"time"

	"muster/client"
	"muster/internal/server/config"
	"muster/internal/systest"
)

const commander = "sip:incident-commander@mc.example"

// ready starts a radio with --json, and waits until it has registered.
func ready(t *testing.T, s *systest.System, name string, args ...string) *process {
	t.Helper()
	p := startRadio(t, s, name, append([]string{"--json"}, args...)...)
	p.prints(`"event":"registered"`)
	t.Cleanup(p.printedOnlyJSON)
	return p
}

func TestAliases(t *testing.T) {
	s := systest.Start(t)
	desk, first := ready(t, s, "desk1"), ready(t, s, "engine1", "--alias", commander, "--position", "48°06'N 7°51'E")
	desk.prints(`"event":"system","rights":["adhoc-call"`, `"max_invitees":5`, `"max_holders":1,"may_activate":false`, `"labels":{"medics":"tag:medic"}`)
	desk.prints(`"name":"Engine 1","position":{"lat":48.`, `"aliases":["`+commander+`"],"reported":"20`)
	startRadio(t, s, "engine2", "--alias", commander).exits(1, "can be taken over")
	startRadio(t, s, "engine2", "--as", commander, "--call", "desk1@mc.example").exits(1, "403")
	desk.types("activate " + commander + "\n")
	desk.prints(`"event":"error","message":"activate: `, `"line":1,"fatal":false,"status":403`)

	second := ready(t, s, "engine2", "--alias", commander, "--take-over")
	first.prints(`"event":"aliases","gained":[],"lost":["` + commander + `"]}`)
	second.does("deactivate " + commander)
	second.does(`{"command":"activate","alias":"` + commander + `"}`)
	first.types("take-over " + commander + "\ncall desk1@mc.example priority=7 group=yard@mc.example talk\n") // in one go
	desk.prints(`"event":"incoming"`, `"name":"Engine 1","alias":"`+commander+`","position":{"lat":48.`, `"group":"sip:yard@mc.example"`, `"priority":7`)
	desk.prints(`"state":"receiving","talker":{"id":"sip:engine1@mc.example","name":"Engine 1","alias":"` + commander + `","position":{`)
	desk.types("revoke\n")
	first.prints(`"event":"floor-refused","call":1,"reason":"revoked"`)

	first.types("use-alias\ncall desk1@mc.example\n")
	desk.prints(`"event":"incoming","call":2`, `"name":"Engine 1","position"`)
	desk.types("call " + commander + "\n")
	first.prints(`"event":"incoming"`, `"called_alias":"`+commander+`"`)
}

func TestACallToAnArea(t *testing.T) {
	s := systest.Start(t)
	inside, outside := ready(t, s, "engine1", "--position", "48,1; 7,85"), ready(t, s, "medic1")
	outside.does(`{"command":"position","position":{"lat":48.2,"lon":7.85}}`)
	desk := ready(t, s, "desk1")
	desk.does("match circle:48.1;7.85;400")
	desk.prints(`"command":"match","users":[{"id":"sip:engine1@mc.example","name":"Engine 1"}]}`)
	desk.does("match tag:police")
	desk.prints(`"command":"match","users":[]}`)
	desk.does("locate medic1@mc.example")
	desk.prints(`"event":"position","user":{"id":"sip:medic1@mc.example","name":"Medic 1","position":{"lat":48.`)

	desk.types("call kind=imminent-peril criteria=circle:48.1;7.85;400, tag:fire|medic\n")
	inside.prints(`"event":"incoming","call":1,"kind":"imminent-peril"`, `"criteria":"circle:48.1;7.85;400, tag:fire|medic"`)
	outside.does("position 48.1, 7.85")
	desk.prints(`"name":"Medic 1","state":"joined","entry":"matched"`)
	desk.types("criteria nonsense:1\n")
	desk.prints(`"event":"error"`, "nonsense", `"status":403,"warning":187`)
	desk.does("criteria 1 medics")
	desk.prints(`"event":"criteria","call":1,"criteria":"medics"}`)
	inside.prints(`"event":"ended","call":1,"reason":"unmatched"`)
}

func TestChangingACall(t *testing.T) {
	s := systest.Start(t, func(c *config.Config) { c.Adhoc.AckTimeout, c.Adhoc.MinParticipants = 50*time.Millisecond, 1 })
	engine, medic := ready(t, s, "engine1"), ready(t, s, "medic1", "--answer", "dnd")
	desk := ready(t, s, "desk1", "--call", "engine1@mc.example", "--required", "medic1@mc.example")
	medic.prints(`"event":"ended","call":1,"reason":"do-not-disturb"`)
	desk.prints(`"event":"acknowledgement","call":1,"state":"proceeded"`, `"missing":[{"id":"sip:medic1@mc.example","name":"Medic 1"}]`)
	desk.prints(`"name":"Medic 1","state":"busy","required":true}`)

	engine.prints(`"event":"established","call":1`)
	engine.types("remove desk1@mc.example\nleave\n")
	engine.prints(`"message":"remove: `, `"status":403`)
	engine.prints(`"event":"ended","call":1,"reason":"left"`)
	engine.types("rejoin\n")
	engine.prints(`"event":"calling","call":2,"kind":"normal","invite":[],"rejoins":1}`)
	desk.prints(`"name":"Engine 1","state":"joined","entry":"rejoined"`)

	other := s.SignIn("medic2")
	desk.does("add medic2@mc.example")
	call := other.Joins()
	call.Press()
	other.Floor(call, client.FloorTalking)
	for range 25 { // at the pace of speech: the end of a sudden burst can arrive after Floor Idle
		call.Send([]byte("word"))
		time.Sleep(20 * time.Millisecond)
	}
	call.Release()
	desk.prints(`"event":"speech","call":1,"talker":{"id":"sip:medic2@mc.example"`)
	if !regexp.MustCompile(`"duration_ms":\d+,"packets":([1-9]|1\d|2[0-5])}`).MatchString(desk.stdout.String()) {
		t.Error("the packets were not counted")
	}
	desk.does(`{"command":"remove","call":1,"users":["medic2@mc.example"]}`)
	other.Ends(call, client.EndRemoved)

	desk.does("upgrade")
	desk.prints(`"event":"emergency","active":true,"since":"20`)
	engine.prints(`"event":"upgraded","call":2,"kind":"emergency"`)
	medic.prints(`"event":"established","call":2`) // an emergency overrides do-not-disturb
}

func TestAlerts(t *testing.T) {
	s := systest.Start(t)
	desk, medic := ready(t, s, "desk1"), ready(t, s, "medic1")
	engine := ready(t, s, "engine1", "--alert", "medics", "--position", "48.1 7.85")
	medic.prints(`"event":"alert-raised"`, `"name":"Engine 1"`, `"criteria":"medics"`, `"again":false}`)
	desk.prints(`"event":"alert-raised"`, `"name":"Engine 1","position":{"lat":48.`)
	group := regexp.MustCompile(`"alert-raised","group":"([^"]+)"`).FindStringSubmatch(desk.stdout.String())[1]
	engine.does("alert medics") // a repeat

	desk.types("call alert=" + group + "\n")
	engine.prints(`"event":"established","call":1,"group":"` + group + `"`)
	medic.types("cancel-alert " + group + "\n")
	medic.prints(`"message":"cancel-alert: `, `"status":403`)
	desk.does("cancel-alert " + group + " false")
	engine.prints(`"event":"alert-cleared"`, `"by":{"id":"sip:desk1@mc.example","name":"Desk 1"},"outcome":"false"}`)
	engine.types("cancel-emergency\n")
	engine.prints(`"event":"emergency","active":false,"alert_pending":false}`)

	medic.types("alert\n")
	medic.does("cancel-alert REAL")
	desk.prints(`"event":"alert-cleared"`, `"name":"Medic 1"`, `"outcome":"real"}`)

	startRadio(t, s, "observer", "--alert").exits(1, "nobody was alerted")
	observer := ready(t, s, "observer")
	observer.types("alert\n")
	observer.prints(`"event":"alert-refused"`, `"status":403`)
	observer.prints(`"event":"error"`, `"line":1,"fatal":false,"status":403`)
}

func TestEmergencyOutlastsTheRunUntilCancelled(t *testing.T) {
	s, dir := systest.Start(t), t.TempDir()
	s.SignIn("desk1")
	for _, run := range []struct{ flag, kind, stderr string }{
		{"--kind=emergency", "emergency", ""},
		{"--kind=normal", "emergency", "IN EMERGENCY"},
		{"--cancel-emergency", "normal", "is cancelled"},
		{"--kind=normal", "normal", ""},
	} {
		p := ready(t, s, "engine1", "--config-dir", dir, "--call", "desk1@mc.example", run.flag)
		p.prints(fmt.Sprintf(`"event":"calling","call":1,"kind":%q`, run.kind))
		p.types("quit\n")
		p.exits(0, run.stderr)
	}
}

func TestReleaseAndAlertOvertakeACommandThatWaits(t *testing.T) {
	s := systest.Start(t)
	engine, medic := s.SignIn("engine1"), s.SignIn("medic1", systest.Manual)
	desk := ready(t, s, "desk1")
	desk.types("call engine1@mc.example talk\n")
	call := engine.Joins()
	engine.Floor(call, client.FloorReceiving)

	// The add waits until the medic answers.
	desk.types("call medic1@mc.example\nadd engine1@mc.example\npress 1\nposition 48.1 7.85\nrelease\n")
	engine.Floor(call, client.FloorIdle)
	if out := desk.stdout.String(); strings.Contains(out, `"event":"done"`) || strings.Contains(out, `"event":"error"`) {
		t.Fatal("the release waited for the add, or the position did not")
	}
	systest.Await[client.CallIncoming](medic).Call.Answer()
	desk.prints(`"event":"done","line":3,"command":"add"}`)
	desk.prints(`"event":"done","line":5,"command":"position"}`)
	desk.types("press 2\n") // refused if the press that was overtaken holds PTT
	desk.prints(`"event":"floor","call":2,"state":"talking"`)

	desk.types("call medic1@mc.example\nadd engine1@mc.example\nlocate engine1@mc.example\nalert tag:fire\n")
	desk.prints(`"event":"alert-raised"`)
	desk.interrupt()
	desk.exits(0, "")
	desk.prints(`"message":"add: the radio is exiting"`)
	desk.prints(`"message":"locate: the radio is exiting"`)
}

func TestTheTalkLimitIsForetold(t *testing.T) {
	t.Parallel()
	s := systest.Start(t, func(c *config.Config) { c.Floor.TalkLimit = 2 * time.Second })
	s.SignIn("engine1")
	ready(t, s, "desk1", "--call", "engine1@mc.example", "--talk").prints(`"event":"floor-expiring","call":1,"until":"20`)
}
