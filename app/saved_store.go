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
	ways := slices.DeleteFunc([]bool{len(s.Units) > 0, s.Criteria != "", s.Group != ""}, func(used bool) bool { return !used })
	return strings.TrimSpace(s.Name) != "" && len(ways) == 1 && (known || s.Kind == "") &&
		len(without(s.Required, s.Units)) == 0 && s.Priority >= 0 && s.Priority <= 255
}

// savedStore is one user's file of saved selections.
type savedStore struct {
	mu   sync.Mutex
	path string
	user client.ID
}

func newSavedStore(dir string, user client.ID) *savedStore {
	return &savedStore{path: userPath(dir, "saved", user) + ".json", user: user}
}

// userPath names one of a user's files by a digest, as an ID is not a safe file name.
func userPath(dir, kind string, user client.ID) string {
	digest := sha256.Sum256([]byte(user))
	return filepath.Join(dir, fmt.Sprintf("%s-%x", kind, digest[:8]))
}

// change reads the file afresh, as another console may have written it, and applies any edit. A damaged file is set
// aside, and aside is then its new path.
func (s *savedStore) change(edit func([]savedSelection) []savedSelection) (saved []savedSelection, aside string, err error) {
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
