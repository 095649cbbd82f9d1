package server

import (
	"context"
	"errors"
	"maps"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/emiago/sipgo/sip"

	"muster/internal/mcptt"
	"muster/internal/mcptt/body"
	"muster/internal/mcptt/sipua"
	"muster/internal/server/config"
	"muster/internal/server/feed"
	"muster/internal/server/partner"
	"muster/internal/server/registry"
)

const (
	// resubscribeInterval mends a subscription that the partner has given up without our knowing.
	resubscribeInterval = 5 * time.Minute
	// refusedPause is the wait after a partner has refused its directory, as any but a Muster server does.
	refusedPause = 30 * time.Second
	// maxSharedRows bounds the users and aliases that are taken from one partner.
	maxSharedRows = 100_000
)

// shareUsers serves a partner's subscription to the directory. It lists our own users only.
func (p *partnerSystem) shareUsers(r *request) *mcptt.Refusal {
	s, a := p.server, p.Agreement()
	s.reloading.RLock() // or the subscription could miss its restart, and outlast the agreement
	defer s.reloading.RUnlock()
	if !a.ShareUsers || (*s.partners.Load())[a.Domain] != p {
		return errNotShared()
	}
	table := s.directory.plain
	if a.ShareLocations {
		table = s.directory.located
	}
	table.Subscribe(s.sip, r.Request, feed.Terms[entry]{User: a.PSI, Contact: s.contact(r.Peer), Render: func(page feed.Page[entry]) body.Part {
		page.Rows = slices.DeleteFunc(page.Rows, func(row entry) bool { return row.shared })
		return listRows(a.PSI, page).Part()
	}})
	return nil
}

// sharedUsers is what a partner's directory says. It is safe for concurrent use.
type sharedUsers struct {
	mu   sync.Mutex
	rows map[mcptt.ID]entry
	// stale holds the rows that a listing under way has not repeated.
	stale  map[mcptt.ID]entry
	closed bool
}

func (u *sharedUsers) name(id mcptt.ID) string {
	u.mu.Lock()
	defer u.mu.Unlock()
	if row := u.rows[id]; row.alias != nil {
		return row.alias.Name
	}
	return u.rows[id].user.Name
}

func (u *sharedUsers) status(id mcptt.ID) (registry.Status, bool) {
	u.mu.Lock()
	defer u.mu.Unlock()
	row, ok := u.rows[id]
	return row.status(), ok && row.alias == nil
}

func (u *sharedUsers) everyone() []registry.Status {
	u.mu.Lock()
	defer u.mu.Unlock()
	var all []registry.Status
	for _, row := range u.rows {
		if row.alias == nil {
			all = append(all, row.status())
		}
	}
	return all
}

// holders returns who has one of the partner's aliases active.
func (u *sharedUsers) holders(alias mcptt.ID) (holders []*config.User) {
	u.mu.Lock()
	isAlias := u.rows[alias].alias != nil
	u.mu.Unlock()
	if !isAlias {
		return nil
	}
	for _, status := range u.everyone() {
		if slices.Contains(status.Aliases, alias) {
			holders = append(holders, status.User)
		}
	}
	slices.SortFunc(holders, func(a, b *config.User) int { return strings.Compare(string(a.ID), string(b.ID)) })
	return holders
}

// The profiles that stand for all that a directory says of a partner's users' rights.
var sharedProfiles = map[bool]*config.Profile{false: {Rights: []mcptt.Right{mcptt.RightParticipate}}, true: {}}

func (row entry) status() registry.Status {
	u := row.user
	return registry.Status{
		User:     &config.User{ID: u.ID, Name: u.Name, Tags: u.Tags, Profile: row.profile},
		Presence: u.Presence, Aliases: u.Aliases, Position: u.Position, Reported: u.Reported,
	}
}

// followUsers keeps the partner's users in our directory until ctx ends.
func (p *partnerSystem) followUsers(ctx context.Context) {
	for ctx.Err() == nil {
		select {
		case <-p.WhenUp():
			p.subscribe(ctx)
		case <-ctx.Done():
		}
	}
}

