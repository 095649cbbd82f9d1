package app

import (
	"context"
	"errors"
	"sync"

	"muster/client"
	"muster/internal/idp"
	"muster/internal/secret"
)

// A sign-in by browser is kept in the place of the profile's password.

// logins holds this run's sign-ins. A test of the form and the shift must share one, as a refresh token may work only once.
type logins struct {
	mu  sync.Mutex
	all map[idp.Account]*client.Login
}

// use returns the account's sign-in, after taking one that is offered if there is none or it is to be replaced.
func (l *logins) use(account client.Config, offered *client.Login, replace bool) *client.Login {
	l.mu.Lock()
	defer l.mu.Unlock()
	key := idp.Account{ID: account.ID, Server: account.Server}
	if l.all == nil {
		l.all = map[idp.Account]*client.Login{}
	}
	if l.all[key] == nil || replace {
		l.all[key] = offered
	}
	return l.all[key]
}

// account is the destination's, with its sign-in if that is by browser. It may wait for the keyring.
func (s *setup) account(ctx context.Context, to destination) (client.Config, error) {
	account, err := to.account(ctx, s.secrets)
	kept := account.Password
	if idp.IsKept(kept) || to.profile.Browser {
		account.Password = ""
	}
	if !to.profile.Browser {
		return account, err
	}
	resumed, err := client.ResumeLogin(account, kept)
	if account.Login = s.logins.use(account, resumed, false); account.Login == nil {
		if blamed, ok := errors.AsType[*client.SettingError](err); ok && blamed.Setting == client.SettingLogin && !errors.Is(err, idp.ErrNewer) {
			blamed.Advice = "This desk is not signed in. Choose Sign in, and a browser opens."
		}
		return account, err
	}
	s.keepLogin(to, account.Login)
	return account, nil
}

// keepLogin stores each new refresh token of a stored profile that signs in this way. One that is lost costs a visit to
// the browser at the next start.
func (s *setup) keepLogin(to destination, login *client.Login) {
	if to.profile.PasswordIn != secret.Nowhere && !to.changed {
		login.Keep(func(text string) { _, _ = s.secrets.Set(s.ctx, to.profile.Key, text) })
	}
}

// check is client.Check, by way of the browser if there is no sign-in that works. It leaves in to what must be stored.
func (s *setup) check(ctx context.Context, to *destination, browsing func()) (string, error) {
	var found string
	try := func(account client.Config) error {
		contacts, system, err := client.Check(ctx, account)
		found = describeSystem(account, contacts, system)
		return err
	}
	account, err := s.account(ctx, *to)
	if err == nil {
		err = try(account)
	}
	blamed, _ := errors.AsType[*client.SettingError](err)
	if to.profile.Browser && blamed != nil && blamed.Setting == client.SettingLogin && !errors.Is(err, idp.ErrUnreachable) && !errors.Is(err, idp.ErrNewer) {
		account.Login, err = client.LogIn(ctx, account, func(page string) error {
			browsing()
			return s.config.OpenBrowser(page)
		})
		if err == nil {
			s.logins.use(account, account.Login, true)
			err = try(account)
		}
	}
	to.password, to.login = account.Password, account.Login
	return found, err
}

// secret returns what the profile keeps: its password, or its sign-in.
func (to destination) secret() string {
	if to.login == nil {
		return to.password
	}
	return to.login.Text()
}
