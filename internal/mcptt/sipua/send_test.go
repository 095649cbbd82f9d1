package sipua

import (
	"context"
	"errors"
	"log/slog"
	"net/netip"
	"strings"
	"sync"
	"testing"

	"github.com/emiago/sipgo/sip"

	"muster/internal/mcptt/body"
)

func listening(t *testing.T, onRequest func(*Request)) *Endpoint {
	t.Helper()
	e := New(Options{Logger: slog.Default(), Agent: "test", OnClosed: func(netip.AddrPort) {}, OnRequest: onRequest})
	t.Cleanup(e.Close)
	if _, err := e.Listen(netip.MustParseAddrPort("127.0.0.1:0")); err != nil {
		t.Fatal(err)
	}
	return e
}

func TestLargeRequestSwitchesFromUDPToTCP(t *testing.T) {
	came := make(chan Transport, 1)
	server := listening(t, func(r *Request) { came <- r.Peer.Transport; r.OK() })
	client, to := listening(t, nil), Address{Peer: Peer{Transport: UDP, Addr: server.Listening()}, From: "sip:a@x", To: "sip:b@x"}
	for size, want := range map[int]Transport{100: UDP, 1300: TCP, MaxMessage - 1000: TCP} {
		content := Content{Parts: body.Parts{{Type: body.TypeSDP, Data: []byte(strings.Repeat("x", size))}}}
		if _, err := Succeeded(client.Do(t.Context(), to, sip.MESSAGE, content)); err != nil {
			t.Fatal(err)
		}
		if got := <-came; got != want {
			t.Errorf("%d bytes came by %s", size, got)
		}
	}
}

func TestRequestsFailAtOnceWhenTheirConnectionCloses(t *testing.T) {
	server, client := listening(t, func(*Request) {}), listening(t, nil)
	to := Address{Peer: Peer{Transport: TCP, Addr: server.Listening()}, From: "sip:a@x", To: "sip:b@x"}
	for range 50 {
		local, err := client.Connect(t.Context(), to.Peer.Addr)
		if err == nil {
			_, err = client.Do(t.Context(), to, sip.OPTIONS, Content{})
		}
		if err != nil {
			t.Fatal(err)
		}
		var requests sync.WaitGroup
		for range 20 { // some begin before the close, some during it and some after
			requests.Go(func() {
				if _, err := client.Do(t.Context(), to, sip.MESSAGE, Content{}); !errors.Is(err, errNotConnected) {
					t.Errorf("got %v", err)
				}
			})
		}
		server.Disconnect(local)
		requests.Wait()
		client.Disconnect(to.Peer.Addr)
	}
}

func TestARequestThatIsGivenUpSaysSoPlainly(t *testing.T) {
	ctx, giveUp := context.WithCancel(t.Context())
	server, client := listening(t, func(*Request) { giveUp() }), listening(t, nil)
	to := Address{Peer: Peer{Transport: UDP, Addr: server.Listening()}, From: "sip:a@x", To: "sip:b@x"}
	if _, err := client.Do(ctx, to, sip.MESSAGE, Content{}); !errors.Is(err, context.Canceled) || err.Error() != "no response to MESSAGE in time" {
		t.Errorf("got %v", err)
	}
}
