package debrief

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"muster/audio"
	"muster/internal/audiotest"
	"muster/internal/drill"
	"muster/internal/systest/phonetest"
)

const s = time.Second

// sample has an expectation of each outcome, and a transmission of each side.
func sample() drill.Result {
	return drill.Result{
		Title: "Sample", Began: time.Date(2026, 3, 1, 9, 0, 0, 0, time.UTC), Length: 50 * s, Speed: 1, Finished: true,
		Acknowledge: drill.Reaction{Due: true, Done: true, Took: 3240 * time.Millisecond}, FirstWords: drill.Reaction{Due: true},
		Expectations: []drill.Expectation{
			{Text: "Acknowledge", Within: 120 * s, State: drill.Met, Open: true, Opened: 2 * s, Deadline: 122 * s, Done: true, At: 5 * s},
			{Text: "Call", Within: 10 * s, State: drill.Missed, Open: true, Opened: 5 * s, Deadline: 15 * s, Done: true, At: 18 * s, Message: "done late"},
			{Text: "Speak", Within: 10 * s, State: drill.Missed, Open: true, Opened: 18 * s, Deadline: 28 * s, Message: "nothing was said"},
			{Text: "Clear", Within: 10 * s, State: drill.Pending},
		},
		Events: []drill.Event{
			{At: 2 * s, Kind: drill.EventAlert, Who: "Engine 4", Text: "Engine 4 raises an alert"},
			{At: 2 * s, Kind: drill.EventExpected, Text: "Acknowledge"},
			{At: 5 * s, Kind: drill.EventAcknowledged, Text: "It is acknowledged"},
			{At: 18 * s, Kind: drill.EventCall, Who: "Medic 2", Text: "Medic 2 joins"},
			{At: 18 * s, Kind: drill.EventCall, Who: "Medic 5", Text: "Medic 5 joins"},
		},
		Transmissions: []drill.Transmission{
			{Name: "Dispatch", Dispatcher: true, Start: 30 * s, Frames: make([][]byte, 50)},
			{Name: "Medic 2", Start: 49 * s, Frames: make([][]byte, 150)},
		},
	}
}

func TestLayout(t *testing.T) {
	timeline := Layout(sample())
	var got []string
	for _, lane := range timeline.Lanes {
		text := lane.Name + ":"
		for _, bar := range lane.Bars {
			text += fmt.Sprintf(" %s %v-%v #%d", bar.Kind, bar.From, bar.To, bar.Transmission)
		}
		for _, mark := range lane.Marks {
			text += fmt.Sprintf(" %s@%v", mark.Kind, mark.At)
		}
		got = append(got, text)
	}
	want := []string{
		"Dispatcher: dispatcher 30s-31s #1 acknowledged@5s",
		"Engine 4: alert@2s",
		"Medic 2: unit 49s-52s #2 call@18s",
		"Other units: call@18s",
		"1. Acknowledge: allowed 2s-52s #0 met 2s-5s #0 met@5s",
		"2. Call: allowed 5s-15s #0 missed 5s-18s #0 missed@15s",
		"3. Speak: allowed 18s-28s #0 missed 18s-28s #0 missed@28s",
		"4. Clear:",
	}
	if !slices.Equal(got, want) || timeline.Length != 52*s {
		t.Errorf("over %v, got\n%s\nwant\n%s", timeline.Length, strings.Join(got, "\n"), strings.Join(want, "\n"))
	}
}

func TestAxisSuitsAnyLength(t *testing.T) {
	for length, last := range map[time.Duration]string{0: "0:01", 52 * s: "0:50", 125 * s: "2:00", 9 * time.Hour: "480:00"} {
		ticks := Layout(drill.Result{Length: length}).Ticks
		if len(ticks) > maxTicks+1 || ticks[0].Label != "0:00" || ticks[len(ticks)-1].Label != last {
			t.Errorf("%v has the ticks %v", length, ticks)
		}
	}
}

func TestVerdicts(t *testing.T) {
	met := sample().Expectations[:1]
	for want, r := range map[string]drill.Result{
		"Not passed: 1 of 4 expectations met":    sample(),
		"Passed: 1 of 1 expectations met":        {Finished: true, Expectations: met},
		"Stopped early: 1 of 1 expectations met": {Expectations: met},
		"Did not run as written":                 {Faults: []string{"no server"}},
	} {
		var page bytes.Buffer
		if err := WriteHTML(&page, r); err != nil || !strings.Contains(page.String(), ">"+want+"<") {
			t.Errorf("the page lacks %q, and the verdict is %q: %v", want, Verdict(r), err)
		}
	}
}

