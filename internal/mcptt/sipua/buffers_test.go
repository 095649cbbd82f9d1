package sipua

import (
	"bytes"
	"testing"

	"github.com/emiago/sipgo/sip"

	"muster/internal/mcptt/body"
)

func init() { ShrinkBuffers() }

func TestDatagramLargerThanTheBufferComesWhole(t *testing.T) {
	sent := bytes.Repeat([]byte("0123456789"), 800) // which macOS still sends
	came := make(chan *Request, 1)
	server := listening(t, func(r *Request) { came <- r; r.OK() })
	to := Address{Peer: Peer{Transport: UDP, Addr: server.Listening(), NAT: true}, From: "sip:a@x", To: "sip:b@x"}
	if _, err := Succeeded(listening(t, nil).Do(t.Context(), to, sip.MESSAGE, Content{Parts: body.Parts{{Type: body.TypeSDP, Data: sent}}})); err != nil {
		t.Fatal(err)
	}
	if r := <-came; r.Peer.Transport != UDP || !bytes.Equal(r.raw.Body(), sent) {
		t.Errorf("%d bytes of %d came, by %s", len(r.raw.Body()), len(sent), r.Peer.Transport)
	}
}
