package sipua

import (
	"log/slog"
	"net"
	"net/netip"
	"testing"
	"time"
)

func TestDoorSparesAnExpectedHostAndEvictsFromTheMostCrowded(t *testing.T) {
	const partner, lone, crowd = "192.0.2.1", "192.0.2.2", "192.0.2.3"
	e := New(Options{Logger: slog.New(slog.DiscardHandler), OnClosed: func(netip.AddrPort) {}, Room: func() Room {
		return Room{Strangers: 3, Patience: time.Hour, Expects: func(host netip.Addr) bool { return host.String() == partner }}
	}})
	defer e.Close()
	enter := func(host string) (closed *bool, conn *stream) {
		pipe, _ := net.Pipe()
		closed = new(false)
		conn = &stream{Conn: pipe, endpoint: e, remote: netip.AddrPortFrom(netip.MustParseAddr(host), 1), end: func() { *closed = true }}
		t.Cleanup(func() { _ = conn.Close() })
		e.enter(conn)
		return closed, conn
	}
	for i := range maxSpared + 1 {
		closed, conn := enter(partner)
		if e.timeOut(conn); *closed != (i == maxSpared) {
			t.Fatalf("the partner's connection %d: closed is %v", i+1, *closed)
		}
	}
	oldest, _ := enter(lone)
	first, _ := enter(crowd)
	for range 10 {
		enter(crowd)
	}
	if *oldest || !*first {
		t.Errorf("closed the lone host's: %v; the crowd's first: %v", *oldest, *first)
	}
}
