package client

import (
	"context"
	"crypto/rand"
	"sync"
	"time"

	"muster/internal/mcptt/body"
	"muster/internal/mcptt/geo"
)

// Point is a position: Lat and Lon, in decimal degrees. Valid and Check say whether it is on the globe, and
// Move(bearing, metres) returns another.
type Point = geo.Point

// locator reports the user's position as the server has configured (TS 24.379 §13.3).
type locator struct {
	wake chan struct{}
	// sending keeps reports in order.
	sending sync.Mutex

	mu            sync.Mutex
	position      *Point
	configuration *body.LocationConfiguration
	// requestID is that of a request which has not had its report.
	requestID string
	// last is the report that the server has, sent at lastAt.
	last   body.LocationReport
	lastAt time.Time
}

// Position returns the position last set, or nil.
func (c *Client) Position() *Point {
	c.locator.mu.Lock()
	defer c.locator.mu.Unlock()
	if c.locator.position == nil {
		return nil
	}
	return new(*c.locator.position)
}

// SetPosition says where the user is; call it as often as you like. The client reports it when the server's rules of
// time and distance say, and sends it with calls, floor requests and alerts.
func (c *Client) SetPosition(p Point) error {
	if err := p.Check(); err != nil {
		return err
	}
	c.locator.change(func() { c.locator.position = &p })
	return nil
}

// ForgetPosition stops the reports, as when satellites are lost. The server's last one then grows old.
func (c *Client) ForgetPosition() {
	c.locator.change(func() { c.locator.position = nil })
}

// ReportPosition is SetPosition with a report at once. It returns when the server has applied it.
func (c *Client) ReportPosition(ctx context.Context, p Point) error {
	c.locator.sending.Lock()
	defer c.locator.sending.Unlock()
	if err := c.SetPosition(p); err != nil {
		return err
	}
	return c.sendReport(ctx, body.LocationReport{Point: &p, Emergency: c.Emergency().Active})
}

// Locate asks users, or the holders of aliases, to report their positions now. Each answer is a [PositionReported].
// Where there is no live directory, it also gives the user their position in [Client.Directory].
func (c *Client) Locate(ctx context.Context, users ...ID) error {
	list, err := listOf(users, "")
	if err == nil {
		_, err = c.message(ctx, body.Info{ClientID: c.clientID}.Part(), list.Part(), body.Location{RequestID: rand.Text()}.Part())
	}
	return err
}

func (l *locator) change(edit func()) {
	l.mu.Lock()
	defer l.mu.Unlock()
	edit()
	signal(l.wake)
}

func (c *Client) locationNotice(location body.Location) {
	l := &c.locator
	l.change(func() {
		if location.Configuration != nil { // a server that says so has nothing from us yet
			l.configuration, l.last, l.lastAt = location.Configuration, body.LocationReport{}, time.Time{}
		}
		if location.RequestID != "" {
			l.requestID = location.RequestID
		}
	})
	for _, report := range location.Reports {
		c.sighted(report)
	}
}

// next returns the report to send and when it is due, which is the zero time if there is none.
func (l *locator) next(now time.Time, emergency bool) (body.LocationReport, time.Time) {
	l.mu.Lock()
	defer l.mu.Unlock()
	report, rules := body.LocationReport{ID: l.requestID, Point: l.position, Emergency: emergency}, l.configuration
	switch {
	case l.requestID != "":
		return report, now
	case rules == nil:
	case emergency != l.last.Emergency, l.position != nil && l.last.Point == nil:
		return report, now
	case l.position == nil:
	case rules.Metres > 0 && geo.Distance(*l.position, *l.last.Point) >= float64(rules.Metres):
		report.Trigger = body.TriggerDistance
		return report, l.lastAt.Add(rules.MinInterval)
	case rules.Period > 0:
		report.Trigger = body.TriggerPeriod
		return report, l.lastAt.Add(rules.Period)
	}
	return report, time.Time{}
}

// sendReport needs locator.sending. The report has no time of its own, so that a wrong clock here cannot age it.
func (c *Client) sendReport(ctx context.Context, report body.LocationReport) error {
	l := &c.locator
	l.mu.Lock()
	rules := l.configuration
	l.mu.Unlock()
	_, err := c.message(ctx, body.Location{Reports: []body.LocationReport{report}}.Part())
	l.change(func() {
		if l.requestID == report.ID {
			l.requestID = ""
		}
		if err == nil && l.configuration == rules {
			l.last, l.lastAt = report, time.Now()
		}
	})
	return err
}

func (c *Client) sendReports(ctx context.Context) {
	const retryPause = 2 * time.Second
	for ctx.Err() == nil {
		wake, timer := c.locator.wake, (<-chan time.Time)(nil)
		if due, err := c.reportIfDue(ctx); err != nil {
			wake, timer = nil, time.After(retryPause)
		} else if !due.IsZero() {
			timer = time.After(time.Until(due))
		}
		select {
		case <-wake:
		case <-timer:
		case <-ctx.Done():
		}
	}
}

func (c *Client) reportIfDue(ctx context.Context) (due time.Time, err error) {
	c.locator.sending.Lock()
	defer c.locator.sending.Unlock()
	now := time.Now()
	report, due := c.locator.next(now, c.Emergency().Active)
	if !due.IsZero() && !due.After(now) {
		err = c.sendReport(ctx, report)
	}
	return due, err
}
