package app

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"muster/client"
	"muster/internal/settings"
	"muster/internal/view"
	"muster/ui"
)

// signInState is the Sign in sheet.
type signInState struct {
	view.SignIn
	profiles []view.Profile
	// cancel ends the attempt that is under way.
	cancel context.CancelFunc
	// asked is where the desk goes if Question is answered with yes.
	asked *destination
	// account is the shift's, and diagnosed says that the server's refusal of it has been looked into.
	account   client.Config
	diagnosed bool
}

func (d *desk) chooseProfile(key view.ProfileKey) {
	d.dropAttempt()
	d.setup.signIn.Chosen = key
	d.setup.signIn.Turn++
}

// dropAttempt forgets what is under way, and what the sheet says of the form as it was.
func (d *desk) dropAttempt() {
	in := &d.setup.signIn
	if in.cancel != nil {
		in.cancel()
	}
	in.cancel, in.asked, in.SignIn = nil, nil, view.SignIn{Chosen: in.Chosen, Turn: in.Turn}
}

func (d *desk) beginAttempt(busy string) (ctx context.Context) {
	d.dropAttempt()
	in := &d.setup.signIn
	ctx, in.cancel = context.WithCancel(d.setup.ctx)
	in.Busy = busy
	return ctx
}

func (d *desk) showOutcome(err error) {
	in := &d.setup.signIn
	in.Busy, in.Outcome, in.Blamed = "", view.Notice{Severity: view.SeverityError, Text: sentence(err)}, ""
	if blamed, ok := errors.AsType[*client.SettingError](err); ok {
		if in.Blamed = view.ProfileField(blamed.Setting); blamed.Advice != "" {
			in.Outcome.Text = blamed.Advice
		}
	}
}

// showRefusal brings the sheet up on the profile in use, with the reason why it does not work.
func (d *desk) showRefusal(err error) {
	d.chooseProfile(d.setup.current.key())
	d.showOutcome(err)
	d.setup.bridge.order(func(views *ui.Console) { views.OpenSheet(view.SheetSignIn) })
}

// try checks a form against its server, and leaves the present shift alone.
func (d *desk) try(form view.Profile, password string, then func(to destination, found string, err error)) {
	s := &d.setup
	to, err := s.readForm(form, password)
	if err != nil {
		d.dropAttempt()
		d.showOutcome(err)
		return
	}
	ctx := d.beginAttempt("Asking " + to.profile.Server + "…")
	var found string
	d.errand(func() {
		found, err = s.check(ctx, &to, func() {
			d.inbox.keep(func() {
				if ctx.Err() == nil {
					s.signIn.Busy = "Sign in in the browser that has opened. To give up, close this sheet."
				}
			})
		})
	}, func() {
		if ctx.Err() == nil {
			d.dropAttempt()
			then(to, found, err)
		}
	})
}

func describeSystem(account client.Config, contacts []client.User, system client.System) string {
	works := fmt.Sprintf("It works: %s accepts %s. ", account.Server, account.ID)
	if !system.Known {
		return works + "It offers no user profile, so import a roster to have units to call."
	}
	return works + fmt.Sprintf("The user profile has %s, %s and %s.",
		howMany(len(contacts), "contact", "contacts"), howMany(len(system.Groups), "group", "groups"), howMany(len(system.Aliases), "alias", "aliases"))
}

func howMany(n int, one, many string) string {
	if n == 1 {
		return "1 " + one
	}
	return fmt.Sprintf("%d %s", n, many)
}

func (d *desk) testConnection(form view.Profile, password string) {
	d.try(form, password, func(_ destination, found string, err error) {
		if d.setup.signIn.Outcome.Text = found; err != nil {
			d.showOutcome(err)
		}
	})
}

// signInAs gives up the present system only once the other has accepted the desk.
func (d *desk) signInAs(form view.Profile, password string) {
	d.try(form, password, func(to destination, _ string, err error) {
		blamed, _ := errors.AsType[*client.SettingError](err)
		switch {
		case err != nil && (blamed == nil || blamed.Setting != client.SettingXCAP): // calls work without the user profile
			d.showOutcome(err)
		case to.profile.Key == unsavedKey:
			d.turnTo(to)
		default:
			d.storeProfile(to, password != "" || to.login != nil, d.turnTo)
		}
	})
}

func (d *desk) train() {
	d.dropAttempt()
	d.turnTo(destination{})
}

// turnTo asks first if anything is open.
func (d *desk) turnTo(to destination) {
	in := &d.setup.signIn
	in.asked = &to
	if open := d.unfinished(); open == "" {
		d.answerLeave(true)
	} else if d.status.Training {
		in.Question = "Training has " + open + ". Leave it?"
	} else {
		in.Question = "This desk has " + open + ". It will hear no more of this system. Leave it?"
	}
}

func (d *desk) unfinished() string {
	if !d.setup.onDuty {
		return ""
	}
	calls, emergencies := 0, len(d.emergencyViews())
	for _, t := range d.tiles {
		if !t.ended() {
			calls++
		}
	}
	if d.own.Active {
		emergencies++
	}
	var open []string
	if emergencies > 0 {
		open = append(open, howMany(emergencies, "open emergency", "open emergencies"))
	}
	if calls > 0 {
		open = append(open, howMany(calls, "open call", "open calls"))
	}
	return strings.Join(open, " and ")
}

func (d *desk) answerLeave(yes bool) {
	s := &d.setup
	to := s.signIn.asked
	d.dropAttempt()
	if to == nil || !yes {
		return
	}
	s.next = to
	if s.endShift != nil {
		s.endShift()
	}
	if to.key() == unsavedKey {
		s.given = *to
		s.listProfiles()
		d.chooseProfile(unsavedKey)
	} else {
		d.alter(func(stored *settings.Settings) { stored.LastUsed = to.profile.Key })
	}
	s.bridge.order(func(views *ui.Console) { views.OpenSheet(view.SheetNone) })
}

// noticeRefusal finds out what to change when the server turns the desk away, at the start or later.
func (d *desk) noticeRefusal() {
	s := &d.setup
	if !s.onDuty || d.status.Training {
		return
	}
	if d.status.Server != view.ServerLost {
		s.signIn.diagnosed = false
		return
	}
	now, cancel := context.WithTimeout(context.Background(), 0)
	defer cancel()
	status := d.radio.WaitRegistered(now)
	refused, isRefusal := errors.AsType[*client.RefusedError](status)
	if mendable := errors.As(status, new(*client.SettingError)) || (isRefusal && refused.Status < 500); s.signIn.diagnosed || !mendable {
		return
	}
	s.signIn.diagnosed = true
	account := s.signIn.account
	d.ask(func(ctx context.Context) error {
		_, _, err := client.Check(ctx, account)
		return err
	}, func(err error) {
		if err != nil && !d.connected() && s.signIn.Busy == "" && s.next == nil {
			d.showRefusal(err)
		}
	})
}
