package settings

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"time"

	"muster/internal/atomicfile"
	"muster/internal/mcptt"
)

const rosterFormat = 1

// Roster is the units that one user has imported.
type Roster struct {
	User mcptt.ID `json:"user"`
	// Source is the name of the file that they came from.
	Source   string    `json:"source"`
	Imported time.Time `json:"imported"`
	Units    []Unit    `json:"units"`
}

// Unit is one of a roster's.
type Unit struct {
	ID   mcptt.ID `json:"id"`
	Name string   `json:"name,omitempty"`
	Tags []string `json:"tags,omitempty"`
}

type rosterFile struct {
	Version int `json:"version"`
	Roster
}

func rosterPath(dir string, user mcptt.ID) string {
	digest := sha256.Sum256([]byte(user)) // an ID is not a safe file name
	return filepath.Join(dir, fmt.Sprintf("roster-%x.json", digest[:8]))
}

// ReadRoster returns a user's roster, which may be empty. A damaged file is set aside, and aside is its new path.
func ReadRoster(dir string, user mcptt.ID) (r Roster, aside string, err error) {
	path := rosterPath(dir, user)
	f, err := atomicfile.Load[rosterFile](path, rosterFormat)
	for i := 0; err == nil && i < len(f.Units); i++ {
		if f.Units[i].ID, err = mcptt.ParseID(string(f.Units[i].ID)); err != nil {
			err = atomicfile.ErrDamaged
		}
	}
	switch {
	case err == nil:
		return f.Roster, "", nil
	case errors.Is(err, os.ErrNotExist):
		err = nil
	case errors.Is(err, atomicfile.ErrDamaged):
		aside, err = atomicfile.SetAside(path)
	}
	return Roster{}, aside, err
}

// WriteRoster replaces the user's roster, but never a file that it cannot read. One without units removes the file.
func WriteRoster(dir string, r Roster) error {
	if _, _, err := ReadRoster(dir, r.User); err != nil {
		return err
	}
	if len(r.Units) > 0 {
		return atomicfile.Save(rosterPath(dir, r.User), rosterFile{rosterFormat, r})
	}
	if err := os.Remove(rosterPath(dir, r.User)); !errors.Is(err, os.ErrNotExist) {
		return err
	}
	return nil
}
