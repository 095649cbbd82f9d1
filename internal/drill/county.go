package drill

import (
	"errors"
	"fmt"
	"log/slog"
	"net/netip"
	"sync"

	"muster/assets"
	"muster/internal/server"
	"muster/internal/server/config"
)

const countyFile = "town/county.toml"

// county is the neighbour's server, which a trainer can stop and start.
type county struct {
	system *config.Config
	logger *slog.Logger

	mu     sync.Mutex
	server *server.Server // nil while it is down
	closed bool
}

func loadCounty() (*config.Config, error) { return config.LoadFS(assets.Town, countyFile) }

// startCounty makes the county and the town partners. The town learns of it last, so that its first request is served.
func startCounty(town *server.Server, townSystem config.Config, system *config.Config, secret string, logger *slog.Logger) (*county, error) {
	system.Partners = []*config.Partner{agreementWith(&townSystem, town.Addr(), secret)}
	first, err := server.Start(system, server.Options{Logger: logger})
	if err != nil {
		return nil, err
	}
	again := *system
	again.Listen.SIP = first.Addr() // where the town and the units will look for it
	townSystem.Partners = []*config.Partner{agreementWith(system, first.Addr(), secret)}
	if err := town.Reload(&townSystem); err != nil {
		first.Close()
		return nil, err
	}
	return &county{system: &again, logger: logger, server: first}, nil
}

func agreementWith(system *config.Config, at netip.AddrPort, secret string) *config.Partner {
	return &config.Partner{Name: system.Name, Link: config.Link{Domain: system.Domain, PSI: system.PSI, Address: at, Secret: secret, ShareUsers: true, ShareLocations: true}}
}

// SetCounty stops the neighbouring county's server or starts it again, and waits until it has. Its units sign in by
// themselves.
func (t *Town) SetCounty(up bool) error {
	c := t.county
	if c == nil {
		return errors.New("the servers are not the town's own")
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	switch {
	case !up:
		c.stop()
	case c.server == nil && !c.closed:
		var err error
		if c.server, err = server.Start(c.system, server.Options{Logger: c.logger}); err != nil {
			return fmt.Errorf("start the server of %s: %w", c.system.Name, err)
		}
	}
	return nil
}

// stop needs c.mu.
func (c *county) stop() {
	if c.server != nil {
		c.server.Close()
		c.server = nil
	}
}

func (c *county) close() {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.closed = true
	c.stop()
}
