package ui

import (
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
)

// statusBar is the top of the window: who this desk is, and whether it can hear and be heard.
type statusBar struct {
	root                        fyne.CanvasObject
	content, training           *fyne.Container
	desk, serverName, clock     *label
	server, microphone, speaker cueView
	level                       *meter
	auto, manual                *button

	shown Status
	drawn bool
}

func newStatusBar(in *input) *statusBar {
	s := &statusBar{
		training:   newBadge("TRAINING", lookAmber),
		desk:       newElided(1, fontTitle, inkText),
		serverName: newElided(1, fontBody, inkMuted),
		clock:      newElided(1, fontLarge, inkText),
		server:     newCueView(fontBold),
		microphone: newCueView(fontBody),
		speaker:    newCueView(fontBody),
		level:      newMeter(),
		auto:       newButton(in, "answer:auto", "Auto", glyphNone, lookQuiet, func() { report(in.intents.SetManualAnswer, false) }),
		manual:     newButton(in, "answer:manual", "Manual", glyphNone, lookQuiet, func() { report(in.intents.SetManualAnswer, true) }),
	}
	s.clock.align = fyne.TextAlignTrailing
	s.speaker.set(cue{"No speaker", glyphNoSpeaker, inkAmber})
	answer := container.NewStack(newBox(5, boxStyle{edge: inkEdge, edgeWidth: 1}), inset(1, 1, across(0, s.auto, s.manual)))
	s.content = onPanel(inset(12, 6, across(20,
		atLeast(rosterWidth-20, 0, across(8, grow(s.desk), s.training)),
		grow(across(8, s.server.root, grow(s.serverName))),
		across(8, s.microphone.root, s.level.root),
		s.speaker.root,
		across(8, newLabel("Answer", fontBody, inkMuted), answer),
		atLeast(fontLarge.measure("00:00:00").Width+4, 0, s.clock),
	)))
	s.root = newArea("status", s.content)
	return s
}

func (s *statusBar) update(v Status, now time.Time) {
	s.clock.setText(clockTime(now))
	s.level.set(v.Microphone, inkGreen)
	v.Microphone = 0
	if s.drawn && v == s.shown {
		return
	}
	s.shown, s.drawn = v, true

	s.desk.setText(v.Desk)
	showIf(s.training, v.Training)
	s.server.set(serverCues[v.Server])
	s.serverName.setText(v.ServerName)
	if v.NoMicrophone {
		s.microphone.set(cue{"No microphone", glyphNoMicrophone, inkAmber})
	} else {
		s.microphone.set(cue{"Microphone", glyphMicrophone, inkMuted})
	}
	showIf(s.level.root, !v.NoMicrophone)
	showIf(s.speaker.root, v.NoSpeaker)
	setChosen(s.auto, !v.ManualAnswer)
	setChosen(s.manual, v.ManualAnswer)
	rearrange(s.content)
}

func setChosen(b *button, chosen bool) {
	if chosen {
		b.face.set(b.face.text.text, glyphCheck, lookPlain)
	} else {
		b.face.set(b.face.text.text, glyphNone, lookQuiet)
	}
}

// noticeLine has its room kept for it, so that a notice never moves a button from under the pointer.
type noticeLine struct {
	root, content *fyne.Container
	back          *box
	icon          *icon
	text          *label
	shown         Notice
}

func newNoticeLine(in *input) *noticeLine {
	n := &noticeLine{back: newBox(5, boxStyle{}), icon: newIcon(16, glyphNone, inkText), text: newElided(1, fontBold, inkText)}
	dismiss := newButton(in, "notice:dismiss", "", glyphCross, lookQuiet, func() { signal(in.intents.DismissNotice) })
	n.content = container.NewStack(n.back, across(8, atLeast(2, 0), n.icon, grow(n.text), dismiss))
	n.content.Hide()
	n.root = grow(n.content)
	return n
}

func (n *noticeLine) update(v Notice) {
	if v == n.shown {
		return
	}
	n.shown = v
	severity := severityCues[v.Severity]
	n.back.set(boxStyle{fill: inkCard, edge: severity.ink, edgeWidth: 1.5})
	n.icon.set(severity.glyph, severity.ink)
	n.text.setText(v.Text)
	showIf(n.content, v.Text != "")
	rearrange(n.root)
}