func TestWriteErrorIsReported(t *testing.T) {
	r, w := io.Pipe()
	r.Close()
	if err := WriteHTML(w, sample()); !errors.Is(err, io.ErrClosedPipe) {
		t.Errorf("got %v", err)
	}
}

func open(t *testing.T, r drill.Result) *phonetest.Page {
	t.Helper()
	var page bytes.Buffer
	path := filepath.Join(t.TempDir(), "debrief.html")
	if err := errors.Join(WriteHTML(&page, r), os.WriteFile(path, page.Bytes(), 0o644)); err != nil {
		t.Fatal(err)
	}
	return phonetest.Open(t, "file://"+path, phonetest.Options{Width: 1366, Height: 768})
}

// encode returns a second of a tone.
func encode(t *testing.T, hertz float64) (frames [][]byte) {
	t.Helper()
	microphone := &audiotest.Input{}
	engine := audio.Open(audio.Config{Input: microphone})
	defer engine.Close()
	transmission, err := engine.Transmit(audio.Opus, func(frame []byte) { frames = append(frames, slices.Clone(frame)) })
	if err != nil {
		t.Fatal(err)
	}
	microphone.Say(audiotest.Tone(hertz, s))
	transmission.Stop()
	return frames
}

func TestBrowserShowsTheOutcomesAndPlaysEachTransmission(t *testing.T) {
	r := sample()
	r.Transmissions[0].Frames, r.Transmissions[1].Frames = encode(t, 700), encode(t, 1300)
	clear(r.Transmissions[1].Frames[20:25]) // lost
	r.Transmissions = append(r.Transmissions, drill.Transmission{Name: "Medic 5", Start: 50 * s})
	page := open(t, r)
	for selector, words := range map[string]string{
		"#acknowledge": "3.2 s", "#first-words": "Never", "#t1": "Dispatch talks for 1 s", "#t3": "no sound kept",
		"#expectations .met":            "Met\tAcknowledge\tdone in 3 s, of 120 s allowed",
		"#expectations tr:nth-child(4)": "Missed\tSpeak\tnothing was said",
		"#expectations .pending":        "Not judged\tClear\tnot reached",
	} {
		if got := page.Text(selector); !strings.Contains(got, words) {
			t.Errorf("%s shows %q, want %q", selector, got, words)
		}
	}
	page.Tap(`#picture a[href="#t2"]`)
	page.Shows(":target", "Medic 2 talks")
	for i, hertz := range []float64{700, 1300} {
		player := fmt.Sprintf("#t%d audio", i+1)
		pcm := phonetest.Eval[[]int16](page, `async player => {
			const file = Uint8Array.from(atob(document.querySelector(player).src.split(",")[1]), c => c.charCodeAt(0));
			const sound = await new OfflineAudioContext(1, 1, 48000).decodeAudioData(file.buffer);
			return Array.from(sound.getChannelData(0), v => Math.round(v * 32767));
		}`, player)
		length := time.Duration(len(pcm)) * s / audio.SampleRate
		if got := audiotest.Frequency(pcm); got != hertz || (length-r.Transmissions[i].Length()).Abs() > audio.FrameDuration {
			t.Errorf("transmission %d is %v of %v Hz", i+1, length, got)
		}
		phonetest.Eval[bool](page, `player => new Promise((played, failed) => {
			const audio = document.querySelector(player);
			audio.onended = () => played(true);
			audio.play().catch(failed);
		})`, player)
	}
}

func TestTextStaysText(t *testing.T) {
	const text = `</title></text><img src=x>"&lt;{{.}}`
	r := sample()
	r.Title, r.Brief, r.Faults = text, text, []string{text}
	r.Expectations[1].Text, r.Expectations[1].Message = text, text
	r.Events[0].Who, r.Events[0].Text, r.Transmissions[1].Name = text, text, text
	page := open(t, r)
	for _, selector := range []string{"h1", "li", "#expectations .missed", "#log .alert", "#t2"} {
		if got := page.Text(selector); !strings.Contains(got, text) {
			t.Errorf("%s shows %q", selector, got)
		}
	}
	if n := phonetest.Eval[int](page, `() => document.querySelectorAll("img, script, link").length`); n > 0 {
		t.Errorf("the page has %d elements that run or fetch something", n)
	}
}
