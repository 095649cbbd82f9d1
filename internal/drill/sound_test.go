//go:build cgo

package drill

import (
	"math"
	"slices"
	"testing"
	"time"

	"muster/audio"
	"muster/internal/audiotest"
)

func TestOneUnitRepliesAloud(t *testing.T) {
	t.Parallel()
	d := newDesk(t)
	call := d.gather("engine4", "medic2", "patrol11")
	d.says(call, briefly(t))
	talker := d.awaitReply(call, 1)
	d.hears(call, voice(t, talker)[0])
	d.staysQuiet(call)
	if got := d.replies(call); len(got) != 1 {
		t.Errorf("the talkers were %v", got)
	}

	speaker := &audiotest.Output{}
	engine := audio.Open(audio.Config{Output: speaker})
	defer engine.Close()
	receiver, err := engine.Receive(audio.Opus)
	must(t, err)
	var loud time.Duration
	for _, p := range d.heard(call) {
		receiver.Push(audio.Packet(p))
		if slices.Max(speaker.Pull(frameDuration)) > math.MaxInt16/20 {
			loud += frameDuration
		}
	}
	if stats := receiver.Stats(); loud < time.Second || stats.Discarded+stats.Lost > 0 {
		t.Errorf("%v of sound; %+v", loud, stats)
	}
}
