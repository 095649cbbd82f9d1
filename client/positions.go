package client

import (
	"time"

	"muster/internal/mcptt/body"
)

// sighting is a position that came in a report, for a user whom no live directory follows.
type sighting struct {
	point Point
	at    time.Time
}

// sighted takes the report of another user's position.
func (c *Client) sighted(report body.LocationReport) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.events.put(PositionReported{User: report.User, Position: report.Point})
	user, known := c.userNamed(report.User)
	if !known || user.Presence != "" || report.Point == nil {
		return
	}
	if now := time.Now(); report.At.IsZero() || report.At.After(now) {
		report.At = now
	}
	if report.At.Before(c.sightings[user.ID].at) {
		return
	}
	c.sightings[user.ID] = sighting{*report.Point, report.At}
	c.events.put(DirectoryChanged{Users: []User{c.completed(user)}})
}
