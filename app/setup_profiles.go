package app

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"muster/client"
	"muster/internal/drill"
	"muster/internal/mcptt/sipua"
	"muster/internal/secret"
	"muster/internal/settings"
	"muster/internal/view"
)

// unsavedKey is that of the system which [Config] names. No stored profile can have it.
const unsavedKey = "-"

// These boxes of the form are not settings that the client ever blames.
const settingName, settingKeyService = client.Setting(view.FieldName), client.Setting(view.FieldKeyService)

var passwordPlaces = map[secret.Place]string{
	secret.InKeyring: "It is kept in the system keyring.",
	secret.InFile:    "No system keyring was available, so it is kept in secrets.json, a file that only you can read.",
}

// destination is a system to work on. The zero value is training.
type destination struct {
	profile settings.Profile
	// password, if not empty, stands in for the one that is kept.
	password string
	// login is the sign-in by browser that has just been tried. changed says that the stored profile is of another
	// account or way of signing in, whose secret must stay until this one is saved.
	login   *client.Login
	changed bool
	// drill is what training plays, if anything.
	drill *drill.Drill
}

func (to destination) key() view.ProfileKey { return view.ProfileKey(to.profile.Key) }
func (to destination) training() bool       { return to.key() == view.ProfileTraining }

func (to destination) status() view.Status {
	if to.training() {
		return view.Status{Training: true}
	}
	id, _ := client.ParseID(to.profile.ID)
	return view.Status{Desk: id.User(), ServerName: to.profile.Server}
}

// account may wait for the keyring.
func (to destination) account(ctx context.Context, secrets *secret.Store) (client.Config, error) {
	p, password := to.profile, to.password
	var err error
	if password == "" {
		if password, err = secrets.Get(ctx, p.Key, p.PasswordIn); err != nil {
			err = &client.SettingError{Setting: client.SettingPassword, Advice: "The kept password cannot be read: " + err.Error() + ". Type it again.", Err: err}
		}
	}
	return client.Config{
		Server: settings.WithPort(p.Server, p.Transport), ID: client.ID(p.ID), Password: password, PSI: client.ID(p.PSI), XCAP: p.XCAP,
		Transport: client.Transport(strings.ToLower(p.Transport)), SIPID: client.ID(p.SIPID), Proxy: p.Proxy, CAFile: p.CA, KeyService: p.KeyService,
	}, err
}

// heading is the system that the desk is on, or on its way to.
func (s *setup) heading() destination {
	if s.next != nil {
		return *s.next
	}
	return s.current
}

func (s *setup) firstDestination() (to destination, err error) {
	switch c := s.config; {
	case c.namesServer():
		id, _ := client.ParseID(string(c.ID))
		to.profile = settings.Profile{
			Key: unsavedKey, Name: "Command line", Server: c.Server, ID: string(id), Transport: string(c.Transport), PSI: string(c.PSI), XCAP: c.XCAP,
			SIPID: string(c.SIPID), Proxy: c.Proxy, CA: wholePath(c.CAFile), Browser: c.Browser, KeyService: c.KeyService,
		}
		to.password = c.Password
	case c.Profile != "":
		to.password = c.Password
		to.profile, err = s.stored.Require(c.Profile)
	case !c.Training && c.Drill == "":
		to.profile, _ = s.stored.Profile(s.stored.LastUsed)
	}
	s.given = to
	return to, err
}

func (s *setup) listProfiles() {
	shown := func(p settings.Profile) view.Profile {
		return view.Profile{
			Key: view.ProfileKey(p.Key), Name: p.Name, Server: p.Server, ID: p.ID, PSI: p.PSI, XCAP: p.XCAP, SIPID: p.SIPID, Proxy: p.Proxy,
			UDP: strings.EqualFold(p.Transport, string(client.UDP)), PasswordKept: passwordPlaces[p.PasswordIn],
			TLS: strings.EqualFold(p.Transport, string(client.TLS)), CA: p.CA, Browser: p.Browser, KeyService: p.KeyService,
		}
	}
	s.signIn.profiles = nil
	if s.given.key() == unsavedKey {
		given := shown(s.given.profile)
		if given.Unsaved = true; s.given.password != "" {
			given.PasswordKept = "It was given for this run. Only Save stores it."
		}
		s.signIn.profiles = append(s.signIn.profiles, given)
	}
	for _, p := range s.stored.Profiles {
		s.signIn.profiles = append(s.signIn.profiles, shown(p))
	}
}

