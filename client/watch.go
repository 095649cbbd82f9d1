package client

import (
	"context"
	"errors"
	"time"

	"muster/internal/mcptt"
	"muster/internal/mcptt/body"
)

// directoryWatch is the subscription to the directory during one registration.
type directoryWatch struct {
	client       *Client
	link         *link
	subscription *subscription
	// pages gathers a directory that comes in several notifications, so that nobody sees half of it.
	pages body.Directory
	// reread wakes the goroutine that follows the user profile, and stopReading ends it.
	reread      chan struct{}
	stopReading func()
	// told says that the user knows of there being neither.
	told bool
}

var errNoDocuments = errors.New("set its XCAP URL, or import a roster")

// keep subscribes, unless a subscription is running that the server still knows of. On a server without a live
// directory it has the user profile read instead, and looked at again at each renewal.
func (w *directoryWatch) keep(ctx context.Context, serverForgot bool, xcapRoot string) {
	if w.subscription != nil && !serverForgot && !w.subscription.ended.Load() {
		return
	}
	if w.subscription != nil {
		w.subscription.end()
	}
	c := w.client
	w.subscription = c.newSubscription(w.link, w.link.service, w.notified)
	w.subscription.deactivated = func() { signal(c.refresh) }
	err := w.subscription.start(ctx, body.DirectoryEvent, body.TypeDirectory, body.Info{RequestURI: c.config.ID})
	if err == nil || serverForgot {
		w.stopProfile()
	}
	if err != nil {
		c.config.Logger.Debug("the server gives no directory", "error", err)
		w.readProfile(xcapRoot, errors.As(err, new(*mcptt.Refusal)))
	}
}

func (w *directoryWatch) readProfile(xcapRoot string, refused bool) {
	if w.stopReading != nil {
		signal(w.reread)
		return
	}
	c, wake := w.client, make(chan struct{}, 1)
	if docs := newDocuments(c.config, w.link, xcapRoot); docs != nil {
		reading, stop := context.WithCancel(context.Background())
		w.reread, w.stopReading = wake, stop
		c.sip.Go(func(context.Context) { c.followProfile(reading, docs, wake) })
	} else if refused && !w.told {
		w.told = true
		c.events.put(ProfileUnavailable{Err: errNoDocuments})
	}
}

func (w *directoryWatch) stopProfile() {
	if w.stopReading != nil {
		w.stopReading()
		w.stopReading = nil
	}
}

func (w *directoryWatch) stop() {
	w.stopProfile()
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
	w.pages.Groups = append(w.pages.Groups, page.Groups...)
	if page.More && w.pages.Full {
		return nil
	}
	changed := DirectoryChanged{Full: w.pages.Full}
	if changed.Full {
		c.directory = directory{system: systemOf(w.pages)}
	}
	for _, u := range w.pages.Users {
		user := User{ID: u.ID, Name: u.Name, Tags: u.Tags, Presence: u.Presence, Agency: u.Agency, Desk: u.Desk, Aliases: u.Aliases, Position: u.Position, barred: u.Barred, shielded: u.Shielded}
		if u.Position != nil {
			user.Reported = time.Now().Add(u.Reported.Sub(page.Now))
		}
		c.directory.put(user)
		changed.Users = append(changed.Users, user)
	}
	c.directory.putNames(w.pages)
	if changed.Full || len(w.pages.Users)+len(w.pages.Groups)+len(w.pages.Aliases) > 0 {
		c.events.put(changed)
	}
	w.pages = body.Directory{}
	return nil
}

func systemOf(d body.Directory) System {
	if d.System == nil {
		return System{}
	}
	return System{
		Known: true, Live: true, Rights: d.System.Rights, MaxInvitees: d.System.MaxInvitees, MaxPriority: d.System.MaxPriority,
		Labels: d.System.Labels, Areas: d.System.Areas, AdhocOff: d.System.AdhocOff,
	}
}

func (d *directory) putNames(page body.Directory) {
	var aliases []Alias
	for _, alias := range page.Aliases {
		aliases = append(aliases, Alias(alias))
	}
	var groups []Group
	for _, group := range page.Groups {
		groups = append(groups, Group(group))
	}
	d.system.Aliases = putAll(d.system.Aliases, aliases, func(a Alias) ID { return a.ID })
	d.system.Groups = putAll(d.system.Groups, groups, func(g Group) ID { return g.ID })
}
