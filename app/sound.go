package app

import (
	"errors"
	"math"
	"strings"

	"muster/audio"
	"muster/internal/view"
)

// deviceFaults are the sentences of the engine's status as last seen.
type deviceFaults struct{ microphone, speaker, second string }

// watchDevices tells of a device that has failed, been replaced or come back, and reports whether one has.
func (d *desk) watchDevices() bool {
	status, was := d.sound.Status(), d.devices
	d.watchDevice("microphone", status.Input, &d.devices.microphone)
	d.watchDevice("speaker", status.Output, &d.devices.speaker)
	d.watchDevice("second speaker", status.SecondOutput, &d.devices.second)
	if d.devices == was {
		return false
	}
	lost := func(fault error) bool { return fault != nil && !errors.Is(fault, audio.ErrFallback) }
	s := &d.status
	s.NoMicrophone, s.NoSpeaker, s.Fallback = lost(status.Input), lost(status.Output), ""
	var replaced []string
	for _, device := range []struct {
		name  string
		fault error
	}{{"Microphone", status.Input}, {"Speaker", status.Output}, {"2nd speaker", status.SecondOutput}} {
		if errors.Is(device.fault, audio.ErrFallback) {
			s.Fallback, replaced = device.name+" unplugged", append(replaced, sentence(device.fault))
		}
	}
	if s.FallbackDetail = strings.Join(replaced, ". "); len(replaced) > 1 {
		s.Fallback = "Devices unplugged"
	}
	switch {
	case d.notice.topic == aboutServer: // which matters more; the status bar still shows the devices
	case s.NoMicrophone && s.NoSpeaker:
		d.tell(aboutSound, view.SeverityWarning, "No microphone and no speaker: calls can be placed and answered, but without sound")
	case s.NoMicrophone:
		d.tell(aboutSound, view.SeverityWarning, "No microphone: you can listen, but nobody hears you")
	case s.NoSpeaker:
		d.tell(aboutSound, view.SeverityWarning, "No speaker: you can talk, but you hear no calls and no tones")
	case s.Fallback != "":
		d.tell(aboutSound, view.SeverityWarning, s.FallbackDetail)
	default:
		d.withdraw(aboutSound)
	}
	return true
}

func (d *desk) watchDevice(name string, fault error, last *string) {
	was := *last
	if *last = ""; fault != nil {
		*last = fault.Error()
	}
	switch {
	case *last == was:
	case fault == nil:
		d.record(view.SeverityInfo, "The "+name+" works again")
	case strings.Contains(*last, strings.TrimPrefix(name, "second ")):
		d.record(view.SeverityWarning, sentence(fault))
	default:
		d.record(view.SeverityWarning, "No "+name+": "+*last)
	}
	if fault != nil && was == "" {
		d.sound.Play(audio.ToneFault)
	}
}

// readMeters reports whether any meter has moved.
func (d *desk) readMeters() bool {
	microphone := meterLevel(d.sound.InputLevel())
	moved := microphone != d.status.Microphone
	d.status.Microphone = microphone
	for _, t := range d.tiles {
		var level view.Level
		switch t.view.Floor.State {
		case view.FloorTransmitting:
			level = microphone
		case view.FloorReceiving:
			level = meterLevel(d.radio.Level(t.call))
		}
		moved = moved || level != t.view.Floor.Level
		t.view.Floor.Level = level
	}
	return moved
}

// meterLevel turns the engine's scale, linear in decibels, into an amplitude. It is rounded to the middle of a
// meter's bar, so that a quiet room or a steady sound causes no repaint.
func meterLevel(level float64) view.Level {
	const engineRangeDB, quietDB, barDB = 60, -50, 5
	decibels := (level - 1) * engineRangeDB
	if decibels <= quietDB {
		return 0
	}
	decibels = (math.Ceil(decibels/barDB) - 0.5) * barDB
	return view.Level(math.Pow(10, decibels/20))
}
