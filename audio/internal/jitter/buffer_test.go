package jitter

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"
)

func TestCleanBurstPlaysWholeAtTheFloor(t *testing.T) {
	for _, n := range []int{1, 2, 200} {
		names := speech(n)
		l := newListener().play(talk{seq: math.MaxUint16 - 50, stamp: math.MaxUint32 - 70*usualFrame}.say(names...))
		l.wantWhole(t, names)
		l.wantStats(t, Stats{Received: n})
		l.wantAtFloor(t, 0)
		l.wantAtFloor(t, n-1)
	}
}

func TestOvertakenFirstPacketIsStillFirst(t *testing.T) {
	names := words(loud, 10)
	packets := talk{}.say(names...)
	packets[0].at = 50 * ms
	newListener().play(packets).wantWhole(t, names)
}

func TestFECRebuildsLostPacketsTheFirstIncluded(t *testing.T) {
	names := words(loud, 30)
	packets := talk{fec: true}.say(names...)
	l := newListener().play(packets[1:10], packets[11:20], packets[21:])
	l.wantWhole(t, names)
	l.wantStats(t, Stats{Received: 27, Lost: 3, Recovered: 3})
}

func TestLossWithoutFECAddsNoDelay(t *testing.T) {
	names := words(loud, 30)
	packets := talk{}.say(names...)
	l := newListener().play(packets[:10], packets[12:])
	l.wantWhole(t, slices.Concat(names[:10], names[12:]))
	l.wantStats(t, Stats{Received: 28, Lost: 2, Concealed: 2})
	l.wantAtFloor(t, 29)
}

func TestLateRepeatedAndUnreadablePacketsAreCounted(t *testing.T) {
	names := words(loud, 30)
	packets := talk{}.say(names...)
	packets[5].at += 300 * ms
	packets[8].Payload = []byte{1}
	again := []arrival{{100 * ms, packets[0].Packet}, packets[20], {0, Packet{SSRC: 9}}}
	l := newListener().play(packets, again)
	l.wantWhole(t, slices.Concat(names[:5], names[6:8], names[9:]))
	l.wantStats(t, Stats{Received: 33, Lost: 1, Late: 1, Concealed: 2, Discarded: 4})
}

func TestRushAtTheGrantIsKeptAndWonBackInPauses(t *testing.T) {
	for wait, wonBackBy := range map[int64]int{300 * ms: 90, 600 * ms: 180, 1000 * ms: 270} {
		names := speech(320)
		l := newListener().play(holdUntil(talk{}.say(names...), 0, wait))
		l.wantWhole(t, names)
		l.wantAtFloor(t, wonBackBy)
	}
}

func TestRushOfSilenceIsWonBackAtOnce(t *testing.T) {
	names := words(loud, 80)
	clear(names[:70])
	l := newListener().play(holdUntil(talk{}.say(names...), 0, 1000*ms))
	l.wantWhole(t, names)
	l.wantAtFloor(t, 70)
}

func TestPausesAreFoundOverBackgroundNoise(t *testing.T) {
	names := speech(320)
	for i := range names {
		names[i] = max(names[i], 300)
	}
	l := newListener().play(holdUntil(talk{}.say(names...), 0, 500*ms))
	l.wantWhole(t, names)
	l.wantAtFloor(t, 300)
}

func TestStallLosesNothingAndLeavesNoDelay(t *testing.T) {
	for _, stall := range []int64{50 * ms, 150 * ms, 700 * ms, 1500 * ms} {
		names := speech(500)
		l := newListener().play(holdUntil(talk{}.say(names...), 1000*ms, 1000*ms+stall))
		l.wantWhole(t, names)
		l.wantAtFloor(t, 480)
	}
}

func TestDelayHasAHardBound(t *testing.T) {
	names := words(loud, 400)
	l := newListener().play(holdUntil(talk{}.say(names...), 0, 8000*ms))
	l.wantWhole(t, names[400-maxDelay/usualFrame:])
	if l.longest > maxDelay {
		t.Errorf("%d ms waited", l.longest/ms)
	}
}

