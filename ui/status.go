package ui

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
)

// statusBar is the top of the window: who this desk is, and whether it can hear and be heard.
type statusBar struct {
	root                        fyne.CanvasObject
	content, training, deskRoom *fyne.Container
	desk, serverName, clock     *label
	server, microphone, speaker cueView
	level                       *meter
	auto, manual, undisturbed   *button
	alias, raise                *button
	// nextAlias is the one that a click on alias chooses.
	nextAlias UnitID

	shown Status
	drawn bool
}

func newStatusBar(in *input, askToRaise func()) *statusBar {
	s := &statusBar{
		desk:       newElided(1, fontTitle, inkText),
		serverName: newElided(1, fontBody, inkMuted),
		clock:      newElided(1, fontLarge, inkText),
		server:     newCueView(fontBold),
		microphone: newCueView(fontBody),
		speaker:    newCueView(fontBody),
		level:      newMeter(),
		auto:       newButton(in, "answer:auto", "Auto answer", glyphNone, lookQuiet, func() { report(in.intents.SetManualAnswer, false) }),
		manual:     newButton(in, "answer:manual", "Manual", glyphNone, lookQuiet, func() { report(in.intents.SetManualAnswer, true) }),
	}
	s.undisturbed = newButton(in, "answer:dnd", "Do not disturb", glyphNone, lookQuiet, func() { signal(in.intents.DoNotDisturb) })
	s.auto.tip, s.manual.tip = "Answer calls at once", "Let calls ring. An emergency call is still answered at once."
	s.undisturbed.tip = "Turn calls away. An emergency call is still answered at once."
	s.alias = newSmallButton(in, "status:alias", "", glyphSwap, lookPlain, func() { report(in.intents.UseAlias, s.nextAlias) })
	s.alias.tip = "The alias that you call as. Click to choose the next."
	s.alias.Hide()
	s.raise = newButton(in, "alert:raise", "Raise alert", glyphWarning, lookPlain, askToRaise)
	alert := newSmallButton(in, "training:alert", "Alert", glyphNone, lookPlain, func() { signal(in.intents.TrainingAlert) })
	call := newSmallButton(in, "training:call", "Call in", glyphNone, lookPlain, func() { signal(in.intents.TrainingCall) })
	alert.tip, call.tip = "Training: a unit raises an emergency alert", "Training: a unit calls this desk"
	s.training = across(4, newBadge("TRAINING", lookAmber), container.NewCenter(alert), container.NewCenter(call))
	s.clock.align = fyne.TextAlignTrailing
	s.speaker.set(cue{"No speaker", glyphNoSpeaker, inkAmber})
	answer := container.NewStack(newBox(5, boxStyle{edge: inkEdge, edgeWidth: 1}), inset(1, 1, across(0, s.auto, s.manual, s.undisturbed)))
	s.deskRoom = atLeast(0, 0, s.desk)
	s.content = onPanel(inset(12, 6, across(12,
		s.deskRoom,
		container.NewCenter(s.alias),
		s.training,
		grow(across(8, s.server.root, grow(s.serverName))),
		across(8, s.microphone.root, s.level.root),
		s.speaker.root,
		answer,
		s.raise,
		atLeast(fontLarge.measure("00:00:00").Width+4, 0, s.clock),
	)))
	s.root = newArea("status", s.content)
	return s
}

func (s *statusBar) update(view View) {
	v, now := view.Status, view.Now
	s.showAlias(v.Alias, view.Aliases)
	if why := refusal(view.Denied.RaiseAlert, "raise an alert"); why != s.raise.refusal {
		s.raise.allow(why, lookPlain)
	}
	s.clock.setText(clockTime(now))
	s.level.set(v.Microphone, inkGreen)
	v.Microphone = 0
	if s.drawn && v == s.shown {
		return
	}
	s.shown, s.drawn = v, true

	s.desk.setText(v.Desk)
	s.deskRoom.Layout = fillLayout{least: fyne.NewSize(min(fontTitle.measure(brief(v.Desk)).Width, 130), 0)}
	showIf(s.training, v.Training)
	s.server.set(serverCues[v.Server])
	s.serverName.setText(v.ServerName)
	if v.NoMicrophone {
		s.microphone.set(cue{"No microphone", glyphNoMicrophone, inkAmber})
	} else {
		s.microphone.set(cue{"Mic", glyphMicrophone, inkMuted})
	}
	showIf(s.level.root, !v.NoMicrophone)
	showIf(s.speaker.root, v.NoSpeaker)
	setChosen(s.auto, !v.ManualAnswer && !v.DoNotDisturb)
	setChosen(s.manual, v.ManualAnswer && !v.DoNotDisturb)
	setChosen(s.undisturbed, false)
	if v.DoNotDisturb {
		s.undisturbed.face.set("Do not disturb", glyphCheck, lookAmber)
	}
	rearrange(s.content)
}

// showAlias names the alias in use. Clicks go through those held and then to none, as a menu would take the PTT keys.
func (s *statusBar) showAlias(used UnitID, aliases []Alias) {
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
	if text != s.alias.face.text.text {
		s.alias.face.set(text, glyphSwap, lookPlain)
		showIf(s.alias, text != "")
		rearrange(s.content)
	}
}

func setChosen(b *button, chosen bool) {
	if chosen {
		b.face.set(b.face.text.text, glyphCheck, lookPlain)
	} else {
		b.face.set(b.face.text.text, glyphNone, lookQuiet)
	}
}
