package narrate

import (
	"fmt"
	"strings"
	"testing"

	"muster/client"
)

type names struct{}

func (names) ID() client.ID            { return "sip:desk@x" }
func (names) Name(id client.ID) string { return strings.ToUpper(id.User()) }

func TestAShiftInWords(t *testing.T) {
	roster := func(ps ...client.Participant) client.Event { return client.RosterChanged{Changed: ps} }
	ack := func(state client.AckState, missing ...client.ID) client.Event {
		return client.AcknowledgementChanged{Acknowledgement: client.Acknowledgement{State: state, Missing: missing}}
	}
	talker := client.FloorChanged{Floor: client.Floor{State: client.FloorReceiving, Talker: "sip:a@x", TalkerAlias: "sip:ic@x"}}
	alert := client.Alert{User: "sip:a@x"}
	n, log := New(names{}), ""
	for _, ev := range []client.Event{
		ack(client.AckWaiting, "sip:b@x"),
		roster(client.Participant{ID: "sip:desk@x", State: client.Joined}, client.Participant{ID: "sip:a@x", State: client.Joined}),
		roster(client.Participant{ID: "sip:a@x", State: client.Joined, Alias: "sip:ic@x"}),
		ack(client.AckProceeded, "sip:b@x"),
		talker, talker,
		roster(client.Participant{ID: "sip:c@x", State: client.Joined, Entry: client.EntryMatched}, client.Participant{ID: "sip:a@x", State: client.Unmatched}),
		client.AlertRaised{Alert: alert},
		client.AlertCleared{Alert: alert, By: "sip:desk@x", Outcome: client.AlertFalse},
		client.CallEnded{Ending: client.Ending{Reason: client.EndRefused, Err: &client.RefusedError{Status: 403, Warning: 185}}},
	} {
		for _, line := range n.Lines(ev) {
			log += fmt.Sprintf("%d %s\n", line.Weight, line.Text)
		}
	}
	const want = `0 Waiting for acknowledgement from B
0 Joined: A
2 The call goes on without acknowledgement from B
1 IC (A) is talking
0 Joined, now matching the area or filter: C
0 Released, no longer matching the area or filter: A
4 EMERGENCY alert raised by A
2 The alert raised by A was cleared as a false alarm by you
3 You are not allowed to start ad hoc calls (SIP 403, warning 185)
`
	if log != want {
		t.Errorf("got\n%s", log)
	}
}