func TestNextTalkerWaitsForTheBacklogOfTheLast(t *testing.T) {
	first, second := words(loud, 40), words(3*loud, 40)
	l := newListener().play(
		holdUntil(talk{ssrc: 1}.say(first...), 0, 800*ms),
		talk{at: 820 * ms, ssrc: 2}.say(second...))
	l.wantWhole(t, slices.Concat(first, second))
}

func TestStragglerOfTheLastTalkerIsMixedIn(t *testing.T) {
	first := talk{ssrc: 1}.say(0, 0, loud)
	first[2].at = 200 * ms
	l := newListener().play(first, talk{at: 100 * ms, ssrc: 2}.say(slices.Repeat([]int16{5000}, 10)...))
	if both, second := l.samples[5000+loud], l.samples[5000]; both != usualFrame || second != 9*usualFrame {
		t.Errorf("%d samples of both talkers and %d of the second alone", both, second)
	}
}

func TestSameTalkerAgainHoweverTheyNumberIt(t *testing.T) {
	first, second := words(loud, 10), words(3*loud, 10)
	for name, again := range map[string]talk{
		"running on":      {seq: 110, stamp: 10 * usualFrame},
		"with a time gap": {seq: 110, stamp: 15 * usualFrame},
		"from lower down": {seq: 3, stamp: 1 << 31},
		"same sequence":   {seq: 100, stamp: 15 * usualFrame},
	} {
		t.Run(name, func(t *testing.T) {
			again.at = 300 * ms
			l := newListener().play(talk{seq: 100}.say(first...), again.say(second...))
			l.wantWhole(t, slices.Concat(first, second))
			l.wantStats(t, Stats{Received: 20})
		})
	}
}

func TestTimestampsFollowTheCodecsClock(t *testing.T) {
	names := speech(320)
	packets := holdUntil(talk{}.say(names...), 0, 500*ms)
	for i := range packets {
		packets[i].Timestamp /= 3
	}
	l := newListener()
	l.clockRate = 16000
	l.play(packets).wantWhole(t, names)
	l.wantAtFloor(t, 300)
}

// One transmission lasts the whole hour, in which the two clocks come 720 ms apart.
func TestClockDriftAddsNoDelayInAnHour(t *testing.T) {
	const minute, block = 60_000 * ms, 10 * ms
	for _, ppm := range []int64{-200, 200} {
		t.Run(fmt.Sprint(ppm, " ppm"), func(t *testing.T) {
			t.Parallel()
			l, phrase, mix := newListener(), talk{}.say(speech(30)...), make([]int32, block)
			var longest [61]time.Duration // the backlog in each minute
			const frames = 60 * minute / usualFrame
			var sent, heard int64
			for sent < frames || !l.Idle() {
				for ; sent < frames && sent*usualFrame*(1e6+ppm)/1e6 <= l.now; sent++ {
					l.Push(Packet{Sequence: uint16(sent), Timestamp: uint32(sent * usualFrame), Marker: sent == 0, Payload: phrase[sent%30].Payload})
				}
				longest[l.now/minute] = max(longest[l.now/minute], l.Stats().Delay)
				clear(mix)
				l.Read(mix)
				for i := 0; i < len(mix); i += ms {
					if mix[i] >= loud {
						heard++
					}
				}
			}
			t.Logf("the longest backlog: %v in the first minute, %v in the last, %v in all", longest[0], longest[59], slices.Max(longest[:]))
			if worst := slices.Max(longest[:]); worst > longest[0]+10*time.Millisecond || worst > 50*time.Millisecond {
				t.Errorf("the backlog in each minute: %v", longest)
			}
			if want := int64(40 * 60_000); heard != want {
				t.Errorf("heard %d ms of words, want %d", heard, want)
			}
		})
	}
}

