package main

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"muster/internal/mcptt"
	"muster/internal/server/config"
	"muster/internal/server/login"
)

// maxNamed keeps a warning readable after a whole roster has been replaced.
const maxNamed = 10

func withoutPassword(cfg *config.Config, passwords login.Passwords) (ids []mcptt.ID) {
	for _, u := range cfg.Users {
		if len(passwords.Users[u.ID]) == 0 {
			ids = append(ids, u.ID)
		}
	}
	return ids
}

// passwordAdvice says who cannot sign in, if anyone, and warns of passwords that have outlived their users.
func passwordAdvice(cfg *config.Config) (advice string, warnings []string, err error) {
	if !cfg.Auth.Digest {
		return "", nil, nil
	}
	passwords, err := login.Load(cfg.Auth.Passwords, cfg.Domain)
	if err != nil {
		return "", nil, err
	}
	if ids := withoutPassword(cfg, passwords); len(ids) > 0 {
		advice = fmt.Sprintf("%d of %d users have no password and cannot sign in, such as %s; see musterd password --help", len(ids), len(cfg.Users), ids[0])
	}
	return advice, leftOverWarnings(cfg, passwordFile{passwords, cfg.Auth.Passwords}), nil
}

func keyPasswordWarnings(cfg *config.Config) (warnings []string) {
	if !cfg.Auth.Digest {
		return nil
	}
	passwords, err := login.Load(cfg.Keys.Passwords, cfg.KeyRealm())
	if err != nil {
		return nil // the service tells of a file that it cannot read
	}
	if ids := withoutPassword(cfg, passwords); len(ids) > 0 {
		warnings = append(warnings, fmt.Sprintf("%d of %d users have no password in %s and get no keys, such as %s; set theirs with musterd password", len(ids), len(cfg.Users), cfg.Keys.Passwords, ids[0]))
	}
	return append(warnings, leftOverWarnings(cfg, passwordFile{passwords, cfg.Keys.Passwords})...)
}

// leftOverWarnings names the passwords of former users. They are not deleted unasked, as a user may be missing by mistake.
func leftOverWarnings(cfg *config.Config, file passwordFile) []string {
	left := maps.Clone(file.Users)
	for _, u := range cfg.Users {
		delete(left, u.ID)
	}
	if len(left) == 0 {
		return nil
	}
	var names []string
	for id := range left {
		names = append(names, string(id))
	}
	slices.Sort(names)
	if len(names) > maxNamed {
		names = append(names[:maxNamed], fmt.Sprintf("and %d more", len(names)-maxNamed))
	}
	return []string{fmt.Sprintf("%s has passwords for IDs that are no longer users: %s; each works again if its ID is reused, so run musterd password --remove ID", file.path, strings.Join(names, ", "))}
}
