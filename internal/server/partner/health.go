package partner

import (
	"context"
	"errors"
	"net"
	"net/netip"
	"time"

	"github.com/emiago/sipgo/sip"

	"muster/internal/certs"
	"muster/internal/mcptt"
	"muster/internal/mcptt/sipua"
)

const (
	probeInterval = time.Second
	probeTimeout  = 2 * time.Second
	// longestSilence is how long a partner that has answered may go without doing so before its calls are given up.
	longestSilence = 5 * time.Second
)

type health int

const (
	// unheard is a partner that is down or has just returned, or that answers no OPTIONS. Requests still go to it.
	unheard health = iota
	up
	// silent is one that has stopped answering without hanging up. Requests would only queue up for it.
	silent
)

// Watch probes the partner until ctx ends. It calls changed when the partner comes up, after cutting a lost one,
// and once if it has not answered since the start.
func (l *Link) Watch(ctx context.Context, changed func(up bool)) {
	lose := func(h health) {
		was := l.become(h)
		l.Cut(mcptt.ReleasedPartnerLost)
		if was == up {
			changed(false)
		}
	}
	tick := time.NewTicker(probeInterval)
	defer tick.Stop()
	for heard, told := time.Now(), false; ; {
		switch answered := l.probe(ctx); {
		case answered:
			if heard, told = time.Now(), true; l.become(up) != up {
				changed(true)
			}
		case time.Since(heard) <= longestSilence:
		case l.Up():
			lose(silent)
		case !told:
			told = true
			changed(false)
		}
		select {
		case <-l.hungUp:
			lose(unheard)
		case <-tick.C:
			continue
		case <-l.poke:
			continue
		case <-ctx.Done():
			return
		}
		select { // one that hangs up at once must not be dialled without pause
		case <-time.After(probeInterval / 10):
		case <-ctx.Done():
		}
	}
}

func (l *Link) probe(ctx context.Context) bool {
	ctx, cancel := context.WithTimeout(ctx, probeTimeout)
	defer cancel()
	a := l.Agreement()
	_, err := l.endpoint.ConnectTLS(ctx, a.Address, l.Dial)
	l.noteDistrust(err)
	dial, failed := errors.AsType[*net.OpError](err)
	l.mu.Lock()
	l.hasTCP = l.hasTCP || err == nil
	l.overUDP = !l.hasTCP && !a.OverTLS
	if failed && !dial.Timeout() && l.health == silent {
		l.health = unheard
	}
	overUDP := l.overUDP
	l.mu.Unlock()
	if overUDP { // TCP is tried again soon
		ctx, cancel = context.WithTimeout(context.WithoutCancel(ctx), probeInterval)
		defer cancel()
		go func() { // or at once: only a connection tells of a partner's death without a wait
			select {
			case <-l.spoke:
				cancel()
			case <-ctx.Done():
			}
		}()
	} else if err != nil {
		return false
	}
	res, err := l.endpoint.Do(ctx, l.Address(), sip.OPTIONS, sipua.Content{})
	return err == nil && !Unreached(res.Status) && res.Status != sip.StatusRequestTimeout
}

func (l *Link) noteDistrust(err error) {
	_, why := certs.Explain(err)
	l.mu.Lock()
	changed := why != l.distrust
	l.distrust = why
	l.mu.Unlock()
	if changed && why != "" && l.OnDistrust != nil {
		l.OnDistrust(why)
	}
}

// Unreached reports whether a status is how a proxy, or a server that is stopping, says that nobody is there.
func Unreached(status int) bool {
	return status >= sip.StatusBadGateway && status <= sip.StatusGatewayTimeout
}

func (l *Link) become(h health) (was health) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if h == up {
		l.heard = time.Now()
	}
	switch was, l.health = l.health, h; {
	case was != up && h == up:
		l.since = time.Now()
		close(l.isUp)
	case was == up && h != up:
		l.isUp = make(chan struct{})
	}
	return was
}

// Up reports whether the partner answers.
func (l *Link) Up() bool {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.health == up
}

// Silent reports whether the partner has stopped answering without hanging up.
func (l *Link) Silent() bool {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.health == silent
}

// Since returns when the partner last came up.
func (l *Link) Since() time.Time {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.since
}

// WhenUp returns a channel that is closed once the partner answers.
func (l *Link) WhenUp() <-chan struct{} {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.isUp
}

// Expect probes the partner at once, as a request is being sent to it. It returns a function that reports whether the
// partner has answered a probe since.
func (l *Link) Expect() (alive func() bool) {
	sent := time.Now()
	signal(l.poke)
	return func() bool {
		l.mu.Lock()
		defer l.mu.Unlock()
		return l.heard.After(sent)
	}
}

// Heard says that the partner has sent a request, and so may have returned.
func (l *Link) Heard() {
	if !l.Up() {
		signal(l.poke)
		signal(l.spoke)
	}
}

// Disconnected learns that a TCP connection has closed. If it was the partner's, it has lost its calls with it.
func (l *Link) Disconnected(addr netip.AddrPort) {
	if addr == l.Agreement().Address {
		signal(l.hungUp)
	}
}

func signal(c chan struct{}) {
	select {
	case c <- struct{}{}:
	default:
	}
}
