package ui

import (
	"fmt"
	"slices"
	"strings"

	"fyne.io/fyne/v2"

	"muster/internal/view"
)

// switchRow is a picker for something that works PTT, with a lamp that shows it pressed.
type switchRow struct {
	picker *picker
	lamp   cueView
	state  *remark
	line   *fyne.Container
	chosen *string
}

func (s *settingsSheet) newSwitchRow(name string, columns int, chosen *string) *switchRow {
	r := &switchRow{lamp: newCueView(fontBold), state: newRemark(), chosen: chosen}
	r.picker = newPicker(s.in, "settings:"+name, columns, func(o pickerOption) { s.change(func() { *chosen = o.value }) }, s.settle)
	r.line = across(10, grow(r.picker.root), down(0, atLeast(104, 28, named("settings:"+name+":lamp", r.lamp.root))))
	return r
}

func (r *switchRow) draw(present []string, missing string, state view.Notice, pressed bool) {
	options := []pickerOption{{"", "None"}}
	for _, name := range present {
		options = append(options, pickerOption{name, name})
	}
	if *r.chosen != "" && !slices.Contains(present, *r.chosen) {
		options = append(options, pickerOption{*r.chosen, *r.chosen + missing})
	}
	r.picker.set(options, *r.chosen)
	r.state.set(state)
	switch {
	case pressed:
		r.lamp.set(cue{"PRESSED", glyphDot, inkGreen})
	case *r.chosen == "":
		r.lamp.set(cue{"Off", glyphStruck, inkDim})
	case state.Severity != view.SeverityInfo:
		r.lamp.set(cue{"Not working", glyphStruck, inkAmber})
	default:
		r.lamp.set(cue{"Not pressed", glyphRing, inkMuted})
	}
}

func (s *settingsSheet) handsSection() *settingsSection {
	p := &s.prefs
	key, pedal := s.newSwitchRow("key", 4, &p.Key), s.newSwitchRow("pedal", 1, &p.PedalPort)
	invert := s.check("invert", "Invert: the contact opens when pressed", &p.PedalInvert)
	hold := s.choice("mode:hold", "Hold to talk", func() { p.Toggle = false })
	toggle := s.choice("mode:toggle", "Toggle", func() { p.Toggle = true })
	mode := newParagraph("", fontSmall, inkMuted)
	notify := s.check("notifications", "Notify me of an emergency", &p.Notifications)
	inverting := across(0, invert)

	return &settingsSection{name: "Hands", form: down(12,
		formRow("Global PTT key", key.line, key.state.root, formHint("A key for when another program has the focus. For a USB pedal, choose the key that it sends.")),
		formRow("Serial pedal", pedal.line, pedal.state.root, inverting, formHint("A switch between RTS or DTR and CTS on a serial port.")),
		formRow("Push to talk", across(4, hold, toggle), mode.root),
		formRow("Notifications", across(0, notify), formHint("A desktop notification, when the console is behind another window.")),
	), draw: func() {
		e := s.shown.Equipment
		if e.Key.Severity == view.SeverityInfo && e.Key.Text != "" {
			e.Key.Text += displacedShortcut(p.Key)
		}
		key.draw(s.shown.Keys, " (not on this system)", e.Key, e.KeyDown)
		pedal.draw(s.shown.Ports, " (unplugged)", e.Pedal, e.PedalDown)
		showIf(inverting, p.PedalPort != "")
		setChecked(invert, p.PedalInvert, glyphBox)
		setChecked(hold, !p.Toggle, glyphNone)
		setChecked(toggle, p.Toggle, glyphNone)
		mode.set(map[bool]string{false: "You transmit for as long as the key, the pedal or the button is down.", true: "One press starts to transmit. The next, or Esc, stops."}[p.Toggle], inkMuted)
		setChecked(notify, p.Notifications, glyphBox)
	}}
}

// displacedShortcut is a sentence about the shortcut that a global key takes away, if there is one.
func displacedShortcut(key string) string {
	for _, group := range shortcutTable() {
		for _, line := range group.lines {
			if line.held == 0 && slices.Contains(line.keys, fyne.KeyName(key)) {
				return fmt.Sprintf(" It is no longer the shortcut for “%s” (%s).", line.does, strings.ToLower(group.title))
			}
		}
	}
	return ""
}
