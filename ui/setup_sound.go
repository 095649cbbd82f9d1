package ui

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"fyne.io/fyne/v2"

	"muster/internal/view"
)

// The range and the step of the second speaker's volume, in decibels.
const leastSecondVolume, mostSecondVolume, secondVolumeStep = -39, 12, 3

// deviceRow is a picker with a meter and a test beside it.
type deviceRow struct {
	picker *picker
	state  *remark
	line   *fyne.Container
	chosen *view.Device
	// none names the zero Device.
	none string
}

func (s *settingsSheet) newDeviceRow(name, none string, chosen *view.Device, present *[]view.Device, level *meter, test *button) *deviceRow {
	r := &deviceRow{state: newRemark(), chosen: chosen, none: none}
	r.picker = newPicker(s.in, "settings:"+name, 1, func(o pickerOption) {
		if o.value == chosen.ID {
			return
		}
		s.change(func() {
			*chosen = view.Device{}
			if i := slices.IndexFunc(*present, func(d view.Device) bool { return d.ID == o.value }); i >= 0 {
				*chosen = (*present)[i]
			}
		})
	}, s.settle)
	r.line = across(10, grow(r.picker.root), down(0, across(10, level.root, atLeast(104, 0, test))))
	return r
}

func (r *deviceRow) draw(present []view.Device, state view.Notice) {
	options := []pickerOption{{"", r.none}}
	for _, d := range present {
		options = append(options, pickerOption{d.ID, d.Name})
	}
	if !slices.ContainsFunc(options, func(o pickerOption) bool { return o.value == r.chosen.ID }) {
		options = append(options, pickerOption{r.chosen.ID, cmp.Or(r.chosen.Name, r.chosen.ID) + " (unplugged)"})
	}
	r.picker.set(options, r.chosen.ID)
	r.state.set(state)
}

func (s *settingsSheet) soundSection() *settingsSection {
	in, p, intents := s.in, &s.prefs, s.in.intents.Setup
	s.microphone, s.speaker, s.second = newMeter(), newMeter(), newMeter()
	loop := newButton(in, "settings:loop", "Loop test", glyphMicrophone, lookPlain, func() { signal(intents.LoopTest) })
	loop.tip = "Records you for three seconds and plays that back. Nothing is transmitted."
	testMain := newButton(in, "settings:test-speaker", "Test tone", glyphSpeaker, lookPlain, func() { report(intents.TestSpeaker, false) })
	testSecond := newButton(in, "settings:test-second", "Test tone", glyphSpeaker, lookPlain, func() { report(intents.TestSpeaker, true) })
	microphone := s.newDeviceRow("microphone", "System default", &p.Microphone, &s.shown.Microphones, s.microphone, loop)
	speaker := s.newDeviceRow("speaker", "System default", &p.Speaker, &s.shown.Speakers, s.speaker, testMain)
	second := s.newDeviceRow("second", "None", &p.SecondSpeaker, &s.shown.Speakers, s.second, testSecond)
	volume := newStepper(in, "settings:second-volume", func(by int) {
		s.change(func() {
			p.SecondVolume = min(max(p.SecondVolume+by*secondVolumeStep, leastSecondVolume), mostSecondVolume)
		})
	})
	volumeRow := formRow("Its volume", volume.root)
	levelling := s.check("level-control", "Even out quiet and loud talkers", &p.LevelControl)
	system, looping := newRemark(), newRemark()

	return &settingsSection{name: "Sound", form: down(12, system.root,
		formRow("Microphone", microphone.line, microphone.state.root, looping.root),
		formRow("Speaker", speaker.line, speaker.state.root, formHint("Plays the selected call, emergencies and tones. Usually the headset.")),
		formRow("Second speaker", second.line, second.state.root, formHint("Plays the calls that are not selected. With none they are lowered while the selected call sounds.")),
		volumeRow, formRow("Level control", across(0, levelling)),
	), draw: func() {
		e := s.shown.Equipment
		system.set(e.Devices)
		looping.set(e.Loop)
		loop.face.set(map[bool]string{false: "Loop test", true: "Stop"}[e.Looping], map[bool]glyph{false: glyphMicrophone, true: glyphStop}[e.Looping], lookPlain)
		microphone.draw(s.shown.Microphones, e.Microphone)
		speaker.draw(s.shown.Speakers, e.Speaker)
		second.draw(s.shown.Speakers, e.SecondSpeaker)
		testSecond.allow(map[bool]string{true: "Choose a second speaker first"}[p.SecondSpeaker.ID == ""], lookPlain)
		showIf(volumeRow, p.SecondSpeaker.ID != "")
		volume.set(strings.Replace(fmt.Sprintf("%+d dB", p.SecondVolume), "+0", "0", 1), p.SecondVolume, leastSecondVolume, mostSecondVolume)
		setChecked(levelling, p.LevelControl, glyphBox)
	}}
}
