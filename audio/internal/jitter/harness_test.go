package jitter

import (
	"cmp"
	"encoding/binary"
	"slices"
	"testing"
)

// A test frame is a run of one value: its name. Names from loud up are speech, 0 is silence.
const (
	loud  = 2000
	guess = 0 // concealment is silent, so that it spoils no name that it is mixed with
)

// fakeDecoder reads payloads of a name and, where there is FEC, the name before it.
type fakeDecoder struct{}

func fill(pcm []int16, v int16) {
	for i := range pcm {
		pcm[i] = v
	}
}

func (fakeDecoder) Decode(payload []byte, pcm []int16) int {
	if len(payload) < 2 {
		return 0
	}
	fill(pcm[:usualFrame], int16(binary.BigEndian.Uint16(payload)))
	return usualFrame
}

func (fakeDecoder) Recover(next []byte, pcm []int16) bool {
	if len(next) < 4 {
		return false
	}
	fill(pcm, int16(binary.BigEndian.Uint16(next[2:])))
	return true
}

func (fakeDecoder) Conceal(pcm []int16) { fill(pcm, guess) }
func (fakeDecoder) Stretch(pcm []int16) { fill(pcm, guess) }

type arrival struct {
	at int64
	Packet
}

// talk describes a burst as it leaves the talker.
type talk struct {
	at    int64
	ssrc  uint32
	seq   uint16
	stamp uint32
	fec   bool
}

func (k talk) say(names ...int16) []arrival {
	all := make([]arrival, len(names))
	for i, name := range names {
		payload := binary.BigEndian.AppendUint16(nil, uint16(name))
		if k.fec && i > 0 {
			payload = binary.BigEndian.AppendUint16(payload, uint16(names[i-1]))
		}
		all[i] = arrival{k.at + int64(i)*usualFrame, Packet{k.ssrc, k.seq + uint16(i), k.stamp + uint32(i*usualFrame), i == 0, payload}}
	}
	return all
}

func words(first int16, n int) []int16 {
	names := make([]int16, n)
	for i := range names {
		names[i] = first + int16(i)
	}
	return names
}

// speech is n frames: 400 ms of words, then 200 ms of pause, and so on.
func speech(n int) []int16 {
	names := words(loud, n)
	for i := range names {
		if i%30 >= 20 {
			names[i] = 0
		}
	}
	return names
}

func spoken(names []int16) []int16 {
	return slices.DeleteFunc(slices.Clone(names), func(v int16) bool { return v < loud })
}

// holdUntil delays the packets due from one time to another, as a stall or a late grant does.
func holdUntil(all []arrival, from, to int64) []arrival {
	for i := range all {
		if all[i].at >= from {
			all[i].at = max(all[i].at, to)
		}
	}
	return all
}

// listener plays a buffer against a clock of its own.
type listener struct {
	*Buffer
	heard   []int16
	heardAt map[int16]int64
	samples map[int16]int
	longest int64 // backlog
}

func newListener() *listener {
	return &listener{
		Buffer:  New(sampleRate, func() (Decoder, error) { return fakeDecoder{}, nil }),
		heardAt: map[int16]int64{}, samples: map[int16]int{},
	}
}

// play delivers the packets on time, and reads until nothing is left.
func (l *listener) play(all ...[]arrival) *listener {
	queue := slices.Concat(all...)
	slices.SortStableFunc(queue, func(a, b arrival) int { return cmp.Compare(a.at, b.at) })
	mix := make([]int32, 5*ms)
	for len(queue) > 0 || !l.Idle() {
		for ; len(queue) > 0 && queue[0].at <= l.now; queue = queue[1:] {
			l.Push(queue[0].Packet)
		}
		l.longest = max(l.longest, l.Stats().Delay.Milliseconds()*ms)
		clear(mix)
		start := l.now
		l.Read(mix)
		for i := 0; i < len(mix); {
			run := 1
			for i+run < len(mix) && mix[i+run] == mix[i] {
				run++
			}
			l.note(mix[i], start+int64(i), run)
			i += run
		}
	}
	return l
}

func (l *listener) note(v int32, at int64, run int) {
	if v < loud/2 {
		return
	}
	name := int16(v)
	if l.samples[name] == 0 {
		l.heard, l.heardAt[name] = append(l.heard, name), at
	}
	l.samples[name] += run
}

// delay is how late frame i of speech, sent from time 0, was heard.
func (l *listener) delay(i int) int64 { return l.heardAt[int16(loud+i)] - int64(i)*usualFrame }

// wantWhole checks that exactly these words were heard, each whole and once, in order.
func (l *listener) wantWhole(t *testing.T, names []int16) {
	t.Helper()
	if want := spoken(names); !slices.Equal(l.heard, want) {
		t.Fatalf("heard %v\nwant  %v", l.heard, want)
	}
	for _, name := range l.heard {
		if l.samples[name] != usualFrame {
			t.Fatalf("frame %d lasted %d samples", name, l.samples[name])
		}
	}
}

func (l *listener) wantStats(t *testing.T, want Stats) {
	t.Helper()
	if got := l.Stats(); got != want {
		t.Errorf("stats %+v, want %+v", got, want)
	}
}

func (l *listener) wantAtFloor(t *testing.T, frame int) {
	t.Helper()
	if got := l.delay(frame); got < 0 || got > minMargin+6*ms {
		t.Errorf("frame %d was heard %d ms late, want the floor", frame, got/ms)
	}
}