func TestBadNetworkIsRiddenOutThenForgotten(t *testing.T) {
	const rough = 300 // frames
	// Only the first of two losses in a row is past saving: 0.25% and 4% of the frames.
	for loss, least := range map[int]int{5: 97, 20: 92} {
		var lost, recovered, concealed int
		for seed := range uint64(30) {
			random := rand.New(rand.NewPCG(seed, 0))
			names := speech(rough + 150)
			var packets []arrival
			for i, p := range (talk{fec: true}).say(names...) {
				if i < rough {
					if p.at += random.Int64N(60 * ms); random.IntN(100) < loss {
						continue
					}
				}
				packets = append(packets, p)
			}
			l := newListener().play(packets)
			if got, all := len(l.heard), len(spoken(names)); got < all*least/100 || !slices.IsSorted(l.heard) {
				t.Errorf("%d%% loss, seed %d: heard %d of %d frames: %v", loss, seed, got, all, l.heard)
			}
			l.wantAtFloor(t, rough+90) // 1.8 s of calm
			stats := l.Stats()
			lost, recovered, concealed = lost+stats.Lost, recovered+stats.Recovered, concealed+stats.Concealed
		}
		t.Logf("%d%% loss: %d frames lost, %d rebuilt, %d concealed", loss, lost, recovered, concealed)
		if recovered < lost*2/3 || concealed == 0 {
			t.Errorf("%d%% loss: FEC or concealment is not used", loss)
		}
	}
}

func TestJitterIsRememberedForTheNextBurst(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 0))
	rough := func(all []arrival) []arrival {
		for i := range all[1:] {
			all[i+1].at += random.Int64N(4) * 15 * ms
		}
		return all
	}
	l := newListener().play(rough(talk{ssrc: 1}.say(words(loud, 100)...)))
	before := l.Stats()
	l.play(rough(talk{at: 5000 * ms, ssrc: 2}.say(words(3*loud, 100)...)))
	before.Received += 100
	l.wantStats(t, before)
}

func TestAnyMildDisorderLosesNothing(t *testing.T) {
	for seed := range uint64(200) {
		random := rand.New(rand.NewPCG(seed, 0))
		names := speech(1 + random.IntN(100))
		packets := talk{seq: uint16(-random.IntN(100)), stamp: uint32(-random.IntN(100000)), fec: true}.say(names...)
		for i := 0; i+1 < len(packets); i += 2 + random.IntN(5) {
			packets[i].at = packets[i+1].at + ms
		}
		holdUntil(packets, 0, random.Int64N(1000*ms))
		for range random.IntN(10) {
			repeat := packets[random.IntN(len(packets))]
			repeat.at += random.Int64N(300 * ms)
			packets = append(packets, repeat)
		}
		t.Logf("seed %d", seed)
		newListener().play(packets).wantWhole(t, names)
	}
}

func TestNonsenseStaysBoundedAndDoesNoLastingHarm(t *testing.T) {
	for seed := range uint64(100) {
		random := rand.New(rand.NewPCG(seed, 0))
		packets := make([]arrival, 300)
		for i := range packets {
			packets[i] = arrival{random.Int64N(1000 * ms), Packet{
				SSRC: random.Uint32N(3), Sequence: uint16(random.IntN(1 << (4 + seed%13))),
				Timestamp: random.Uint32() >> (seed % 32), Marker: random.IntN(20) == 0,
				Payload: make([]byte, random.IntN(6)),
			}}
		}
		l := newListener().play(packets)
		if l.longest > maxDelay+usualFrame || len(l.bursts) > maxBursts || l.now > 1000*ms+maxTurnWait+maxDelay+500*ms {
			t.Fatalf("seed %d: backlog %d ms, %d bursts, ended at %d ms", seed, l.longest/ms, len(l.bursts), l.now/ms)
		}
		names := words(loud, 20)
		l.play(talk{at: l.now, ssrc: 7}.say(names...)).wantWhole(t, names)
	}
}
