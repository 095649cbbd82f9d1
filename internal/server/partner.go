package server

import (
	"context"
	"maps"
	"net/netip"
	"slices"
	"sync"
	"time"

	"muster/internal/mcptt"
	"muster/internal/server/config"
	"muster/internal/server/login"
	"muster/internal/server/partner"
)

// partnerSystem is all that the server keeps about one partner.
type partnerSystem struct {
	*partner.Link
	server *Server
	gate   *login.Gate // nil without a secret
	stop   context.CancelFunc
	shared sharedUsers

	mu sync.Mutex
	// forwarded holds our users whose calls it has been given to host, and in whose name it may therefore invite.
	forwarded map[mcptt.ID]bool
	// abandoned holds when a user's last call was given up, and hosted here instead.
	abandoned   map[mcptt.ID]time.Time
	evaluations map[mcptt.ID]*evaluation
}

// partnerSet holds partners by domain. It is replaced, never changed.
type partnerSet map[string]*partnerSystem

// partnerOf returns the partner whose user, alias or group an ID is, or nil.
func (s *Server) partnerOf(id mcptt.ID) *partnerSystem { return (*s.partners.Load())[id.Domain()] }

// allPartners returns them in the order of their domains.
func (s *Server) allPartners() []*partnerSystem {
	set := *s.partners.Load()
	all := make([]*partnerSystem, 0, len(set))
	for _, domain := range slices.Sorted(maps.Keys(set)) {
		all = append(all, set[domain])
	}
	return all
}

// setPartners follows the configuration, and returns the new partners, which are yet to be watched. What runs with a
// partner whose link is as it was goes on.
func (s *Server) setPartners(cfg *config.Config) (added []*partnerSystem) {
	was, next := *s.partners.Load(), partnerSet{}
	var newTrust []*partnerSystem
	for _, agreement := range cfg.Partners {
		p := was[agreement.Domain]
		if p == nil || p.Agreement().Link != agreement.Link {
			p = s.newPartner(agreement)
			added = append(added, p)
		}
		if p != was[agreement.Domain] || !p.Agreement().Roots.Equal(agreement.Roots) {
			newTrust = append(newTrust, p)
		}
		p.Renew(agreement)
		next[agreement.Domain] = p
	}
	s.partners.Store(&next)
	for _, p := range newTrust {
		p.recheck()
	}
	for domain, p := range was {
		if next[domain] != p {
			p.stop()
			p.Cut(mcptt.ReleasedPartnerLost)
			p.forgetUsers()
		}
	}
	return added
}

func (s *Server) newPartner(agreement *config.Partner) *partnerSystem {
	cfg := s.config()
	p := &partnerSystem{
		Link: partner.NewLink(s.sip, cfg.PSI, agreement), server: s, forwarded: map[mcptt.ID]bool{}, evaluations: map[mcptt.ID]*evaluation{},
		abandoned: map[mcptt.ID]time.Time{},
	}
	if agreement.OverTLS {
		p.Dial = p.dialling()
	}
	p.OnDistrust = func(why string) { s.log.Warn("partner is not trusted", "partner", agreement.Domain, "why", why) }
	if agreement.Secret != "" {
		p.gate = login.NewGateFor(agreement.PSI, agreement.Secret, cfg.Domain, cfg.Auth.Algorithms())
	}
	return p
}

// watch keeps in touch with the partner until it is stopped.
func (p *partnerSystem) watch() {
	s := p.server
	life, stop := context.WithCancel(context.Background())
	p.stop = stop
	s.sip.Go(func(ctx context.Context) {
		defer context.AfterFunc(ctx, stop)()
		p.Watch(life, func(up bool) {
			if up {
				s.log.Info("partner is up", "partner", p.Agreement().Domain)
			} else {
				s.log.Warn("partner does not answer", "partner", p.Agreement().Domain, "address", p.Agreement().Address)
			}
		})
	})
	if p.Agreement().ShareUsers {
		s.sip.Go(func(context.Context) { p.followUsers(life) })
	}
}

// disconnected learns that a TCP connection has closed.
func (s *Server) disconnected(addr netip.AddrPort) {
	s.users.Disconnected(addr)
	for _, p := range s.allPartners() {
		p.Disconnected(addr)
	}
}

// agencyOf names the system of a user. Without partners there is no need to.
func (s *Server) agencyOf(id mcptt.ID) string {
	switch p := s.partnerOf(id); {
	case p != nil:
		return p.Agreement().Name
	case len(s.config().Partners) > 0 && s.users.User(id) != nil:
		return s.config().Name
	default:
		return ""
	}
}
