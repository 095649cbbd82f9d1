// Package login checks digest credentials (RFC 7616, RFC 8760), for SIP and HTTP alike, against stored hashes.
package login

import (
	"crypto/md5"
	"crypto/sha256"
	"errors"
	"fmt"
	"os"
	"strings"

	"muster/internal/atomicfile"
	"muster/internal/mcptt"
)

const passwordsFormat = 1

// Algorithm is a digest algorithm, as a challenge spells it.
type Algorithm string

// The algorithms.
const (
	SHA256 Algorithm = "SHA-256"
	MD5    Algorithm = "MD5"
)

// Hash is the digest of a username, the realm and a password. It signs its user in, so it is a secret too.
type Hash struct {
	Username  string    `json:"username"`
	Algorithm Algorithm `json:"algorithm"`
	Value     string    `json:"hash"`
}

// Passwords is the content of the password file.
type Passwords struct {
	Version int                 `json:"version"`
	Realm   string              `json:"realm"`
	Users   map[mcptt.ID][]Hash `json:"users"`
}

// Load reads the password file of a realm. One that does not exist yet is empty.
func Load(path, realm string) (Passwords, error) {
	p, err := atomicfile.Load[Passwords](path, passwordsFormat)
	switch {
	case errors.Is(err, os.ErrNotExist):
		p = Passwords{Version: passwordsFormat, Realm: realm}
	case err != nil:
		return Passwords{}, fmt.Errorf("reading the passwords: %w", err)
	case p.Realm != realm:
		return Passwords{}, fmt.Errorf("%s holds the passwords of %s, which do not work for %s; name another file in auth.passwords", path, p.Realm, realm)
	}
	if p.Users == nil {
		p.Users = map[mcptt.ID][]Hash{}
	}
	return p, nil
}

// Set replaces a user's password. Clients differ in whether the username has the domain, so both forms are kept,
// and those of the user's SIP identity.
func (p Passwords) Set(user mcptt.ID, password string, algorithms []Algorithm, sipID ...mcptt.ID) {
	var usernames []string
	for _, id := range append([]mcptt.ID{user}, sipID...) {
		if id != "" {
			usernames = append(usernames, id.User(), strings.TrimPrefix(string(id), "sip:"))
		}
	}
	var hashes []Hash
	for _, username := range usernames {
		secret := []byte(username + ":" + p.Realm + ":" + password)
		for _, algorithm := range algorithms {
			value := fmt.Sprintf("%x", sha256.Sum256(secret))
			if algorithm == MD5 {
				value = fmt.Sprintf("%x", md5.Sum(secret))
			}
			hashes = append(hashes, Hash{username, algorithm, value})
		}
	}
	p.Users[user] = hashes
}

// Save replaces the password file.
func (p Passwords) Save(path string) error { return atomicfile.Save(path, p) }
