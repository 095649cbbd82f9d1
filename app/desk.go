package app

import (
	"context"
	"errors"
	"sync"
	"time"

	"muster/audio"
	"muster/client"
	"muster/internal/drill"
	"muster/internal/narrate"
	"muster/internal/radio"
	"muster/ui"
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
	inbox    *inbox
	publish  func(ui.View)
	sound    *audio.Engine
	radio    *radio.Radio
	narrator *narrate.Narrator
	town     *drill.Town // nil outside training
	store    *store
	// errands are the goroutines that wait on the desk's behalf, until ctx ends.
	errands sync.WaitGroup
	ctx     context.Context

	now       time.Time
	status    ui.Status
	directory directory
	selection selection
	// building keeps the panel on a new call that is still empty, although a criteria call is selected.
	building bool
	// note says what the selection has just replaced.
	note        string
	preview     preview
	saved       []savedSelection
	savedView   []ui.Saved
	emergencies emergencies
	own         ui.OwnEmergency
	tiles       []*tile
	selected    *tile
	held        *hold
	lastRing    time.Time
	notice      notice
	log         []ui.LogEntry
}

func newDesk(status ui.Status, town *drill.Town, publish func(ui.View)) *desk {
	return &desk{inbox: newInbox(), publish: publish, town: town, status: status, now: time.Now()}
}

// run opens the devices, signs in and serves the window until ctx ends. Until it has signed in there is nobody to
// talk to, so no transmission waits behind a slow device.
func (d *desk) run(ctx context.Context, account client.Config, devices audio.Config) error {
	d.sound = audio.Open(devices)
	var err error
	if d.radio, err = radio.New(radio.Config{Config: account, Sound: d.sound}); err != nil {
		d.status.Server = ui.ServerLost
		d.report(aboutServer, "Cannot sign in: "+err.Error())
		d.publish(d.view())
		return errors.Join(err, d.sound.Close())
	}
	d.ctx, d.narrator = ctx, narrate.New(d.radio)
	d.store = newStore(account.StateDir, d.radio.ID())
	d.changeSaved(nil, "")
	d.readOwnEmergency()

	events := make(chan client.Event, eventBatch)
	var listening sync.WaitGroup
	listening.Go(func() {
		for ev := range d.radio.Events(ctx) {
			select {
			case events <- ev:
			case <-ctx.Done():
			}
		}
	})
	d.serve(ctx, events)
	listening.Wait()
	d.errands.Wait()
	return errors.Join(d.radio.Close(), d.sound.Close())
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
		d.publish(d.view())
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
	d.match()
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
	newSecond := now.Unix() != d.now.Unix()
	d.now = now
	if newSecond {
		d.sweepTiles()
		d.expireNotice()
		d.ring()
		d.alarm()
		d.preview.fresh = false // positions grow old
	}
	devicesChanged, metersMoved := d.watchDevices(), d.readMeters()
	return newSecond || devicesChanged || metersMoved
}

const (
	trainingHint = "Tick two units or drag a circle on the map, then hold Space and speak. Let go, and a unit answers. " +
		"Units that drive into the circle join the call. Mark Track Crew “must” to see an acknowledgement missed. " +
		"Alert, beside TRAINING, makes a unit call for help. Call Radio check to hear yourself."
	liveHint = "Tick the units to call or draw on the map, then hold Space or the PUSH TO TALK button and speak."
)

func (d *desk) view() ui.View {
	v := ui.View{
		Now: d.now, Status: d.status, Notice: d.notice.Notice, Log: d.log, PTT: d.ptt(),
		Units: d.directory.units, Aliases: d.directory.aliases, Labels: d.directory.labels, Denied: d.denied(),
		Ticked: d.selection.Units, Selection: d.selectionView(), Saved: d.savedView,
		Map:         ui.Map{Areas: d.directory.areas, Located: d.emergencies.located},
		Emergencies: d.emergencyViews(), OwnEmergency: d.own,
	}
	if d.town != nil {
		v.Map.Ground = d.town.Map()
	}
	for _, t := range d.tiles {
		call := t.view
		call.Selected = call.ID == v.PTT.Target.Call
		call.Floor = d.floorOf(t)
		v.Calls = append(v.Calls, call)
	}
	switch {
	case !d.connected():
		v.Hint = "Waiting for the server. The console keeps trying by itself."
	case d.status.Training:
		v.Hint = trainingHint
	default:
		v.Hint = liveHint
	}
	return v
}

func (d *desk) connected() bool { return d.status.Server == ui.ServerConnected }
