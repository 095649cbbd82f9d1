package radio

import (
	"slices"

	"muster/audio"
	"muster/client"
)

// Listening is how the user wants to hear a call; see [audio.Listening]. Every call starts with the zero value.
type Listening struct {
	Selected, Muted bool
	Volume          audio.Decibels
}

// speaker is a call's place in the mix.
type speaker struct {
	listening Listening
	opened    bool
	talker    client.ID       // the latest, whose last words play after the floor is idle
	receiver  *audio.Receiver // nil until the codec is settled, and in a build without it, which still signals
}

// Listen sets how a call is heard, at any time before its end. An emergency call overrides it.
func (r *Radio) Listen(call *client.Call, l Listening) {
	r.speakersMu.Lock()
	defer r.speakersMu.Unlock()
	if state := call.State(); state.Phase != client.PhaseEnded {
		s := r.speakerOf(call)
		s.listening = l
		r.tune(s, state)
	}
}

// SetEmergencies names the users who are heard in any call as an emergency call is.
func (r *Radio) SetEmergencies(users []client.ID) {
	r.speakersMu.Lock()
	defer r.speakersMu.Unlock()
	r.inEmergency = slices.DeleteFunc(slices.Clone(users), func(id client.ID) bool { return id == "" })
	for call, s := range r.speakers {
		r.tune(s, call.State())
	}
}

// Level returns how loud a call is, from 0 to 1, muted or not.
func (r *Radio) Level(call *client.Call) float64 {
	r.speakersMu.Lock()
	defer r.speakersMu.Unlock()
	if s := r.speakers[call]; s != nil && s.receiver != nil {
		return s.receiver.Level()
	}
	return 0
}

func (r *Radio) speakerOf(call *client.Call) *speaker {
	if r.speakers[call] == nil {
		r.speakers[call] = &speaker{}
	}
	return r.speakers[call]
}

func (r *Radio) tune(s *speaker, state client.CallState) {
	if !s.opened && !state.Established.IsZero() {
		s.opened = true
		s.receiver, _ = r.sound.Receive(audio.Codec(state.Codec))
	}
	if state.Floor.State == client.FloorReceiving || state.Floor.Talker != "" {
		s.talker = state.Floor.Talker
	}
	if l := s.listening; s.receiver != nil {
		urgent := state.Kind == client.Emergency || slices.Contains(r.inEmergency, s.talker)
		s.receiver.Listen(audio.Listening{Selected: l.Selected, Muted: l.Muted, Volume: l.Volume, Emergency: urgent})
	}
}

// retune follows a change in a call's phase or kind.
func (r *Radio) retune(call *client.Call) {
	r.speakersMu.Lock()
	defer r.speakersMu.Unlock()
	if s := r.speakers[call]; s != nil {
		r.tune(s, call.State())
	}
}

func (r *Radio) play(call *client.Call, packet client.Packet) {
	r.speakersMu.Lock()
	defer r.speakersMu.Unlock()
	s := r.speakerOf(call)
	if !s.opened || packet.Marker { // an emergency's first word does not wait for the events to be read
		r.tune(s, call.State())
	}
	if s.receiver != nil {
		s.receiver.Push(audio.Packet(packet))
	}
}

func (r *Radio) silence(call *client.Call) {
	r.speakersMu.Lock()
	defer r.speakersMu.Unlock()
	if s := r.speakers[call]; s != nil && s.receiver != nil {
		s.receiver.Close()
	}
	delete(r.speakers, call)
}

// Heard adds up how many packets the running calls have received, and how many frames were made up for them.
func (r *Radio) Heard() (sum audio.Stats) {
	r.speakersMu.Lock()
	defer r.speakersMu.Unlock()
	for _, s := range r.speakers {
		if s.receiver != nil {
			stats := s.receiver.Stats()
			sum.Received, sum.Concealed = sum.Received+stats.Received, sum.Concealed+stats.Concealed
		}
	}
	return sum
}
