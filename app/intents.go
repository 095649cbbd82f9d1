package app

import (
	"muster/client"
	"muster/ui"
)

// intents returns the functions that Fyne's goroutine calls. They only queue work for the desk's own.
func (d *desk) intents() ui.Intents {
	return ui.Intents{
		Press:        queued1(d, d.press),
		Release:      queued(d, d.release),
		Call:         queued1(d, func(units []ui.UnitID) { d.call(ui.Target{Units: units}) }),
		CallCriteria: queued1(d, func(text string) { d.call(ui.Target{Criteria: text}) }),

		Tick:         queued2(d, d.tick),
		Require:      queued2(d, d.require),
		EditCriteria: queued1(d, d.editCriteria),
		SetKind:      queued1(d, d.setKind),
		SetPriority:  queued1(d, d.setPriority),
		NewSelection: queued(d, d.newSelection),
		Save:         queued1(d, d.save),
		Recall:       queued1(d, d.recall),
		DeleteSaved:  queued1(d, d.deleteSaved),

		ActivateAlias:   d.onAlias("Cannot activate ", (*client.Client).ActivateAlias),
		DeactivateAlias: d.onAlias("Cannot deactivate ", (*client.Client).DeactivateAlias),
		TakeOverAlias:   d.onAlias("Cannot take over ", (*client.Client).TakeOverAlias),
		UseAlias:        queued1(d, d.useAlias),

		Select:    d.onTile(d.choose),
		Answer:    d.onTile(func(t *tile) { t.call.Answer() }),
		Decline:   d.onTile(func(t *tile) { t.call.Decline() }),
		Leave:     d.onTile(func(t *tile) { t.call.Leave() }),
		End:       d.onTile(func(t *tile) { t.call.End() }),
		Dismiss:   d.onTile(d.dismiss),
		Rejoin:    d.onTile(d.rejoin),
		Upgrade:   d.onTile(d.upgrade),
		CallAgain: d.onTile(d.callAgain),
		AddTicked: d.onTile(d.addTicked),
		CutOff:    d.onTile(d.cutOff),
		Remove:    func(id ui.CallID, unit ui.UnitID) { d.onTile(func(t *tile) { d.remove(t, unit) })(id) },

		Acknowledge:   d.onEmergency(d.acknowledge),
		Locate:        d.onEmergency(d.locate),
		CallEmergency: d.onEmergency(d.callEmergency),
		ClearEmergency: func(id ui.EmergencyID, falseAlarm bool) {
			d.onEmergency(func(e *emergency) { d.clearEmergency(e, falseAlarm) })(id)
		},
		RaiseAlert:      queued(d, func() { d.radio.RaiseAlert("") }),
		CancelEmergency: queued(d, d.cancelEmergency),

		TrainingAlert: queued(d, func() { d.failed("No unit raises an alert", d.town.RaiseAlert()) }),
		TrainingCall:  queued(d, func() { d.failed("No unit calls", d.town.Ring()) }),

		SetManualAnswer: queued1(d, func(manual bool) {
			d.setAnswerMode(map[bool]client.AnswerMode{true: client.Manual, false: client.Automatic}[manual])
		}),
		DoNotDisturb:  queued(d, func() { d.setAnswerMode(client.DoNotDisturb) }),
		DismissNotice: queued(d, func() { d.notice = notice{} }),
	}
}

func queued(d *desk, act func()) func() { return func() { d.inbox.put(act) } }

func queued1[A any](d *desk, act func(A)) func(A) {
	return func(a A) { d.inbox.put(func() { act(a) }) }
}

func queued2[A, B any](d *desk, act func(A, B)) func(A, B) {
	return func(a A, b B) { d.inbox.put(func() { act(a, b) }) }
}

// onTile makes an intent that is dropped if its tile has gone in the meantime.
func (d *desk) onTile(act func(*tile)) func(ui.CallID) {
	return queued1(d, func(id ui.CallID) {
		if t := d.tile(id); t != nil {
			act(t)
		}
	})
}

// onEmergency is onTile for a row of the emergency strip.
func (d *desk) onEmergency(act func(*emergency)) func(ui.EmergencyID) {
	return queued1(d, func(id ui.EmergencyID) {
		if e := d.emergencies.find(func(e *emergency) bool { return e.id == id }); e != nil {
			act(e)
		}
	})
}

func (d *desk) setAnswerMode(mode client.AnswerMode) {
	if !d.failed("The answer mode is unchanged", d.radio.SetAnswerMode(mode)) {
		d.status.ManualAnswer, d.status.DoNotDisturb = mode == client.Manual, mode == client.DoNotDisturb
	}
}
