//go:build cgo

package main

import (
	"os"
	"path/filepath"
	"testing"
	"time"

	goaudio "github.com/go-audio/audio"
	"github.com/go-audio/wav"

	"muster/audio"
	"muster/internal/audiotest"
	"muster/internal/systest"
)

func TestAToneGoesFromFileToRecording(t *testing.T) {
	t.Parallel()
	said, heard := filepath.Join(t.TempDir(), "said.wav"), filepath.Join(t.TempDir(), "heard.wav")
	writeWAV(t, said, audiotest.Tone(700, time.Second))
	s := systest.Start(t)
	listener := startRadio(t, s, "engine1", "--record", heard)
	listener.prints("Signed in")
	talker := startRadio(t, s, "desk1", "--call", "engine1@mc.example", "--talk", "--audio", said, "--json")
	listener.prints("[call 1] Desk 1 talked for") // the file's end has let go
	talker.types("end\n")
	talker.exits(0, "")
	talker.prints(`"reason":"ended-here"`) // it had stayed in the call
	listener.interrupt()
	listener.exits(0, "")

	pcm := readWAV(t, heard)
	if hertz, length := audiotest.Frequency(pcm), audiotest.Heard(pcm, 700); hertz != 700 || length < 500*time.Millisecond {
		t.Errorf("recorded %v Hz, and 700 Hz for %v of a second", hertz, length)
	}
}

func writeWAV(t *testing.T, path string, pcm []int16) {
	t.Helper()
	f, err := os.Create(path)
	if err != nil {
		t.Fatal(err)
	}
	defer f.Close()
	buffer := &goaudio.IntBuffer{Format: &goaudio.Format{NumChannels: 1, SampleRate: audio.SampleRate}}
	for _, sample := range pcm {
		buffer.Data = append(buffer.Data, int(sample))
	}
	encoder := wav.NewEncoder(f, audio.SampleRate, 16, 1, 1)
	if err := encoder.Write(buffer); err != nil {
		t.Fatal(err)
	}
	if err := encoder.Close(); err != nil {
		t.Fatal(err)
	}
}

func readWAV(t *testing.T, path string) (pcm []int16) {
	t.Helper()
	f, err := os.Open(path)
	if err != nil {
		t.Fatal(err)
	}
	defer f.Close()
	buffer, err := wav.NewDecoder(f).FullPCMBuffer()
	if err != nil {
		t.Fatal(err)
	}
	for _, sample := range buffer.Data {
		pcm = append(pcm, int16(sample))
	}
	return pcm
}
