package client

import (
	"context"
	"slices"
	"time"

	"muster/internal/mcptt/body"
)

// User is an entry of the server's directory. What it points to is shared between copies: do not change it.
type User struct {
	ID       ID
	Name     string
	Tags     []string
	Presence Presence
	// Aliases are the functional aliases that the user has active.
	Aliases []ID
	// Position is the last one reported, or nil; Reported is when, by this machine's clock.
	Position *Point
	Reported time.Time

	barred, shielded bool
}

// directory is the users in the server's order.
type directory struct {
	users  []User
	index  map[ID]int
	system System
}

func (d *directory) put(u User) {
	if i, ok := d.index[u.ID]; ok {
		d.users[i] = u
		return
	}
	if d.index == nil {
		d.index = map[ID]int{}
	}
	d.index[u.ID] = len(d.users)
	d.users = append(d.users, u)
}

// Directory returns the server's users, as last heard. It is empty unless [Config.Observe] is set.
func (c *Client) Directory() []User {
	c.mu.Lock()
	defer c.mu.Unlock()
	return slices.Clone(c.directory.users)
}

// Name returns a user's or an alias's name from the directory or, failing that, the ID's part before the @.
func (c *Client) Name(id ID) string {
	c.mu.Lock()
	defer c.mu.Unlock()
	if i, ok := c.directory.index[id]; ok && c.directory.users[i].Name != "" {
		return c.directory.users[i].Name
	}
	for _, alias := range c.directory.system.Aliases {
		if alias.ID == id {
			return alias.Name
		}
	}
	return id.User()
}

// directoryWatch is the subscription to the directory during one registration.
type directoryWatch struct {
	client       *Client
	link         *link
	subscription *subscription
	// pages gathers a directory that comes in several notifications, so that nobody sees half of it.
	pages body.Directory
}

// keep subscribes, unless a subscription is running that the server still knows of.
func (w *directoryWatch) keep(ctx context.Context, serverForgot bool) {
	if w.subscription != nil && !serverForgot && !w.subscription.ended.Load() {
		return
	}
	w.stop()
	c := w.client
	w.subscription = c.newSubscription(w.link, w.link.service, w.notified)
	if err := w.subscription.start(ctx, body.DirectoryEvent, body.TypeDirectory, body.Info{RequestURI: c.config.ID}); err != nil {
		c.config.Logger.Info("the server gives no directory", "error", err)
	}
}

func (w *directoryWatch) stop() {
	if w.subscription != nil {
		w.subscription.end()
	}
}

func (w *directoryWatch) notified(parts body.Parts) error {
	page, err := parts.Directory()
	if err != nil {
		return err
	}
	c := w.client
	c.mu.Lock()
	defer c.mu.Unlock()
	if page.Full {
		w.pages = body.Directory{Full: true, System: page.System}
	}
	w.pages.Users, w.pages.Aliases = append(w.pages.Users, page.Users...), append(w.pages.Aliases, page.Aliases...)
	if page.More && w.pages.Full {
		return nil
	}
	changed := DirectoryChanged{Full: w.pages.Full}
	if changed.Full {
		c.directory = directory{system: systemOf(w.pages)}
	}
	for _, u := range w.pages.Users {
		user := User{ID: u.ID, Name: u.Name, Tags: u.Tags, Presence: u.Presence, Aliases: u.Aliases, Position: u.Position, barred: u.Barred, shielded: u.Shielded}
		if u.Position != nil {
			user.Reported = time.Now().Add(u.Reported.Sub(page.Now))
		}
		c.directory.put(user)
		changed.Users = append(changed.Users, user)
	}
	w.pages = body.Directory{}
	c.events.put(changed)
	return nil
}

func systemOf(d body.Directory) System {
	if d.System == nil {
		return System{}
	}
	system := System{
		Known: true, Rights: d.System.Rights, MaxInvitees: d.System.MaxInvitees, MaxPriority: d.System.MaxPriority,
		Labels: d.System.Labels, Areas: d.System.Areas,
	}
	for _, alias := range d.Aliases {
		system.Aliases = append(system.Aliases, Alias(alias))
	}
	return system
}
