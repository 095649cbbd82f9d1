package service

import (
	"crypto/rand"
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"runtime"

	"github.com/gofrs/flock"

	"muster/internal/atomicfile"
	"muster/internal/keys/eccsi"
	"muster/internal/keys/sakke"
	"muster/internal/mcptt"
	"muster/internal/server/config"
)

// SecretsFile is the name of the file with the root secrets, in the state folder.
const SecretsFile = "key-secrets.json"

const (
	secretsFormat   = 1
	groupSecretSize = 32
)

// secrets is the content of SecretsFile. Every key of the system follows from it.
type secrets struct {
	Version int    `json:"version"`
	Domain  string `json:"domain"`
	SAKKE   []byte `json:"sakke"`
	ECCSI   []byte `json:"eccsi"`
	// Groups keeps the secret of a group that has left the configuration, which may be a slip.
	Groups map[mcptt.ID][]byte `json:"groups"`
}

func newSecrets(domain string) secrets {
	return secrets{Version: secretsFormat, Domain: domain, SAKKE: sakke.GenerateMasterKey(), ECCSI: eccsi.GenerateMasterKey()}
}

// withGroups returns a copy that has a secret for each group.
func (s secrets) withGroups(groups []*config.Group) secrets {
	all := map[mcptt.ID][]byte{}
	maps.Copy(all, s.Groups)
	for _, g := range groups {
		if all[g.ID] == nil {
			all[g.ID] = make([]byte, groupSecretSize)
			_, _ = rand.Read(all[g.ID]) // it never fails
		}
	}
	s.Groups = all
	return s
}

// loadPrivate reads a file of secrets, unless others can read it too.
func loadPrivate[T any](path string, version int) (content T, err error) {
	if info, err := os.Stat(path); err == nil && runtime.GOOS != "windows" && info.Mode().Perm()&0o077 != 0 {
		return content, fmt.Errorf("%s holds secrets and is open to other users; run chmod 600 on it", path)
	}
	return atomicfile.Load[T](path, version)
}

func loadSecrets(path, domain string) (secrets, error) {
	s, err := loadPrivate[secrets](path, secretsFormat)
	if err == nil {
		if err = s.check(); err != nil {
			err = fmt.Errorf("%s: %w: %w", path, atomicfile.ErrDamaged, err)
		}
	}
	switch {
	case errors.Is(err, atomicfile.ErrDamaged):
		return secrets{}, fmt.Errorf("%w; restore it from a backup, or move it away to start again with new keys", err)
	case err == nil && s.Domain != domain:
		return secrets{}, fmt.Errorf("%s holds the secrets of %s, not %s; give another --state-dir", path, s.Domain, domain)
	}
	return s, err
}

func (s secrets) check() error {
	if _, err := sakke.ParseMasterKey(s.SAKKE); err != nil || len(s.SAKKE) != sakke.MasterKeySize {
		return errors.New(`"sakke" is not a master key`)
	}
	if _, err := eccsi.ParseMasterKey(s.ECCSI); err != nil || len(s.ECCSI) != eccsi.MasterKeySize {
		return errors.New(`"eccsi" is not a master key`)
	}
	for id, secret := range s.Groups {
		if len(secret) != groupSecretSize {
			return fmt.Errorf("the secret of %s does not have %d octets", id, groupSecretSize)
		}
	}
	return nil
}

// updateSecrets returns what the folder holds, after saving whatever cfg needs and it lacks. Only a first start may
// find no file, and is told so.
func updateSecrets(dir string, cfg *config.Config, starting bool) (s secrets, made bool, err error) {
	if err := os.MkdirAll(dir, 0o700); err != nil {
		return secrets{}, false, err
	}
	path := filepath.Join(dir, SecretsFile)
	// Two processes must not each hand out keys from a secret of their own.
	lock := flock.New(path + ".lock")
	if err := lock.Lock(); err != nil {
		return secrets{}, false, fmt.Errorf("locking %s: %w", path, err)
	}
	defer lock.Close()
	old, err := loadSecrets(path, cfg.Domain)
	// A link to a volume that is not mounted is not a first start.
	if _, absent := os.Lstat(path); starting && errors.Is(absent, os.ErrNotExist) {
		old, made = newSecrets(cfg.Domain), true
	} else if err != nil {
		return secrets{}, false, err
	}
	if s = old.withGroups(cfg.Groups); made || len(s.Groups) > len(old.Groups) {
		return s, made, atomicfile.Save(path, s)
	}
	return s, false, nil
}
