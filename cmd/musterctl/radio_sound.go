package main

import (
	"fmt"
	"io"

	"muster/audio"
)

// sound is the radio's sound engine, which says each fault once on standard error.
type sound struct {
	*audio.Engine
	stderr io.Writer
	said   map[string]bool
}

func openSound(o radioOptions, stderr io.Writer) (s *sound, err error) {
	var devices audio.Config
	switch o.audio {
	case audioNone:
	case audioDevice:
		devices = audio.Config{Input: audio.Microphone(), Output: audio.Speaker()}
	default:
		if devices.Input, err = audio.WAVInput(o.audio); err != nil {
			return nil, err
		}
	}
	if o.record != "" {
		if devices.Output, err = audio.WAVOutput(o.record); err != nil {
			return nil, err
		}
	}
	s = &sound{Engine: audio.Open(devices), stderr: stderr, said: map[string]bool{}}
	s.check()
	if probe, err := s.Receive(audio.Opus); err != nil {
		s.warn(err)
	} else {
		probe.Close()
	}
	return s, nil
}

// check reports a device that has not started, or has stopped.
func (s *sound) check() {
	status := s.Status()
	s.warn(status.Input)
	s.warn(status.Output)
}

func (s *sound) warn(err error) {
	if err == nil || s.said[err.Error()] {
		return
	}
	s.said[err.Error()] = true
	fmt.Fprintf(s.stderr, "musterctl: warning: %s\n", oneLine(err))
}
