package app

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"muster/client"
	"muster/internal/atomicfile"
)

const savedFormat = 1

type savedFile struct {
	Version    int              `json:"version"`
	User       client.ID        `json:"user"`
	Selections []savedSelection `json:"selections"`
}

type savedSelection struct {
	Name string `json:"name"`
	selection
}

// sound reports whether the selection is one that the window could have built.
func (s savedSelection) sound() bool {
	_, known := kinds[s.Kind]
	return strings.TrimSpace(s.Name) != "" && (len(s.Units) > 0) != (s.Criteria != "") && (known || s.Kind == "") &&
		len(without(s.Required, s.Units)) == 0 && s.Priority >= 0 && s.Priority <= 255
}

// store is one user's file of saved selections.
type store struct {
	mu   sync.Mutex
	path string
	user client.ID
}

func newStore(dir string, user client.ID) *store {
	digest := sha256.Sum256([]byte(user)) // an ID is not a safe file name
	return &store{path: filepath.Join(dir, fmt.Sprintf("saved-%x.json", digest[:8])), user: user}
}

// change reads the file afresh, as another console may have written it, and applies any edit. A damaged file is set
// aside, and aside is then its new path.
func (s *store) change(edit func([]savedSelection) []savedSelection) (saved []savedSelection, aside string, err error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	file, err := atomicfile.Load[savedFile](s.path, savedFormat)
	switch {
	case errors.Is(err, os.ErrNotExist):
		err = nil
	case errors.Is(err, atomicfile.ErrDamaged), err == nil && slices.ContainsFunc(file.Selections, func(s savedSelection) bool { return !s.sound() }):
		file = savedFile{}
		if aside, err = atomicfile.SetAside(s.path); err != nil {
			return nil, "", err
		}
	}
	if err != nil || edit == nil {
		return file.Selections, aside, err
	}
	saved = edit(file.Selections)
	return saved, aside, atomicfile.Save(s.path, savedFile{Version: savedFormat, User: s.user, Selections: saved})
}

// storeError puts the cause before the path, which is often too long for the notice line.
func storeError(err error) error {
	if errors.Is(err, atomicfile.ErrNewer) {
		return fmt.Errorf("the file is from a newer Muster, and is left as it is: %w", err)
	}
	return err
}
