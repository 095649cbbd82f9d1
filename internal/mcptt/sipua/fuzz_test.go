package sipua

import (
	"testing"

	"github.com/emiago/sipgo/sip"
)

// FuzzRequest reads from a request all that the server does. No header may make it connect to another host.
func FuzzRequest(f *testing.F) {
	f.Add([]byte("REGISTER sip:x SIP/2.0\r\nVia: SIP/2.0/UDP 10.0.0.1;received=[::1]\r\nFrom: <sip:a@x>;tag=1\r\nTo: <sip:a@x>\r\nCall-ID: 1\r\nCSeq: 1 REGISTER\r\n" +
		"Contact: <sip:a@10.0.0.2:9;ob>;expires=5\r\nPath: \"a,\" <sip:p;lr>, sip:q\r\nP-Asserted-Identity: <tel:1>,<sip:a@x>\r\nSession-Expires: 90;refresher=uac\r\n" +
		"Content-Type: message/sip\r\nContent-Length: 26\r\n\r\nREGISTER sip:x SIP/2.0\r\n\r\n"))
	e := &Endpoint{}
	f.Fuzz(func(t *testing.T, data []byte) {
		_, _, _ = SplitServer(string(data))
		msg, _ := sip.ParseMessage(data)
		raw, ok := msg.(*sip.Request)
		if !ok || raw.From() == nil || raw.To() == nil {
			return
		}
		raw.SetSource("127.0.0.1:5060")
		r := e.newRequest(raw, nil)
		if redial := r.Peer.Redial; redial.IsValid() && redial.Addr() != r.Peer.Addr.Addr() {
			t.Errorf("it would connect to %v", redial)
		}
		if id, believed := r.Asserted(); believed {
			t.Errorf("a stranger is believed to be %s", id)
		}
		_, _ = r.From()
		_, _ = r.To()
		_, _ = r.Enclosed()
		_, _ = r.Lifetime(r.Contact())
		_, _, _ = r.Bodies()
		_, _, _ = r.URIs("Path"), r.refresher(), r.AsksForMCPTT()
	})
}
