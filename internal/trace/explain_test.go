package trace

import (
	"strings"
	"testing"

	"muster/client"
	"muster/internal/mcptt"
)

func TestMessagesAreExplainedInTheOrderInWhichTheyCame(t *testing.T) {
	const infoType = "c: application/vnd.3gpp.mcptt-info+xml\n"
	info := func(params string) string {
		return "<mcpttinfo><mcptt-Params>" + params + "</mcptt-Params></mcpttinfo>"
	}
	const fromAna = "<mcptt-calling-user-id><mcpttURI>sip:ana@h.example</mcpttURI></mcptt-calling-user-id>"
	trace, mark := New(), 0
	for _, c := range []struct {
		sent                   bool
		message, words, clause string
	}{
		{true, sip("INVITE sip:mcptt@h.example SIP/2.0", "one", "INVITE", "c: application/sdp\n", offer), "rejoin", "TS 24.379 §17.2.5.1.1"},
		{false, sip("SIP/2.0 100 Trying", "one", "INVITE", "", ""), "", ""},
		{false, sip("SIP/2.0 200 OK", "one", "INVITE", "Warning: 399 h \"111 group call proceeded\"\n", ""), "not all who must", "TS 24.379 §6.3.3.3"},
		{true, "\x80\xcc\x00\x02ssrcMCPT", "asks for the floor", "TS 24.380 §8.2.4"},
		{false, "\x86\xcc\x00\x03ssrcMCPT\x02\x02\x00\x04", "higher priority", "TS 24.380 §8.2.10"},
		{true, sip("BYE sip:s@h.example SIP/2.0", "one", "BYE", "", ""), "leaves", "TS 24.379 §17.2.4.1.1"},
		{true, sip("BYE sip:s@h.example SIP/2.0", "one", "BYE", "Reason: SIP;cause=200;text=\"User requested release\"\n", ""), "for everyone", "TS 24.379 §17.2.3.1.1"},
		{false, sip("MESSAGE sip:a@h.example SIP/2.0", "m", "MESSAGE", infoType, info(fromAna+"<anyExt><adhoc-alert-ind>true</adhoc-alert-ind></anyExt>")), "ANA needs help", "TS 24.379 §12.1A.3.3"},
		{false, sip("INVITE sip:a@h.example SIP/2.0", "two", "INVITE", infoType, info("<session-type>private</session-type>"+fromAna)), "a call from ANA", "TS 24.379 §11.1.1.2.1.2"},
		{false, sip("SIP/2.0 403 Forbidden", "three", "INVITE", "Warning: 399 h \"185 not allowed\"\n", ""), "says why: 185 not allowed", "TS 24.379 §4.4"},
		{false, sip("NOTIFY sip:a@h.example SIP/2.0", "d", "NOTIFY", "Event: muster-directory\n", ""), "", ""},
	} {
		if strings.Contains(c.message, "MCPT\x02") || strings.HasSuffix(c.message, "MCPT") {
			see(trace, client.FloorControl, 40002, c.sent, c.message)
		} else {
			see(trace, client.SIPOverTCP, 40000, c.sent, c.message)
		}
		var news []Message
		if news, mark = trace.Since(mark); len(news) != 1 {
			t.Fatalf("%d messages are new after %q", len(news), c.message)
		}
		got := news[0].Explain(func(id mcptt.ID) string { return strings.ToUpper(id.User()) })
		if !strings.Contains(got.Words, c.words) || got.Clause != c.clause {
			t.Errorf("got %+v, want %q and %q", got, c.words, c.clause)
		}
	}
}

func TestNarratorLeavesOutWhatATimerRepeats(t *testing.T) {
	const idle, request = "\x85\xcc\x00\x02ssrcMCPT", "\x80\xcc\x00\x02ssrcMCPT"
	trace := New()
	for range 2 {
		see(trace, client.SIPOverTCP, 40000, true, sip("REGISTER sip:h.example SIP/2.0", "r", "REGISTER", "", ""))
		see(trace, client.SIPOverTCP, 40000, false, sip("SIP/2.0 200 OK", "r", "REGISTER", "", ""))
	}
	see(trace, client.SIPOverTCP, 40000, true, sip("INVITE sip:mcptt@h.example SIP/2.0", "one", "INVITE", "c: application/sdp\n", offer))
	for _, packet := range []string{idle, idle, request, idle, idle} {
		see(trace, client.FloorControl, 40002, packet == request, packet)
	}
	var narrator Narrator
	var told []string
	news, _ := trace.Since(0)
	for _, m := range news {
		if narrator.Explain(m, mcptt.ID.User) != (Meaning{}) {
			name, _, _ := m.Summary()
			told = append(told, name)
		}
	}
	if got, want := strings.Join(told, ", "), "REGISTER, 200 OK, INVITE, Floor Idle, Floor Request, Floor Idle"; got != want {
		t.Errorf("told %s, want %s", got, want)
	}
}
