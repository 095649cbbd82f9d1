package client

import (
	"context"
	"errors"
	"sync"
	"sync/atomic"
	"time"

	"muster/internal/idp"
	"muster/internal/keys"
	"muster/internal/keys/fetch"
	"muster/internal/keys/protect"
	"muster/internal/mcptt/body"
)

// ErrNoKeyService is the error of an encrypted call on a system that has no key service.
var ErrNoKeyService = errors.New("this system has no key service")

var errKeysNotYet = errors.New("the keys have not come yet")

// firstKeys is how long an encrypted invitation waits for keys that are being fetched for the first time.
const firstKeys = 3 * time.Second

// keyStore is the user's keys, and the goroutine that fetches them.
type keyStore struct {
	ring *keys.Keyring
	// wake has the service asked again, for a group's key that was missing.
	wake chan struct{}
	// floor is the client-server key that the server has, or is being sent.
	floor atomic.Pointer[protect.FloorKey]

	mu   sync.Mutex
	url  string
	stop context.CancelFunc
	err  error
	// wanted says that the keys are not to wait for an encrypted call.
	wanted bool
	// answered says that the first attempt is over, and with it the fetching of the groups' keys.
	answered bool
	// tried is closed once the service has been asked.
	tried chan struct{}
}

// CanEncrypt returns nil if the user has the keys to place and take encrypted calls, and otherwise why not.
func (c *Client) CanEncrypt() error {
	k := &c.keys
	k.mu.Lock()
	defer k.mu.Unlock()
	switch {
	case k.answered && k.ring.Ready(time.Now()):
		return nil
	case k.url == "":
		return ErrNoKeyService
	case k.err != nil:
		return k.err
	default:
		return errKeysNotYet
	}
}

// followKeys turns to a key service, unless it is the one in use.
func (c *Client) followKeys(url string) {
	k := &c.keys
	k.mu.Lock()
	defer k.mu.Unlock()
	if url == "" || url == k.url && k.tried != nil {
		return
	}
	if k.url = url; c.config.LazyKeys && !k.wanted {
		return
	}
	if k.stop != nil {
		k.stop()
	}
	following, stop := context.WithCancel(context.Background())
	tried := make(chan struct{})
	markTried := sync.OnceFunc(func() { close(tried) })
	k.stop, k.err, k.tried = stop, nil, tried
	if err := c.config.mayFollow(url); err != nil && url != c.config.KeyService {
		k.err, k.answered = err, true
		markTried()
		c.events.put(KeysChanged{Err: err})
		return
	}
	options := fetch.Options{
		URL: url, ID: c.config.ID, Username: c.config.SIPID.User(), Password: c.config.Password, Logger: c.config.Logger,
		TLS: c.config.verifying(""), Token: c.config.tokenFor(idp.KeyService),
	}
	c.sip.Go(func(ctx context.Context) {
		defer context.AfterFunc(ctx, stop)()
		defer markTried()
		fetch.Follow(following, k.ring, options, k.wake, func(err error) {
			k.mu.Lock()
			k.err, k.answered = err, true
			k.mu.Unlock()
			markTried()
			c.events.put(KeysChanged{Err: err})
			if err == nil && k.floor.Load() == nil {
				signal(c.refresh)
			}
		})
	})
}

// WaitKeys is [Client.CanEncrypt] once the key service has been asked, as it is on signing in, or when ctx ends.
func (c *Client) WaitKeys(ctx context.Context) error {
	c.keys.mu.Lock()
	url := c.keys.url
	c.keys.wanted = true
	c.keys.mu.Unlock()
	c.followKeys(url)
	c.keys.mu.Lock()
	tried := c.keys.tried
	c.keys.mu.Unlock()
	if tried != nil {
		select {
		case <-tried:
		case <-ctx.Done():
		}
	}
	return c.CanEncrypt()
}

// offerFloorKey makes a client-server key and returns its message (TS 33.180 §5.4), if one is needed and can be made.
func (c *Client) offerFloorKey() body.Parts {
	if c.keys.floor.Load() != nil {
		return nil
	}
	key := keys.NewKey(keys.ClientServer)
	sealed, err := c.keys.ring.Seal(key, c.config.PSI, time.Now())
	if err != nil {
		return nil
	}
	c.keys.floor.Store(protect.NewFloorKey(key, protect.Client)) // an invitation that names it can overtake the 200
	return body.Parts{{Type: body.TypeMIKEY, Data: sealed}}
}

// protectFloor starts the protection that both of a call's descriptions name.
func (c *Call) protectFloor() {
	if c.floorKey != nil && c.remote.FloorKey == c.floorKey.ID() {
		c.streams.floorLock, c.state.FloorProtected = c.floorKey.Leg(c.streams.ssrc, c.remote.FloorSSRC), true
	}
}
