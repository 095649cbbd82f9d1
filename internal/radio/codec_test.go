//go:build cgo && amrwb

package radio

import (
	"errors"
	"slices"
	"testing"

	"muster/audio"
	"muster/client"
	"muster/internal/audiotest"
	"muster/internal/server/config"
	"muster/internal/systest"
)

func preferAMRWB(c *config.Config) { c.Speech.Codecs = []client.Codec{client.AMRWB, client.Opus} }

func onlyAMRWB(c *client.Config) { c.Codecs = []client.Codec{client.AMRWB} }

func TestTheFirstWordSurvivesTheServersChoiceOfTheSecondCodec(t *testing.T) {
	const first, second = 600, 1200
	s, mouth := systest.Start(t, preferAMRWB), &audiotest.Input{}
	desk, engine := newStation(t, s, "desk1", func(c *audio.Config) { c.Input = mouth }), newStation(t, s, "engine1")
	must(t, engine.SetAnswerMode(client.Manual))
	call, err := desk.CallAndPress(client.CallRequest{Invite: systest.IDs("engine1")})
	must(t, err)
	mouth.Say(slices.Concat(audiotest.Tone(first, 100*milli), audiotest.Tone(second, 600*milli)))
	if _, err := desk.Patch(call); !errors.Is(err, ErrPatchEarly) {
		t.Errorf("patching before the answer: %v", err)
	}
	systest.Eventually(t, "it rings", func() bool { return len(engine.Calls()) == 1 })
	engine.Calls()[0].Answer()
	engine.hears(first, 70*milli)
	engine.hears(second, 500*milli)
	if codec := call.State().Codec; codec != client.AMRWB {
		t.Errorf("the call is in %s", codec)
	}
	desk.Release()
	awaitFloor(t, client.FloorIdle, call)
	must(t, desk.SendAlertTone(audio.AlertSteady, call))
	systest.Eventually(t, "the tone has the floor", func() bool { return desk.Targets()[0].Granted })
	mouth.Say(make([]int16, audio.SampleRate)) // which is the tone's clock
	engine.hears(1000, 900*milli)
}

func TestAPatchKeepsPausesAndRefusesMixedCodecs(t *testing.T) {
	s := systest.Start(t, preferAMRWB)
	desk, engine, medic := newStation(t, s, "desk1"), s.SignIn("engine1", onlyAMRWB), s.SignIn("medic1", onlyAMRWB)
	fire, aid := desk.gather("engine1"), desk.gather("medic1")
	opus := s.SignIn("engine2").Place(client.CallRequest{Invite: systest.IDs("desk1")})
	must(t, opus.Wait(systest.Context(t)))
	if _, err := desk.Patch(fire, desk.side(opus)); !errors.Is(err, ErrPatchCodecs) {
		t.Errorf("patching AMR-WB to Opus: %v", err)
	}
	_, err := desk.Patch(fire, aid)
	must(t, err)
	const voice, sid, noData = "\x04seventeen-bytes-0 ", "\x4cnoise ", "\x7c "
	engine.Says(engine.Joins(), voice+sid+noData+noData+noData+voice)
	systest.Eventually(t, "the frames have crossed", func() bool { return len(medic.Heard()) == 3 })
	if heard := medic.Heard(); heard[2].Timestamp-heard[0].Timestamp != 5*320 {
		t.Errorf("heard %+v", heard)
	}
}
