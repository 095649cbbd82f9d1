//go:build cgo

package audio

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"runtime"
	"slices"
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

// backends leaves out miniaudio's null backend, which would pass for a working device.
func backends() []malgo.Backend {
	switch runtime.GOOS {
	case "windows":
		return []malgo.Backend{malgo.BackendWasapi, malgo.BackendDsound, malgo.BackendWinmm}
	case "darwin":
		return []malgo.Backend{malgo.BackendCoreaudio}
	case "linux":
		return []malgo.Backend{malgo.BackendPulseaudio, malgo.BackendAlsa}
	default:
		return []malgo.Backend{malgo.BackendPulseaudio, malgo.BackendSndio, malgo.BackendAudio4, malgo.BackendOss}
	}
}

// openCard starts the default device of the first sound system that answers.
func openCard(r role, callback func([]int16)) (release func() error, err error) {
	quietALSA()
	for _, backend := range backends() {
		system, err := malgo.InitContext([]malgo.Backend{backend}, malgo.ContextConfig{}, nil)
		if err != nil {
			continue
		}
		leave := func() error {
			defer system.Free()
			return system.Uninit()
		}
		device, err := startDevice(system.Context, backend == malgo.BackendPulseaudio, r, callback)
		if err != nil {
			return nil, errors.Join(err, leave())
		}
		return func() error {
			device.Uninit()
			return leave()
		}, nil
	}
	return nil, fmt.Errorf("no %s was found: no sound system is running", r)
}

func startDevice(system malgo.Context, pulse bool, r role, callback func([]int16)) (*malgo.Device, error) {
	kind, variable, pulseMillis := malgo.Capture, "PULSE_SOURCE", uint32(pulseCaptureMillis)
	if r == speaker {
		kind, variable, pulseMillis = malgo.Playback, "PULSE_SINK", pulsePlaybackMillis
	}
	config := malgo.DefaultDeviceConfig(kind)
	config.SampleRate = SampleRate
	config.Capture = malgo.SubConfig{Format: malgo.FormatS16, Channels: 1}
	config.Playback = config.Capture
	config.PeriodSizeInMilliseconds = periodMillis
	config.NoFixedSizedCallback = 1 // fixed sizes cost a period of delay
	var chosen string
	if pulse {
		config.PeriodSizeInMilliseconds, config.Periods = pulseMillis, pulsePeriods
		config.Pulse = malgo.PulseDeviceConfig{StreamNameCapture: "Muster", StreamNamePlayback: "Muster"}
		chosen = os.Getenv(variable) // libpulse itself obeys it
		if chosen == "" && defaultIsDummy(system, kind) {
			return nil, fmt.Errorf("no %s was found: the sound system has only its dummy device", r)
		}
	}

	device, err := malgo.InitDevice(system, config, malgo.DeviceCallbacks{Data: func(out, in []byte, _ uint32) {
		if r == speaker {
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
	switch {
	case chosen != "":
		return nil, &cardError{fmt.Sprintf("the %s %q, named by %s, cannot be opened", r, chosen, variable), err}
	case errors.Is(err, malgo.ErrAccessDenied):
		return nil, &cardError{fmt.Sprintf("this program is not allowed to use the %s", r), err}
	case errors.Is(err, malgo.ErrBusy), errors.Is(err, malgo.ErrAlreadyInUse):
		return nil, &cardError{fmt.Sprintf("another program is using the %s", r), err}
	default:
		return nil, &cardError{fmt.Sprintf("no working %s was found", r), err}
	}
}

// defaultIsDummy spots the sink that PulseAudio and PipeWire make up where there is no hardware.
func defaultIsDummy(system malgo.Context, kind malgo.DeviceType) bool {
	devices, err := system.Devices(kind)
	return err == nil && slices.ContainsFunc(devices, func(d malgo.DeviceInfo) bool {
		return d.IsDefault != 0 && bytes.HasPrefix(d.ID[:], []byte("auto_null"))
	})
}

// cardError keeps miniaudio's terse cause out of the sentence that the user reads.
type cardError struct {
	sentence string
	cause    error
}

func (e *cardError) Error() string { return e.sentence }
func (e *cardError) Unwrap() error { return e.cause }
