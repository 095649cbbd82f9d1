//go:build cgo

package e2e

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"muster/audio"
	"muster/client"
	"muster/internal/audiotest"
	"muster/internal/server/config"
	. "muster/internal/systest"
)

const farAway = 300 * time.Millisecond

// far delays speech and floor control each way.
func far(c *client.Config) { c.Impair = func() (time.Duration, bool) { return farAway, false } }

func TestFirstWordIsHeardThrough300msOfDelay(t *testing.T) {
	t.Parallel()
	const first, middle, last = 600, 1200, 2400
	s := Start(t)
	desk, engine := newStation(t, s, "desk1", far, Observing), newStation(t, s, "engine1")
	call, err := desk.Call(invite("engine1"))
	must(t, err)
	must(t, call.Wait(Context(t)))

	must(t, desk.Press(call))
	desk.mouth.Say(slices.Concat(audiotest.Tone(first, audio.FrameDuration), audiotest.Tone(middle, 560*time.Millisecond)))
	desk.hears(t, "the permit tone", 1800, 30*time.Millisecond)
	engine.hears(t, "the first frame", first, 10*time.Millisecond)
	engine.hears(t, "all that was said before the grant", middle, 520*time.Millisecond)
	desk.mouth.Say(audiotest.Tone(last, audio.FrameDuration))
	desk.Release()
	engine.hears(t, "the last frame", last, 10*time.Millisecond)
	if got := call.Quality().RoundTrip; got < 2*farAway-time.Millisecond {
		t.Errorf("the round trip is %v", got)
	}
}

func TestSpeechIsDroppedWhenADelayedRequestIsDeniedOrQueued(t *testing.T) {
	t.Parallel()
	for name, queue := range map[string]int{"denied": 0, "queued": 5} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			s := Start(t, func(c *config.Config) { c.Floor.QueueSize = queue })
			desk, engine := s.SignIn("desk1"), s.SignIn("engine1", far)
			calls := desk.Gather(engine)
			calls[0].Press()
			desk.Floor(calls[0], client.FloorTalking)
			calls[1].Press()
			calls[1].Send([]byte("stale"))
			Eventually(t, "the request has its answer", func() bool {
				calls[0].Send([]byte("on")) // or the floor would be freed for silence
				time.Sleep(audio.FrameDuration)
				return calls[1].State().Floor.State != client.FloorRequesting
			})
			equal(t, "being queued", calls[1].State().Floor.State == client.FloorQueued, queue > 0)
			calls[1].Send([]byte("unheard"))
			calls[0].Release()
			desk.Floor(calls[0], map[bool]client.FloorState{false: client.FloorIdle, true: client.FloorReceiving}[queue > 0])
			Eventually(t, "the floor is granted", func() bool {
				calls[1].Press() // the denial of a repeat of the first request may still be on its way
				time.Sleep(audio.FrameDuration)
				return calls[1].State().Floor.State == client.FloorTalking
			})
			engine.Says(calls[1], "fresh")
			desk.Hears("fresh")
		})
	}
}

// The talker's link loses and delays packets in both directions, floor control included, and the speech is real Opus.
func TestFloorAndSpeechRideOutLossAndJitter(t *testing.T) {
	t.Parallel()
	for _, loss := range []int{5, 20} {
		t.Run(fmt.Sprint(loss, "% loss"), func(t *testing.T) {
			t.Parallel()
			var calm atomic.Bool
			var mu sync.Mutex
			random := rand.New(rand.NewPCG(uint64(loss), 0))
			rough := func(c *client.Config) {
				c.Impair = func() (time.Duration, bool) {
					mu.Lock()
					defer mu.Unlock()
					if calm.Load() {
						return 0, false
					}
					return time.Duration(random.Int64N(int64(60 * time.Millisecond))), random.IntN(100) < loss
				}
			}
			ear := audiotest.LiveOutput()
			sound := audio.Open(audio.Config{Output: ear})
			t.Cleanup(func() { _ = sound.Close() })
			receiver, err := sound.Receive(audio.Opus)
			must(t, err)
			s := Start(t)
			desk := s.SignIn("desk1", func(c *client.Config) {
				c.OnSpeech = func(_ *client.Call, p client.Packet) { receiver.Push(audio.Packet(p)) }
			})
			engine := newStation(t, s, "engine1", rough)
			call, err := engine.Call(invite("desk1"))
			must(t, err)
			atDesk := desk.Joins()
			must(t, call.Wait(Context(t)))

			turn := func() (granted bool) {
				must(t, engine.Press(call))
				Eventually(t, "the press is granted or given up", func() bool {
					granted = call.State().Floor.State == client.FloorTalking
					return granted || engine.Held() == nil
				})
				for frame := range slices.Chunk(audiotest.Tone(700, time.Second), audiotest.Samples(audio.FrameDuration)) {
					engine.mouth.Say(frame)
					time.Sleep(audio.FrameDuration)
				}
				engine.Release()
				desk.Floor(atDesk, client.FloorIdle)
				desk.Floor(call, client.FloorIdle)
				return granted
			}
			// At 5%, a dozen turns are all but sure to need both.
			for n, stats := 0, receiver.Stats(); n < 3 || stats.Recovered == 0 || stats.Concealed == 0; n, stats = n+1, receiver.Stats() {
				if turn(); n == 30 {
					t.Fatalf("FEC or concealment is not used: %+v", stats)
				}
			}
			quality := atDesk.Quality()
			if t.Logf("%+v, %+v", receiver.Stats(), quality); quality.Loss == 0 || quality.Jitter < 5*time.Millisecond {
				t.Errorf("the listener measures %+v", quality)
			}
			equal(t, "the strongest frequency", audiotest.Frequency(ear.Recorded()), 700)
			calm.Store(true)
			equal(t, "a grant in the calm", turn(), true)
		})
	}
}
