package ui

import (
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"

	"muster/internal/view"
)

// signInSheet lists the profiles, and has the form of the chosen one.
type signInSheet struct {
	in                 *input
	root, rows         *fyne.Container
	side               *container.Scroll
	page               *formPage
	form               *profileForm
	browser            *fileBrowser
	training, actions  *fyne.Container
	trainingNote       *paragraph
	outcome            *remark
	add, enter         *button
	test, save, remove *button
	deleting, leaving  *confirmation
	profiles           []view.Profile
	shown              view.SignIn
	server             view.ServerState
	drawn              bool
	// choices are the buttons of rows, with training first.
	choices []*profileRow
}

type profileRow struct {
	*button
	key          view.ProfileKey
	detail, word *label
}

func newSignInSheet(in *input) *signInSheet { return &signInSheet{in: in} }

func (s *signInSheet) title() string { return "Sign in" }

func (s *signInSheet) body() fyne.CanvasObject {
	in, intents := s.in, s.in.intents.Setup
	submit := func(intent func(view.Profile, string)) func() {
		return func() { report2(intent, s.form.profile(), s.form.password.Text) }
	}
	s.enter = newButton(in, "signin:go", "", glyphNone, filled(inkBlue), func() {
		if s.shown.Chosen == view.ProfileTraining {
			signal(intents.Train)
		} else {
			submit(intents.SignIn)()
		}
	})
	s.form = newProfileForm(in, s.enter.trigger, s.settle, func() {
		s.browser.open(s.form.findCA, "Choose the CA’s certificate", s.form.ca.Text, view.FileCertificate, func(path string) {
			s.form.ca.show(path)
			signal(intents.Edited)
		})
	})
	s.test = newButton(in, "signin:test", "Test connection", glyphNone, lookPlain, submit(intents.Test))
	s.save = newButton(in, "signin:save", "Save", glyphNone, lookPlain, submit(intents.SaveProfile))
	s.remove = newButton(in, "signin:delete", "Delete…", glyphNone, lookQuiet, func() {
		p := s.form.loaded
		s.deleting.ask("Delete the profile "+brief(p.Name)+" and its password? Its journal stays.", "Yes, delete it", func() { report(intents.DeleteProfile, p.Key) })
	})
	s.add = newButton(in, "signin:add", "Add a profile", glyphPlus, lookPlain, func() { report(intents.ChooseProfile, view.ProfileNew) })
	s.deleting, s.leaving = newConfirmation(in, "signin:delete"), newConfirmation(in, "signin:leave")
	s.deleting.onChange, s.leaving.onChange = s.settle, s.settle
	s.leaving.no.action = func() { report(intents.Leave, false) }
	s.outcome, s.trainingNote = newRemark(), newParagraph("", fontBody, inkText)
	s.training = down(8, newLabel("Training", fontTitle, inkText), s.trainingNote.root,
		formHint("Training has its own log and recordings, apart from those of every live system."))
	s.page = newFormPage(down(0, s.training, s.form.root))
	s.actions = across(6, s.enter, s.test, s.save, grow(), s.remove)
	s.rows = down(4)
	s.side = container.NewVScroll(inset(10, 12, down(8, s.rows, s.add)))
	foot := inset(16, 8, down(6, named("signin:outcome", down(0, s.outcome.root)), s.deleting.root, s.leaving.root, s.actions))
	whole := across(0, atLeast(220, 0, s.side), rule(), grow(down(0, grow(s.page.scroll), rule(), foot)))
	s.browser = newFileBrowser(in, whole)
	s.root = container.NewStack(whole, s.browser.root)
	return s.root
}

func (s *signInSheet) settle() {
	showIf(s.actions, !s.deleting.root.Visible() && !s.leaving.root.Visible())
	rearrange(s.root)
	rearrange(s.root)
	s.page.settle()
	s.side.Refresh()
	rearrange(s.side.Content)
}

// opened leaves the focus where Space is still PTT.
func (s *signInSheet) opened() {
	s.settle()
	if i := slices.IndexFunc(s.choices, func(r *profileRow) bool { return r.key == s.shown.Chosen }); i >= 0 {
		s.in.canvas.Focus(s.choices[i].button)
	} else {
		s.in.canvas.Focus(s.add)
	}
}

func (s *signInSheet) closed() {
	s.browser.close()
	s.form.password.show("")
	s.form.reveal(false)
	s.deleting.withdraw()
	signal(s.in.intents.Setup.Edited)
}

