package settings

import (
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"net"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"muster/internal/atomicfile"
	"muster/internal/mcptt"
)

const format = 1

type file struct {
	Version int `json:"version"`
	Settings
}

// UnmarshalJSON leaves what the file does not mention at its default.
func (f *file) UnmarshalJSON(data []byte) error {
	f.Settings = Default()
	return json.Unmarshal(data, &f.Settings)
}

// DefaultDir is the folder muster in the user's configuration folder.
func DefaultDir() (string, error) {
	dir, err := os.UserConfigDir()
	if err != nil {
		return "", fmt.Errorf("finding a folder for the console's files: %w", err)
	}
	return filepath.Join(dir, "muster"), nil
}

func pathIn(dir string) string { return filepath.Join(dir, "settings.json") }

// Read returns the settings in dir and the names of the values that were out of range. It changes no file, and gives
// the defaults where there is none and with every error.
func Read(dir string) (s Settings, mended []string, err error) {
	f, err := atomicfile.Load[file](pathIn(dir), format)
	if errors.Is(err, os.ErrNotExist) {
		return Default(), nil, nil
	} else if err != nil {
		return Default(), nil, err
	}
	mended = f.mend()
	return f.Settings, mended, nil
}

// MakeRoom sets a damaged file aside, and returns its new path. It fails if the file is one that must be left alone.
func MakeRoom(dir string) (aside string, err error) {
	if _, _, err = Read(dir); errors.Is(err, atomicfile.ErrDamaged) {
		return atomicfile.SetAside(pathIn(dir))
	}
	return "", err
}

// Write stores the settings, but never over a file that it cannot read.
func Write(dir string, s Settings) error {
	if _, err := MakeRoom(dir); err != nil {
		return err
	}
	return atomicfile.Save(pathIn(dir), file{format, s})
}

// Update stores what differs between was and now, and keeps what another console has stored in the folder meanwhile.
func Update(dir string, was, now Settings) error {
	f, err := atomicfile.Load[file](pathIn(dir), format)
	if err != nil {
		return Write(dir, now)
	}
	f.mend()
	takeChange(&f.LastUsed, was.LastUsed, now.LastUsed)
	takeChange(&f.Sound, was.Sound, now.Sound)
	takeChange(&f.Hands, was.Hands, now.Hands)
	takeChange(&f.Display, was.Display, now.Display)
	takeChange(&f.Recording, was.Recording, now.Recording)
	takeChange(&f.Map, was.Map, now.Map)
	f.Encrypting = slices.DeleteFunc(f.Encrypting, func(id mcptt.ID) bool {
		return slices.Contains(was.Encrypting, id) && !slices.Contains(now.Encrypting, id)
	})
	for _, id := range now.Encrypting {
		if !slices.Contains(was.Encrypting, id) && !slices.Contains(f.Encrypting, id) {
			f.Encrypting = append(f.Encrypting, id)
		}
	}
	f.Profiles = slices.DeleteFunc(f.Profiles, func(p Profile) bool {
		_, known := was.Profile(p.Key)
		_, kept := now.Profile(p.Key)
		return known && !kept
	})
	for _, p := range now.Profiles {
		before, _ := was.Profile(p.Key)
		if at := slices.IndexFunc(f.Profiles, func(other Profile) bool { return other.Key == p.Key }); at >= 0 {
			takeChange(&f.Profiles[at], before, p)
		} else if p != before {
			f.Profiles = append(f.Profiles, p)
		}
	}
	return Write(dir, f.Settings)
}

func takeChange[T comparable](stored *T, was, now T) {
	if was != now {
		*stored = now
	}
}

// NewKey returns the key for a new profile.
func NewKey() string { return strings.ToLower(rand.Text()[:12]) }

func isKey(key string) bool {
	return key != "" && strings.Trim(key, "abcdefghijklmnopqrstuvwxyz0123456789") == ""
}

// WithPort gives a server's IP address SIP's port if it has none: 5060, or 5061 for TLS. A name's port may be in DNS.
func WithPort(server, transport string) string {
	server = strings.TrimSpace(server)
	host := strings.TrimSuffix(strings.TrimPrefix(server, "["), "]")
	if net.ParseIP(host) == nil {
		return server
	}
	if strings.EqualFold(transport, "tls") {
		return net.JoinHostPort(host, "5061")
	}
	return net.JoinHostPort(host, "5060")
}
