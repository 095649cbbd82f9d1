package systest

import (
	"path/filepath"
	"testing"

	"muster/client"
	"muster/internal/server/config"
	"muster/internal/server/login"
)

// PasswordOf returns the password that WithPasswords gives a user, and that SignIn always offers.
func PasswordOf(name string) string { return "pässword of " + name }

// WithPasswords turns digest login on.
func WithPasswords(t testing.TB) func(*config.Config) {
	return func(c *config.Config) {
		c.Auth.Digest, c.Auth.Passwords = true, filepath.Join(t.TempDir(), "passwords.json")
		passwords, err := login.Load(c.Auth.Passwords, c.Domain)
		if err != nil {
			t.Fatal(err)
		}
		for _, u := range c.Users {
			passwords.Set(u.ID, PasswordOf(u.ID.User()), c.Auth.Algorithms(), u.SIPID)
		}
		if err := passwords.Save(c.Auth.Passwords); err != nil {
			t.Fatal(err)
		}
	}
}

// WithGroups adds the prearranged groups fire and medical, with the desks in both.
func WithGroups(c *config.Config) {
	add := func(id, name string, members ...string) {
		g := &config.Group{ID: ID(id), Name: name, AutoAffiliate: true, Members: map[client.ID]bool{ID("desk1"): true, ID("desk2"): true}}
		for _, member := range members {
			g.Members[ID(member)] = true
		}
		c.Groups = append(c.Groups, g)
	}
	add("fire", "Fire", "engine1", "engine2")
	add("medical", "Medical", "medic1", "medic2")
}

// WithSecondDesk adds the dispatcher desk2.
func WithSecondDesk(c *config.Config) {
	c.Users = append(c.Users, &config.User{ID: ID("desk2"), Name: "Desk 2", Profile: c.Users[0].Profile})
}
