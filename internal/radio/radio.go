// Package radio joins a client to a sound engine: one microphone and one PTT for all calls, every call mixed into
// the speaker, and the tones that tell the user whether they are heard.
package radio

import (
	"context"
	"iter"
	"sync"

	"muster/audio"
	"muster/client"
)

// Config describes a radio. Its OnSpeech, if any, is called after the radio's own. Its Codecs are by default all that
// the build has, and may not name others.
type Config struct {
	client.Config
	// Sound stays its owner's, to close after the radio.
	Sound *audio.Engine
	// Recorded says that the input is a file. It then starts at the grant, and PTT comes up when it ends.
	Recorded bool
}

// Radio is a client that talks and listens. It is safe for concurrent use.
type Radio struct {
	*client.Client
	sound    *audio.Engine
	recorded bool

	pttMu sync.Mutex // held for every use of a floor, by the user or by a patch
	held  *press

	board switchboard

	speakersMu  sync.Mutex
	speakers    map[*client.Call]*speaker
	inEmergency []client.ID
}

// New starts a radio's client. The program must then read [Radio.Events].
func New(config Config) (*Radio, error) {
	r := &Radio{sound: config.Sound, recorded: config.Recorded, speakers: map[*client.Call]*speaker{}}
	for _, codec := range config.Codecs {
		if err := audio.Codec(codec).Validate(); err != nil {
			return nil, err
		}
	}
	if len(config.Codecs) == 0 { // with none at all, the client's default lets it still signal
		for _, codec := range audio.Codecs() {
			config.Codecs = append(config.Codecs, client.Codec(codec))
		}
	}
	also := config.OnSpeech
	config.OnSpeech = func(call *client.Call, packet client.Packet) {
		r.play(call, packet)
		r.board.hear(call, packet)
		if also != nil {
			also(call, packet)
		}
	}
	var err error
	if r.Client, err = client.New(config.Config); err != nil {
		return nil, err
	}
	return r, nil
}

// Events yields the client's events, after the radio has acted on each. It leaves out the refusals and warnings
// that answer a patch, since the user pressed nothing.
func (r *Radio) Events(ctx context.Context) iter.Seq[client.Event] {
	return func(yield func(client.Event) bool) {
		for ev := range r.Client.Events(ctx) {
			if r.board.answersPatch(ev) {
				continue
			}
			r.react(ev)
			if !yield(ev) {
				return
			}
		}
	}
}

func (r *Radio) react(ev client.Event) {
	switch ev := ev.(type) {
	case client.CallIncoming:
		if ev.Ringing {
			r.sound.Play(audio.ToneIncoming)
		}
	case client.CallEstablished:
		r.retune(ev.Call)
	case client.CallUpgraded:
		r.retune(ev.Call)
	case client.FloorChanged:
		r.retune(ev.Call)
		if ev.Floor.State == client.FloorTalking {
			r.granted(ev.Call)
		}
	case client.FloorExpiring:
		r.sound.Play(audio.ToneTalkLimit)
	case client.FloorRefused:
		r.cutOff(ev.Call)
	case client.CallEnded:
		r.cutOff(ev.Call)
		r.leavePatch(ev.Call)
		r.silence(ev.Call)
	}
}

// Close lets go of PTT, ends every patch and closes the client.
func (r *Radio) Close() error {
	r.Release()
	r.closePatches()
	return r.Client.Close()
}
