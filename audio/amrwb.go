//go:build cgo && amrwb

package audio

/*
#cgo pkg-config: vo-amrwbenc opencore-amrwb
#include <vo-amrwbenc/enc_if.h>
#include <opencore-amrwb/dec_if.h>
*/
import "C"

import (
	"errors"
	"runtime"
	"unsafe"

	"muster/audio/internal/jitter"
	"muster/audio/internal/wideband"
	"muster/internal/mcptt/media/amrwb"
)

func amrwbFormat() (format, error) {
	return format{
		clockRate:  wideband.Rate,
		lookAhead:  10 * samplesPerMilli, // 6 ms in the codec, and 1.5 ms in each resampler
		newEncoder: newAMRWBEncoder,
		newDecoder: newAMRWBDecoder,
	}, nil
}

// amrwbEncoder sends through pauses, as voice detection could clip a quiet word.
type amrwbEncoder struct {
	state unsafe.Pointer
	mode  int
	dtx   C.int
	down  wideband.Down
	pcm   [wideband.Frame]int16
}

func newAMRWBEncoder() (encoder, error) {
	e := &amrwbEncoder{state: C.E_IF_init(), mode: bestMode}
	if e.state == nil {
		return nil, errors.New("the AMR-WB encoder did not start")
	}
	runtime.AddCleanup(e, func(state unsafe.Pointer) { C.E_IF_exit(state) }, e.state)
	return e, nil
}

func (e *amrwbEncoder) setMode(mode int) { e.mode = min(max(mode, 0), bestMode) }

func (e *amrwbEncoder) Encode(pcm []int16, payload []byte) (int, error) {
	if len(pcm) != frameSamples || len(payload) < amrwb.MaxMode.Size() {
		return 0, errors.New("AMR-WB takes 20 ms at a time")
	}
	e.down.Convert(pcm, e.pcm[:])
	n := C.E_IF_encode(e.state, C.int(e.mode), (*C.short)(&e.pcm[0]), (*C.uchar)(&payload[0]), e.dtx)
	runtime.KeepAlive(e)
	if n <= 0 {
		return 0, errors.New("the AMR-WB encoder failed")
	}
	return int(n), nil
}

type amrwbDecoder struct {
	state  unsafe.Pointer
	paused bool
	up     wideband.Up
	frame  [64]byte
	pcm    [wideband.Frame]int16
	left   int // samples at the end of pcm that are yet to be played
}

var lostFrame, noDataFrame = amrwb.Lost.Empty(), amrwb.NoData.Empty()

func newAMRWBDecoder() (jitter.Decoder, error) {
	d := &amrwbDecoder{state: C.D_IF_init()}
	if d.state == nil {
		return nil, errors.New("the AMR-WB decoder did not start")
	}
	runtime.AddCleanup(d, func(state unsafe.Pointer) { C.D_IF_exit(state) }, d.state)
	return d, nil
}

func (d *amrwbDecoder) Decode(payload []byte, pcm []int16) int {
	frame := amrwb.Frame(payload)
	if !frame.Valid() {
		return 0
	}
	if frame.Damaged() { // the library would trust its bits
		d.decode(d.missing())
	} else {
		d.decode(frame)
	}
	d.paused = frame.Pauses(d.paused)
	d.Conceal(pcm[:frameSamples]) // which plays what is in hand
	return frameSamples
}

// missing returns what stands for a frame that is not there: comfort noise in a pause, and a guess in speech.
func (d *amrwbDecoder) missing() amrwb.Frame {
	if d.paused {
		return noDataFrame
	}
	return lostFrame
}

func (d *amrwbDecoder) decode(frame amrwb.Frame) {
	clear(d.frame[copy(d.frame[:], frame):])
	C.D_IF_decode(d.state, (*C.uchar)(&d.frame[0]), (*C.short)(&d.pcm[0]), 0)
	runtime.KeepAlive(d)
	d.left = len(d.pcm)
}

// Recover has nothing to work with, as a frame carries no copy of another.
func (*amrwbDecoder) Recover([]byte, []int16) bool { return false }

func (d *amrwbDecoder) Conceal(pcm []int16) { d.play(pcm, func() { d.decode(d.missing()) }) }

// Stretch goes on without the library, which after a lost frame plays the next four or five faintly.
func (d *amrwbDecoder) Stretch(pcm []int16) {
	d.play(pcm, func() { wideband.Continue(&d.pcm) })
}

// play may be asked for less than the codec's 20 ms, and keeps the rest. next puts a further frame in d.pcm.
func (d *amrwbDecoder) play(pcm []int16, next func()) {
	for len(pcm) >= wideband.Ratio {
		if d.left == 0 {
			next()
			d.left = len(d.pcm)
		}
		n := min(d.left, len(pcm)/wideband.Ratio)
		d.up.Convert(d.pcm[len(d.pcm)-d.left:][:n], pcm)
		d.left, pcm = d.left-n, pcm[n*wideband.Ratio:]
	}
	clear(pcm)
}

func (d *amrwbDecoder) Paused() bool { return d.paused }