// readForm tidies what was typed, or blames the box that cannot be right.
func (s *setup) readForm(form view.Profile, password string) (destination, error) {
	blame := func(setting client.Setting, advice string) (destination, error) {
		return destination{}, &client.SettingError{Setting: setting, Advice: advice, Err: errors.New(advice)}
	}
	kept, _ := s.stored.Profile(string(form.Key))
	var transport client.Transport
	if form.TLS {
		transport = client.TLS
	} else if form.UDP {
		transport = client.UDP
	}
	p := settings.Profile{
		Transport: string(transport), CA: wholePath(form.CA), Browser: form.Browser, KeyService: strings.TrimSpace(form.KeyService),
		Key: string(form.Key), Name: strings.TrimSpace(form.Name), Server: settings.WithPort(form.Server, string(transport)),
		XCAP: strings.TrimSpace(form.XCAP), Proxy: strings.TrimSpace(form.Proxy), PasswordIn: kept.PasswordIn,
	}
	id, idErr := client.ParseID(strings.TrimSpace(form.ID))
	psi, psiErr := client.ParseID(strings.TrimSpace(form.PSI))
	sipID, sipErr := client.ParseID(strings.TrimSpace(form.SIPID))
	namesake, taken := s.stored.Named(p.Name)
	switch {
	case taken && namesake.Key != p.Key && p.Key != unsavedKey:
		return blame(settingName, "Another profile has that name.")
	case !sipua.IsServer(p.Server):
		return blame(client.SettingServer, "Enter the server as a host name or an IP address, with :port unless that is 5060 or in DNS.")
	case strings.TrimSpace(form.ID) == "":
		return blame(client.SettingID, "Enter this desk's MCPTT ID, such as sip:desk1@mc.example.")
	case idErr != nil:
		return blame(client.SettingID, "The MCPTT ID: "+idErr.Error())
	case sipErr != nil && strings.TrimSpace(form.SIPID) != "":
		return blame(client.SettingSIPID, "The SIP identity: "+sipErr.Error())
	case p.Proxy != "" && !sipua.IsServer(p.Proxy):
		return blame(client.SettingProxy, "Enter the outbound proxy as a host name or an IP address, with :port unless that is 5060 or in DNS.")
	case psiErr != nil && strings.TrimSpace(form.PSI) != "":
		return blame(client.SettingPSI, "The PSI: "+psiErr.Error())
	case p.XCAP != "" && !isWebAddress(p.XCAP):
		return blame(client.SettingXCAP, "The XCAP URL starts with http:// or https://. A Muster server needs none.")
	case p.KeyService != "" && !isWebAddress(p.KeyService):
		return blame(settingKeyService, "The key service's URL starts with http:// or https://. Leave it empty to use the server's.")
	}
	p.ID, p.PSI, p.SIPID = string(id), string(psi), string(sipID)
	if host, _, _ := sipua.SplitServer(p.Server); p.Name == "" {
		p.Name = cmp.Or(kept.Name, id.User()+" at "+host)
	}
	if password == "" && p.Key == s.given.profile.Key {
		password = s.given.password
	}
	return destination{profile: p, password: password, changed: !kept.Browser || kept.ID != p.ID || kept.Server != p.Server}, nil
}

func (d *desk) saveProfile(form view.Profile, password string) {
	d.dropAttempt()
	to, err := d.setup.readForm(form, password)
	if err != nil {
		d.showOutcome(err)
		return
	}
	d.storeProfile(to, password != "" || to.profile.Key == unsavedKey && to.password != "", func(to destination) {
		text := "Saved."
		if to.key() == d.setup.heading().key() {
			text = "Saved. Changes take effect when you sign in again."
		}
		d.setup.signIn.Outcome = cmp.Or(d.setup.signIn.Outcome, view.Notice{Text: text})
	})
}

// storeProfile adds or replaces a profile. It goes on to then unless the dispatcher has turned to something else.
func (d *desk) storeProfile(to destination, withPassword bool, then func(destination)) {
	s := &d.setup
	if _, known := s.stored.Profile(to.profile.Key); !known {
		to.profile.Key = settings.NewKey()
	}
	attempt := d.beginAttempt("Saving the profile…")
	var err error
	d.errand(func() {
		if withPassword {
			var place secret.Place
			if place, err = s.secrets.Set(s.ctx, to.profile.Key, to.secret()); err == nil {
				to.profile.PasswordIn, to.changed = place, false
			}
		}
	}, func() {
		d.alter(func(stored *settings.Settings) {
			at := slices.IndexFunc(stored.Profiles, func(p settings.Profile) bool { return p.Key == to.profile.Key })
			if stored.Profiles = slices.Clone(stored.Profiles); at < 0 {
				to.profile.Name = stored.FreeName(to.profile.Name)
				stored.Profiles = append(stored.Profiles, to.profile)
			} else {
				stored.Profiles[at] = to.profile
			}
		})
		if withPassword && to.key() == s.given.key() {
			s.given.password = ""
		}
		s.listProfiles()
		wanted := attempt.Err() == nil
		if wanted {
			d.chooseProfile(to.key())
		}
		if err != nil {
			text := "The password could not be stored, so you will be asked for it again: " + err.Error()
			s.signIn.Outcome = view.Notice{Severity: view.SeverityWarning, Text: text}
			s.untold = append(s.untold, func() { d.warn(aboutSettings, text) })
		}
		if wanted {
			then(to)
		}
	})
}

func (d *desk) deleteProfile(key view.ProfileKey) {
	s := &d.setup
	p, known := s.stored.Profile(string(key))
	if !known || key == s.heading().key() {
		return
	}
	d.alter(func(stored *settings.Settings) {
		stored.Profiles = slices.DeleteFunc(slices.Clone(stored.Profiles), func(other settings.Profile) bool { return other.Key == p.Key })
		if stored.LastUsed == p.Key {
			stored.LastUsed = ""
		}
	})
	s.listProfiles()
	d.chooseProfile(s.heading().key())
	s.signIn.Outcome.Text = fmt.Sprintf("The profile %s is deleted.", p.Name)
	var err error
	d.errand(func() { err = s.secrets.Delete(s.ctx, p.Key, p.PasswordIn) }, func() {
		if err != nil {
			s.signIn.Outcome = view.Notice{Severity: view.SeverityWarning, Text: fmt.Sprintf("The profile %s is deleted, but its password is still kept: %v", p.Name, err)}
		}
	})
}
