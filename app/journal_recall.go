package app

import (
	"context"
	"slices"

	"muster/audio"
	"muster/client"
	"muster/internal/journal"
	"muster/internal/view"
)

// recall is a recording that is being loaded or played.
type recall struct {
	id       view.RecordingID
	playback *audio.Playback // nil while it loads
}

func (d *desk) playing() view.RecordingID {
	if d.replay == nil {
		return ""
	}
	return d.replay.id
}

func (d *desk) play(id view.RecordingID) {
	d.stopPlaying()
	r := &recall{id: id}
	d.replay = r
	var sound journal.Sound
	drilled, ofDrill := d.instructor.transmission(id)
	if ofDrill {
		sound.Codec, sound.Frames, sound.Began = client.Opus, drilled.Frames, d.instructor.result.Began.Add(drilled.Start)
	}
	d.ask(func(ctx context.Context) (err error) {
		if !ofDrill {
			sound, err = d.journal.Sound(ctx, journal.RecordingID(id))
		}
		return err
	}, func(err error) {
		if d.replay != r {
			return
		}
		if err == nil {
			r.playback, err = d.sound.Replay(audio.Codec(sound.Codec), sound.Frames)
		}
		if d.failed("Cannot play the recording", err) {
			d.replay = nil
			return
		}
		d.did(nil, "", "You played the recording of "+sound.Began.Local().Format("2 Jan 15:04:05"))
		d.errands.Go(func() { d.awaitEnd(r) })
	})
}

func (d *desk) awaitEnd(r *recall) {
	select {
	case <-d.ctx.Done():
	case <-r.playback.Done():
		d.inbox.put(func() {
			if d.replay == r {
				d.replay = nil
			}
		})
	}
}

func (d *desk) stopPlaying() {
	if d.replay != nil && d.replay.playback != nil {
		d.replay.playback.Stop()
	}
	d.replay = nil
}

// replayLast passes over transmissions that are still going on.
func (d *desk) replayLast() {
	for i, line := range slices.Backward(d.log) {
		number := d.journal.logged - (len(d.log) - 1 - i)
		if line.Recording != "" && !slices.ContainsFunc(d.tiles, func(t *tile) bool { return t.open() && t.liveLine == number }) {
			d.play(line.Recording)
			return
		}
	}
	if d.journal.policy.Record {
		d.tell(aboutPress, view.SeverityWarning, "There is nothing to replay yet")
	} else {
		d.tell(aboutPress, view.SeverityWarning, "There is nothing to replay: recording is off")
	}
}
