package main

import (
	"fmt"
	"reflect"
	"slices"
	"strings"
	"testing"

	"muster/client"
	"muster/internal/systest"
)

func TestACallInJSON(t *testing.T) {
	s := systest.Start(t)
	desk, engine := startRadio(t, s, "desk1", "--json"), startRadio(t, s, "engine1", "--json", "--answer", "manual")
	engine.prints(`"event":"registered","id":"sip:engine1@mc.example","format":1}`)
	engine.prints(`"event":"directory","full":true`)
	desk.prints(`"event":"directory"`, `{"id":"sip:engine1@mc.example","name":"Engine 1","tags":["fire"],"presence":"available"}`)

	desk.types("\ufeff" + `{"command":"call","invite":["engine1@mc.example","sip:medic1@mc.example"],"talk":true}` + "\r\n")
	desk.prints(`"event":"calling","call":1,"kind":"normal","invite":["sip:engine1@mc.example","sip:medic1@mc.example"]}`)
	desk.prints(`"event":"authorised","call":1,"group":"sip:`, `"preconfigured_group":"sip:adhoc-template@mc.example"}`)
	engine.prints(`"event":"incoming","call":1,"kind":"normal","caller":{"id":"sip:desk1@mc.example","name":"Desk 1"}`, `"ringing":true}`)
	engine.types("press 1\r\n\r\nANSWER\r\n")
	engine.prints(`"event":"error","message":"press: call 1 is ringing, not active","line":1,"fatal":false}`)
	engine.prints(`"event":"established","call":1,"group":"sip:`)
	desk.prints(`"event":"roster","call":1,"changed":[`, `{"id":"sip:medic1@mc.example","name":"Medic 1","state":"offline"}`)
	desk.prints(`"event":"floor","call":1,"state":"talking","until":"20`)
	engine.prints(`"event":"floor","call":1,"state":"receiving","talker":{"id":"sip:desk1@mc.example","name":"Desk 1"},"may_request":true}`)

	desk.types("call medic2@mc.example talk\nrelease\n")
	desk.prints("call: PTT is held on call 1")
	engine.prints(`"event":"speech","call":1,"talker":{"id":"sip:desk1@mc.example","name":"Desk 1"},"duration_ms":`)
	desk.types(`{"command":"end","call":1}` + "\n")
	engine.prints(`"event":"ended","call":1,"reason":"ended","failed":false,"message":"`)

	desk.types("call engine1@mc.example\n")
	engine.prints(`"event":"incoming","call":2`)
	engine.types("decline 2\nanswer-mode auto\nsync\n")
	engine.prints(`"event":"ended","call":2,"reason":"declined"`)
	engine.prints(`unknown command \"sync\"`)
	desk.types("call engine1@mc.example\n")
	engine.prints(`"event":"established","call":3`)
	engine.types("leave\nquit\n")
	engine.exits(0, "")
	engine.prints(`"event":"ended","call":3,"reason":"left"`)
	desk.interrupt()
	desk.exits(0, "")
	desk.printedOnlyJSON()
	engine.printedOnlyJSON()
}

func TestABadLineIsNamedAndDoesNothing(t *testing.T) {
	p := startRadio(t, systest.Start(t), "desk1", "--json")
	for i, c := range [][2]string{
		{"shout", "unknown command"},
		{"call", "nobody is invited"},
		{"call engine1@mc.example,@", "call: "},
		{"press", "no call is active"},
		{"press 0", "there is no call 0"},
		{"end one", "not a call's number"},
		{"answer", "no call is ringing"},
		{"answer-mode never", "not auto, manual or dnd"},
		{"quit now", "unexpected word"},
		{`{"command":"quit"`, "not a JSON object"},
		{`{"command":"quit"} x`, "not a JSON object"},
		{`{}`, "is missing"},
		{`{"command":"press","call":"1"}`, "cannot hold a JSON string"},
		{`{"command":"call","invite":["engine1@mc.example"],"urgent":true}`, `call takes no field \"urgent\"`},
		{strings.Repeat(" ", 2*maxLineBytes) + "quit", "limit of 1 MiB"},
		{"call a@x knd=emergency", "unknown option"},
		{"call a@x kind=normal kind=emergency", "given twice"},
		{"call a@x criteria=medics", "contradict"},
		{"call criteria=medics kind=emergency", "put the other options before it"},
		{"call a@x priority=high", "not a number"},
		{`{"command":"call","priority":"1"}`, `field \"priority\" cannot`},
		{"position 151.2, -33.9", "swapped"},
		{`{"command":"position","position":{"lat":48}}`, "an object with the numbers"},
		{"match circle:48", "circle:48"},
		{"activate", "no alias is named"},
		{"use-alias a@x", "use-alias: "},
		{"locate", "nobody is named"},
		{"add a@x", "no call is active"},
		{"rejoin", "no call has ended"},
		{"cancel-alert false", "no open alert"},
		{"cancel-alert g@x maybe", `\"real\" or \"false\"`},
		{"\xff\x00", "unknown command"},
	} {
		p.types(c[0] + "\n")
		p.prints(`"event":"error"`, c[1], fmt.Sprintf(`"line":%d,"fatal":false`, i+1))
	}
	p.types("quit\n")
	p.exits(0, "")
	p.printedOnlyJSON()
	if strings.Contains(p.stdout.String(), `"event":"calling"`) {
		t.Error("a bad line placed a call")
	}
}

func TestEndOfInputLetsGoAndStays(t *testing.T) {
	s := systest.Start(t)
	p := startRadio(t, s, "engine1", "--json")
	p.prints(`"event":"registered"`)
	desk := s.SignIn("desk1")
	call := desk.Place(client.CallRequest{Invite: systest.IDs("engine1")})
	p.prints(`"event":"established"`)
	p.types("press\n")
	desk.Floor(call, client.FloorReceiving)
	_ = p.stdin.Close()
	desk.Floor(call, client.FloorIdle)
	call.End()
	p.prints(`"event":"ended","call":1,"reason":"ended"`)
}

func TestInputReadsAsPeopleSaveIt(t *testing.T) {
	for _, saved := range []string{"end\nquit", "\ufeffend\r\n\r\n quit \r\n", "\xff\xfee\x00n\x00d\x00\r\x00\n\x00q\x00u\x00i\x00t\x00"} {
		var got []string
		for line := range readLines(t.Context(), strings.NewReader(saved)) {
			got = append(got, line.text)
		}
		if !slices.Equal(got, []string{"end", "quit"}) {
			t.Errorf("%q reads as %q", saved, got)
		}
	}
}

func TestEveryFieldOfACallIsTakenInJSONAndNeverPassesForCriteria(t *testing.T) {
	for field := range reflect.TypeFor[callFields]().Fields() {
		name := field.Tag.Get("json")
		if _, err := parseCommand(inputLine{text: fmt.Sprintf(`{"command":"call",%q:null}`, name)}); err != nil {
			t.Error(err)
		}
		if c, err := parseWords("call criteria=tag:fire " + name + "=x"); err == nil && !slices.Contains([]string{"invite", "criteria", "talk"}, name) {
			t.Errorf("the criteria are %q", c.Criteria)
		}
	}
}
