//go:build cgo

package audio_test

import (
	"fmt"
	"log"

	"muster/audio"
)

// A file is spoken through one engine and heard through another. A real program puts RTP and a
// network between send and Push, and uses Microphone and Speaker.
func Example() {
	voice, err := audio.WAVInput("testdata/beep.wav")
	if err != nil {
		log.Fatal(err)
	}
	talker := audio.Open(audio.Config{Input: voice})
	listener := audio.Open(audio.Config{Output: audio.Discard()})

	call, err := listener.Receive(audio.Opus)
	if err != nil {
		log.Fatal(err)
	}
	packet := audio.Packet{SSRC: 1, Marker: true}
	burst, err := talker.Transmit(audio.Opus, func(frame []byte) {
		packet.Payload = frame
		call.Push(packet)
		packet.Sequence++
		packet.Timestamp += 960 // 20 ms at 48 kHz
		packet.Marker = false
	})
	if err != nil {
		log.Fatal(err)
	}
	<-burst.Drained()
	burst.Stop()
	call.Close()

	fmt.Println("packets lost:", call.Stats().Lost)
	fmt.Println("closed:", talker.Close(), listener.Close())
	// Output:
	// packets lost: 0
	// closed: <nil> <nil>
}
