package media

import (
	"net/netip"
	"strings"
	"testing"

	"muster/internal/mcptt"
	"muster/internal/mcptt/body"
)

const offer = `v=0
o=- 40000 1 IN IP4 192.0.2.5
s=-
c=IN IP4 192.0.2.5
t=0 0
m=audio 40000 RTP/AVP 111
i=speech
a=rtpmap:111 opus/48000/2
a=fmtp:111 useinbandfec=1
a=ptime:20
a=maxptime:240
m=application 40002 udp MCPTT
a=fmtp:MCPTT mc_queueing;mc_priority=5;mc_granted;mc_implicit_request
`

func parts(text string) body.Parts { return body.Parts{{Type: body.TypeSDP, Data: []byte(text)}} }

func TestOfferIsWrittenAsTS24380HasIt(t *testing.T) {
	d := Description{
		Audio: netip.MustParseAddrPort("192.0.2.5:40000"), Floor: netip.MustParseAddrPort("192.0.2.5:40002"), Formats: []Format{OpusFormat()},
		FloorParameters: FloorParameters{Queueing: true, Priority: 5, Granted: true, ImplicitRequest: true},
	}
	if got := string(d.Part().Data); got != strings.ReplaceAll(offer, "\n", "\r\n") {
		t.Errorf("got\n%s", got)
	}
}

func TestOtherServersOffersAreRead(t *testing.T) {
	all := FloorParameters{Queueing: true, Priority: 5, Granted: true, ImplicitRequest: true}
	for name, test := range map[string]struct {
		old, new string
		want     FloorParameters
	}{
		"no rtpmap":      {"a=rtpmap:111 opus/48000/2\n", "", all},
		"no i=speech":    {"i=speech\n", "", all},
		"capitals":       {"udp MCPTT", "UDP MCPTT", all},
		"no final break": {"request\n", "request", all},
		"stray words":    {"mc_queueing;mc_priority=5;", "hello mc_queueing:mc_priority=5; x=y;", all},
		"no floor line":  {"a=fmtp:MCPTT mc_queueing;mc_priority=5;mc_granted;mc_implicit_request\n", "", FloorParameters{}},
	} {
		d, format, refusal := ReadOffer(parts(strings.Replace(offer, test.old, test.new, 1)), mcptt.Opus)
		if refusal != nil || format.PayloadType != 111 || format.Codec != mcptt.Opus || d.FloorParameters != test.want || d.Floor.String() != "192.0.2.5:40002" {
			t.Errorf("%s: got %+v, %+v, %v", name, d, format, refusal)
		}
	}
}

func TestOffersThatAreRefused(t *testing.T) {
	for text, status := range map[string]int{
		"hello": 400,
		strings.Replace(offer, "opus", "G729", 1):                           488,
		strings.Replace(offer, "RTP/AVP", "UDP/TLS/RTP/SAVPF", 1):           488,
		strings.Replace(offer, "c=IN IP4 192.0.2.5", "c=IN IP4 0.0.0.0", 1): 488,
		strings.Replace(offer, "40002", "0", 1):                             488,
	} {
		if _, _, refusal := ReadOffer(parts(text), mcptt.Opus); refusal == nil || refusal.Status != status {
			t.Errorf("got %v, want %d for\n%s", refusal, status, text)
		}
	}
}

func TestAnswerRepeatsTheOffersLinesAndRefusesTheUnknown(t *testing.T) {
	theirs, err := Parse(parts(strings.Replace(offer, "m=audio", "m=video 5000 RTP/AVP 31\nm=audio", 1)))
	if err != nil {
		t.Fatal(err)
	}
	ours := Description{Audio: netip.MustParseAddrPort("[::1]:2"), Floor: netip.MustParseAddrPort("[::1]:4"), Formats: theirs.Formats}
	if got := string(ours.Answering(theirs).Part().Data); !strings.Contains(got, "c=IN IP6 ::1\r\nt=0 0\r\nm=video 0 RTP/AVP 31\r\nm=audio 2 ") {
		t.Errorf("got\n%s", got)
	}
}
