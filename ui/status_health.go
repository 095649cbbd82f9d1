package ui

import (
	"cmp"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"

	"muster/internal/view"
)

// healthBar is the part of the top bar that says whether the desk can hear, be heard and record. No device at all is
// red and struck out; one that stands in for another is an amber warning.
type healthBar struct {
	root                *fyne.Container
	microphone, speaker cueView
	level               *meter
	fallback, recording *button
}

func newHealthBar(in *input) *healthBar {
	h := &healthBar{microphone: newCueView(fontBody), speaker: newCueView(fontBody), level: newMeter()}
	settings := func() { in.sheets.open(view.SheetSettings) }
	h.fallback = newSmallButton(in, "status:fallback", "", glyphWarning, lookAmber, settings)
	h.recording = newSmallButton(in, "status:recording", "", glyphStruck, lookQuiet, settings)
	h.speaker.set(cue{"No speaker", glyphNoSpeaker, inkRed})
	h.root = across(8, h.microphone.root, h.level.root, h.speaker.root, across(4, container.NewCenter(h.fallback), container.NewCenter(h.recording)))
	return h
}

func (h *healthBar) draw(v view.Status, tight bool) {
	if v.NoMicrophone {
		h.microphone.set(cue{"No microphone", glyphNoMicrophone, inkRed})
	} else {
		h.microphone.set(cue{"Mic", glyphMicrophone, inkMuted})
	}
	h.fallback.face.set(brief(v.Fallback), glyphWarning, lookAmber)
	h.fallback.tip = cmp.Or(v.FallbackDetail, v.Fallback)
	h.recording.face.set("Recording off", glyphStruck, lookQuiet)
	h.recording.tip = "Transmissions are not being recorded. Settings turns it on."
	if v.RecordingFault != "" {
		h.recording.face.set("Recording fails", glyphError, lookAmber)
		h.recording.tip = v.RecordingFault
	}
	showIf(h.microphone.word, v.NoMicrophone || !tight)
	showIf(h.level.root, !v.NoMicrophone)
	showIf(h.speaker.root, v.NoSpeaker)
	showIf(h.fallback, v.Fallback != "")
	showIf(h.recording, v.RecordingOff || v.RecordingFault != "")
}
