//go:build cgo

package audio

import (
	"cmp"
	"errors"
	"fmt"
	"runtime"
	"strings"
	"unsafe"

	"github.com/gen2brain/malgo"
)

// On PulseAudio a period is the whole latency asked for, and the period count only bounds the
// server's queue: a long one loses no speech while this process waits for a core.
const (
	pulseCaptureMillis  = 10
	pulsePlaybackMillis = 10
	pulsePeriods        = 50
	periodMillis        = 10 // elsewhere
)

// open starts the card on the first sound system that answers.
func (c *card) open(r role, callback func([]int16)) error {
	system, err := connect()
	if err != nil {
		return fmt.Errorf("no %s was found: %w", r, err)
	}
	c.found, err = system.inventory() // a default may open where no list is to be had
	id := c.device.ID
	if err == nil && id == "" {
		if id, err = c.defaultOn(system, r); err != nil {
			return errors.Join(err, system.close())
		}
	}
	var worker thread
	device, err := c.start(system, r, id, func(pcm []int16) {
		worker.note()
		callback(pcm)
	})
	if err != nil {
		return errors.Join(err, system.close())
	}
	c.release = func() error {
		worker.nudgeDuring(device.Uninit)
		return system.close()
	}
	return nil
}

func (c *card) start(system *soundSystem, r role, id DeviceID, callback func([]int16)) (*malgo.Device, error) {
	kind, pulseMillis := malgo.Capture, uint32(pulseCaptureMillis)
	if r != microphone {
		kind, pulseMillis = malgo.Playback, pulsePlaybackMillis
	}
	config := malgo.DefaultDeviceConfig(kind)
	config.SampleRate = SampleRate
	config.Capture = malgo.SubConfig{Format: malgo.FormatS16, Channels: 1}
	config.PeriodSizeInMilliseconds = periodMillis
	config.NoFixedSizedCallback = 1 // fixed sizes cost a period of delay
	if system.backend == malgo.BackendPulseaudio {
		config.PeriodSizeInMilliseconds, config.Periods = pulseMillis, pulsePeriods
		config.Pulse = malgo.PulseDeviceConfig{StreamNameCapture: "Muster", StreamNamePlayback: "Muster"}
	}
	variable, named := system.namedDefault(r)
	switch {
	case c.device.ID != "" && !c.found.has(r, c.device.ID):
		return nil, unplugged(r, c.device)
	case id != "":
		native := system.ids[id]
		var pinner runtime.Pinner
		pinner.Pin(&native)
		defer pinner.Unpin()
		config.Capture.DeviceID = unsafe.Pointer(&native)
	case named == "":
		if err := c.found.defaultFault(r, c.standsIn); err != nil {
			return nil, err
		}
	}
	config.Playback = config.Capture

	device, err := malgo.InitDevice(system.context.Context, config, malgo.DeviceCallbacks{Data: func(out, in []byte, _ uint32) {
		if r != microphone {
			in = out
		}
		if len(in) > 0 {
			callback(unsafe.Slice((*int16)(unsafe.Pointer(&in[0])), len(in)/2))
		}
	}})
	if err == nil {
		if err = device.Start(); err == nil {
			return device, nil
		}
		device.Uninit()
	}
	subject := "the " + string(r)
	if c.device.ID != "" {
		subject = describe(r, c.device)
	}
	switch {
	case id == "" && named != "":
		return nil, &cardError{cannotOpenNamed(r, variable, named), err}
	case errors.Is(err, malgo.ErrAccessDenied):
		return nil, &cardError{"this program is not allowed to use " + subject, err}
	case errors.Is(err, malgo.ErrBusy), errors.Is(err, malgo.ErrAlreadyInUse):
		return nil, &cardError{"another program is using " + subject, err}
	case c.device.ID != "":
		return nil, &cardError{subject + " cannot be opened", err}
	default:
		return nil, &cardError{fmt.Sprintf("no working %s was found", r), err}
	}
}

// defaultOn returns the ID to open for the default, which is empty where the sound system can be left to choose.
// It spares miniaudio a PulseAudio device that is not there, since each that it fails to open leaks a connection, and
// the server has only 64.
func (c *card) defaultOn(s *soundSystem, r role) (DeviceID, error) {
	variable, named := s.namedDefault(r)
	_, listed := c.found.find(r, "")
	none := cmp.Or(c.found.defaultFault(r, c.standsIn), fmt.Errorf("no working %s was found", r))
	switch {
	case s.backend != malgo.BackendPulseaudio, listed:
	case named == "" && len(c.found.of(r)) == 0:
		return "", none
	case named == "", isDummy(named), strings.ContainsAny(named[:1], "@0123456789"): // those are not listed by that name
	case !c.standsIn:
		return "", errors.New(cannotOpenNamed(r, variable, named))
	case c.found.defaultFault(r, true) != nil, !c.found.has(r, c.found.usual(r)):
		return "", none
	default: // libpulse would ask for the named one again
		return c.found.usual(r), nil
	}
	return "", nil
}

func cannotOpenNamed(r role, variable, name string) string {
	return fmt.Sprintf("the %s %q, named by %s, cannot be opened", r, name, variable)
}

// cardError keeps miniaudio's terse cause out of the sentence that the user reads.
type cardError struct {
	sentence string
	cause    error
}

func (e *cardError) Error() string { return e.sentence }
func (e *cardError) Unwrap() error { return e.cause }
