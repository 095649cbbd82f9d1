package sipua

import (
	"context"
	"errors"
	"strings"
	"time"

	"github.com/emiago/sipgo/sip"
)

// Session timers (RFC 4028) free a call whose peer vanished without closing a connection. The client refreshes,
// as TS 24.379 has it, whichever side sent the INVITE.
const (
	sessionInterval    = 1800 * time.Second
	minSessionInterval = 90 * time.Second
)

// ErrSessionExpired is the cause given to OnLost when a session was not refreshed.
var ErrSessionExpired = errors.New("the session was not refreshed in time")

func offerSessionTimer() []Header {
	return []Header{allow, {"Supported", "timer"}, {"Session-Expires", wholeSeconds(sessionInterval)}}
}

// refresher returns "uac", "uas" or, where the header leaves it open, "".
func (m message) refresher() string {
	_, rest, _ := strings.Cut(strings.ToLower(m.Header("Session-Expires")), "refresher=")
	return rest[:min(len(rest), len("uac"))]
}

// answerSessionTimer starts the timer that a request asks for, and returns the headers of its 2xx.
func (d *Dialog) answerSessionTimer(req *Request) []Header {
	interval, asked := req.Seconds("Session-Expires")
	supported := strings.Contains(strings.ToLower(req.Header("Supported")), "timer")
	if !supported {
		return []Header{allow}
	}
	if !asked {
		interval = sessionInterval
	}
	interval = max(interval, minSessionInterval)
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
	headers := []Header{{"Supported", "timer"}, {"Session-Expires", wholeSeconds(interval) + ";refresher=uac"}}
	res, err := d.Do(ctx, sip.UPDATE, Content{Headers: headers})
	if err != nil || res.Status == sip.StatusRequestTimeout || res.Status == sip.StatusCallTransactionDoesNotExists {
		d.lose(ErrSessionExpired)
		return
	}
	d.runSessionTimer(interval, true)
}
