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

// Config describes a radio. Its OnSpeech, if any, is called after the radio's own.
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

	pttMu sync.Mutex
	held  *press

	speakersMu sync.Mutex
	speakers   map[*client.Call]*audio.Receiver
}

// New starts a radio's client. The program must then read [Radio.Events].
func New(config Config) (*Radio, error) {
	r := &Radio{sound: config.Sound, recorded: config.Recorded, speakers: map[*client.Call]*audio.Receiver{}}
	also := config.OnSpeech
	config.OnSpeech = func(call *client.Call, packet client.Packet) {
		r.play(call, packet)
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

// Events yields the client's events, after the radio has acted on each.
func (r *Radio) Events(ctx context.Context) iter.Seq[client.Event] {
	return func(yield func(client.Event) bool) {
		for ev := range r.Client.Events(ctx) {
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
	case client.FloorChanged:
		if ev.Floor.State == client.FloorTalking {
			r.granted(ev.Call)
		}
	case client.FloorExpiring:
		r.sound.Play(audio.ToneTalkLimit)
	case client.FloorRefused:
		r.cutOff(ev.Call)
	case client.CallEnded:
		r.cutOff(ev.Call)
		r.silence(ev.Call)
	}
}

// Close lets go of PTT and closes the client.
func (r *Radio) Close() error {
	r.Release()
	return r.Client.Close()
}

func (r *Radio) play(call *client.Call, packet client.Packet) {
	r.speakersMu.Lock()
	defer r.speakersMu.Unlock()
	speaker, opened := r.speakers[call]
	if !opened {
		speaker, _ = r.sound.Receive(audio.Codec(call.State().Codec)) // a build without the codec still signals
		r.speakers[call] = speaker
	}
	if speaker != nil {
		speaker.Push(audio.Packet(packet))
	}
}

func (r *Radio) silence(call *client.Call) {
	r.speakersMu.Lock()
	defer r.speakersMu.Unlock()
	if speaker := r.speakers[call]; speaker != nil {
		speaker.Close()
	}
	delete(r.speakers, call)
}

// Level returns how loud a call is, from 0 to 1.
func (r *Radio) Level(call *client.Call) float64 {
	r.speakersMu.Lock()
	defer r.speakersMu.Unlock()
	if speaker := r.speakers[call]; speaker != nil {
		return speaker.Level()
	}
	return 0
}
