package service

import (
	"crypto/hkdf"
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"time"

	"muster/internal/atomicfile"
	"muster/internal/keys"
	"muster/internal/mcptt"
	"muster/internal/server/config"
)

const groupFormat = 1

// groupSecret is all that a group's keys follow from, and the content of an exported file.
type groupSecret struct {
	Version int      `json:"version"`
	Group   mcptt.ID `json:"group"`
	Seconds int64    `json:"period_seconds"`
	Secret  []byte   `json:"secret"`
}

func (s secrets) of(group mcptt.ID, cfg *config.Config) groupSecret {
	return groupSecret{groupFormat, group, int64(periodOf(cfg) / time.Second), s.Groups[group]}
}

func (g groupSecret) schedule() keys.Schedule {
	return keys.Schedule{Period: time.Duration(g.Seconds) * time.Second}
}

// key derives the GMK of one period. Partners derive it too, so a change here needs a new groupFormat.
func (g groupSecret) key(period int64) (keys.GroupKey, error) {
	b, err := hkdf.Key(sha256.New, g.Secret, nil, fmt.Sprintf("muster group key %s %d %d", g.Group, g.Seconds, period), 4+16+16)
	if err != nil {
		return keys.GroupKey{}, err
	}
	// The ID has the tag of a GMK, is not zero, and ends in two bits of the period so that neighbours never share one.
	id := keys.ID(max(binary.BigEndian.Uint32(b)>>6, 1)<<2 | uint32(period&3))
	return keys.GroupKey{
		Key:   keys.Key{ID: id, Secret: [16]byte(b[4:]), Rand: b[20:]},
		Group: g.Group, From: g.schedule().Start(period), Until: g.schedule().Start(period + 1),
	}, nil
}

// group is a secret, and who gets the keys that follow from it.
type group struct {
	groupSecret
	admits func(*config.User) bool
}

func groupsOf(cfg *config.Config, s secrets) (groups []group, err error) {
	for _, g := range cfg.Groups {
		groups = append(groups, group{s.of(g.ID, cfg), func(u *config.User) bool {
			return g.Members[u.ID] || (g.PreconfiguredOnly && u.Profile.Allows(mcptt.RightParticipate))
		}})
	}
	for _, g := range cfg.Keys.Groups {
		secret, err := loadGroup(g)
		if err != nil {
			return nil, fmt.Errorf("reading the secret of %s: %w", g.ID, err)
		}
		groups = append(groups, group{secret, func(u *config.User) bool { return len(g.Users) == 0 || slices.Contains(g.Users, u.ID) }})
	}
	return groups, nil
}

func loadGroup(g config.ForeignGroup) (groupSecret, error) {
	s, err := loadPrivate[groupSecret](g.File, groupFormat)
	switch {
	case err != nil:
		return s, err
	case len(s.Secret) != groupSecretSize || s.Seconds < 1 || s.Seconds > math.MaxInt32:
		return s, fmt.Errorf("%s is not what musterd keys export writes; ask the partner for it again", g.File)
	case s.Group != g.ID:
		return s, fmt.Errorf("%s is the secret of %.255q", g.File, s.Group)
	}
	return s, nil
}

// Export writes the secret of one of the system's own groups to a new file, for a partner's [[keys.group]].
func Export(cfg *config.Config, stateDir string, id mcptt.ID, path string) error {
	if !slices.ContainsFunc(cfg.Groups, func(g *config.Group) bool { return g.ID == id }) {
		return fmt.Errorf("the configuration has no [[group]] %s", id)
	}
	s, err := loadSecrets(filepath.Join(stateDir, SecretsFile), cfg.Domain)
	if err != nil && !errors.Is(err, os.ErrNotExist) {
		return err
	}
	if s.Groups[id] == nil {
		return fmt.Errorf("%s has no secret for %s; give the key service's --state-dir, and start or reload the service first", stateDir, id)
	}
	if _, err := os.Lstat(path); err == nil {
		return fmt.Errorf("%s exists already; name a new file", path)
	}
	return atomicfile.Save(path, s.of(id, cfg))
}
