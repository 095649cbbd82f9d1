package main

import (
	"context"
	"errors"
	"fmt"
	"io"

	"muster/client"
	"muster/internal/idp"
	"muster/internal/secret"
)

// openBrowser is replaced by tests.
var openBrowser = idp.OpenBrowser

// logIn takes up the sign-in that an earlier run kept or, if that no longer works, has the user sign in by browser.
func (t *terminal) logIn(ctx context.Context, config client.Config, stderr io.Writer) (*client.Login, error) {
	key, keep := "radio "+string(config.ID)+" "+config.Server, func(string) {}
	if config.StateDir != "" {
		store := secret.New(config.StateDir, !t.options.noKeyring)
		keep = func(text string) {
			if _, err := store.Set(context.WithoutCancel(ctx), key, text); err != nil {
				fmt.Fprintln(stderr, "musterctl: the sign-in is not kept for the next run:", err)
			}
		}
		kept, err := store.Get(ctx, key, secret.InFile) // which is empty if the keyring has a newer one
		if err != nil {
			kept, _ = store.Get(ctx, key, secret.InKeyring)
		}
		if config.Login, err = client.ResumeLogin(config, kept); errors.Is(err, idp.ErrNewer) {
			return nil, err
		}
	}
	if config.Login != nil {
		config.Login.Keep(keep)
		_, _, err := client.Check(ctx, config)
		if blamed, ok := errors.AsType[*client.SettingError](err); !ok || blamed.Setting != client.SettingLogin || errors.Is(err, idp.ErrUnreachable) {
			return config.Login, nil // registering reports any other fault
		}
	}
	login, err := client.LogIn(ctx, config, func(page string) error {
		fmt.Fprintf(stderr, "musterctl: sign in with a browser on this machine, at\n%s\n", page)
		_ = openBrowser(page) // the user has the address
		return nil
	})
	if err == nil {
		login.Keep(keep)
	}
	return login, err
}
