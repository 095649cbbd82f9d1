package app

import (
	"math"
	"strings"

	"muster/audio"
	"muster/ui"
)

// watchDevices tells of a device that has failed or come back, and reports whether one has.
func (d *desk) watchDevices() bool {
	status := d.sound.Status()
	microphone := d.watchDevice("microphone", status.Input, &d.status.NoMicrophone)
	speaker := d.watchDevice("speaker", status.Output, &d.status.NoSpeaker)
	if !microphone && !speaker {
		return false
	}
	switch {
	case d.notice.topic == aboutServer: // which matters more; the status bar still shows the devices
	case status.Input != nil && status.Output != nil:
		d.tell(aboutSound, ui.SeverityWarning, "No microphone and no speaker: calls can be placed and answered, but without sound")
	case status.Input != nil:
		d.tell(aboutSound, ui.SeverityWarning, "No microphone: you can listen, but nobody hears you")
	case status.Output != nil:
		d.tell(aboutSound, ui.SeverityWarning, "No speaker: you can talk, but you hear no calls and no tones")
	default:
		d.withdraw(aboutSound)
	}
	return true
}

func (d *desk) watchDevice(name string, fault error, missing *bool) (changed bool) {
	if *missing == (fault != nil) {
		return false
	}
	if *missing = fault != nil; *missing {
		cause := sentence(fault)
		if !strings.Contains(cause, name) {
			cause = "No " + name + ": " + fault.Error()
		}
		d.record(ui.SeverityWarning, cause)
		d.sound.Play(audio.ToneFault)
	} else {
		d.record(ui.SeverityInfo, "The "+name+" works again")
	}
	return true
}

// readMeters reports whether any meter has moved.
func (d *desk) readMeters() bool {
	microphone := meterLevel(d.sound.InputLevel())
	moved := microphone != d.status.Microphone
	d.status.Microphone = microphone
	for _, t := range d.tiles {
		var level ui.Level
		switch t.view.Floor.State {
		case ui.FloorTransmitting:
			level = microphone
		case ui.FloorReceiving:
			level = meterLevel(d.radio.Level(t.call))
		}
		moved = moved || level != t.view.Floor.Level
		t.view.Floor.Level = level
	}
	return moved
}

// meterLevel turns the engine's scale, linear in decibels, into an amplitude. It is rounded to the middle of a
// meter's bar, so that a quiet room or a steady sound causes no repaint.
func meterLevel(level float64) ui.Level {
	const engineRangeDB, quietDB, barDB = 60, -50, 5
	decibels := (level - 1) * engineRangeDB
	if decibels <= quietDB {
		return 0
	}
	decibels = (math.Ceil(decibels/barDB) - 0.5) * barDB
	return ui.Level(math.Pow(10, decibels/20))
}
