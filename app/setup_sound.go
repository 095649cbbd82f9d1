package app

import (
	"errors"
	"slices"
	"time"

	"muster/audio"
	"muster/internal/hands"
	"muster/internal/settings"
	"muster/internal/view"
)

// listInterval is how soon a device that is plugged in shows in the open Settings sheet.
const listInterval = 2 * time.Second

// soundSetup is what the Settings sheet shows of the devices. It is kept fresh only while that is open.
type soundSetup struct {
	// fixedInput and fixedOutput say that [Config] has given a device in place of the stored one.
	fixedInput, fixedOutput bool
	watched, listing        bool
	listed                  time.Time
	microphones, speakers   []view.Device
	ports                   []string
	equipment               view.Equipment
	levels                  [2]view.Level
	// opening has the channel of each device that is being changed: microphone, speaker and second speaker.
	opening [3]<-chan struct{}
	loop    *audio.LoopTest
}

func deviceOf(d settings.Device) audio.Device {
	return audio.Device{ID: audio.DeviceID(d.ID), Name: d.Name}
}

func microphoneOf(d settings.Device) audio.Input {
	if d.ID == "" {
		return audio.Microphone()
	}
	return audio.ChosenMicrophone(deviceOf(d))
}

func speakerOf(d settings.Device) audio.Output {
	if d.ID == "" {
		return audio.Speaker()
	}
	return audio.ChosenSpeaker(deviceOf(d))
}

func secondSpeakerOf(d settings.Device) audio.Output {
	if d.ID == "" {
		return nil
	}
	return speakerOf(d)
}

func (s *setup) devices() audio.Config {
	c := audio.Config{Input: s.config.Input, Output: s.config.Output, SecondOutput: secondSpeakerOf(s.stored.Sound.SecondSpeaker)}
	if c.Input == nil {
		c.Input = microphoneOf(s.stored.Sound.Microphone)
	}
	if c.Output == nil {
		c.Output = speakerOf(s.stored.Sound.Speaker)
	}
	return c
}

// applySound reopens only the devices that have changed.
func (d *desk) applySound(was settings.Sound) {
	s := &d.setup
	now := s.stored.Sound
	if now.Microphone != was.Microphone && !s.sound.fixedInput {
		s.sound.opening[0] = d.sound.SetInput(microphoneOf(now.Microphone))
	}
	if now.Speaker != was.Speaker && !s.sound.fixedOutput {
		s.sound.opening[1] = d.sound.SetOutput(speakerOf(now.Speaker))
	}
	if now.SecondSpeaker != was.SecondSpeaker {
		s.sound.opening[2] = d.sound.SetSecondOutput(secondSpeakerOf(now.SecondSpeaker))
	}
	d.sound.SetSecondVolume(audio.Decibels(now.SecondVolumeDB))
	d.sound.SetLevelControl(now.LevelControl)
}

func (d *desk) watchSound(open bool) {
	s := &d.setup.sound
	s.watched, s.listed, s.equipment.Loop = open, time.Time{}, view.Notice{}
	if stored := d.setup.stored.Sound; s.microphones == nil && s.speakers == nil { // not unplugged until the list says so
		s.microphones, s.speakers = chosenOnes(stored.Microphone), chosenOnes(stored.Speaker, stored.SecondSpeaker)
	}
	d.stopLoopTest()
	d.advanceSound()
}

func chosenOnes(devices ...settings.Device) (list []view.Device) {
	for _, device := range slices.Compact(devices) {
		if device.ID != "" {
			list = append(list, view.Device(device))
		}
	}
	return list
}

func (d *desk) advanceSound() (moved bool) {
	s := &d.setup.sound
	if !s.watched {
		return false
	}
	if !s.listing && d.now.Sub(s.listed) >= listInterval {
		d.listDevices()
	}
	was, levels, status, e := s.equipment, s.levels, d.sound.Status(), &s.equipment
	e.Microphone, e.Speaker, e.SecondSpeaker = deviceState(status.Input, s.fixedInput), deviceState(status.Output, s.fixedOutput), deviceState(status.SecondOutput, false)
	for i, state := range []*view.Notice{&e.Microphone, &e.Speaker, &e.SecondSpeaker} {
		select {
		case <-s.opening[i]:
			s.opening[i] = nil
		default:
			if s.opening[i] != nil {
				*state = view.Notice{Text: "Changing over…"}
			}
		}
	}
	s.levels = [2]view.Level{meterLevel(d.sound.OutputLevel(audio.RouteMain)), meterLevel(d.sound.OutputLevel(audio.RouteSecond))}
	d.followLoopTest()
	return was != s.equipment || levels != s.levels
}

