package relay

import (
	"net/netip"
	"strings"
	"testing"
	"time"

	"muster/internal/mcptt/media"
)

// rig is a relay on a clock of the test's, with real sockets to receive what it sends.
type rig struct {
	*Relay
	t   *testing.T
	now time.Time
}

func socket(t testing.TB) media.Socket {
	t.Helper()
	s, err := media.Listen(netip.MustParseAddrPort("127.0.0.1:0"))
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = s.Close() })
	return s
}

func newRig(t *testing.T) *rig {
	t.Helper()
	return &rig{New(Config{Socket: socket(t), Format: media.OpusFormat(), Heard: func(netip.AddrPort) {}, Counters: &Counters{}}), t, time.Unix(1, 0)}
}

func (r *rig) join() media.Socket {
	s := socket(r.t)
	r.Add(r.now, s.Addr)
	return s
}

func (r *rig) say(from media.Socket, word string) {
	r.receive(r.now, from.Addr, []byte("\x80\x6f"+strings.Repeat("\x00", 10)+word))
}

// wantHeard sends a marker after all else, so that it can also show what was not heard.
func (r *rig) wantHeard(s media.Socket, want string) {
	r.t.Helper()
	r.Socket.Send(s.Addr, []byte("end"))
	_ = s.SetReadDeadline(time.Now().Add(20 * time.Second))
	var words []string
	for buf := make([]byte, 100); ; {
		n, err := s.Read(buf)
		if err != nil {
			r.t.Fatal(err)
		}
		if n < 12 {
			break
		}
		words = append(words, string(buf[12:n]))
	}
	if got := strings.Join(words, " "); got != want {
		r.t.Errorf("heard %q, want %q", got, want)
	}
}

func TestOnlyTheTalkerIsRelayedAndNotToThemself(t *testing.T) {
	r := newRig(t)
	a, b, c := r.join(), r.join(), r.join()
	r.say(a, "early")
	r.SetTalker(r.now, a.Addr, true)
	r.say(a, "one")
	r.say(b, "interrupting")
	r.Remove(r.now, c.Addr)
	r.say(a, "two")
	r.wantHeard(a, "")
	r.wantHeard(b, "one two")
	r.wantHeard(c, "one")
}

func TestLastPacketsThatTheReleaseOvertookAreStillRelayed(t *testing.T) {
	r := newRig(t)
	a, b := r.join(), r.join()
	r.SetTalker(r.now, a.Addr, true)
	r.SetTalker(r.now, netip.AddrPort{}, true)
	r.Remove(r.now, a.Addr)
	r.say(a, "over")
	r.now = r.now.Add(Tail)
	r.say(a, "late")
	r.wantHeard(b, "over")
}

func TestTalkerWhoWasCutOffHasNoTail(t *testing.T) {
	r := newRig(t)
	a, b := r.join(), r.join()
	r.SetTalker(r.now, a.Addr, true)
	r.SetTalker(r.now, b.Addr, false)
	r.say(a, "still")
	r.wantHeard(b, "")
}

func TestThoseWhoAnswerAMomentLaterHearTheOpeningWords(t *testing.T) {
	r := newRig(t)
	a := r.join()
	r.SetTalker(r.now, a.Addr, true)
	r.say(a, "all")
	r.now = r.now.Add(OpeningTime / 2)
	prompt := r.join()
	r.say(a, "units")
	r.now = r.now.Add(OpeningTime)
	late := r.join()
	r.say(a, "respond")
	r.wantHeard(prompt, "all units respond")
	r.wantHeard(late, "respond")
}

func TestAShortOpeningOutlastsItsReleaseButNotTheNextTalker(t *testing.T) {
	r := newRig(t)
	a := r.join()
	r.SetTalker(r.now, a.Addr, true)
	r.say(a, "stop")
	r.SetTalker(r.now, netip.AddrPort{}, true)
	r.now = r.now.Add(OpeningTime / 2)
	prompt := r.join()
	r.wantHeard(prompt, "stop")

	r.SetTalker(r.now, prompt.Addr, true)
	late := r.join()
	r.say(prompt, "stopping")
	r.wantHeard(late, "stopping")
}

func TestPortsStayInTheirRangeAndRunOutWithAReason(t *testing.T) {
	taken := socket(t).Addr
	ports := &Ports{Addr: taken.Addr(), First: taken.Port(), Last: taken.Port()}
	if _, err := ports.Open(); err == nil || !strings.Contains(err.Error(), "no media port from") {
		t.Errorf("got %v", err)
	}
}
