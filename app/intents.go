package app

import (
	"muster/client"
	"muster/ui"
)

// intents returns the functions that Fyne's goroutine calls. They only queue work for the desk's own.
func (d *desk) intents() ui.Intents {
	return ui.Intents{
		Press:   func(target ui.Target) { d.inbox.put(func() { d.press(target) }) },
		Release: func() { d.inbox.put(d.release) },
		Tick:    func(units []ui.UnitID, ticked bool) { d.inbox.put(func() { d.tick(units, ticked) }) },
		Call:    func(units []ui.UnitID) { d.inbox.put(func() { d.call(units) }) },

		Select:  d.onTile(d.choose),
		Answer:  d.onTile(func(t *tile) { t.call.Answer() }),
		Decline: d.onTile(func(t *tile) { t.call.Decline() }),
		Leave:   d.onTile(func(t *tile) { t.call.Leave() }),
		End:     d.onTile(func(t *tile) { t.call.End() }),
		Dismiss: d.onTile(d.dismiss),

		SetManualAnswer: func(manual bool) { d.inbox.put(func() { d.setManualAnswer(manual) }) },
		DismissNotice:   func() { d.inbox.put(func() { d.notice = notice{} }) },
	}
}

// onTile makes an intent that is dropped if its tile has gone in the meantime.
func (d *desk) onTile(act func(*tile)) func(ui.CallID) {
	return func(id ui.CallID) {
		d.inbox.put(func() {
			if t := d.tile(id); t != nil {
				act(t)
			}
		})
	}
}

func (d *desk) setManualAnswer(manual bool) {
	mode := client.Automatic
	if manual {
		mode = client.Manual
	}
	if err := d.radio.SetAnswerMode(mode); err != nil {
		d.report(aboutCall, sentence(err))
		return
	}
	d.status.ManualAnswer = manual
}
