package phonetest

import (
	"encoding/base64"
	"encoding/binary"
	"fmt"
	"os"
	"path/filepath"
	"testing"

	"github.com/go-audio/audio"
	"github.com/go-audio/wav"
)

const sampleRate = 48000

// Take picks a unit on the radio's page, and waits until it is signed in. From then on the speaker is recorded.
func (p *Page) Take(unit string) {
	p.t.Helper()
	p.Pick(unit)
	p.Until("the radio is ready", func() bool { return p.Text("#call") != "" })
	Eval[bool](p, `() => {
		const speaker = document.querySelector("#speaker");
		const [track] = speaker.srcObject.getAudioTracks();
		window.heard = [];
		new MediaStreamTrackProcessor({track, maxBufferSize: 3000}).readable.pipeTo(new WritableStream({write(block) {
			const sound = new Float32Array(block.numberOfFrames);
			block.copyTo(sound, {planeIndex: 0, format: "f32-planar"});
			if (!speaker.paused && !speaker.muted && sound.some(v => v)) heard.push(Int16Array.from(sound, v => v * speaker.volume * 32767));
			block.close();
		}}));
		return true;
	}`)
}

// Pick only taps a unit in the list.
func (p *Page) Pick(unit string) {
	p.t.Helper()
	var place int
	p.Until(unit+" is listed", func() bool {
		place = Eval[int](p, `name => [...document.querySelectorAll("#units button")].findIndex(b => b.textContent === name) + 1`, unit)
		return place > 0
	})
	p.Tap(fmt.Sprintf("#units button:nth-child(%d)", place))
}

// Talk holds the talk button, and waits until the page says to talk. [Page.Lift] lets go.
func (p *Page) Talk() {
	p.t.Helper()
	p.Touch("#ptt")
	p.Shows("#ptt", "TALK NOW")
}

// Heard returns what the speaker has played since the last call, without dead silence: mono, at 48 kHz.
func (p *Page) Heard() []int16 {
	p.t.Helper()
	text := Eval[string](p, `async () => {
		const bytes = new Uint8Array(await new Blob(heard.splice(0)).arrayBuffer());
		return btoa(Array.from(bytes, b => String.fromCharCode(b)).join(""));
	}`)
	data, err := base64.StdEncoding.DecodeString(text)
	p.must("read the recording", err)
	pcm := make([]int16, len(data)/2)
	_, err = binary.Decode(data, binary.NativeEndian, pcm)
	p.must("read the recording", err)
	return pcm
}

func writeWAV(t testing.TB, pcm []int16) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "microphone.wav")
	file, err := os.Create(path)
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	sound := &audio.IntBuffer{Format: &audio.Format{NumChannels: 1, SampleRate: sampleRate}}
	for _, v := range pcm {
		sound.Data = append(sound.Data, int(v))
	}
	encoder := wav.NewEncoder(file, sampleRate, 16, 1, 1)
	if err := encoder.Write(sound); err != nil {
		t.Fatal(err)
	}
	if err := encoder.Close(); err != nil {
		t.Fatal(err)
	}
	return path
}
