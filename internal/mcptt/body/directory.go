package body

import (
	"encoding/json"
	"errors"
	"fmt"
	"time"

	"muster/internal/mcptt"
	"muster/internal/mcptt/geo"
)

// DirectoryEvent names the subscription that delivers the directory. It is Muster's extension.
const DirectoryEvent = "muster-directory"

const directoryFormat = 1

// Directory is a page of the live directory, or a change to it.
type Directory struct {
	// Full says that this page replaces all that was known; More, that another follows at once.
	Full    bool             `json:"full,omitempty"`
	More    bool             `json:"more,omitempty"`
	Users   []DirectoryUser  `json:"users,omitempty"`
	Aliases []DirectoryAlias `json:"aliases,omitempty"`
	Groups  []DirectoryGroup `json:"groups,omitempty"`
	// System comes with the first page.
	System *DirectorySystem `json:"system,omitempty"`
	// Now is the server's clock, by which a client whose own is wrong can still tell a position's age.
	Now time.Time `json:"now"`
}

// DirectorySystem is what the subscriber may do, and the words that criteria may use.
type DirectorySystem struct {
	Rights      []mcptt.Right     `json:"rights"`
	AdhocOff    bool              `json:"adhoc_off,omitempty"`
	MaxInvitees int               `json:"max_invitees"`
	MaxPriority int               `json:"max_priority"`
	Labels      map[string]string `json:"labels,omitempty"`
	Areas       []geo.Area        `json:"areas,omitempty"`
}

// DirectoryAlias is a functional alias, as it concerns the subscriber.
type DirectoryAlias struct {
	ID          mcptt.ID `json:"id"`
	Name        string   `json:"name"`
	MaxHolders  int      `json:"max_holders,omitempty"`
	MayActivate bool     `json:"may_activate,omitempty"`
	MayTakeOver bool     `json:"may_take_over,omitempty"`
	MayCall     bool     `json:"may_call,omitempty"`
}

// DirectoryGroup is a prearranged group of which the subscriber is a member.
type DirectoryGroup struct {
	ID         mcptt.ID   `json:"id"`
	Name       string     `json:"name"`
	Kind       mcptt.Kind `json:"kind"`
	Running    bool       `json:"running,omitempty"`
	DeclaredBy mcptt.ID   `json:"declaredBy,omitempty"`
}

// DirectoryUser is all that the directory says of one user.
type DirectoryUser struct {
	ID       mcptt.ID       `json:"id"`
	Name     string         `json:"name"`
	Tags     []string       `json:"tags,omitempty"`
	Presence mcptt.Presence `json:"presence"`
	// Agency names the partner whose user this is. It is empty for the server's own.
	Agency string `json:"agency,omitempty"`
	// Desk says that calls can be handed over to the user.
	Desk bool `json:"desk,omitempty"`
	// Barred says that the user may not take part in calls.
	Barred  bool       `json:"barred,omitempty"`
	Aliases []mcptt.ID `json:"aliases,omitempty"`
	// Shielded says that the subscriber may not reach the user through an alias.
	Shielded bool `json:"shielded,omitempty"`
	// Position and Reported are only for those who may see locations.
	Position *geo.Point `json:"position,omitempty"`
	Reported time.Time  `json:"reported,omitzero"`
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
