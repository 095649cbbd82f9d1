package journal

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"muster/internal/mcptt"
)

func TestRecordingKeepsFramesAndTimeThroughABadNetwork(t *testing.T) {
	const frames = 150
	lost := func(n int) bool { return n == 16 || n == 40 || n >= 70 && n < 82 }
	j, _ := open(t, t.TempDir())
	call := j.CallID(1)
	var sent []Packet
	for n := range frames {
		if p := packet(7, n); !lost(n) {
			sent = append(sent, slices.Repeat([]Packet{p}, 1+n%3/2)...)
		}
	}
	random := rand.New(rand.NewPCG(1, 2))
	for part := range slices.Chunk(sent, 6) {
		random.Shuffle(len(part), func(a, b int) { part[a], part[b] = part[b], part[a] })
	}
	j.BeginTurn(talking(call, engine), false)
	j.Speech(call, Packet{Codec: mcptt.Opus, SSRC: 7, Payload: []byte{3, 0}}) // not Opus
	for _, p := range sent {
		j.Speech(call, p)
	}
	j = reopen(t, j)

	entries := search(t, j, Query{})
	if len(entries) != 1 || entries[0].Duration != frames*frameTime {
		t.Fatalf("%+v", entries)
	}
	for n, frame := range must(j.Sound(t.Context(), entries[0].Recording)).Frames {
		if lost(n) && len(frame) > len(oggOpus.silence) || !lost(n) && !bytes.Equal(frame, packet(7, n).Payload) {
			t.Errorf("frame %d is %x", n, frame)
		}
	}
	wantPlayable(t, pathOf(j, entries[0]), frames*frameTime)
}

// air plays a call's floor and speech against a fake clock.
type air struct {
	*Journal
	call CallID
	sent map[uint32]int
}

func (a air) turn(unit mcptt.ID) { a.BeginTurn(talking(a.call, unit), false) }

// speak sends frames at their pace. The timestamps run on through pauses.
func (a air) speak(ssrc uint32, frames int, marked bool, hint mcptt.ID) {
	for n := range frames {
		p := packet(ssrc, a.sent[ssrc])
		p.Marker, p.Talker, p.Timestamp = marked && n == 0, hint, uint32(time.Now().UnixMilli()*48)
		a.sent[ssrc]++
		a.Speech(a.call, p)
		time.Sleep(frameTime)
	}
}

func TestSpeechFindsItsTalker(t *testing.T) {
	for name, c := range map[string]struct {
		play func(air)
		want string
	}{
		"speech before the turn": {func(a air) { a.speak(1, 5, true, ""); a.turn(engine); a.speak(1, 20, false, "") }, "engine1 500ms"},
		"turn a second late":     {func(a air) { a.speak(1, 50, true, ""); a.turn(engine); a.speak(1, 10, false, "") }, "engine1 1.2s"},
		"a long breath first":    {func(a air) { a.turn(engine); time.Sleep(3 * time.Second); a.speak(1, 10, true, "") }, "engine1 200ms"},
		"never named":            {func(a air) { a.speak(1, 150, true, "") }, " 3s"},
		"tail after the next turn": {func(a air) {
			a.turn(engine)
			a.speak(1, 30, true, engine)
			a.turn(medic)
			a.speak(1, 2, false, medic)
			a.speak(2, 10, true, medic)
		}, "engine1 640ms, medic2 200ms"},
		"two quick presses, the second's marker lost": {func(a air) {
			a.turn(engine)
			a.speak(1, 10, true, "")
			a.EndTurn(a.call)
			time.Sleep(100 * time.Millisecond)
			a.turn(engine)
			a.sent[1]++
			a.speak(1, 15, false, "")
		}, "engine1 200ms, engine1 300ms"},
		"silence suppressed within a turn": {func(a air) {
			a.turn(engine)
			a.speak(1, 10, true, "")
			time.Sleep(time.Second)
			a.speak(1, 10, true, "")
		}, "engine1 1.4s"},
		"a silent tap reported late": {func(a air) {
			a.turn(engine)
			a.speak(2, 10, true, medic)
			a.turn(medic)
		}, "engine1 0s, medic2 200ms"},
		"one SSRC for all": {func(a air) {
			a.turn(engine)
			a.speak(1, 30, true, engine)
			a.speak(1, 1, true, medic)
			a.turn(medic)
			a.speak(1, 9, false, medic)
		}, "engine1 600ms, medic2 200ms"},
		"recording turned off": {func(a air) {
			a.turn(engine)
			a.speak(1, 30, true, "")
			a.SetPolicy(Policy{})
			a.speak(1, 30, false, "")
			a.turn(medic)
			a.speak(2, 30, true, "")
		}, "engine1 600ms, medic2 0s"},
	} {
		t.Run(name, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				j, _ := open(t, t.TempDir())
				c.play(air{j, j.CallID(1), map[uint32]int{}})
				j.EndTurn(j.CallID(1))
				time.Sleep(3 * time.Second)
				var got []string
				for _, e := range must(j.Timeline(t.Context(), j.CallID(1))).Entries {
					got = append(got, fmt.Sprint(e.UnitName, " ", e.Duration))
				}
				if strings.Join(got, ", ") != c.want {
					t.Errorf("got %q, want %s", got, c.want)
				}
			})
		})
	}
}

func TestARunningRecordingCanBePlayed(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		recorded := make(chan Entry, 1)
		j := Open(t.TempDir(), Options{Policy: DefaultPolicy(), OnRecording: func(_ TurnID, e Entry) { recorded <- e }})
		defer j.Close()
		a := air{j, j.CallID(1), map[uint32]int{}}
		a.turn(engine)
		a.speak(1, 52, true, "")
		if sound := must(j.Sound(t.Context(), (<-recorded).Recording)); len(sound.Frames) != 51 || sound.Codec != mcptt.Opus {
			t.Errorf("%d frames of %s", len(sound.Frames), sound.Codec)
		}
	})
}

// BenchmarkSpeech is what a packet costs its caller.
func BenchmarkSpeech(b *testing.B) {
	j, _ := open(b, b.TempDir())
	call := j.CallID(1)
	for n := 0; b.Loop(); n++ {
		if j.Speech(call, packet(1, n)); n%1000 == 0 {
			b.StopTimer()
			search(b, j, Query{})
			b.StartTimer()
		}
	}
}
