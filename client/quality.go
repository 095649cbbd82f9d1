package client

import (
	"sync"
	"time"

	"github.com/pion/rtp"

	"muster/internal/mcptt/media"
)

const (
	// lossWindow is how many packets the loss is taken over: five seconds of speech.
	lossWindow = 250
	// maxGap is the longest jump in sequence that is loss, and not a talker who counts anew (RFC 3550 §A.1).
	maxGap = 3000
	// rushTime is how soon the speech that was kept from press to grant has come. It waited at the sender, and is no jitter.
	rushTime = 60 * time.Millisecond
	// burstPause tells a new transmission whose marker was lost.
	burstPause = time.Second
	// echoLifetime lets one answer be lost.
	echoLifetime = 2*keepAliveInterval + stallTime
)

// Quality is how the network treats a call.
type Quality struct {
	// Heard is when speech last came. Until some has it is zero, and Loss and Jitter say nothing.
	Heard time.Time
	// Loss is the share, from 0 to 1, of the last 250 packets of speech that never came.
	Loss float64
	// Jitter is the variation in their arrival (RFC 3550 §6.4.1). Both count the whole way from the talker.
	Jitter time.Duration
	// RoundTrip is to the server and back, on the way that speech takes or, where the server does not answer there, by
	// SIP. It is measured with [Config.Observe], and is zero while it is not known.
	RoundTrip time.Duration
}

// Quality returns the latest measurements.
func (c *Call) Quality() Quality {
	return c.streams.meter.read(time.Now(), time.Duration(c.link.roundTrip.Load()))
}

// meter measures one call's speech socket.
type meter struct {
	opened time.Time

	mu sync.Mutex
	// missing is a ring, in which the newest packet has place expected-1.
	missing           [lossWindow]bool
	expected, lost    int
	ssrc, stamp       uint32
	highest           uint16
	heard, burstBegan time.Time
	jitter, roundTrip time.Duration
	echoed            time.Time
}

func (m *meter) speech(now time.Time, p *rtp.Header, frameTicks uint32) {
	m.mu.Lock()
	defer m.mu.Unlock()
	ahead := int(int16(p.SequenceNumber - m.highest))
	afresh := m.heard.IsZero() || p.SSRC != m.ssrc || ahead > maxGap || ahead <= -lossWindow || p.Marker && ahead > 0
	if afresh {
		ahead = 1
	}
	if afresh || now.Sub(m.heard) > burstPause {
		m.burstBegan = now
	}
	if now.Sub(m.burstBegan) > rushTime {
		spoken := time.Duration(int32(p.Timestamp-m.stamp)) * media.FrameDuration / time.Duration(frameTicks)
		m.jitter += (min((now.Sub(m.heard)-spoken).Abs(), burstPause) - m.jitter) / 16
	}
	m.ssrc, m.stamp, m.heard = p.SSRC, p.Timestamp, now
	for range ahead {
		m.mark(m.expected, true)
		m.expected, m.highest = m.expected+1, p.SequenceNumber
	}
	if place := m.expected - 1 + min(ahead, 0); place >= 0 {
		m.mark(place, false)
	}
}

func (m *meter) mark(place int, missing bool) {
	at := &m.missing[place%lossWindow]
	if *at {
		m.lost--
	}
	if *at = missing; missing {
		m.lost++
	}
}

func (m *meter) echo(now time.Time, ssrc uint32, data []byte) {
	if roundTrip, ok := media.RoundTrip(ssrc, now.Sub(m.opened), data); ok {
		m.mu.Lock()
		defer m.mu.Unlock()
		m.roundTrip, m.echoed = roundTrip, now
	}
}

func (m *meter) read(now time.Time, bySIP time.Duration) Quality {
	m.mu.Lock()
	defer m.mu.Unlock()
	q := Quality{Heard: m.heard, Loss: float64(m.lost) / float64(min(max(m.expected, 1), lossWindow)), Jitter: m.jitter}
	if m.echoed.IsZero() {
		q.RoundTrip = bySIP
	} else if now.Sub(m.echoed) < echoLifetime {
		q.RoundTrip = m.roundTrip
	}
	return q
}
