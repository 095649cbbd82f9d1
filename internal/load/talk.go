package load

import (
	"context"
	"encoding/binary"
	"fmt"
	"time"

	"muster/client"
)

const (
	framePeriod = 20 * time.Millisecond
	// FrameSize is that of 20 ms of Opus at 32 kbit/s.
	FrameSize = 80
	// opusFrame is the first byte of one such frame (RFC 6716 §3.1). The time of sending follows in place of speech.
	opusFrame = 0x78
	// lastPackets is how long speech may take before it counts as lost.
	lastPackets = time.Second
)

func (r *run) presses(ctx context.Context) error {
	return r.takeTurns(ctx, "grants", &r.grants, 1, 10*time.Millisecond)
}

func (r *run) speeches(ctx context.Context) error {
	return r.takeTurns(ctx, "packets", &r.speech, int(5*time.Second/framePeriod), 0)
}

// takeTurns has the participants of every call talk one after another, for so many frames and with a pause between.
func (r *run) takeTurns(ctx context.Context, what string, shown *Histogram, frames int, pause time.Duration) error {
	if err := r.placeAll(ctx, r.callByList); err != nil {
		return err
	}
	end := r.Timing()
	r.measure(ctx, what, shown, func(timed context.Context) {
		_ = each(r.Calls, r.Calls, func(i int) error {
			members := r.team(i)[:r.Size]
			sleep(timed, framePeriod*time.Duration(i)/time.Duration(r.Calls)) // real talkers are not in step
			for turn := 0; sleep(timed, pause); turn++ {
				if err := r.turn(ctx, timed, members[turn%r.Size], frames); err != nil && ctx.Err() == nil {
					r.fail(err)
					break
				}
			}
			return nil
		})
	})
	end()
	for giveUp := time.Now().Add(lastPackets); r.heard.Load() < r.expected.Load() && time.Now().Before(giveUp); {
		time.Sleep(framePeriod)
	}
	return nil
}

// turn is one transmission, which timed cuts short.
func (r *run) turn(ctx, timed context.Context, u *radio, frames int) error {
	call := u.call.Load()
	if call == nil {
		return fmt.Errorf("%s is no longer in its call", u.ID())
	}
	floorIs := func(want client.FloorState) func() bool {
		return func() bool { return call.State().Floor.State == want }
	}
	if err := u.await(ctx, "an idle floor", floorIs(client.FloorIdle)); err != nil {
		return err
	}
	pressed := time.Now()
	call.Press()
	defer call.Release()
	if err := u.await(ctx, "the floor", floorIs(client.FloorTalking)); err != nil {
		return err
	}
	r.grants.Add(time.Since(pressed))
	frame := [FrameSize]byte{opusFrame}
	// A frame that is late is still sent, and its delay counts from when it was due, so a stall hides nothing.
	for due := time.Now(); frames > 0; frames-- {
		binary.BigEndian.PutUint64(frame[1:], uint64(due.Sub(r.epoch)))
		r.expected.Add(int64(r.Size - 1))
		call.Send(frame[:])
		if due = due.Add(framePeriod); !sleep(timed, time.Until(due)) {
			break
		}
	}
	return nil
}

func (r *run) hear(_ *client.Call, p client.Packet) {
	if len(p.Payload) == FrameSize {
		r.heard.Add(1)
		r.speech.Add(time.Since(r.epoch) - time.Duration(binary.BigEndian.Uint64(p.Payload[1:])))
	}
}
