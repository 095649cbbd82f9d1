package app

import (
	"context"
	"sync"
	"time"

	"muster/audio"
	"muster/client"
	"muster/internal/drill"
	"muster/internal/narrate"
	"muster/internal/radio"
	"muster/internal/view"
)

const (
	// meterInterval is how often levels are read. A snapshot follows only if a meter or the clock has moved.
	meterInterval = time.Second / 15
	// eventBatch is how many events may share a snapshot. Past it they wait in the client's own queue.
	eventBatch = 64
	// patience bounds a request to the server. It is past SIP's own limit, whose error says more.
	patience = 40 * time.Second
)

// desk is the view state. The goroutine in run alone touches it, and never waits for the server, a device or Fyne.
type desk struct {
	inbox   *inbox
	publish func(view.Snapshot)
	sound   *audio.Engine
	// errands are the goroutines that wait on the desk's behalf, until ctx ends.
	errands    sync.WaitGroup
	ctx        context.Context
	now        time.Time
	setup      setup
	maps       chart
	guard      *guard
	instructor instructor
	// clockRead is when the work of each second was last done.
	clockRead time.Time
	shift
}

// shift is what belongs to one sign-in, and is dropped whole when the desk turns to another system.
type shift struct {
	radio      *radio.Radio
	narrator   *narrate.Narrator
	town       *drill.Town // nil outside training
	savedStore *savedStore
	// countyBusy says that the training county's server is being stopped or started.
	countyBusy bool

	status    view.Status
	directory directory
	// partners has the agency of each partner's user who has been in the directory or in a call.
	partners  map[client.ID]string
	selection selection
	// building keeps the panel on a new call that is still empty, although a criteria call is selected.
	building bool
	// note says what the selection has just replaced.
	note        string
	preview     preview
	survey      survey
	saved       []savedSelection
	savedView   []view.Saved
	emergencies emergencies
	uncleared   uncleared
	own         view.OwnEmergency
	tiles       []*tile
	selected    *tile
	lost        []*lostCall
	held        *hold
	patches     []patch
	groups      groups
	mutedUntil  time.Time
	devices     deviceFaults
	lastRing    time.Time
	notice      notice
	log         []view.LogEntry
	journal     records
	replay      *recall
	history     history
	tracing     tracing
	lesson      lesson
}

func (d *desk) serve(ctx context.Context, events <-chan client.Event) {
	ticker := time.NewTicker(meterInterval)
	defer ticker.Stop()
	for {
		select {
		case <-ctx.Done():
			return
		case <-d.inbox.ready:
			d.obey()
		case ev := <-events:
			d.obey()
			d.handle(ev)
			for range len(events) {
				d.obey()
				d.handle(<-events)
			}
		case <-ticker.C:
			if !d.advance(time.Now()) {
				continue
			}
		}
		d.settle()
		d.publish(d.snapshot())
	}
}

// ask waits for the server or the disk elsewhere, and hands the outcome back to the desk's goroutine.
func (d *desk) ask(request func(context.Context) error, then func(error)) {
	d.errands.Go(func() {
		ctx, cancel := context.WithTimeout(d.ctx, patience)
		defer cancel()
		err := request(ctx)
		d.inbox.put(func() { then(err) })
	})
}

// settle works out, once for a snapshot, what follows from the changes before it.
func (d *desk) settle() {
	d.markEmergencies()
	d.storeUncleared()
	d.noteKeyless()
	d.offerLists()
	d.match()
	d.readPatches()
	d.leaveHanded()
	d.numberTiles()
	d.listen()
	d.followLesson()
}

// obey applies the waiting intents. It comes before every event, so a release never queues behind a busy server.
func (d *desk) obey() {
	d.now = time.Now()
	for _, intent := range d.inbox.take() {
		intent()
	}
}

// advance does what is due, and reports whether the window has to change.
func (d *desk) advance(now time.Time) bool {
	newSecond := now.Unix() != d.clockRead.Unix() // and not d.now, which any event moves on
	d.now = now
	if newSecond {
		d.watchClock()
		d.readQuality()
		d.sweepTiles()
		d.expireNotice()
		d.expireMuteAll()
		d.journalVolumes()
		d.ring()
		d.alarm()
		d.followCall()
		d.followTrace()
		d.preview.fresh = false // positions grow old
	}
	rosterDue := d.directory.behind && d.directory.due(now)
	if rosterDue {
		d.readDirectory()
	}
	devicesChanged, metersMoved, talkersChanged := d.watchDevices(), d.readMeters(), d.watchTalkers()
	return d.advanceSetup() || newSecond || rosterDue || devicesChanged || metersMoved || talkersChanged
}

func (d *desk) connected() bool { return d.status.Server == view.ServerConnected }
