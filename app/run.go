package app

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"time"

	"muster/audio"
	"muster/client"
	"muster/internal/drill"
	"muster/internal/journal"
	"muster/internal/narrate"
	"muster/internal/radio"
	"muster/internal/trace"
	"muster/internal/view"
)

func newDesk(status view.Status, town *drill.Town, publish func(view.Snapshot)) *desk {
	return &desk{inbox: newInbox(), publish: publish, now: time.Now(), shift: shift{town: town, status: status, journal: records{policy: journal.DefaultPolicy()}}}
}

// run opens the devices and works one shift after another until ctx ends. Until it has signed in there is nobody to
// talk to, so no transmission waits behind a slow device.
func (d *desk) run(ctx context.Context) error {
	s := &d.setup
	s.ctx, d.ctx = ctx, ctx
	d.sound = audio.Open(s.devices())
	d.applySound(s.stored.Sound)
	d.watchSwitches()
	var err error
	for ctx.Err() == nil {
		if s.next == nil { // the last shift could not begin
			d.between(ctx.Done(), func() bool { return s.next != nil })
			continue
		}
		s.current, s.next = *s.next, nil
		err = d.work(ctx)
	}
	d.closeSetup()
	return errors.Join(err, d.sound.Close())
}

// work is one shift, from signing in until ctx ends or the dispatcher turns to another system.
func (d *desk) work(ctx context.Context) error {
	s := &d.setup
	shiftCtx, end := context.WithCancel(ctx)
	defer end()
	s.endShift = end
	if err := d.beginShift(shiftCtx); err != nil {
		if shiftCtx.Err() == nil {
			s.idle = "Cannot sign in: " + err.Error()
			d.showRefusal(err)
			d.instructor.Run = view.DrillRun{}
			d.hindered("Nothing runs", err)
		}
		return nil
	}
	events := make(chan client.Event, eventBatch)
	var listening sync.WaitGroup
	listening.Go(func() {
		for ev := range d.radio.Events(shiftCtx) {
			select {
			case events <- ev:
			case <-shiftCtx.Done():
			}
		}
	})
	d.publish(d.snapshot())
	d.serve(shiftCtx, events)

	d.release()
	d.stopPlaying()
	s.onDuty = false
	var err error
	// The errands read the shift, so it stays as it is until they are done.
	d.meanwhile(func() {
		listening.Wait()
		err = d.radio.Close()
		d.errands.Wait()
		err = errors.Join(err, d.uncleared.flush(d.emergencies.unheld()))
		d.closeChart() // its news would be dropped between shifts, so each shift opens it anew
		if d.town != nil {
			<-d.instructor.lend(nil)
			d.town.Close()
		}
	})
	if ctx.Err() != nil {
		d.closeJournal()
		return err
	}
	d.did(nil, "", "You signed out")
	d.meanwhile(func() {
		_ = d.journal.Close() // the dispatcher has been told of any fault
		s.bridge.flush(ctx)   // after which no click can mean a call or a unit of the old system
	})
	d.sound.MuteAll(time.Time{})
	return err
}

func (d *desk) beginShift(ctx context.Context) (err error) {
	s := &d.setup
	to := s.current
	s.idle = ""
	var town *drill.Town
	var account client.Config
	d.beginLesson(to)
	options := drill.Options{Drill: to.drill, Classroom: d.instructor.class}
	if to.drill != nil {
		options.Speed = s.config.DrillSpeed
	}
	d.meanwhile(func() {
		if !to.training() {
			account, err = s.account(ctx, to)
		} else if town, err = drill.Start(options); err != nil {
			err = fmt.Errorf("the training town does not start: %w", err)
		} else {
			account = town.Desk()
		}
	})
	if err != nil {
		return err
	}
	account.Observe, account.StateDir = true, s.config.Dir
	d.shift = shift{town: town, status: to.status(), journal: records{policy: policyOf(s.stored.Recording)}}
	d.status.Desk = account.ID.User()
	d.tracing.kept = trace.New()
	account.OnTraffic = d.tracing.kept.See
	d.openJournal(&account)
	if town != nil {
		account.StateDir = "" // in a fresh town the desk is not in emergency
	}
	if d.radio, err = radio.New(radio.Config{Config: account, Sound: d.sound}); err != nil {
		_ = d.journal.Close() // it is empty
		if town != nil {
			town.Close()
		}
		return err
	}
	d.ctx, d.narrator, d.journal.roster = ctx, narrate.New(namer{d}), narrate.New(namer{d})
	d.savedStore = newSavedStore(s.config.Dir, d.radio.ID())
	d.changeSaved(nil, "")
	d.readOwnEmergency()
	d.reportForDuty(account)
	d.issueKeys()
	if town != nil {
		d.seatClass(town)
	} else {
		d.restoreUncleared()
	}
	return nil
}

// meanwhile waits for slow work between shifts, and keeps the window and its sheets alive.
func (d *desk) meanwhile(work func()) {
	done := make(chan struct{})
	d.publish(d.waitingSnapshot())
	go func() {
		defer close(done)
		work()
	}()
	d.between(done, func() bool { return false })
}

// between serves the window while there is no shift, until done closes or over holds.
func (d *desk) between(done <-chan struct{}, over func() bool) {
	ticker := time.NewTicker(time.Second)
	defer ticker.Stop()
	for finished := false; !finished; {
		d.publish(d.waitingSnapshot())
		select {
		case <-done:
			finished = true
		case <-d.inbox.ready:
		case <-ticker.C:
			d.advanceSetup()
		}
		d.now = time.Now()
		for _, intent := range d.inbox.takeLasting() {
			intent()
		}
		finished = finished || over()
	}
}

// waitingSnapshot is the window with no shift: it has no calls, no units and no log.
func (d *desk) waitingSnapshot() view.Snapshot {
	s := &d.setup
	v := view.Snapshot{Now: d.now, Status: s.heading().status(), Hint: "Signing in…", PTT: view.PTT{Reason: "Not signed in"}}
	if s.idle != "" && s.next == nil {
		v.Status.Server, v.Notice = view.ServerLost, view.Notice{Severity: view.SeverityError, Text: s.idle}
		v.Hint = "Not signed in. Shift+F10 opens Sign in."
	}
	d.showSetup(&v)
	v.PTT.Toggle = false // which lets go of a latched press
	return v
}
