package client

import (
	"context"
	"errors"
	"fmt"
	"net"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/pion/rtp"

	"muster/internal/mcptt/body"
	"muster/internal/mcptt/media"
)

func TestNewNamesWhatIsWrong(t *testing.T) {
	const server, id = "127.0.0.1:1", "sip:a@x.example"
	for want, config := range map[string]Config{
		"HOST:PORT":    {Server: "sip:localhost", ID: id},
		"proxy":        {Server: server, ID: id, Proxy: "a b"},
		"SIP identity": {Server: server, ID: id, SIPID: "desk"},
		"99999":        {Server: "localhost:99999", ID: id},
		"MCPTT ID":     {Server: server, ID: "desk"},
		"PSI":          {Server: server, ID: id, PSI: "a b"},
		"sctp":         {Server: server, ID: id, Transport: "sctp"},
		"answer mode":  {Server: server, ID: id, AnswerMode: "never"},
	} {
		if _, err := New(config); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error about %s", err, want)
		}
	}
}

func TestUnreachableServerIsNamed(t *testing.T) {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	_ = listener.Close()
	c, err := New(Config{Server: listener.Addr().String(), ID: "a@x.example"})
	if err != nil {
		t.Fatal(err)
	}
	defer c.Close()
	ctx, cancel := context.WithTimeout(t.Context(), 20*time.Second)
	defer cancel()
	var first Event
	for first = range c.Events(ctx) {
		break
	}
	if lost, _ := first.(Disconnected); !strings.Contains(fmt.Sprint(lost.Err), "cannot reach the server at "+listener.Addr().String()) {
		t.Errorf("the first event is %#v", first)
	}
	cancel()
	if err := c.WaitRegistered(ctx); !errors.Is(err, context.Canceled) || strings.Contains(err.Error(), "context") {
		t.Errorf("the wait ends with %q", err)
	}
}

func TestRequestsThatCannotBePlaced(t *testing.T) {
	const self = "sip:me@x.example"
	for want, request := range map[string]CallRequest{
		"somebody else": {Invite: []ID{"me@X.example"}},
		"two words":     {Invite: []ID{"two words"}},
		"loud":          {Invite: []ID{"a@x.example"}, Kind: "loud"},
		"limit is 5000": {Invite: make([]ID, 5001)},
	} {
		if _, err := request.complete(self); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error about %s", err, want)
		}
	}
}

func TestUnreadEventsAreBoundedAndTheirLossIsReported(t *testing.T) {
	c := &Client{events: newEventQueue()}
	for n := range maxEvents + 3 {
		c.events.put(FloorRefused{Cause: n})
	}
	c.events.close()
	events := slices.Collect(c.Events(t.Context()))
	if len(events) != maxEvents+1 || events[0] != (EventsLost{3}) || events[1] != (FloorRefused{Cause: 3}) {
		t.Errorf("got %d events, beginning with %v", len(events), events[:2])
	}
}

func TestTalkspurtKeepsTheLastSecondAndRunsItsClockThroughSilence(t *testing.T) {
	spurt, format, now := newTalkspurt(), media.OpusFormat(), time.Unix(1, 0)
	header := func() rtp.Header { return spurt.add([]byte{1}, format)[0].Header }
	for n := range byte(60) {
		spurt.keep([]byte{n})
	}
	if kept := spurt.turn(now, FloorTalking, format); len(kept) != 50 || kept[0][0] != 10 {
		t.Errorf("kept %v", kept)
	}
	first, second := header(), header()
	spurt.turn(now, FloorIdle, format)
	spurt.turn(now.Add(time.Second), FloorTalking, format)
	third := header()
	got := fmt.Sprint(first.Marker, second.Marker, third.Marker, third.SequenceNumber-first.SequenceNumber, second.Timestamp-first.Timestamp, third.Timestamp-second.Timestamp)
	if want := "true false true 2 960 48960"; got != want {
		t.Errorf("markers and steps are %s, want %s", got, want)
	}
}

func TestNewsOfAnAlertThatItsCancelOvertookIsIgnored(t *testing.T) {
	c := &Client{events: newEventQueue(), alerts: alertList{ended: map[ID]time.Time{}}}
	alert := Alert{Group: "sip:g@x", Raised: time.Now().Add(-time.Second)}
	c.alertOver(alert.Group, "sip:desk@x", AlertFalse)
	if c.alertOpen(alert, 0); len(c.Alerts()) != 0 {
		t.Error("the cancelled alert is open again")
	}
	if c.alertNotice(body.Info{Alert: body.True, CallingGroup: alert.Group, AlertAge: time.Nanosecond}, nil); len(c.Alerts()) != 0 {
		t.Error("a notice that was long on its way opened it again")
	}
	alert.Raised = time.Now().Add(time.Second)
	if c.alertOpen(alert, 0); len(c.Alerts()) != 1 {
		t.Error("a new alert on the same group was missed")
	}
}
