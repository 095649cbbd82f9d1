package wav

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"muster/internal/audiotest"
)

var le = binary.LittleEndian

func chunk(id string, body []byte) []byte {
	return slices.Concat(le.AppendUint32([]byte(id), uint32(len(body))), body, make([]byte, len(body)%2))
}

func header(tag, channels, rate, bits int) []byte {
	h := le.AppendUint16(le.AppendUint16(nil, uint16(tag)), uint16(channels))
	h = le.AppendUint32(le.AppendUint32(h, uint32(rate)), uint32(rate*channels*bits/8))
	return le.AppendUint16(le.AppendUint16(h, uint16(channels*bits/8)), uint16(bits))
}

func riff(chunks ...[]byte) []byte {
	return chunk("RIFF", append([]byte("WAVE"), slices.Concat(chunks...)...))
}

func plain(tag, channels, rate, bits int, data ...byte) []byte {
	return riff(chunk("fmt ", header(tag, channels, rate, bits)), chunk("data", data))
}

func TestEveryEncodingGivesTheSameSamples(t *testing.T) {
	mono, data := chunk("fmt ", header(tagPCM, 1, 48000, 16)), []byte{0, 0x40, 0, 0xc0}
	extensible := append(header(tagExtensible, 1, 48000, 32), 22, 0, 32, 0, 4, 0, 0, 0, tagFloat, 0)
	floats := []byte{0, 0, 0, 0x3f, 0, 0, 0, 0xbf}
	for name, file := range map[string][]byte{
		"8 bits":         plain(tagPCM, 1, 48000, 8, 0xc0, 0x40),
		"16 bits":        plain(tagPCM, 1, 48000, 16, data...),
		"24 bits":        plain(tagPCM, 1, 48000, 24, 0, 0, 0x40, 0, 0, 0xc0),
		"32 bits":        plain(tagPCM, 1, 48000, 32, 0, 0, 0, 0x40, 0, 0, 0, 0xc0),
		"float":          plain(tagFloat, 1, 48000, 32, floats...),
		"double":         plain(tagFloat, 1, 48000, 64, 0, 0, 0, 0, 0, 0, 0xe0, 0x3f, 0, 0, 0, 0, 0, 0, 0xe0, 0xbf),
		"stereo":         plain(tagPCM, 2, 48000, 16, 0, 0x20, 0, 0x60, 0, 0x80, 0, 0),
		"extensible":     riff(chunk("fmt ", append(extensible, make([]byte, 14)...)), chunk("data", floats)),
		"odd tag chunks": riff(chunk("LIST", []byte("odd")), mono, chunk("data", data), chunk("id3 ", []byte("x"))),
		"format last":    riff(chunk("data", data), mono),
		"from a pipe":    append(riff(mono, []byte("data\xff\xff\xff\xff")), data...),
		"never closed":   append(riff(mono, chunk("data", nil)), data...),
		"cut mid-sample": plain(tagPCM, 1, 48000, 16, 0, 0x40, 0, 0xc0, 1, 2, 3, 4)[:49],
		"big-endian": []byte("RIFX\x00\x00\x00\x28WAVEfmt \x00\x00\x00\x10\x00\x01\x00\x01\x00\x00\xbb\x80" +
			"\x00\x01\x77\x00\x00\x02\x00\x10data\x00\x00\x00\x04\x40\x00\xc0\x00"),
	} {
		if got, err := decode(file, 48000); err != nil || !slices.Equal(got, []int16{16384, -16384}) {
			t.Errorf("%s: %v, %v", name, got, err)
		}
	}
}

