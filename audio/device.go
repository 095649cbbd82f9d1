package audio

import (
	"cmp"
	"fmt"
	"slices"
	"time"
)

// DeviceID names a sound device in a form that lasts over restarts and replugging. It is text, to
// be stored and compared but not parsed. The empty ID means the system's default.
type DeviceID string

// Device is a microphone or a speaker of the system's.
type Device struct {
	ID      DeviceID
	Name    string // for the user
	Default bool   // it is what Microphone or Speaker opens
}

// Devices are those plugged in at one moment.
type Devices struct{ Inputs, Outputs []Device }

// ListDevices asks the sound system what is plugged in. It takes four seconds at worst.
func ListDevices() (Devices, error) {
	type answer struct {
		found inventory
		err   error
	}
	answers := make(chan answer, 1)
	go func() {
		var s scanner
		found, err := s.scan()
		s.close()
		answers <- answer{found, err}
	}()
	select {
	case a := <-answers:
		return a.found.Devices, a.err
	case <-time.After(startTimeout):
		return Devices{}, fmt.Errorf("the sound system did not answer within %v", startTimeout)
	}
}

// Microphone returns the system's default input. On PulseAudio and PipeWire, PULSE_SOURCE
// chooses another.
func Microphone() Input { return &card{} }

// Speaker returns the system's default output. On PulseAudio and PipeWire, PULSE_SINK chooses
// another.
func Speaker() Output { return &card{} }

// ChosenMicrophone returns the input with the device's ID. The name only serves [Engine.Status],
// should the device be missing; the default then stands in until it is back.
func ChosenMicrophone(d Device) Input { return &card{device: d} }

// ChosenSpeaker is [ChosenMicrophone] for an output.
func ChosenSpeaker(d Device) Output { return &card{device: d} }

// card is one direction of a sound card.
type card struct {
	device   Device // without an ID, the default
	standsIn bool   // for a device that has gone

	// These are set by a start.
	found   inventory
	release func() error
}

func (c *card) StartCapture(capture func([]int16)) error { return c.open(microphone, capture) }
func (c *card) StartPlayback(render func([]int16)) error { return c.open(speaker, render) }

func (c *card) Close() error {
	release := c.release
	if release == nil {
		return nil
	}
	c.release = nil
	return release()
}

// inventory is what a sound system has.
type inventory struct {
	Devices
	system    string
	preferred bool // no other sound system comes before this one
	began     time.Time
	// The sound system's own defaults, whatever PULSE_SOURCE and PULSE_SINK say.
	usualInput, usualOutput DeviceID
	// Where there is no hardware, PulseAudio and PipeWire make up a default.
	dummyInput, dummyOutput bool
	// echo says that the default input only repeats the default output, as it does on PulseAudio
	// once the last microphone has gone.
	echo bool
}

func (v *inventory) of(r role) []Device {
	if r == microphone {
		return v.Inputs
	}
	return v.Outputs
}

func (v *inventory) usual(r role) DeviceID {
	if r == microphone {
		return v.usualInput
	}
	return v.usualOutput
}

func (v *inventory) has(r role, id DeviceID) bool {
	return slices.ContainsFunc(v.of(r), func(d Device) bool { return d.ID == id })
}

// find returns the device with an ID, or the default for none.
func (v *inventory) find(r role, id DeviceID) (Device, bool) {
	for _, d := range v.of(r) {
		if d.ID == id || id == "" && d.Default {
			return d, true
		}
	}
	return Device{}, false
}

// defaultFault says why the default is no real device, if it is not.
func (v *inventory) defaultFault(r role, standsIn bool) error {
	switch {
	case r == microphone && v.dummyInput, r != microphone && v.dummyOutput:
		return fmt.Errorf("no %s was found: the sound system has only its dummy device", r)
	case r == microphone && standsIn && v.echo:
		return fmt.Errorf("no other %s was found", r)
	}
	return nil
}

// describe names a device in a sentence.
func describe(r role, d Device) string {
	return fmt.Sprintf("the %s “%s”", r, cmp.Or(d.Name, string(d.ID)))
}

func unplugged(r role, d Device) error { return fmt.Errorf("%s is unplugged", describe(r, d)) }
