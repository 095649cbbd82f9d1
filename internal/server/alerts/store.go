package alerts

import (
	"errors"
	"os"
	"path/filepath"

	"muster/internal/atomicfile"
)

const storeVersion = 1

type stored struct {
	Version int     `json:"version"`
	Open    []Alert `json:"open"`
}

// Store is the folder in which open alerts outlast a restart. The empty Store keeps nothing.
type Store string

func (s Store) path() string { return filepath.Join(string(s), "alerts.json") }

// Load returns the alerts that were open. A damaged file is set aside, and then named in setAside.
func (s Store) Load() (open []Alert, setAside string, err error) {
	if s == "" {
		return nil, "", nil
	}
	content, err := atomicfile.Load[stored](s.path(), storeVersion)
	switch {
	case errors.Is(err, os.ErrNotExist):
		return nil, "", nil
	case errors.Is(err, atomicfile.ErrDamaged):
		setAside, err = atomicfile.SetAside(s.path())
		return nil, setAside, err
	default:
		return content.Open, "", err
	}
}

// Save replaces the stored alerts.
func (s Store) Save(open []Alert) error {
	if s == "" {
		return nil
	}
	return atomicfile.Save(s.path(), stored{storeVersion, open})
}
