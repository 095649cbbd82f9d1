// Package secret keeps a console's passwords in the system keyring or, where there is none, in a file that only the
// user can read.
package secret

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"sync"
	"time"

	"github.com/zalando/go-keyring"

	"muster/internal/atomicfile"
)

// Place is where a password is kept.
type Place string

// The places.
const (
	Nowhere   Place = ""
	InKeyring Place = "keyring"
	InFile    Place = "file"
)

const (
	service = "Muster"
	format  = 1
	// patience leaves time to answer a keyring's own request to be unlocked.
	patience = 20 * time.Second
)

type file struct {
	Version   int               `json:"version"`
	Passwords map[string]string `json:"passwords"`
}

// Store is the passwords of one configuration folder. It is safe for concurrent use.
type Store struct {
	mu           sync.Mutex
	path, prefix string
	ring         ring // nil for none
	patience     time.Duration
}

type ring interface {
	Get(service, user string) (string, error)
	Set(service, user, password string) error
	Delete(service, user string) error
}

type systemRing struct{}

func (systemRing) Get(service, user string) (string, error) { return keyring.Get(service, user) }
func (systemRing) Set(service, user, password string) error {
	return keyring.Set(service, user, password)
}
func (systemRing) Delete(service, user string) error { return keyring.Delete(service, user) }

// New touches neither the keyring nor the folder.
func New(dir string, useKeyring bool) *Store {
	if whole, err := filepath.Abs(dir); err == nil {
		dir = whole
	}
	digest := sha256.Sum256([]byte(dir)) // so that a copy of a folder shares no entry with it
	s := &Store{path: filepath.Join(dir, "secrets.json"), prefix: fmt.Sprintf("%x-", digest[:6]), patience: patience}
	if useKeyring {
		s.ring = systemRing{}
	}
	return s
}

// Get returns a password from the place that Set named.
func (s *Store) Get(ctx context.Context, key string, from Place) (string, error) {
	switch from {
	case InKeyring:
		return s.askRing(ctx, func() (string, error) { return s.ring.Get(service, s.prefix+key) })
	case InFile:
		s.mu.Lock()
		defer s.mu.Unlock()
		f, err := atomicfile.Load[file](s.path, format)
		if errors.Is(err, atomicfile.ErrDamaged) {
			err = fmt.Errorf("%s is damaged", s.path) // the cause may quote a piece of a password
		} else if err == nil && f.Passwords[key] == "" {
			err = fmt.Errorf("it is not in %s", s.path)
		}
		return f.Passwords[key], err
	default:
		return "", nil
	}
}

// Set stores a password and says where.
func (s *Store) Set(ctx context.Context, key, password string) (Place, error) {
	if _, err := s.askRing(ctx, func() (string, error) { return "", s.ring.Set(service, s.prefix+key, password) }); err == nil {
		_ = s.writeFile(key, "") // an older password there is no longer read, whether or not it can be taken out
		return InKeyring, nil
	}
	if err := ctx.Err(); err != nil {
		return Nowhere, err
	}
	if err := s.writeFile(key, password); err != nil {
		return Nowhere, err
	}
	return InFile, nil
}

// Delete forgets a password.
func (s *Store) Delete(ctx context.Context, key string, from Place) error {
	if from != InKeyring {
		return s.writeFile(key, "")
	}
	if _, err := s.askRing(ctx, func() (string, error) { return "", s.ring.Delete(service, s.prefix+key) }); !errors.Is(err, keyring.ErrNotFound) {
		return err
	}
	return nil
}

// askRing gives up on a keyring that hangs. Its request cannot be withdrawn, and is left behind.
func (s *Store) askRing(ctx context.Context, request func() (string, error)) (string, error) {
	if s.ring == nil {
		return "", errors.New("the system keyring is not in use")
	}
	type answer struct {
		password string
		err      error
	}
	answered := make(chan answer, 1)
	go func() {
		password, err := request()
		answered <- answer{password, err}
	}()
	select {
	case a := <-answered:
		return a.password, a.err
	case <-time.After(s.patience):
		return "", errors.New("the system keyring does not answer")
	case <-ctx.Done():
		return "", ctx.Err()
	}
}

// writeFile takes an empty password out.
func (s *Store) writeFile(key, password string) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	f, err := atomicfile.Load[file](s.path, format)
	if errors.Is(err, atomicfile.ErrDamaged) {
		f = file{}
		_, err = atomicfile.SetAside(s.path)
	}
	if err != nil && !errors.Is(err, os.ErrNotExist) {
		return err
	}
	if f.Passwords[key] == password {
		return nil
	}
	if f.Version = format; f.Passwords == nil {
		f.Passwords = map[string]string{}
	}
	if f.Passwords[key] = password; password == "" {
		delete(f.Passwords, key)
	}
	return atomicfile.Save(s.path, f)
}
