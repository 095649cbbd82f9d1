package client

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"sync"
	"time"

	"github.com/emiago/sipgo/sip"

	"muster/internal/mcptt"
	"muster/internal/mcptt/body"
	"muster/internal/mcptt/sipua"
)

// registration is the state of one spell of being registered.
type registration struct {
	client    *Client
	link      *link
	registrar *sipua.Dialog
	// published is the entity tag of the settings on the server.
	published string
	// xcapRoot and keyService are those that the server has named, if any.
	xcapRoot, keyService string

	// mu guards what the heartbeat shares.
	mu sync.Mutex
	// seenAs is our address as the server last saw it.
	seenAs  string
	stalled bool
}

func (c *Client) newRegistration(l *link) *registration {
	id := c.config.SIPID
	to := sipua.Address{Peer: l.peer, From: id, To: id, Target: sipua.DomainURI(id.Domain()), Route: sipua.NewRoute(c.proxies(l.peer)...)}
	return &registration{client: c, link: l, registrar: c.sip.Sequence(to)}
}

// keep renews the registration until that fails or ctx ends, and tells of each success.
func (r *registration) keep(ctx context.Context, renewed func()) error {
	c := r.client
	watch := &directoryWatch{client: c, link: r.link}
	defer watch.stop()
	for !c.offline.Load() {
		lifetime, fresh, err := r.renew(ctx)
		if err != nil {
			return err
		}
		if renewed(); fresh {
			c.aliases.restore(ctx)
			c.groups.restore(ctx)
		}
		if ctx.Err() == nil {
			r.announce()
		}
		signal(c.alerts.wake)
		if c.config.Observe {
			watch.keep(ctx, fresh, r.xcapRoot)
		}
		rest := lifetime / 2
		if fresh { // or all who signed in together, as after a server's restart, would for ever renew together
			rest -= rand.N(rest/2 + 1)
		}
		if err := r.rest(ctx, max(rest, time.Second)); err != nil {
			return err
		}
	}
	return errOffline
}

// rest waits until it is time to renew.
func (r *registration) rest(ctx context.Context, d time.Duration) error {
	c := r.client
	for due, keepAlive := time.After(d), time.Tick(flowKeepAlive); ; {
		select {
		case <-keepAlive:
			c.sip.KeepAlive(r.link.peer)
		case <-due:
			return nil
		case <-c.refresh:
			return nil
		case <-c.dropped:
			if r.link.peer.Transport.Connected() {
				return errConnectionClosed
			}
			return nil
		case <-ctx.Done():
			return errResting
		}
	}
}

// renew registers and publishes the answer mode. fresh says that the server did not know this client.
func (r *registration) renew(ctx context.Context) (lifetime time.Duration, fresh bool, err error) {
	if err := r.needToken(ctx); err != nil {
		return 0, false, err
	}
	ctx, cancel := context.WithTimeout(ctx, requestTimeout)
	defer cancel()
	res, err := r.registerFor(ctx, registrationLifetime)
	if err != nil {
		return 0, false, r.failure(err)
	}
	_, named, _ := res.Bodies()
	r.xcapRoot, r.keyService = named.XCAPRoot, named.KeyService
	r.mu.Lock()
	r.seenAs = res.SeenAs()
	r.mu.Unlock()
	if r.client.stopRegistering != nil { // and not in a Check
		r.client.followKeys(cmp.Or(r.client.config.KeyService, r.keyService))
	}
	lifetime, ok := res.Lifetime(r.link.uri)
	if !ok {
		lifetime = registrationLifetime
	}
	fresh = r.published == ""
	known := r.client.Alerts()
	res, err = r.publish(ctx)
	if res != nil && res.Status == 412 { // the server has restarted
		r.published, fresh = "", true
		r.client.loseCalls()
		res, err = r.publish(ctx)
	}
	// A core answers our REGISTER before it tells the server, so the PUBLISH can get there first.
	for wait := firstRetry / 4; res != nil && err != nil && res.Refusal().Warning == mcptt.WarnUserUnknown && wait < lastRetry; wait *= 2 {
		select {
		case <-time.After(wait):
		case <-ctx.Done():
		}
		res, err = r.publish(ctx)
	}
	if err != nil {
		return 0, false, r.failure(err)
	}
	r.published = res.Header("SIP-ETag")
	// Cancellations were missed while away. At other times their notices are on the way, and say who cancelled.
	if _, info, err := res.Bodies(); err == nil && fresh {
		r.client.reconcileAlerts(known, info.OpenAlerts)
	}
	return lifetime, fresh, nil
}

