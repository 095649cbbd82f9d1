package ui

import (
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"

	"muster/internal/view"
)

// statusBar is the top of the window: who this desk is, and whether it can hear and be heard. Short of room it
// shortens its words, and then takes another line.
type statusBar struct {
	root                       fyne.CanvasObject
	content, line, training    *fyne.Container
	flow                       flowLayout
	desk, serverName, clock    *label
	server                     cueView
	health                     *healthBar
	auto, manual, undisturbed  *button
	mode, alias, raise, county *button
	openers                    []opener
	// nextAlias is the one that a click on alias chooses.
	nextAlias view.UnitID
	resized   func()

	shown   view.Status
	drawn   bool
	open    view.Sheet
	wording wording
	// fitted is the width and the text size that wording was chosen for.
	fitted [2]float32
}

// wording is how much the top bar spells out.
type wording int

const (
	wordingFull  wording = iota
	wordingIcons         // the sheets' buttons lose their words
	wordingTight
)

type opener struct {
	*button
	text  string
	glyph glyph
	sheet view.Sheet
}

func newStatusBar(in *input, askToRaise, instructor, resized func()) *statusBar {
	s := &statusBar{
		desk: newElided(1, fontTitle, inkText), serverName: newElided(1, fontBody, inkMuted), clock: newElided(1, fontLarge, inkText),
		server: newCueView(fontBold), health: newHealthBar(in), flow: flowLayout{gap: 8, trailing: true}, resized: resized,
		auto:   newButton(in, "answer:auto", "", glyphNone, lookQuiet, func() { report(in.intents.SetManualAnswer, false) }),
		manual: newButton(in, "answer:manual", "Manual", glyphNone, lookQuiet, func() { report(in.intents.SetManualAnswer, true) }),
	}
	s.undisturbed = newButton(in, "answer:dnd", "", glyphNone, lookQuiet, func() { signal(in.intents.DoNotDisturb) })
	s.auto.tip, s.manual.tip = "Answer calls at once", "Let calls ring. An emergency call is still answered at once."
	s.undisturbed.tip = "Do not disturb: turn calls away. An emergency call is still answered at once."
	s.alias = newSmallButton(in, "status:alias", "", glyphSwap, lookPlain, func() { report(in.intents.UseAlias, s.nextAlias) })
	s.alias.tip = "The alias that you call as. Click to choose the next."
	s.alias.Hide()
	s.raise = newButton(in, "alert:raise", "Raise alert", glyphWarning, lookPlain, askToRaise)
	alert := newSmallButton(in, "training:alert", "Alert", glyphNone, lookPlain, func() { signal(in.intents.TrainingAlert) })
	call := newSmallButton(in, "training:call", "Call in", glyphNone, lookPlain, func() { signal(in.intents.TrainingCall) })
	alert.tip, call.tip = "Training: a unit raises an emergency alert", "Training: a unit calls this desk"
	s.county = newSmallButton(in, "training:county", "", glyphNone, lookPlain, func() { report(in.intents.TrainingCounty, s.shown.CountyDown) })
	drills := newSmallButton(in, "training:instructor", "Drills", glyphNone, lookPlain, instructor)
	drills.tip = "Training: open the instructor’s window, with the drills (Shift+F1)"
	s.training = across(4, container.NewCenter(drills), container.NewCenter(alert), container.NewCenter(call), container.NewCenter(s.county))
	s.clock.align = fyne.TextAlignTrailing
	signIn := func() { in.sheets.toggle(view.SheetSignIn) }
	s.mode = newSmallButton(in, "status:mode", "", glyphNone, lookPlain, signIn)
	s.mode.tip = "Sign in to another system, or switch between training and live (Shift+F10)"
	sheets := across(0)
	addOpener := func(text, key string, g glyph, which view.Sheet) {
		b := newButton(in, "open:"+strings.ToLower(text), "", g, lookQuiet, func() { in.sheets.toggle(which) })
		b.tip = text + " (" + key + ")"
		s.openers, sheets.Objects = append(s.openers, opener{b, text, g, which}), append(sheets.Objects, b)
	}
	addOpener("History", "F9", glyphHistory, view.SheetHistory)
	addOpener("Settings", "F10", glyphSettings, view.SheetSettings)
	addOpener("Shortcuts", "F1", glyphKeyboard, view.SheetShortcuts)

	answer := container.NewStack(newBox(5, boxStyle{edge: inkEdge, edgeWidth: 1}), inset(1, 1, across(0, s.auto, s.manual, s.undisturbed)))
	desk := asWideAs(s.desk, func() float32 { return min(fontTitle.measure(brief(s.shown.Desk)).Width, scaled(130)) })
	serverName := asWideAs(s.serverName, func() float32 {
		if s.wording == wordingTight {
			return 0
		}
		return min(fontBody.measure(brief(s.shown.ServerName)).Width, scaled(100))
	})
	s.line = container.New(&s.flow,
		grow(across(8, newSurface(in, "status:desk", signIn, desk), container.NewCenter(s.alias), across(4, container.NewCenter(s.mode), s.training),
			s.server.root, grow(newSurface(in, "status:server", signIn, serverName)))),
		s.health.root,
		across(8, answer, s.raise, sheets, asWideAs(s.clock, func() float32 { return fontLarge.measure("00:00:00").Width + 4 })),
	)
	s.content = inset(statusMargin, 6, s.line)
	s.root = newArea("status", s.content)
	return s
}

