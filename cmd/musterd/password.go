package main

import (
	"crypto/rand"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"muster/internal/cli"
	"muster/internal/mcptt"
	"muster/internal/server/config"
	"muster/internal/server/login"
	"muster/internal/textfile"
)

const (
	maxPassword = 1024
	// advisedPassword is in characters. Shorter ones are allowed, as a radio's keypad may make them necessary.
	advisedPassword = 12
)

func passwordCommand(path *string) *cobra.Command {
	var generate, remove bool
	cmd := &cobra.Command{
		Use:   "password --config FILE [ID]",
		Short: "Set or remove a user's password",
		Long: `Set a user's password, and store only its hash. It is asked for at a terminal, and is otherwise the first line of
standard input. A running server takes it up by itself, and so does the key service.
A password outlives its user until --remove deletes it, and would work for the next holder of the ID.`,
		Example: `  musterd password --config system.toml desk1
  musterd password --config system.toml --generate > passwords.txt
  musterd password --config system.toml --remove medic2`,
		Args: cobra.MaximumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			switch {
			case remove && generate:
				return cli.Usagef("give --remove or --generate, not both")
			case remove && len(args) == 0:
				return cli.Usagef("--remove needs the ID whose password is to go")
			case len(args) == 0 && !generate:
				return cli.Usagef("name a user, or give --generate for all who have no password")
			}
			cfg, err := load(*path)
			if err != nil {
				return err
			}
			if remove {
				return removePassword(cmd, cfg, args[0])
			}
			if !cfg.Auth.Digest {
				cmd.PrintErrln(`musterd: auth.mode has no "digest", so no password is asked for until that is changed`)
			}
			if generate {
				return generatePasswords(cmd, cfg, args)
			}
			return askPassword(cmd, cfg, args[0])
		},
	}
	cmd.Flags().BoolVar(&generate, "generate", false, "make the password up and print it; without an ID, do so for every user who has none")
	cmd.Flags().BoolVar(&remove, "remove", false, "delete the password of the ID, which need not be a user any more")
	return cmd
}

// passwordFiles are the call server's and then, if there is one, the key service's.
type passwordFiles []passwordFile

type passwordFile struct {
	login.Passwords
	path string
}

func loadPasswordFiles(cfg *config.Config) (passwordFiles, error) {
	passwords, err := login.Load(cfg.Auth.Passwords, cfg.Domain)
	files := passwordFiles{{passwords, cfg.Auth.Passwords}}
	if err != nil || cfg.Keys.URL == "" {
		return files, err
	}
	passwords, err = login.Load(cfg.Keys.Passwords, cfg.KeyRealm())
	return append(files, passwordFile{passwords, cfg.Keys.Passwords}), err
}

func (files passwordFiles) set(cfg *config.Config, id mcptt.ID, password string) {
	for _, f := range files {
		f.Set(id, password, cfg.Auth.Algorithms(), cfg.SIPIDOf(id))
	}
}

// save writes the call server's last, so that --generate does again what a failure left half done.
func (files passwordFiles) save() error {
	for _, f := range slices.Backward(files) {
		if err := f.Save(f.path); err != nil {
			return err
		}
	}
	return nil
}

func (files passwordFiles) String() string {
	var paths []string
	for _, f := range files {
		paths = append(paths, f.path)
	}
	return strings.Join(paths, " and ")
}

// parseUser takes an ID without a domain to be of the server's own.
func parseUser(cfg *config.Config, text string) (mcptt.ID, error) {
	if !strings.Contains(text, "@") {
		text += "@" + cfg.Domain
	}
	return mcptt.ParseID(text)
}

func findUser(cfg *config.Config, text string) (mcptt.ID, error) {
	id, err := parseUser(cfg, text)
	if err == nil && !slices.ContainsFunc(cfg.Users, func(u *config.User) bool { return u.ID == id }) {
		err = fmt.Errorf("the configuration has no user %s", id)
	}
	return id, err
}

func askPassword(cmd *cobra.Command, cfg *config.Config, user string) error {
	id, err := findUser(cfg, user)
	if err != nil {
		return err
	}
	password, err := readPassword(cmd, id)
	switch {
	case err != nil:
		return err
	case password == "":
		return errors.New("the password is empty")
	case len(password) > maxPassword:
		return fmt.Errorf("the password is longer than %d bytes", maxPassword)
	case utf8.RuneCountInString(password) < advisedPassword:
		cmd.PrintErrf("musterd: warning: a password of fewer than %d characters is easy to guess; --generate makes a strong one\n", advisedPassword)
	}
	files, err := loadPasswordFiles(cfg)
	if err != nil {
		return err
	}
	files.set(cfg, id, password)
	if err := files.save(); err != nil {
		return err
	}
	_, err = fmt.Fprintf(cmd.OutOrStdout(), "The password of %s is set in %s\n", id, files)
	return err
}

func readPassword(cmd *cobra.Command, id mcptt.ID) (string, error) {
	terminal, ok := cmd.InOrStdin().(*os.File)
	if !ok || !term.IsTerminal(int(terminal.Fd())) {
		return textfile.FirstLine(cmd.InOrStdin())
	}
	var typed []string
	for _, prompt := range []string{"Password for " + string(id) + ": ", "The same again: "} {
		cmd.PrintErr(prompt)
		text, err := term.ReadPassword(int(terminal.Fd()))
		if cmd.PrintErrln(); err != nil {
			return "", fmt.Errorf("reading the password: %w", err)
		}
		typed = append(typed, string(text))
	}
	if typed[0] != typed[1] {
		return "", errors.New("the two passwords differ; nothing is changed")
	}
	return typed[0], nil
}

// generatePasswords prints before it saves: a password that nobody saw must not take the place of one that works.
func generatePasswords(cmd *cobra.Command, cfg *config.Config, named []string) error {
	files, err := loadPasswordFiles(cfg)
	if err != nil {
		return err
	}
	ids := withoutPassword(cfg, files[0].Passwords)
	if len(named) > 0 {
		id, err := findUser(cfg, named[0])
		if err != nil {
			return err
		}
		ids = []mcptt.ID{id}
	}
	if len(ids) == 0 {
		cmd.PrintErrln("musterd: every user has a password; name one to replace theirs")
	}
	for _, id := range ids {
		text := strings.ToLower(rand.Text())
		password := text[:5] + "-" + text[5:10] + "-" + text[10:15]
		files.set(cfg, id, password)
		if _, err := fmt.Fprintf(cmd.OutOrStdout(), "%s\t%s\n", id, password); err != nil {
			return err
		}
	}
	return files.save()
}

// removePassword writes only the files that have the password: the key service's may be on another machine.
func removePassword(cmd *cobra.Command, cfg *config.Config, user string) error {
	id, err := parseUser(cfg, user)
	if err != nil {
		return err
	}
	files, err := loadPasswordFiles(cfg)
	if err != nil {
		return err
	}
	var changed passwordFiles
	for _, f := range files {
		if _, held := f.Users[id]; held {
			delete(f.Users, id)
			changed = append(changed, f)
		}
	}
	if len(changed) == 0 {
		return fmt.Errorf("%s has no password in %s", id, files)
	}
	if err := changed.save(); err != nil {
		return err
	}
	_, err = fmt.Fprintf(cmd.OutOrStdout(), "The password of %s is removed from %s\n", id, changed)
	return err
}