func (r *registration) failure(err error) error {
	if errors.Is(err, context.DeadlineExceeded) {
		return r.client.silentServer()
	}
	return publicError(err)
}

// registerFor asks again for longer, if the server insists.
func (r *registration) registerFor(ctx context.Context, lifetime time.Duration) (*sipua.Response, error) {
	res, err := r.register(ctx, lifetime)
	if res != nil && res.Status == sip.StatusIntervalToBrief {
		least, _ := res.Seconds("Min-Expires")
		res, err = r.register(ctx, least)
	}
	if err == nil {
		r.followServiceRoute(res)
	}
	return res, err
}

func (r *registration) register(ctx context.Context, lifetime time.Duration) (*sipua.Response, error) {
	return sipua.Succeeded(r.registrar.Do(ctx, sip.REGISTER, sipua.Content{
		Headers: []sipua.Header{{Name: "Contact", Value: string(sipua.ClientContact(r.link.uri))}, sipua.Expires(lifetime), {Name: "Supported", Value: "path"}},
		Parts:   body.Parts{body.Info{AccessToken: r.client.config.heldToken(), ClientID: r.client.clientID}.Part()},
	}))
}

func (r *registration) publish(ctx context.Context) (*sipua.Response, error) {
	c := r.client
	c.mu.Lock()
	settings := body.Settings{ClientID: c.clientID, AnswerMode: c.answerMode}
	c.mu.Unlock()
	if settings.AnswerMode == DoNotDisturb {
		settings.AnswerMode = Manual
	}
	parts := body.Parts{body.Info{AccessToken: c.config.heldToken(), RequestURI: c.config.ID, ClientID: c.clientID}.Part(), settings.Part()}
	if r.published == "" { // the server starts afresh, and so must the key's count
		c.keys.floor.Store(nil)
	}
	if r.keyService != "" { // another server would not know that its use is agreed call by call
		parts = append(parts, c.offerFloorKey()...)
	}
	res, err := r.sendSettings(ctx, sipua.Forever, parts...)
	if err == nil {
		if _, info, _ := res.Bodies(); info.FloorKey != fmt.Sprint(c.keys.floor.Load().ID()) {
			c.keys.floor.Store(nil)
		}
	}
	return res, err
}

func (r *registration) sendSettings(ctx context.Context, lifetime time.Duration, parts ...body.Part) (*sipua.Response, error) {
	headers := sipua.FromClient(sipua.Event("poc-settings"), sipua.Expires(lifetime), sipua.Header{Name: "SIP-If-Match", Value: r.published})
	return sipua.Succeeded(r.client.sip.Do(ctx, r.link.service, sip.PUBLISH, sipua.Content{Headers: headers, Parts: parts}))
}

// signOff is a courtesy: the registration ends with the connection, or expires, whatever comes of it.
func (r *registration) signOff(ctx context.Context) {
	ctx, cancel := context.WithTimeout(ctx, farewell)
	defer cancel()
	_, _ = r.sendSettings(ctx, 0)
	r.unregister(ctx)
}

func (r *registration) unregister(ctx context.Context) {
	ctx, cancel := context.WithTimeout(ctx, farewell)
	defer cancel()
	_, _ = r.register(ctx, 0)
}
