package journal

import (
	"bytes"
	"encoding/base64"
	"html"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"muster/internal/mcptt"
	"muster/internal/promise"
)

// sampleAWB is a second of a tone at 23.85 kbit/s.
var sampleAWB = must(os.ReadFile(promise.Sample("recording.awb")))

func awbPacket(n int) Packet {
	frames := readAWB(sampleAWB).frames
	return Packet{Codec: mcptt.AMRWB, SSRC: 1, Sequence: uint16(n), Timestamp: uint32(320 * n), Marker: n == 0, Payload: frames[n%len(frames)]}
}

// wantFFmpegReads has ffprobe name a file's codec, and ffmpeg decode it to its length.
func wantFFmpegReads(t *testing.T, path, codec string, frames int) {
	t.Helper()
	t.Run("ffmpeg", func(t *testing.T) {
		if _, err := exec.LookPath("ffprobe"); err != nil {
			t.Skip("ffprobe is not installed")
		}
		out, err := exec.Command("ffprobe", "-v", "error", "-count_frames", "-show_entries", "stream=codec_name,sample_rate", "-of", "csv=p=0", path).CombinedOutput()
		if err != nil || strings.TrimSpace(string(out)) != codec+",16000" {
			t.Errorf("%v: %s", err, out)
		}
		if pcm := must(exec.Command("ffmpeg", "-v", "error", "-i", path, "-f", "s16le", "-").Output()); len(pcm) != frames*640 {
			t.Errorf("it decodes to %d bytes, want %d", len(pcm), frames*640)
		}
	})
}

func TestAMRWBIsKeptAsItCameWithNoDataForGaps(t *testing.T) {
	j, _ := open(t, t.TempDir())
	j.BeginTurn(talking(j.CallID(1), engine), false)
	want, sequence := []byte("#!AMR-WB\n"), uint16(0)
	for n := range 50 {
		p := awbPacket(n)
		if n == 20 || n == 28 {
			p.Payload = []byte("\x4cnoise")
		}
		pause := n > 20 && n < 33 && n != 28
		if !pause {
			sequence++
		}
		if p.Sequence = sequence; pause || n == 10 {
			want = append(want, 0x7c)
			continue
		}
		j.Speech(j.CallID(1), p)
		want = append(want, p.Payload...)
	}
	j = reopen(t, j)
	got := search(t, j, Query{})
	if len(got) != 1 || got[0].Duration != 50*frameTime || !bytes.Equal(must(os.ReadFile(j.pathOf(got[0].Recording, &awb))), want) {
		t.Fatalf("%+v", got)
	}
	if sound := must(j.Sound(t.Context(), got[0].Recording)); sound.Codec != mcptt.AMRWB || len(sound.Frames) != 50 {
		t.Errorf("%d frames of %s", len(sound.Frames), sound.Codec)
	}
}

func TestAnAWBFileIsReadAsFarAsItIsSound(t *testing.T) {
	for frames, data := range map[int][]byte{
		50: slices.Concat(sampleAWB, make([]byte, 4096)), 49: sampleAWB[:len(sampleAWB)-5], 1: slices.Concat(sampleAWB[:70], []byte{0x54, 1}), 0: sampleAWB[1:],
	} {
		if c := readAWB(data); len(c.frames) != frames || frames > 0 && c.bytes != int64(9+61*frames) {
			t.Errorf("%d frames in %d bytes, want %d", len(c.frames), c.bytes, frames)
		}
	}
}

func TestAnAMRWBCallIsExportedWithACopyThatBrowsersPlay(t *testing.T) {
	j, _ := open(t, t.TempDir())
	call, dir := j.CallID(1), t.TempDir()
	j.SetCall(Call{ID: call})
	for ssrc, unit := range []mcptt.ID{engine, medic} {
		j.BeginTurn(talking(call, unit), false)
		for n := range 50 {
			p := awbPacket(n)
			p.SSRC, p.Talker = uint32(ssrc), unit
			j.Speech(call, p)
		}
		j.EndTurn(call)
	}
	j = reopen(t, j)
	done := must(j.Export(t.Context(), call, dir, Audio, Report))
	wantFFmpegReads(t, done.Paths[0], "amr_wb", 125)
	if page := string(must(os.ReadFile(done.Paths[1]))); strings.Contains(page, "<audio") || !strings.Contains(page, "no player") || filepath.Ext(done.Paths[0]) != ".awb" {
		t.Errorf("without a decoder: %v\n%.3000s", done.Paths, page)
	}

	j.decode = func(_ mcptt.Codec, frames [][]byte) ([]int16, error) { return make([]int16, 960*len(frames)), nil }
	page := must(os.ReadFile(must(j.Export(t.Context(), call, dir, Report)).Paths[0]))
	embedded := func(start string) []byte {
		return must(base64.StdEncoding.DecodeString(html.UnescapeString(string(regexp.MustCompile(start + `;base64,([^"]*)"`).FindSubmatch(page)[1]))))
	}
	if !bytes.Equal(embedded(`href="data:audio/AMR-WB`), sampleAWB) {
		t.Error("the original is not the recording")
	}
	must(0, os.WriteFile(filepath.Join(dir, "copy.wav"), embedded(`src="data:audio/wav`), 0o600))
	wantFFmpegReads(t, filepath.Join(dir, "copy.wav"), "pcm_s16le", 50)
}
