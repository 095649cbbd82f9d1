package app

import (
	"sync"

	"muster/audio"
	"muster/client"
	"muster/internal/journal"
)

// talkerSampling is how many packets share one look at the floor. A call's state comes with a copy of its roster.
const talkerSampling = 4

// recorder passes speech to the journal, on the calls' own goroutines.
type recorder struct {
	journal *journal.Journal
	codecs  sync.Map // of each call that has had speech and is not over
}

func (r *recorder) record(call *client.Call, p client.Packet, own bool) {
	packet := journal.Packet{
		Codec: r.codecOf(call), Own: own, SSRC: p.SSRC, Sequence: p.Sequence, Timestamp: p.Timestamp, Marker: p.Marker, Payload: p.Payload,
	}
	if !own && (p.Marker || p.Sequence%talkerSampling == 0) {
		packet.Talker = call.State().Floor.Talker
	}
	r.journal.Speech(r.journal.CallID(int(call.ID())), packet)
}

func decodeRecording(codec client.Codec, frames [][]byte) ([]int16, error) {
	return audio.Decode(audio.Codec(codec), frames)
}

func (r *recorder) codecOf(call *client.Call) client.Codec {
	if known, ok := r.codecs.Load(call); ok {
		return known.(client.Codec)
	}
	codec := call.State().Codec
	if codec != "" {
		r.codecs.Store(call, codec)
		go func() {
			<-call.Done()
			r.codecs.Delete(call)
		}()
	}
	return codec
}
