package sipua

import (
	"context"
	"errors"
	"strings"
	"time"

	"github.com/emiago/sipgo/sip"

	"muster/internal/mcptt"
)

// Session timers (RFC 4028) free a call whose peer vanished without closing a connection. The client refreshes,
// as TS 24.379 has it, whichever side sent the INVITE.
const (
	sessionInterval    = 1800 * time.Second
	minSessionInterval = 90 * time.Second
)

// ErrSessionExpired is the cause given to OnLost when a session was not refreshed.
var ErrSessionExpired = errors.New("the session was not refreshed in time")

const (
	statusIntervalTooSmall = 422
	// intervalRetries bounds the attempts after a 422, of which each proxy on the way may send one.
	intervalRetries = 3
)

// timed sends a request with the headers that offer a session timer, and again with a longer one if it must (§7.3).
func (d *Dialog) timed(interval time.Duration, parameters string, send func([]Header) (*Response, error)) (*Response, error) {
	for try := 0; ; try++ {
		d.mu.Lock()
		least := d.leastInterval
		d.mu.Unlock()
		interval = max(interval, least)
		headers := []Header{{"Supported", "timer"}, {"Session-Expires", wholeSeconds(interval) + parameters}}
		if least > 0 {
			headers = append(headers, Header{"Min-SE", wholeSeconds(least)})
		}
		res, err := send(headers)
		if err != nil || res.Status != statusIntervalTooSmall || try == intervalRetries {
			return res, err
		}
		if least, _ = res.Seconds("Min-SE"); least <= interval {
			return res, nil
		}
		d.mu.Lock()
		d.leastInterval = least
		d.mu.Unlock()
	}
}

func (r *Request) supportsTimer() bool {
	return strings.Contains(strings.ToLower(r.Header("Supported")+r.Header("Require")), "timer")
}

// refusedForInterval answers a request whose session interval is too short (§9).
func (r *Request) refusedForInterval() bool {
	interval, asked := r.Seconds("Session-Expires")
	short := asked && interval < minSessionInterval && r.supportsTimer() && (r.Method == sip.INVITE || r.Method == sip.UPDATE)
	if short {
		r.Refuse(&mcptt.Refusal{Status: statusIntervalTooSmall}, Content{Headers: []Header{{"Min-SE", wholeSeconds(minSessionInterval)}}})
	}
	return short
}

// refresher returns "uac", "uas" or, where the header leaves it open, "".
func (m message) refresher() string {
	_, rest, _ := strings.Cut(strings.ToLower(m.Header("Session-Expires")), "refresher=")
	return rest[:min(len(rest), len("uac"))]
}

// answerSessionTimer starts the timer that a request asks for, and returns the headers of its 2xx.
func (d *Dialog) answerSessionTimer(req *Request) []Header {
	interval, asked := req.Seconds("Session-Expires")
	if !req.supportsTimer() {
		return []Header{allow}
	}
	if !asked {
		interval = sessionInterval
	}
	least, _ := req.Seconds("Min-SE")
	interval = max(interval, least)
	refresher := req.refresher()
	if refresher != "uac" && refresher != "uas" {
		refresher = "uas"
		if strings.HasSuffix(string(d.contact), ";isfocus") {
			refresher = "uac"
		}
	}
	d.runSessionTimer(interval, refresher == "uas")
	return []Header{allow, {"Require", "timer"}, {"Session-Expires", wholeSeconds(interval) + ";refresher=" + refresher}}
}

// adoptSessionTimer starts the timer that a 2xx settles.
func (d *Dialog) adoptSessionTimer(res *Response) {
	if interval, ok := res.Seconds("Session-Expires"); ok {
		d.runSessionTimer(max(interval, minSessionInterval), res.refresher() != "uas")
	}
}

func (d *Dialog) runSessionTimer(interval time.Duration, ours bool) {
	d.mu.Lock()
	defer d.mu.Unlock()
	if d.session != nil {
		d.session.Stop()
	}
	if d.closed {
		return
	}
	wait, due := interval, func(context.Context) { d.lose(ErrSessionExpired) }
	if ours {
		wait, due = interval/2, func(ctx context.Context) { d.refreshSession(ctx, interval) }
	}
	d.session = time.AfterFunc(wait, func() { d.endpoint.Go(due) })
}

func (d *Dialog) refreshSession(ctx context.Context, interval time.Duration) {
	res, err := d.timed(interval, ";refresher=uac", func(timer []Header) (*Response, error) {
		return d.Do(ctx, sip.UPDATE, Content{Headers: timer})
	})
	if err == nil && d.owner.Offer != nil && (res.Status == sip.StatusMethodNotAllowed || res.Status == sip.StatusNotImplemented) {
		// The peer has no UPDATE, and would end a session that was not refreshed in the other way (§7.4).
		if res, err = d.Reinvite(ctx, Content{Parts: d.owner.Offer()}); err == nil && res.Refusal() == nil && res.Header("Session-Expires") != "" {
			return // its 2xx has started the timer
		}
	}
	if err != nil || res.Status == sip.StatusRequestTimeout || res.Status == sip.StatusCallTransactionDoesNotExists {
		d.lose(ErrSessionExpired)
		return
	}
	d.runSessionTimer(interval, true)
}
