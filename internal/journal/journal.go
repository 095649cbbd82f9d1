// Package journal keeps what happened at a desk in one folder: entries in SQLite, and each transmission as a file in
// the codec that it came in.
//
// Writing never waits and never fails: one goroutine does the work, holds in memory what the disk refuses, and
// reports trouble as a [Notice]. The methods that take a context do wait, and see all that was written before them.
package journal

import (
	"crypto/rand"
	"fmt"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"muster/internal/mcptt"
)

const (
	queueSize = 16384
	// speechShare of the queue may hold speech, so that a flood of it leaves room for entries.
	speechShare = queueSize * 3 / 4
)

// Options describe a journal. Those called On… run on the writer's goroutine and must not wait.
type Options struct {
	// Decode gives frames as sound at 48 kHz. With it a report has players for a codec that browsers lack.
	Decode   func(codec mcptt.Codec, frames [][]byte) ([]int16, error)
	Policy   Policy
	OnNotice func(Notice)
	// OnRecording says that a turn has sound to play. For speech that no turn accounts for, turn is empty and the
	// entry is a new one.
	OnRecording func(turn TurnID, entry Entry)
}

// Journal is an open journal. It is safe for concurrent use, and other processes may have the same folder open.
type Journal struct {
	decode func(mcptt.Codec, [][]byte) ([]int16, error)
	dir    string
	// run tells this opening of the folder from all others.
	run     string
	queue   chan func(*writer)
	policy  atomic.Pointer[Policy]
	turns   atomic.Int64
	dropped atomic.Int64
	stop    chan struct{}
	stopped chan struct{}
	close   func() error
}

// Open returns at once; the folder is made, or recovered after a crash, in the background.
func Open(dir string, options Options) *Journal {
	j := &Journal{
		dir: dir, run: strings.ToLower(rand.Text()[:10]), queue: make(chan func(*writer), queueSize),
		stop: make(chan struct{}), stopped: make(chan struct{}),
	}
	j.decode = options.Decode
	j.policy.Store(&options.Policy)
	w := newWriter(j, options)
	j.close = sync.OnceValue(func() error {
		close(j.stop)
		<-j.stopped
		return w.fault
	})
	go w.serve()
	return j
}

// Close ends the open calls and transmissions and writes what is waiting. Its error says why that failed.
func (j *Journal) Close() error { return j.close() }

func (j *Journal) post(work func(*writer)) {
	select {
	case j.queue <- work:
	default:
		j.dropped.Add(1)
	}
}

// SetPolicy applies at once: it removes what is past the limits, and stops or starts recording.
func (j *Journal) SetPolicy(policy Policy) {
	j.policy.Store(&policy)
	j.post(func(w *writer) { w.nextSweep = time.Time{} })
}

// CallID names the call that has a number in this run. It needs no state, so speech may come before [Journal.SetCall].
func (j *Journal) CallID(number int) CallID { return CallID(fmt.Sprintf("%s-%d", j.run, number)) }

// SetCall begins a call, changes its title, group or kind, or ends it. Started counts only the first time.
func (j *Journal) SetCall(call Call) {
	call.Started = orNow(call.Started)
	j.post(func(w *writer) { w.setCall(call) })
}

// Record adds entries.
func (j *Journal) Record(entries ...Entry) {
	entries = slices.Clone(entries)
	for i := range entries {
		entries[i].Time = orNow(entries[i].Time)
	}
	j.post(func(w *writer) {
		for _, e := range entries {
			w.save(entryRow{Entry: e}.put)
		}
	})
}

// BeginTurn records that a unit, or the desk itself, has got the floor of the entry's call, and ends the turn before.
// Its speech may have begun a moment earlier.
func (j *Journal) BeginTurn(e Entry, own bool) TurnID {
	e.Time, e.Kind = orNow(e.Time), KindTransmission
	t := &turn{id: TurnID(fmt.Sprintf("%s-%d", j.run, j.turns.Add(1))), entry: e, own: own}
	j.post(func(w *writer) { w.beginTurn(t) })
	return t.id
}

// EndTurn says that nobody has a call's floor. Speech that is still on its way joins the turn all the same.
func (j *Journal) EndTurn(call CallID) {
	now := time.Now()
	j.post(func(w *writer) { w.channels[call].endTurn(now) })
}

// Speech records a packet, in any order of arrival. The payload is copied.
func (j *Journal) Speech(call CallID, packet Packet) {
	switch {
	case !j.policy.Load().Record:
	case len(j.queue) >= speechShare:
		j.dropped.Add(1)
	default:
		packet.Payload = slices.Clone(packet.Payload)
		arrived := arrival{Packet: packet, at: time.Now()}
		j.post(func(w *writer) { w.hear(call, arrived) })
	}
}

func orNow(t time.Time) time.Time {
	if t.IsZero() {
		return time.Now()
	}
	return t
}