func TestG711AndWildFloats(t *testing.T) {
	for _, c := range []struct {
		file []byte
		want []int16
	}{
		{plain(tagMuLaw, 1, 48000, 8, 0xff, 0x80, 0x00), []int16{0, 32124, -32124}},
		{plain(tagALaw, 1, 48000, 8, 0xd5, 0xaa, 0x2a), []int16{8, 32256, -32256}},
		{plain(tagFloat, 1, 48000, 32, 0, 0, 0xc0, 0x7f, 0, 0, 0x80, 0x7f, 0, 0, 0, 0xc0), []int16{0, 32767, -32768}},
	} {
		if got, err := decode(c.file, 48000); err != nil || !slices.Equal(got, c.want) {
			t.Errorf("%v, %v; want %v", got, err, c.want)
		}
	}
}

func sine(hertz float64, rate int) []float32 {
	pcm := make([]float32, rate/10)
	for i := range pcm {
		pcm[i] = float32(0.5 * math.Sin(2*math.Pi*hertz*float64(i)/float64(rate)))
	}
	return pcm
}

func TestResamplingKeepsPitchLengthAndLevel(t *testing.T) {
	for _, rate := range []int{8000, 16000, 22050, 44100, 96000} {
		out := resample(sine(1000, rate), rate, 48000)
		if got := audiotest.Amplitude(out, 1000); len(out) != 4800 || math.Abs(got-0.5) > 0.01 {
			t.Errorf("%d Hz: %d samples at %.3f", rate, len(out), got)
		}
	}
	if image := audiotest.Amplitude(resample(sine(1000, 8000), 8000, 48000), 7000); image > 0.001 {
		t.Errorf("an image at %.4f", image)
	}
	if alias := audiotest.Amplitude(resample(sine(45000, 96000), 96000, 48000), 3000); alias > 0.001 {
		t.Errorf("an alias at %.4f", alias)
	}
}

func TestRefusalsNameTheCause(t *testing.T) {
	for want, file := range map[string][]byte{
		"not a WAV file":       []byte("OggS and then some more"),
		"cut short":            plain(tagPCM, 1, 48000, 16, 1, 2)[:30],
		"holds no sound":       riff(chunk("fmt ", header(tagPCM, 1, 48000, 16)), chunk("data", nil), chunk("LIST", []byte("tags"))),
		"no channels":          plain(tagPCM, 0, 48000, 16, 1, 2),
		"sample rate of 0 Hz":  plain(tagPCM, 1, 0, 16, 1, 2),
		"save the file as 16-": plain(0x11, 1, 8000, 4, 1, 2),
		"limit of 10 minutes":  plain(tagPCM, 1, 4000, 8, make([]byte, 4000*601)...),
	} {
		if _, err := decode(file, 48000); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestDamagedFilesGiveSoundOrAnError(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 0))
	for range 3000 {
		file := plain(tagPCM, 2, 48000, 16, make([]byte, 32)...)
		for range 3 {
			file[random.IntN(headerBytes)] = byte(random.Uint32() >> random.IntN(32))
		}
		file = file[:len(file)-random.IntN(len(file))/2]
		if pcm, err := decode(file, 48000); (err == nil) == (len(pcm) == 0) {
			t.Fatalf("%x: %d samples, %v", file, len(pcm), err)
		}
	}
}

func TestWrittenFileIsWholeEvenBeforeClose(t *testing.T) {
	path := filepath.Join(t.TempDir(), "out.wav")
	w, err := Create(path, 48000)
	if err != nil {
		t.Fatal(err)
	}
	defer w.Close()
	for _, v := range []int16{1, -2} {
		if err := w.Write([]int16{v}); err != nil {
			t.Fatal(err)
		}
	}
	want := "RIFF\x28\x00\x00\x00WAVEfmt \x10\x00\x00\x00\x01\x00\x01\x00\x80\xbb\x00\x00" +
		"\x00\x77\x01\x00\x02\x00\x10\x00data\x04\x00\x00\x00\x01\x00\xfe\xff"
	if got, err := os.ReadFile(path); err != nil || !bytes.Equal(got, []byte(want)) {
		t.Errorf("%q, %v", got, err)
	}
}
