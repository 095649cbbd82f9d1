//go:build cgo

package drill

import (
	"encoding/binary"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"muster/audio"
	"muster/internal/audiotest"
	"muster/internal/promise"
)

// toneFile lays out a WAV file of a tone at half of full scale. 32 bits are floating point.
func toneFile(rate, bits, channels int, hertz float64, length time.Duration) []byte {
	le := binary.LittleEndian
	var data []byte
	for i := range int(length.Seconds() * float64(rate)) {
		level := math.Sin(2*math.Pi*hertz*float64(i)/float64(rate)) / 2
		sample := le.AppendUint32(nil, uint32(int32(level*math.MaxInt32)))[4-bits/8:]
		switch bits {
		case 8:
			sample[0] += 128
		case 32:
			sample = le.AppendUint32(nil, math.Float32bits(float32(level)))
		}
		for range channels {
			data = append(data, sample...)
		}
	}
	file := append(le.AppendUint32([]byte("RIFF"), uint32(36+len(data))), "WAVEfmt \x10\x00\x00\x00"...)
	file = le.AppendUint16(le.AppendUint16(file, uint16(1+bits/32*2)), uint16(channels))
	file = le.AppendUint32(le.AppendUint32(file, uint32(rate)), uint32(rate*channels*bits/8))
	file = le.AppendUint16(le.AppendUint16(file, uint16(channels*bits/8)), uint16(bits))
	return append(le.AppendUint32(append(file, "data"...), uint32(len(data))), data...)
}

func TestClipsOfAnyUsualFormatReachTheDeskAtTheirPitchLevelAndLength(t *testing.T) {
	t.Parallel()
	const length = 500 * time.Millisecond
	formats := [][3]int{{8000, 8, 1}, {11025, 16, 1}, {22050, 16, 2}, {44100, 24, 2}, {48000, 32, 1}, {96000, 24, 6}}
	pitch := func(i int) float64 { return float64(400 + 100*i) }
	folder, text := t.TempDir(), preamble+oneCall
	must(t, os.Mkdir(filepath.Join(folder, "clips"), 0o700))
	for i, f := range formats {
		must(t, os.WriteFile(filepath.Join(folder, "clips", fmt.Sprintf("Tone %d.WAV", i)), toneFile(f[0], f[1], f[2], pitch(i), length), 0o600))
		text += fmt.Sprintf("[[step]]\ndo = 'say'\nunit = 'Engine 4'\nclip = 'clips\\tone %d.wav'\n", i)
	}
	d, err := parse(filepath.Join(folder, "tones.toml"), []byte(text))
	must(t, err)
	town, err := Start(Options{Drill: d})
	must(t, err)
	t.Cleanup(town.Close)
	desk := deskIn(t, town)
	town.Begin()
	call := desk.gather("engine4")
	var all clip
	for _, s := range d.steps {
		all = append(all, s.words...)
	}
	desk.hears(call, all)

	for i, f := range formats {
		pcm, err := audio.Decode(audio.Opus, d.steps[i+1].words)
		must(t, err)
		middle := pcm[audiotest.Samples(length/5):audiotest.Samples(length*4/5)]
		var power float64
		for _, sample := range middle {
			power += float64(sample) * float64(sample)
		}
		hertz, level, heard := audiotest.Frequency(middle), math.Sqrt(2*power/float64(len(middle)))/math.MaxInt16, audiotest.Heard(pcm, pitch(i))
		if math.Abs(hertz-pitch(i)) > 5 || math.Abs(level-0.5) > 0.1 || (heard-length).Abs() > 3*frameDuration {
			t.Errorf("%v: %.0f Hz at %.2f for %v", f, hertz, level, heard)
		}
	}
}

func TestBadClipsAreNamedWithTheirLine(t *testing.T) {
	folder := t.TempDir()
	must(t, os.WriteFile(filepath.Join(folder, "long.wav"), toneFile(8000, 8, 1, 400, 26*time.Second), 0o600))
	must(t, os.WriteFile(filepath.Join(folder, "song.wav"), []byte("ID3 is how an MP3 file begins"), 0o600))
	for name, want := range map[string]string{"long.wav": "lasts 26 s, and a clip may last 25 s", "song.wav": "not a WAV file", "snog.wav": `did you mean "song.wav"?`} {
		_, err := parse(filepath.Join(folder, "a.toml"), []byte(preamble+oneCall+"[[unit]]\nname = 'Medic 2'\nreply = '"+name+"'"))
		if err == nil || !strings.Contains(err.Error(), "a.toml:13: unit.reply: ") || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: %v", name, err)
		}
	}
}

func TestTheSamplePasses(t *testing.T) {
	t.Parallel()
	d, err := Find(promise.Sample("drill/flood.toml"))
	must(t, err)
	perform(t, d)
}
