package alerts

import (
	"errors"
	"os"
	"path/filepath"

	"muster/internal/atomicfile"
)

const storeVersion = 2

// Kept is what outlasts a restart.
type Kept struct {
	Open []Alert `json:"open"`
	// InCalls stand for the emergencies of running calls, oldest first. Version 1 has none.
	InCalls []Alert `json:"in_calls,omitempty"`
}

type stored struct {
	Version int `json:"version"`
	Kept
}

// Store is the folder in which open alerts outlast a restart. The empty Store keeps nothing.
type Store string

func (s Store) path() string { return filepath.Join(string(s), "alerts.json") }

// Load returns what was last saved. A damaged file is set aside, and then named in setAside.
func (s Store) Load() (kept Kept, setAside string, err error) {
	if s == "" {
		return Kept{}, "", nil
	}
	content, err := atomicfile.Load[stored](s.path(), storeVersion)
	switch {
	case errors.Is(err, os.ErrNotExist):
		return Kept{}, "", nil
	case errors.Is(err, atomicfile.ErrDamaged):
		setAside, err = atomicfile.SetAside(s.path())
		return Kept{}, setAside, err
	default:
		return content.Kept, "", err
	}
}

// Save replaces the stored alerts.
func (s Store) Save(kept Kept) error {
	if s == "" {
		return nil
	}
	return atomicfile.Save(s.path(), stored{storeVersion, kept})
}
