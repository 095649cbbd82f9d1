package body

import (
	"encoding/json"
	"errors"
	"fmt"

	"muster/internal/mcptt"
)

// DirectoryEvent names the subscription that delivers the directory. It is Muster's extension.
const DirectoryEvent = "muster-directory"

const directoryFormat = 1

// Directory is a page of the live directory, or a change to it.
type Directory struct {
	// Full says that this page replaces all that was known; More, that another follows at once.
	Full  bool            `json:"full,omitempty"`
	More  bool            `json:"more,omitempty"`
	Users []DirectoryUser `json:"users,omitempty"`
}

// DirectoryUser is all that the directory says of one user.
type DirectoryUser struct {
	ID       mcptt.ID       `json:"id"`
	Name     string         `json:"name"`
	Tags     []string       `json:"tags,omitempty"`
	Presence mcptt.Presence `json:"presence"`
}

type versionedDirectory struct {
	Format int `json:"format"`
	Directory
}

// Part writes the body.
func (d Directory) Part() Part {
	data, _ := json.Marshal(versionedDirectory{directoryFormat, d}) // plain data does not fail
	return Part{TypeDirectory, data}
}

// Directory reads the directory body.
func (ps Parts) Directory() (Directory, error) {
	data, ok := ps.Find(TypeDirectory)
	if !ok {
		return Directory{}, errors.New("no directory body")
	}
	var d versionedDirectory
	if err := json.Unmarshal(data, &d); err != nil {
		return Directory{}, fmt.Errorf("directory body: %w", err)
	}
	if d.Format != directoryFormat {
		return Directory{}, fmt.Errorf("directory body: format %d, where this version reads %d", d.Format, directoryFormat)
	}
	return d.Directory, nil
}
