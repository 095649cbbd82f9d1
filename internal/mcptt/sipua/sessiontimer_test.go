package sipua

import (
	"context"
	"errors"
	"log/slog"
	"net"
	"net/netip"
	"strings"
	"testing"
	"time"

	"github.com/emiago/sipgo/sip"

	"muster/internal/mcptt"
	"muster/internal/mcptt/body"
)

// session is a dialog between two endpoints on loopback.
type session struct {
	caller, focus *Dialog
	lost          chan error
	// sent has each message that the focus receives or sends.
	sent chan string
}

func newSession(t *testing.T) *session {
	t.Helper()
	s := &session{lost: make(chan error, 4), sent: make(chan string, 64)}
	owner := Owner{OnRequest: (*Request).Unsupported, OnLost: func(err error) { s.lost <- err }}
	answered := make(chan *Dialog, 1)
	endpoint := func(tap mcptt.Tap) *Endpoint {
		e := New(Options{Logger: slog.Default(), Agent: "test", Tap: tap, OnClosed: func(netip.AddrPort) {}, OnRequest: func(r *Request) {
			answered <- r.Dialog(FocusContact(URIOf("sip:focus@x")), owner)
			r.OK()
		}})
		t.Cleanup(e.Close)
		return e
	}
	server, client := endpoint(func(_ mcptt.Channel, _, _ netip.AddrPort, data []byte) { s.sent <- string(data) }), endpoint(nil)
	addr, err := server.Listen(netip.MustParseAddrPort("127.0.0.1:0"))
	if err == nil {
		_, err = client.Connect(t.Context(), addr)
	}
	if err != nil {
		t.Fatal(err)
	}
	s.caller = client.NewDialog(Address{Peer: Peer{Transport: TCP, Addr: addr}, From: "sip:a@x", To: "sip:b@x"}, ClientContact(URIOf("sip:a@x")), owner)
	res, err := s.caller.Invite(t.Context(), Content{}, func(*Response) {})
	if err != nil || res.Header("Session-Expires") != "1800;refresher=uac" {
		t.Fatalf("the answer is %v, %v", res, err)
	}
	s.focus = <-answered
	t.Cleanup(s.focus.Close)
	t.Cleanup(s.caller.Close)
	return s
}

func next[T any](t *testing.T, c <-chan T) (value T) {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), 20*time.Second)
	defer cancel()
	select {
	case value = <-c:
	case <-ctx.Done():
		t.Fatal("nothing came")
	}
	return value
}

func TestRefresherKeepsRefreshing(t *testing.T) {
	s := newSession(t)
	s.caller.runSessionTimer(20*time.Millisecond, true)
	for refreshes := 0; refreshes < 3; {
		if m := next(t, s.sent); strings.HasPrefix(m, "SIP/2.0 200") && strings.Contains(m, string(sip.UPDATE)+"\r\n") {
			refreshes++
		}
	}
	if len(s.lost) > 0 {
		t.Errorf("the session was lost: %v", <-s.lost)
	}
}

func TestSessionThatIsNotRefreshedIsLost(t *testing.T) {
	s := newSession(t)
	s.focus.runSessionTimer(time.Millisecond, false)
	if err := next(t, s.lost); !errors.Is(err, ErrSessionExpired) {
		t.Errorf("got %v", err)
	}
}

func TestRefreshOfASessionThatThePeerHasForgottenLosesIt(t *testing.T) {
	s := newSession(t)
	s.focus.Close()
	s.caller.runSessionTimer(time.Millisecond, true)
	if err := next(t, s.lost); !errors.Is(err, ErrSessionExpired) {
		t.Errorf("got %v", err)
	}
}

// withoutUpdate accepts every INVITE, which it passes on, and knows no UPDATE.
func withoutUpdate(listener net.Listener, invites chan<- *sip.Request) {
	conn, err := listener.Accept()
	for stream, buf := sip.NewParser().NewSIPStream(), make([]byte, 1<<16); err == nil; {
		var n int
		n, err = conn.Read(buf)
		_ = stream.ParseSIPStream(buf[:n], func(m sip.Message) {
			switch req := m.(*sip.Request); req.Method {
			case sip.INVITE:
				res := sip.NewResponseFromRequest(req, sip.StatusOK, "OK", nil)
				res.AppendHeader(sip.NewHeader("Session-Expires", "1800;refresher=uac"))
				_, _ = conn.Write([]byte(res.String()))
				invites <- req
			case sip.UPDATE:
				_, _ = conn.Write([]byte(sip.NewResponseFromRequest(req, sip.StatusMethodNotAllowed, "Method Not Allowed", nil).String()))
			}
		})
	}
}

func TestAPeerWithoutUpdateIsRefreshedByReinvite(t *testing.T) {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	defer listener.Close()
	invites, addr := make(chan *sip.Request, 2), AddrPort(listener.Addr())
	go withoutUpdate(listener, invites)
	e := New(Options{Logger: slog.Default(), Agent: "test", OnClosed: func(netip.AddrPort) {}})
	defer e.Close()
	if _, err := e.Connect(t.Context(), addr); err != nil {
		t.Fatal(err)
	}
	d := e.NewDialog(Address{Peer: Peer{Transport: TCP, Addr: addr}, From: "sip:a@x", To: "sip:b@x"}, ClientContact(URIOf("sip:a@x")),
		Owner{Offer: func() body.Parts { return body.Parts{{Type: body.TypeSDP, Data: []byte("v=0")}} }})
	defer d.Close()
	if _, err := d.Invite(t.Context(), Content{}, func(*Response) {}); err != nil {
		t.Fatal(err)
	}
	next(t, invites)
	d.runSessionTimer(time.Millisecond, true)
	if refresh := next(t, invites); string(refresh.Body()) != "v=0" || refresh.GetHeader("Session-Expires") == nil {
		t.Errorf("the refresh is %s", refresh)
	}
}