func (s *signInSheet) update(v *view.Snapshot) {
	now, was := v.Setup.SignIn, s.shown
	s.browser.update(v.Setup.Folder)
	listed := s.drawn && slices.Equal(v.Setup.Profiles, s.profiles)
	if listed && now == was && v.Status.Server == s.server {
		return
	}
	s.shown, s.profiles, s.server = now, v.Setup.Profiles, v.Status.Server
	if !listed {
		s.list()
	}
	chosen := view.Profile{Key: now.Chosen}
	if i := slices.IndexFunc(s.profiles, func(p view.Profile) bool { return p.Key == now.Chosen }); i >= 0 {
		chosen = s.profiles[i]
	}
	if !s.drawn || now.Turn != was.Turn {
		s.browser.close()
		s.form.load(chosen)
		s.deleting.withdraw()
	}
	s.drawn = true
	s.form.blame(now.Blamed)
	s.drawRows()
	s.drawActions(chosen)
	if now.Question == "" {
		s.leaving.withdraw()
	} else if now.Question != was.Question {
		s.leaving.ask(now.Question, "Yes, leave", func() { report(s.in.intents.Setup.Leave, true) })
		s.in.canvas.Focus(s.leaving.no) // Enter in a box has left the focus nowhere
	}
	s.settle()
	if field := s.form.fields[now.Blamed]; field != nil && now.Blamed != was.Blamed {
		s.in.reveal(field.frame)
	}
	if now.Chosen == view.ProfileNew && now.Turn != was.Turn && s.add.focused {
		s.in.canvas.Focus(s.form.name)
	}
}

func (s *signInSheet) list() {
	if slices.ContainsFunc(s.choices, func(r *profileRow) bool { return r.focused }) {
		s.in.canvas.Focus(s.add)
	}
	s.choices, s.rows.Objects = nil, nil
	add := func(name string, key view.ProfileKey, title, detail string) {
		r := &profileRow{key: key, detail: newElided(1, fontSmall, inkMuted), word: newLabel("", fontSmallBold, inkText)}
		r.button = newButton(s.in, name, "", glyphNone, lookPlain, func() { report(s.in.intents.Setup.ChooseProfile, key) })
		r.face.text = newElided(1, fontBold, inkText)
		r.face.root.Objects[2] = inset(9, 5, down(0, r.face.text, r.detail, across(4, r.face.icon, r.word)))
		r.face.text.setText(title)
		r.detail.setText(detail)
		s.choices, s.rows.Objects = append(s.choices, r), append(s.rows.Objects, r.button)
	}
	add("signin:training", view.ProfileTraining, "Training", "A simulated town")
	for _, p := range s.profiles {
		add("signin:profile:"+p.Name, p.Key, p.Name, p.Server)
	}
}

func (s *signInSheet) drawRows() {
	for _, r := range s.choices {
		back, state := boxStyle{inkCard, inkRule, 1}, cue{}
		if r.key == s.shown.Chosen {
			back = boxStyle{inkTint, inkBlue, 2}
		}
		if r.key == s.shown.InUse {
			state = serverCues[s.server]
			state.word = "IN USE · " + map[view.ServerState]string{view.ServerConnecting: "connecting", view.ServerConnected: "connected", view.ServerLost: "not connected"}[s.server]
		}
		r.face.back.set(back)
		r.face.icon.set(state.glyph, state.ink)
		r.word.set(state.word, state.ink)
		showIf(r.face.icon, state.word != "")
		showIf(r.word, state.word != "")
		r.Refresh()
		rearrange(r.face.root)
	}
	setChecked(s.add, s.shown.Chosen == view.ProfileNew, glyphPlus)
	s.add.face.icon.set(glyphPlus, s.add.face.text.ink)
}

func (s *signInSheet) drawActions(chosen view.Profile) {
	now := s.shown
	training, inUse := now.Chosen == view.ProfileTraining, now.Chosen == now.InUse
	showIf(s.training, training)
	showIf(s.form.root, !training)
	showIf(s.test, !training)
	showIf(s.save, !training)
	showIf(s.remove, !training && now.Chosen != view.ProfileNew && !chosen.Unsaved)
	text, note := "Sign in", "A simulated town on this computer, with units that answer. Nobody real hears you."
	switch {
	case training && inUse:
		text, note = "Restart training", note+" To join a live system, choose a profile or add one."
	case training:
		text = "Switch to training"
	case inUse:
		text = "Sign in again"
	}
	s.trainingNote.set(note, inkText)
	s.enter.face.text.setText(text)
	s.enter.allow(now.Busy, filled(inkBlue))
	s.test.allow(now.Busy, lookPlain)
	s.save.allow(now.Busy, lookPlain)
	if inUse {
		s.remove.allow("This profile is in use. Switch to another, or to training, first.", lookQuiet)
	} else {
		s.remove.allow(now.Busy, lookQuiet)
	}
	if now.Busy != "" {
		s.outcome.set(view.Notice{Text: now.Busy})
	} else {
		s.outcome.set(now.Outcome)
	}
}