func deviceState(fault error, fixed bool) view.Notice {
	switch {
	case errors.Is(fault, audio.ErrFallback):
		return view.Notice{Severity: view.SeverityWarning, Text: sentence(fault)}
	case fault != nil:
		return view.Notice{Severity: view.SeverityError, Text: sentence(fault)}
	case fixed:
		return view.Notice{Text: "The program that runs this console supplies the device in use."}
	}
	return view.Notice{}
}

func (d *desk) listDevices() {
	s := &d.setup.sound
	s.listing = true
	shown := func(devices []audio.Device) (list []view.Device) {
		for _, device := range devices {
			list = append(list, view.Device{ID: string(device.ID), Name: device.Name})
		}
		return list
	}
	// Not an errand: closing the console need not wait for a slow sound system.
	supplied := s.fixedInput && s.fixedOutput
	go func() {
		var devices audio.Devices
		var err error
		if !supplied { // a program that brings its own devices has no use for the sound system
			devices, err = audio.ListDevices()
		}
		ports, _ := hands.Ports() // a stored port stays listed, and has its own status
		d.inbox.keep(func() {
			s.listing, s.listed, s.ports, s.equipment.Devices = false, d.now, ports, view.Notice{}
			if s.microphones, s.speakers = shown(devices.Inputs), shown(devices.Outputs); err != nil {
				s.equipment.Devices = view.Notice{Severity: view.SeverityWarning, Text: "The sound devices cannot be listed: " + err.Error()}
			}
		})
	}()
}

func (d *desk) testSpeaker(second bool) {
	route := audio.RouteMain
	if second {
		route = audio.RouteSecond
	}
	if err := d.sound.PlayTest(route); err != nil {
		d.warn(aboutPress, "No test tone: "+err.Error())
	}
}

func (d *desk) loopTest() {
	s := &d.setup.sound
	if s.loop != nil {
		d.stopLoopTest()
		return
	}
	var err error
	if s.loop, err = d.sound.StartLoopTest(); err != nil {
		s.equipment.Loop = view.Notice{Severity: view.SeverityError, Text: sentence(err)}
	}
	d.followLoopTest()
}

func (d *desk) stopLoopTest() {
	if s := &d.setup.sound; s.loop != nil {
		s.loop.Stop()
		s.loop, s.equipment.Looping, s.equipment.Loop = nil, false, view.Notice{}
	}
}

func (d *desk) followLoopTest() {
	const faint, clipped = 0.4, 0.995 // -36 dBFS, and full scale
	s := &d.setup.sound
	if s.loop == nil {
		return
	}
	if d.setup.onDuty && d.held != nil { // or the microphone would send the playback out
		d.stopLoopTest()
		return
	}
	state, peak := s.loop.State(), s.loop.Peak()
	said := view.Notice{Severity: view.SeverityWarning}
	switch {
	case state == audio.LoopRecording:
		said = view.Notice{Text: "Speak now. Recording for three seconds…"}
	case state == audio.LoopPlaying:
		said = view.Notice{Text: "Playing it back…"}
	case peak == 0:
		said.Text = "The microphone gave only silence. Check that it is the right one, and not muted."
	case peak < faint:
		said.Text = "The microphone is faint. Move it closer, or turn it up in the system's settings."
	case peak > clipped:
		said.Text = "The microphone is so loud that it distorts. Turn it down in the system's settings."
	default:
		said = view.Notice{Text: "The microphone's level is good."}
	}
	if s.equipment.Loop, s.equipment.Looping = said, state != audio.LoopDone; state == audio.LoopDone {
		s.loop = nil
	}
}
