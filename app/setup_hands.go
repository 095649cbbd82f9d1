package app

import (
	"errors"
	"sync"

	"fyne.io/fyne/v2/driver/desktop"

	"muster/audio"
	"muster/internal/hands"
	"muster/internal/view"
	"muster/ui"
)

// pttSwitch is the global key or the serial pedal.
type pttSwitch struct {
	choice switchChoice
	// changes opens and closes sources in turn, so that the up of an old one comes before any down of a new one. It
	// alone touches opened.
	changes chores
	opened  *hands.Source

	source *hands.Source
	// refusal is why there is no source.
	refusal error
	state   view.Notice
	down    bool
	// told says that this shift has been warned of a fault.
	told bool
}

// switchChoice has a key or a pedal, or neither.
type switchChoice struct {
	key   hands.Key
	pedal hands.Pedal
}

var keyNames = sync.OnceValue(func() (names []string) {
	for _, key := range hands.Keys() {
		names = append(names, string(key))
	}
	return names
})

// globalKey is Fyne's name for the key, while it works.
func (s *setup) globalKey() string {
	switch {
	case s.key.source == nil || s.key.state.Severity != view.SeverityInfo:
		return ""
	case s.key.choice.key == hands.RightCtrl:
		return string(desktop.KeyControlRight)
	default:
		return string(s.key.choice.key)
	}
}

// watchSwitches opens what the settings name, if it is not open already.
func (d *desk) watchSwitches() {
	s := &d.setup
	chosen, pedal := s.stored.Hands, hands.Pedal{}
	if chosen.PedalPort != "" {
		pedal = hands.Pedal{Port: chosen.PedalPort, Invert: chosen.PedalInvert}
	}
	d.watchSwitch(&s.key, view.PTTGlobalKey, switchChoice{key: chosen.Key})
	d.watchSwitch(&s.pedal, view.PTTPedal, switchChoice{pedal: pedal})
}

func (d *desk) watchSwitch(sw *pttSwitch, from view.PTTSource, choice switchChoice) {
	if choice == sw.choice {
		return
	}
	sw.choice, sw.source, sw.refusal = choice, nil, nil
	report := func(down bool) {
		d.guard.outside[from].Store(down)
		d.setup.bridge.order(func(views *ui.Console) { views.HoldPTT(from, down) })
		d.inbox.keep(func() { sw.down = down })
	}
	sw.changes.add(func() {
		if sw.opened != nil {
			sw.opened.Close()
		}
		var source *hands.Source
		var err error
		if choice.key != "" {
			source, err = hands.WatchKey(choice.key, report)
		} else if choice.pedal.Port != "" {
			source = hands.WatchPedal(choice.pedal, report)
		}
		sw.opened = source
		d.inbox.keep(func() {
			if sw.choice == choice {
				sw.source, sw.refusal = source, err
			}
		})
	})
}

func (sw *pttSwitch) close() {
	sw.changes.working.Wait()
	if sw.opened != nil {
		sw.opened.Close()
	}
}

// checkSwitch words a switch's status, warns when it is lost, and reports whether it has changed.
func (d *desk) checkSwitch(sw *pttSwitch) bool {
	about, name, works := aboutPedal, "The pedal", "The port is open. Press the pedal to try it."
	if sw == &d.setup.key {
		about, name, works = aboutKey, "The global PTT key", string(sw.choice.key)+" talks from any program."
	}
	was, fault := sw.state, sw.refusal
	if sw.source != nil {
		fault = sw.source.Status()
	}
	switch {
	case errors.Is(fault, hands.ErrClosed): // another is about to take its place
		return false
	case fault != nil:
		sw.state = view.Notice{Severity: view.SeverityWarning, Text: sentence(fault)}
	case sw.source != nil:
		sw.state = view.Notice{Text: works}
	default:
		sw.state = view.Notice{}
	}
	switch {
	case !d.setup.onDuty:
	case fault != nil && !sw.told:
		sw.told = true
		d.warn(about, name+" does not work: "+fault.Error())
		d.sound.Play(audio.ToneFault)
	case fault == nil && sw.told:
		sw.told = false
		d.withdraw(about)
		if sw.source != nil {
			d.record(view.SeverityInfo, name+" works again")
		}
	}
	return was != sw.state
}