const statusMargin = 12

func asWideAs(text *label, width func() float32) *fyne.Container {
	return container.New(arranged{func() fyne.Size { return fyne.NewSize(width(), text.MinSize().Height) }, text.Resize}, text)
}

func (s *statusBar) update(snapshot *view.Snapshot) {
	v := snapshot.Status
	aliasChanged := s.showAlias(v.Alias, snapshot.Aliases)
	if why := refusal(snapshot.Denied.RaiseAlert, "raise an alert"); why != s.raise.refusal {
		s.raise.allow(why, lookPlain)
	}
	s.clock.setText(clockTime(snapshot.Now))
	s.health.level.set(v.Microphone, inkGreen)
	if v.Microphone = 0; !s.drawn || v != s.shown || aliasChanged {
		s.shown, s.drawn, s.fitted = v, true, [2]float32{}
		s.resized()
	}
}

func (s *statusBar) showOpen(which view.Sheet) {
	s.open = which
	s.draw()
}

// fit chooses the fullest wording that keeps to one line.
func (s *statusBar) fit(width float32) {
	if s.fitted == [2]float32{width, textScale()} {
		return
	}
	s.fitted, s.flow.width = [2]float32{width, textScale()}, width-2*statusMargin
	for s.wording = wordingFull; ; s.wording++ {
		if s.draw(); s.wording == wordingTight || len(s.flow.lines(s.line.Objects)) == 1 {
			break
		}
	}
	rearrange(s.content)
}

func (s *statusBar) draw() {
	v, tight := s.shown, s.wording == wordingTight
	s.desk.setText(v.Desk)
	showIf(s.training, v.Training)
	if v.CountyDown {
		s.county.face.set("County down", glyphFlag, lookAmber)
		s.county.tip = "Training: start the neighbouring county’s server again"
	} else {
		s.county.face.set("", glyphFlag, lookPlain)
		s.county.tip = "Training: stop the neighbouring county’s server"
	}
	if v.Training {
		s.mode.face.set("TRAINING", glyphNone, lookAmber)
	} else {
		s.mode.face.set("LIVE", glyphNone, filled(inkBlue))
	}
	s.server.set(serverCues[v.Server])
	s.serverName.setText(v.ServerName)
	showIf(s.serverName, !tight)
	s.health.draw(v, tight)
	auto, undisturbed := "Auto answer", "Do not disturb"
	if tight {
		auto, undisturbed = "Auto", "DND"
	}
	s.auto.face.text.setText(auto)
	setChosen(s.auto, !v.ManualAnswer && !v.DoNotDisturb)
	setChosen(s.manual, v.ManualAnswer && !v.DoNotDisturb)
	s.undisturbed.face.set(undisturbed, glyphNone, lookQuiet)
	if v.DoNotDisturb {
		s.undisturbed.face.set(undisturbed, glyphCheck, lookAmber)
	}
	for _, o := range s.openers {
		text, l := o.text, look{inkNone, inkText}
		if s.wording != wordingFull {
			text = ""
		}
		if o.sheet == s.open {
			l = filled(inkBlue)
		}
		o.face.set(text, o.glyph, l)
	}
}

// showAlias names the alias in use. Clicks go through those held and then to none, as a menu would take the PTT keys.
func (s *statusBar) showAlias(used view.UnitID, aliases []view.Alias) (changed bool) {
	text, passed := "", used == ""
	s.nextAlias = ""
	for _, alias := range aliases {
		switch {
		case !alias.Held:
		case alias.ID == used:
			text, passed = "as "+brief(alias.Name), true
		case passed && s.nextAlias == "":
			s.nextAlias = alias.ID
		}
	}
	if text == "" && s.nextAlias != "" {
		text = "no alias"
	}
	if changed = text != s.alias.face.text.text; changed {
		s.alias.face.set(text, glyphSwap, lookPlain)
		showIf(s.alias, text != "")
	}
	return changed
}

func setChosen(b *button, chosen bool) {
	if chosen {
		b.face.set(b.face.text.text, glyphCheck, lookPlain)
	} else {
		b.face.set(b.face.text.text, glyphNone, lookQuiet)
	}
}
