package debrief

import (
	"context"
	"testing"
	"time"

	"muster/internal/drill"
	"muster/internal/systest/phonetest"
)

func TestDebriefOfARealDrill(t *testing.T) {
	d, err := drill.Find("firefighter-down")
	if err != nil {
		t.Fatal(err)
	}
	town, err := drill.Start(drill.Options{Drill: d, Speed: 10})
	if err != nil {
		t.Fatal(err)
	}
	defer town.Close()
	ctx, cancel := context.WithTimeout(t.Context(), 3*time.Minute)
	defer cancel()
	desk, err := town.SignIn(ctx)
	if err != nil {
		t.Fatal(err)
	}
	defer desk.Close()
	run := town.Begin()
	if err := run.Perform(ctx, desk.Do); err != nil {
		t.Fatal(err)
	}
	<-run.Done()
	result := run.Result()

	page := open(t, result)
	page.Shows(".verdict", "Passed")
	page.Screenshot("debrief")
	peaks := phonetest.Eval[[]float64](page, `() => Promise.all([...document.querySelectorAll("audio")].map(async audio => {
		const file = Uint8Array.from(atob(audio.src.split(",")[1]), c => c.charCodeAt(0));
		const sound = await new OfflineAudioContext(1, 1, 48000).decodeAudioData(file.buffer);
		return sound.getChannelData(0).reduce((peak, v) => Math.max(peak, v));
	}))`)
	if len(peaks) < 2 || len(peaks) != len(result.Transmissions) {
		t.Fatalf("%d players for %d transmissions", len(peaks), len(result.Transmissions))
	}
	for i, peak := range peaks {
		if peak < 0.05 {
			t.Errorf("transmission %d, of %s, peaks at %.3f", i+1, result.Transmissions[i].Name, peak)
		}
	}
}