// subscribe returns when it is time for a new subscription.
func (p *partnerSystem) subscribe(ctx context.Context) {
	s, to := p.server, p.Address()
	ctx, end := context.WithTimeout(ctx, resubscribeInterval)
	defer end()
	defer time.Sleep(100 * time.Millisecond) // one that ends each subscription at once must not be asked without pause
	defer p.Tie(&partner.Tie{End: func(mcptt.ReleaseReason) { end(); p.signOutUsers() }})()
	dialog := s.sip.NewDialog(to, s.contact(to.Peer), sipua.Owner{OnRequest: func(req *sipua.Request) {
		parts, _ := req.Parts()
		if page, err := parts.Directory(); err == nil && req.Method == sip.NOTIFY {
			p.takeUsers(ctx, page)
		}
		if req.OK(); req.Token("Subscription-State") == "terminated" {
			end()
		}
	}})
	defer dialog.Close()
	if _, err := sipua.Succeeded(dialog.Do(ctx, sip.SUBSCRIBE, sipua.Content{
		Headers: sipua.FromServer(to.From, sipua.Event(body.DirectoryEvent), sipua.Expires(2*resubscribeInterval)),
	})); err != nil {
		if refusal, ok := errors.AsType[*mcptt.Refusal](err); ok && refusal.Status != statusBadEvent { // which is how other vendors answer
			s.log.Warn("a partner does not list its users", "partner", p.Agreement().Domain, "why", p.Explain(refusal))
		}
		p.signOutUsers()
		defer time.AfterFunc(refusedPause, end).Stop()
	}
	<-ctx.Done()
}

func (p *partnerSystem) takeUsers(subscription context.Context, page body.Directory) {
	u, a := &p.shared, p.Agreement()
	u.mu.Lock()
	defer u.mu.Unlock()
	if u.closed || subscription.Err() != nil {
		return
	}
	if page.Full {
		u.stale = maps.Clone(u.rows)
	}
	for _, alias := range page.Aliases {
		if alias.MayCall {
			p.put(alias.ID, entry{alias: &config.Alias{ID: alias.ID, Name: alias.Name}})
		}
	}
	for _, user := range page.Users {
		user.Desk, user.Agency = false, a.Name // a call is not handed to another system
		if user.Reported = user.Reported.Add(time.Since(page.Now)); user.Position == nil || !user.Position.Valid() || !a.ShareLocations {
			user.Position, user.Reported = nil, time.Time{}
		}
		user.Aliases = slices.DeleteFunc(user.Aliases, func(id mcptt.ID) bool { return user.Shielded || id.Domain() != a.Domain })
		p.put(user.ID, entry{user: user, profile: sharedProfiles[user.Barred]})
	}
	if !page.More {
		p.dropRows(u.stale)
		u.stale = nil
	}
}

// put needs p.shared.mu, as does dropRows.
func (p *partnerSystem) put(id mcptt.ID, row entry) {
	u := &p.shared
	was, known := u.rows[id]
	if clean, _ := mcptt.ParseID(string(id)); clean != id || id.Domain() != p.Agreement().Domain || (!known && len(u.rows) == maxSharedRows) {
		return
	}
	if u.rows == nil {
		u.rows = map[mcptt.ID]entry{}
	}
	row.shared = true
	u.rows[id] = row
	delete(u.stale, id)
	p.server.directory.setShared(id, was, row)
	p.server.watchers.tell(id)
}

func (p *partnerSystem) dropRows(rows map[mcptt.ID]entry) {
	ids := slices.Collect(maps.Keys(rows))
	for _, id := range ids {
		delete(p.shared.rows, id)
	}
	if len(ids) > 0 {
		p.server.directory.remove(ids)
		p.server.directory.restart()
	}
}

// signOutUsers shows the partner's users as out of reach.
func (p *partnerSystem) signOutUsers() {
	p.shared.mu.Lock()
	defer p.shared.mu.Unlock()
	for id, row := range p.shared.rows {
		if row.alias == nil && row.user.Presence != mcptt.Offline {
			row.user.Presence, row.user.Aliases = mcptt.Offline, nil
			p.put(id, row)
		}
	}
}

// forgetUsers takes them out of the directory for good.
func (p *partnerSystem) forgetUsers() {
	p.shared.mu.Lock()
	defer p.shared.mu.Unlock()
	p.shared.closed = true
	p.dropRows(p.shared.rows)
}
