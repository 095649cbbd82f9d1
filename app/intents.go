package app

import (
	"muster/client"
	"muster/internal/view"
)

// intents returns the functions that Fyne's goroutine calls. They only queue work for the desk's own.
func (d *desk) intents() view.Intents {
	presses := 0 // counted here, as the window counts them, since an intent is dropped when the desk changes system
	return view.Intents{
		Press: func(target view.Target) {
			presses++
			queued2(d, d.press)(presses, target)
		},
		Release:      queued(d, d.release),
		Grip:         func(grip view.PTTGrip) { d.guard.follow(grip, presses) },
		Recheck:      queued1(d, func(key view.PTTSource) { d.guard.recheck(key) }),
		StopTone:     queued(d, d.stopTone),
		Call:         queued1(d, func(units []view.UnitID) { d.call(view.Target{Units: units}) }),
		CallCriteria: queued1(d, func(text string) { d.call(view.Target{Criteria: text}) }),

		Tick:         queued2(d, d.tick),
		Require:      queued2(d, d.require),
		EditCriteria: queued1(d, d.editCriteria),
		SetKind:      queued1(d, d.setKind),
		SetPriority:  queued1(d, d.setPriority),
		NewSelection: queued(d, d.newSelection),
		SetPrivate:   queued1(d, func(private bool) { d.selection.Private = private }),
		SetEncrypt:   queued1(d, d.setEncrypt),
		Save:         queued1(d, d.save),
		Recall:       queued1(d, d.recall),
		DeleteSaved:  queued1(d, d.deleteSaved),

		PickGroup:       queued1(d, d.pickGroup),
		CallGroup:       queued1(d, func(id view.GroupID) { d.call(view.Target{Group: id}) }),
		Affiliate:       queued2(d, d.affiliate),
		RaiseGroupAlert: queued1(d, d.raiseGroupAlert),
		CalmGroup:       queued1(d, d.calmGroup),

		ActivateAlias:   d.onAlias("activate", (*client.Client).ActivateAlias),
		DeactivateAlias: d.onAlias("deactivate", (*client.Client).DeactivateAlias),
		TakeOverAlias:   d.onAlias("take over", (*client.Client).TakeOverAlias),
		UseAlias:        queued1(d, d.useAlias),

		Select:    d.onTile(d.choose),
		Answer:    d.noted("You chose to answer", func(t *tile) { t.call.Answer() }),
		Decline:   d.noted("You chose to decline", func(t *tile) { t.call.Decline() }),
		Leave:     d.noted("You chose to leave", func(t *tile) { t.call.Leave() }),
		End:       d.noted("You chose to end the call for everyone", func(t *tile) { t.call.End() }),
		Dismiss:   d.onTile(d.dismissForGood),
		Rejoin:    d.noted("You chose to rejoin", d.rejoin),
		Upgrade:   d.noted("You asked to make it an emergency call", d.upgrade),
		CallAgain: d.onTile(d.callAgain),
		AddTicked: d.onTile(d.addTicked),
		CutOff:    d.onTile(d.cutOff),
		Remove:    onTileWith(d, d.remove),

		SetVolume:  onTileWith(d, d.setVolume),
		Mute:       onTileWith(d, d.mute),
		MuteAll:    queued1(d, d.muteAll),
		Mark:       onTileWith(d, d.mark),
		ClearMarks: queued(d, d.clearMarks),
		Patch:      queued1(d, d.patch),
		Unpatch:    queued1(d, d.unpatch),
		SendTone:   queued2(d, d.sendTone),

		Rename:       onTileWith(d, d.rename),
		HoldOpen:     onTileWith(d, d.holdOpen),
		HandOver:     onTileWith(d, d.handOver),
		TakeOverCall: d.noted("You chose to take the call over", d.takeOver),
		Redial:       d.noted("You chose to redial", d.redial),
		CallInClear:  d.noted("You chose to call in clear", d.callInClear),
		Downgrade:    d.noted("You asked to make it a normal call again", d.downgrade),

		Acknowledge:          d.onEmergency(d.acknowledge),
		Locate:               d.onEmergency(d.locate),
		CallEmergency:        d.onEmergency(d.callEmergency),
		CallEmergencyInClear: d.onEmergency(d.callEmergencyInClear),
		ClearEmergency: func(id view.EmergencyID, falseAlarm bool) {
			d.onEmergency(func(e *emergency) { d.clearEmergency(e, falseAlarm) })(id)
		},
		RaiseAlert:      queued(d, d.raiseAlert),
		CancelEmergency: queued(d, d.cancelEmergency),

		TrainingAlert:  queued(d, func() { d.failed("No unit raises an alert", d.town.RaiseAlert()) }),
		TrainingCall:   queued(d, func() { d.failed("No unit calls", d.town.Ring()) }),
		TrainingCounty: queued1(d, d.setCounty),

		SetManualAnswer: queued1(d, func(manual bool) {
			d.setAnswerMode(map[bool]client.AnswerMode{true: client.Manual, false: client.Automatic}[manual])
		}),
		DoNotDisturb:  queued(d, func() { d.setAnswerMode(client.DoNotDisturb) }),
		DismissNotice: queued(d, func() { d.notice = notice{} }),

		Play:        queued1(d, d.play),
		StopPlaying: queued(d, d.stopPlaying),
		ReplayLast:  queued(d, d.replayLast),
		History:     d.historyIntents(),
		Trace:       d.traceIntents(),
	}
}

// onTile makes an intent that is dropped if its tile has gone in the meantime.
func (d *desk) onTile(act func(*tile)) func(view.CallID) {
	return queued1(d, func(id view.CallID) {
		if t := d.tile(id); t != nil {
			act(t)
		}
	})
}

func onTileWith[A any](d *desk, act func(*tile, A)) func(view.CallID, A) {
	return func(id view.CallID, a A) { d.onTile(func(t *tile) { act(t, a) })(id) }
}

// onEmergency is onTile for a row of the emergency strip.
func (d *desk) onEmergency(act func(*emergency)) func(view.EmergencyID) {
	return queued1(d, func(id view.EmergencyID) {
		if e := d.emergencies.find(func(e *emergency) bool { return e.id == id }); e != nil {
			act(e)
		}
	})
}

func (d *desk) setAnswerMode(mode client.AnswerMode) {
	if !d.failed("The answer mode is unchanged", d.radio.SetAnswerMode(mode)) {
		d.status.ManualAnswer, d.status.DoNotDisturb = mode == client.Manual, mode == client.DoNotDisturb
		d.did(nil, "", "You set the answer mode to "+string(mode))
	}
}
