package server

import (
	"context"
	"crypto/tls"
	"time"

	"github.com/emiago/sipgo/sip"

	"muster/internal/keys"
	"muster/internal/keys/fetch"
	"muster/internal/keys/protect"
	"muster/internal/mcptt"
	"muster/internal/mcptt/body"
	"muster/internal/mcptt/media"
	"muster/internal/server/adhoc"
)

// followKeys fetches the keys of the server's own identity. They open client-server keys, and no speech.
func (s *Server) followKeys() {
	cfg := s.config()
	s.keyring = keys.NewKeyring(cfg.PSI)
	if cfg.Keys.URL == "" {
		return
	}
	s.sip.Go(func(ctx context.Context) {
		options := fetch.Options{URL: cfg.Keys.URL, ID: cfg.PSI, Username: cfg.PSI.User(), Password: cfg.Keys.ServerSecret, Logger: s.log}
		options.TLS = &tls.Config{RootCAs: cfg.TLS.Roots}
		fetch.Follow(ctx, s.keyring, options, nil, func(err error) {
			if err != nil {
				s.log.Warn("the server cannot fetch its keys; without them floor control is plain", "error", err)
			} else {
				s.log.Info("the server has its keys")
			}
		})
	})
}

// floorKeyIn returns the client-server key that a request brings, or nil (TS 33.180 §5.4).
func (s *Server) floorKeyIn(r *request) *protect.FloorKey {
	sealed, ok := r.parts.Find(body.TypeMIKEY)
	if !ok || !s.keyring.Ready(time.Now()) {
		return nil
	}
	key, from, err := s.keyring.Open(sealed, time.Now())
	if err != nil || from != r.user.ID || key.ID.Purpose() != keys.ClientServer {
		s.log.Warn("a client-server key is not taken", "user", r.user.ID, "signed_by", from, "error", err)
		return nil
	}
	if known := s.floorKey(r.user.ID, uint32(key.ID)); known != nil { // whose count must go on
		return known
	}
	return protect.NewFloorKey(key, protect.Server)
}

// floorKey returns the key of one of a user's devices, or nil.
func (s *Server) floorKey(user mcptt.ID, id uint32) *protect.FloorKey {
	for _, device := range s.users.Devices(user) {
		if id != 0 && device.FloorKey.ID() == id {
			return device.FloorKey
		}
	}
	return nil
}

// encryptionOf returns the kind of key that a new call is to have. The server only passes that on: it has neither.
func (s *Server) encryptionOf(u setUp) (mcptt.Encryption, *mcptt.Refusal) {
	_, listed := u.parts.Find(body.TypeList)
	switch {
	case !u.offer.Secure:
		return mcptt.Clear, nil
	case u.info.CallKey == body.True && listed && s.partnerOf(u.user.ID) == nil:
		return mcptt.CallKey, nil
	case u.info.SessionType != mcptt.Prearranged && s.templateFor(u.request) == "":
		return "", &mcptt.Refusal{Status: sip.StatusNotAcceptableHere, Detail: "the system has no preconfigured group whose key the call could use"}
	default:
		return mcptt.GroupKey, nil
	}
}

// checkEncryption refuses a description that is clear where the call is encrypted, or the other way about.
func (c *call) checkEncryption(d media.Description) *mcptt.Refusal {
	switch {
	case d.Secure == c.plane.secure:
		return nil
	case d.Secure:
		return mcptt.Refuse(mcptt.WarnNoKey).Because(mcptt.RunsInClear)
	default:
		return mcptt.Refuse(mcptt.WarnNoKey).Because("the call is running, and is encrypted")
	}
}

// secondOffer is how long someone who has the key takes to call again with it.
const secondOffer = time.Second

// nameIfKeyless puts a caller whose clear offer was refused in the roster, unless they come in after all.
func (c *call) nameIfKeyless(user mcptt.ID) {
	time.AfterFunc(secondOffer, func() {
		c.do(func() {
			if c.turnedAway[user] && (c.machine.Participant(user).State != "" || c.machine.Room() > 0) {
				c.raise(adhoc.Keyless{User: user})
			}
			delete(c.turnedAway, user)
		})
	})
	if c.turnedAway == nil {
		c.turnedAway = map[mcptt.ID]bool{}
	}
	c.turnedAway[user] = true
}

// offerFloorKey has a leg's description name its device's key, if it has one.
func (l *leg) offerFloorKey(key *protect.FloorKey) {
	if l.floorKey = key; key != nil {
		l.local.FloorKey, l.local.FloorSSRC = key.ID(), media.NewSSRC()
	}
}

// protectFloor starts the protection that both descriptions name.
func (l *leg) protectFloor() {
	if l.floorKey != nil && l.remote.FloorKey == l.floorKey.ID() {
		l.floor = l.floorKey.Leg(l.local.FloorSSRC, l.remote.FloorSSRC)
	}
}
