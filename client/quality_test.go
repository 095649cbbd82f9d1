package client

import (
	"math"
	"testing"
	"time"

	"github.com/pion/rtp"

	"muster/internal/mcptt/media"
)

// measured is a meter and the time at which its next burst begins.
type measured struct {
	meter
	now time.Time
}

// burst has a meter hear n frames, each as late as fate says, or not at all.
func (m *measured) burst(ssrc uint32, n int, fate func(i int) (late time.Duration, lost bool)) Quality {
	const ticks = 960
	for i := range n {
		if late, lost := fate(i); !lost {
			header := rtp.Header{SSRC: ssrc, Marker: i == 0, SequenceNumber: uint16(math.MaxUint16 - 20 + i), Timestamp: uint32(i * ticks)}
			m.speech(m.now.Add(time.Duration(i)*media.FrameDuration+late), &header, ticks)
		}
	}
	m.now = m.now.Add(time.Minute)
	return m.read(m.now, 0)
}

func TestLossAndJitterAreMeasuredAndForgotten(t *testing.T) {
	m := measured{now: time.Now()}
	want := func(what string, got Quality, loss float64, jitter time.Duration) {
		t.Helper()
		if got.Loss != loss || got.Jitter.Round(time.Millisecond) != jitter {
			t.Errorf("%s: loss %v and jitter %v, want %v and %v", what, got.Loss, got.Jitter, loss, jitter)
		}
	}
	calm := func(int) (time.Duration, bool) { return 0, false }
	want("a rush at the grant", m.burst(1, 30, func(i int) (time.Duration, bool) {
		return time.Duration(max(25-i, 0)) * media.FrameDuration, false
	}), 0, 0)
	want("another talker", m.burst(2, 30, calm), 0, 0)
	want("every fifth lost", m.burst(3, 500, func(i int) (time.Duration, bool) { return 0, i%5 == 2 }), 0.2, 0)
	want("every other late", m.burst(4, 300, func(i int) (time.Duration, bool) { return time.Duration(i%2) * 12 * time.Millisecond, false }), 0, 12*time.Millisecond)
	want("calm again", m.burst(5, 250, calm), 0, 0)
}

func TestAnOvertakenPacketIsNotLost(t *testing.T) {
	var m meter
	for _, sequence := range []uint16{1, 2, 4, 5, 3, 3, 7, 8} {
		m.speech(time.Now(), &rtp.Header{SequenceNumber: sequence}, 960)
	}
	if got := m.read(time.Now(), 0).Loss; got != 0.125 {
		t.Errorf("the loss is %v, want one of eight", got)
	}
}

func TestRoundTripIsBySIPUntilAnEchoAndUnknownOnceTheyStop(t *testing.T) {
	const bySIP, byEcho = 7 * time.Millisecond, 125 * time.Millisecond
	m := meter{opened: time.Now()}
	at := m.opened.Add(byEcho)
	before := m.read(at, bySIP).RoundTrip
	m.echo(at, 1, media.Echo(2, media.Ping(1, 0)))
	if fresh, stale := m.read(at, bySIP).RoundTrip, m.read(at.Add(echoLifetime), bySIP).RoundTrip; before != bySIP || fresh != byEcho || stale != 0 {
		t.Errorf("the round trips are %v, %v and %v", before, fresh, stale)
	}
}
