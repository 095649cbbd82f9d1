//go:build cgo

package audio

import (
	"bytes"
	"errors"
	"os"
	"runtime"
	"slices"
	"strings"
	"time"

	"github.com/gen2brain/malgo"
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

// backendNames start the device IDs that users have stored, so they never change.
var backendNames = map[malgo.Backend]string{
	malgo.BackendWasapi: "wasapi", malgo.BackendDsound: "dsound", malgo.BackendWinmm: "winmm",
	malgo.BackendCoreaudio: "coreaudio", malgo.BackendPulseaudio: "pulse", malgo.BackendAlsa: "alsa",
	malgo.BackendSndio: "sndio", malgo.BackendAudio4: "audio4", malgo.BackendOss: "oss",
}

// alsaPlugins are in ALSA's list, but are no devices.
var alsaPlugins = strings.Fields("null lavrate samplerate speexrate speex upmix vdownmix a52 jack oss pulse usbstream")

// soundSystem is a connection to one of the backends.
type soundSystem struct {
	context *malgo.AllocatedContext
	backend malgo.Backend
	ids     map[DeviceID]malgo.DeviceID // of the last inventory
}

func connect() (*soundSystem, error) {
	quietALSA()
	for _, backend := range backends() {
		if backend == malgo.BackendPulseaudio && pulseRefuses() {
			continue
		}
		if context, err := malgo.InitContext([]malgo.Backend{backend}, malgo.ContextConfig{}, nil); err == nil {
			return &soundSystem{context: context, backend: backend}, nil
		}
	}
	return nil, errors.New("no sound system is running, or its library is not installed")
}

func (s *soundSystem) close() error {
	defer s.context.Free()
	return s.context.Uninit()
}

// namedDefault returns the variable with which libpulse overrides the default, and its value.
func (s *soundSystem) namedDefault(r role) (variable, name string) {
	if s.backend != malgo.BackendPulseaudio {
		return "", ""
	}
	if variable = "PULSE_SINK"; r == microphone {
		variable = "PULSE_SOURCE"
	}
	return variable, os.Getenv(variable)
}

func (s *soundSystem) inventory() (inventory, error) {
	v := inventory{system: backendNames[s.backend], preferred: s.backend == backends()[0], began: time.Now()}
	s.ids = map[DeviceID]malgo.DeviceID{}
	var source, sink string
	var inErr, outErr error
	v.Inputs, source, inErr = s.list(microphone, malgo.Capture)
	v.Outputs, sink, outErr = s.list(speaker, malgo.Playback)
	if inErr != nil || outErr != nil {
		return v, &cardError{"the sound system gives no list of devices", errors.Join(inErr, outErr)}
	}
	v.usualInput, v.usualOutput = s.idOf(source), s.idOf(sink)
	_, hasInput := v.find(microphone, "")
	_, hasOutput := v.find(speaker, "")
	v.dummyInput, v.dummyOutput = isDummy(source) && !hasInput, isDummy(sink) && !hasOutput
	_, named := s.namedDefault(microphone)
	v.echo = source == sink+".monitor" && (named == "" || !hasInput)
	return v, nil
}

// list also returns the sound system's own name for its default.
func (s *soundSystem) list(r role, kind malgo.DeviceType) (devices []Device, usual string, err error) {
	infos, err := s.context.Devices(kind)
	_, named := s.namedDefault(r)
	for _, info := range infos {
		name := s.nameOf(info.ID)
		if info.IsDefault != 0 {
			usual = name
		}
		if !isDummy(name) && (s.backend != malgo.BackendAlsa || !slices.Contains(alsaPlugins, name)) {
			id := s.idOf(name)
			s.ids[id] = info.ID
			devices = append(devices, Device{ID: id, Name: info.Name(), Default: name == named || named == "" && info.IsDefault != 0})
		}
	}
	return devices, usual, err
}

func (s *soundSystem) idOf(name string) DeviceID {
	return DeviceID(backendNames[s.backend] + ":" + name)
}

func (s *soundSystem) nameOf(id malgo.DeviceID) string {
	if runtime.GOOS == "windows" { // whose IDs are UTF-16 or binary
		return id.String()
	}
	name, _, _ := bytes.Cut(id[:], []byte{0})
	return strings.ToValidUTF8(string(name), "?")
}

func isDummy(name string) bool { return strings.HasPrefix(name, "auto_null") }

// scanner takes inventories over one connection.
type scanner struct{ system *soundSystem }

func (s *scanner) scan() (found inventory, err error) {
	if s.system == nil {
		if s.system, err = connect(); err != nil {
			return inventory{}, err
		}
	}
	if found, err = s.system.inventory(); err != nil || !found.preferred { // a better one may start
		s.close()
	}
	return found, err
}

func (s *scanner) close() {
	if s.system != nil {
		_ = s.system.close() // nothing was opened on it
		s.system = nil
	}
}
