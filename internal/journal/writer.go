package journal

import (
	"cmp"
	"database/sql"
	"errors"
	"fmt"
	"time"

	"github.com/gofrs/flock"
)

const (
	// flushInterval and reorderTime together bound what a crash can lose.
	flushInterval = 100 * time.Millisecond
	retryInterval = time.Second
	// busyPatience is how long another console may hold the database before that is a fault.
	busyPatience = 5 * time.Second
	// maxPending changes and maxUnwritten bytes of speech wait in memory for a disk that refuses them.
	maxPending   = 100_000
	maxUnwritten = 64 << 20
)

// change is one write to the database. It may be run again after a failure.
type change func(*sql.Tx) error

// writer is the state of the goroutine that writes.
type writer struct {
	*Journal
	options Options

	db      *database // nil until it opens
	lock    *flock.Flock
	pending []change
	calls   map[CallID]Call // those that are open

	channels map[CallID]*channel
	// tapes are the recordings that are running, or not yet wholly on disk.
	tapes     map[RecordingID]*tape
	tapeCount int
	unwritten int

	strays            []string // files without an entry
	opened, nextSweep time.Time

	fault            error
	failedAt, goodAt time.Time
	warned           string
	lost             int64
}

func newWriter(j *Journal, options Options) *writer {
	return &writer{
		Journal: j, options: options, calls: map[CallID]Call{}, channels: map[CallID]*channel{}, tapes: map[RecordingID]*tape{},
		opened: time.Now(), goodAt: time.Now(), nextSweep: time.Now().Add(firstSweep),
	}
}

func (w *writer) serve() {
	defer close(w.stopped)
	ticker := time.NewTicker(flushInterval)
	defer ticker.Stop()
	w.flush()
	for {
		select {
		case work := <-w.queue:
			work(w)
		case <-ticker.C:
			now := time.Now()
			w.catchUp() // or a packet would be given up that has been waiting in the queue
			w.advance(now)
			if w.fault == nil || now.Sub(w.failedAt) >= retryInterval {
				w.flush()
			}
		case <-w.stop:
			w.shutDown()
			return
		}
	}
}

func (w *writer) catchUp() {
	for range len(w.queue) {
		(<-w.queue)(w)
	}
}

func (w *writer) shutDown() {
	w.catchUp()
	for _, c := range w.channels {
		w.closeChannel(c)
	}
	for _, call := range w.calls {
		call.Ended = time.Now()
		w.setCall(call)
	}
	w.strays = nil
	for w.flush(); isBusy(w.fault) && time.Since(w.goodAt) < busyPatience; w.flush() {
		time.Sleep(flushInterval)
	}
	for _, t := range w.tapes {
		t.closeFile()
	}
	w.disconnect()
	w.unlock()
}

func (w *writer) save(c change) {
	if len(w.pending) < maxPending {
		w.pending = append(w.pending, c)
	} else {
		w.dropped.Add(1)
	}
}

func (w *writer) setCall(call Call) {
	if known, open := w.calls[call.ID]; open {
		call.Started = known.Started
	}
	if w.calls[call.ID] = call; !call.Ended.IsZero() {
		delete(w.calls, call.ID)
		w.channels[call.ID].endTurn(call.Ended)
	}
	w.save(callRow{call, w.run}.put)
}

// flush brings the disk up to date, as far as it lets itself be.
func (w *writer) flush() {
	if errors.Is(w.fault, ErrNewer) {
		w.pending = nil
		return
	}
	err := w.write()
	if isDamage(err) {
		if err = w.setAside(); err == nil {
			err = w.write()
		}
	}
	w.judge(err)
}

func (w *writer) write() error {
	err := w.connect()
	if errors.Is(err, ErrNewer) {
		return err
	}
	var tapeErr error
	if w.lock != nil { // without it, another console would take the files for those of a crash
		tapeErr = w.writeTapes()
	}
	if err != nil {
		return err
	}
	w.adoptStrays()
	if len(w.pending) > 0 {
		if err = w.db.apply(w.pending...); err == nil {
			w.pending = nil
		}
	}
	if err == nil {
		err = w.sweep(time.Now())
	}
	return cmp.Or(err, tapeErr)
}

// judge tells the user when writing stops working, and when it works again.
func (w *writer) judge(err error) {
	now := time.Now()
	w.fault = err
	if err != nil {
		w.failedAt = now
		if text := w.describe(err); text != w.warned && (!isBusy(err) || now.Sub(w.goodAt) > busyPatience) {
			w.warned = text
			w.notify(Notice{Text: text, Lasting: true})
		}
		return
	}
	if w.goodAt = now; w.warned != "" {
		w.warned = ""
		w.notify(Notice{Text: "The journal is being written again", Resolved: true})
	}
	if dropped := w.dropped.Swap(0); dropped > 0 {
		w.lost += dropped
	} else if w.lost > 0 { // once the loss has stopped
		w.notify(Notice{Text: fmt.Sprintf("The journal could not keep up: %d entries or packets of speech are missing from it", w.lost)})
		w.lost = 0
	}
}

func (w *writer) describe(err error) string {
	const meanwhile = " Talking is not affected, and what is waiting is saved once that is mended."
	switch {
	case errors.Is(err, ErrNewer):
		return "Nothing is being recorded: the journal is from a newer Muster, and is left as it is in " + w.dir
	case isFull(err):
		return "The disk is full, so the journal and recordings are not being saved." + meanwhile
	default:
		return fmt.Sprintf("The journal and recordings are not being saved (%v).%s", cause(err), meanwhile)
	}
}

func (w *writer) notify(notice Notice) {
	if w.options.OnNotice != nil {
		w.options.OnNotice(notice)
	}
}
