package app

import (
	"maps"
	"slices"

	"muster/client"
	"muster/internal/journal"
	"muster/internal/narrate"
	"muster/internal/view"
)

// narrate puts an event in the log and the journal. Its tile is nil if it concerns no call.
func (d *desk) narrate(ev client.Event, t *tile) {
	lines := d.narrator.Lines(ev)
	switch ev := ev.(type) {
	case client.RosterChanged:
		for _, line := range lines {
			d.show(severities[line.Weight], t, line.Text)
		}
		d.journalRoster(ev, t)
		return
	case client.FloorChanged:
		if len(lines) > 0 && lines[0].Weight == narrate.Speech {
			if ev.Floor.State == client.FloorTalking && d.radio.PressedByPatch(t.call) {
				lines[0].Text = "The patch relays " + t.lastTalker
			}
			d.beginTurn(t, ev.Floor, lines[0].Text)
			return
		}
		if ev.Floor.State != client.FloorTalking && ev.Floor.Talker == "" {
			d.journal.EndTurn(t.journaled.call.ID)
			t.liveLine = 0
		}
	case client.CallEnded:
		d.journal.roster.Lines(ev) // so that it forgets the call
	}
	kind, unit := d.classify(ev, t)
	for _, line := range lines {
		d.logAs(kind, severities[line.Weight], t, unit, line.Text)
	}
}

// classify gives an event's kind in the journal, and the unit that it concerns.
func (d *desk) classify(ev client.Event, t *tile) (journal.Kind, client.ID) {
	switch ev := ev.(type) {
	case client.CallIncoming:
		if by := ev.Call.State().DeclaredBy; by != "" && kinds[ev.Kind] >= view.KindImminentPeril {
			return journal.KindCall, by
		}
		return journal.KindCall, ev.Caller
	case client.CallUpgraded:
		return journal.KindCall, ev.By
	case client.CallDowngraded:
		return journal.KindCall, ev.By
	case client.CallAuthorised:
		return journal.KindCall, d.radio.ID()
	case client.AlertRaised:
		return journal.KindAlert, ev.User
	case client.AlertCleared:
		return journal.KindAlert, ev.User
	case client.AlertRefused, client.EmergencyChanged:
		return journal.KindAlert, d.radio.ID()
	case client.PositionReported:
		return journal.KindSystem, ev.User
	}
	if t != nil {
		return journal.KindCall, ""
	}
	return journal.KindSystem, ""
}

func (d *desk) journalRoster(ev client.RosterChanged, t *tile) {
	var entries []journal.Entry
	for i, p := range ev.Changed {
		kind := journal.KindLeave
		if p.State == client.Joined || p.State == client.Ringing {
			kind = journal.KindJoin
		}
		for _, line := range d.journal.roster.Lines(client.RosterChanged{Call: ev.Call, Changed: ev.Changed[i : i+1]}) {
			e := d.entry(kind, severities[line.Weight], t, p.ID, line.Text)
			e.UnitName = d.narrator.Name(p)
			entries = append(entries, e)
		}
	}
	d.journal.Record(entries...)
}

func (d *desk) beginTurn(t *tile, floor client.Floor, text string) {
	own, talker := floor.State == client.FloorTalking, floor.Talker
	if own {
		talker = d.radio.ID()
	}
	d.show(view.SeverityInfo, t, text)
	r := &d.journal
	t.liveLine = r.logged
	maps.DeleteFunc(r.turns, func(_ journal.TurnID, line int) bool { return r.logged-line >= len(d.log) })
	r.turns[r.BeginTurn(d.entry(journal.KindTransmission, view.SeverityInfo, t, talker, text), own)] = r.logged
}

// recorded puts ▶ on a turn's line, or adds a line for speech that came without a turn.
func (d *desk) recorded(turn journal.TurnID, e journal.Entry) {
	r := &d.journal
	line := r.turns[turn]
	delete(r.turns, turn)
	if turn == "" {
		var about *tile
		if i := slices.IndexFunc(d.tiles, func(t *tile) bool { return t.journaled.call.ID == e.Call }); i >= 0 {
			about = d.tiles[i]
		}
		d.show(view.SeverityInfo, about, e.Text)
		line = r.logged
	}
	if i := len(d.log) - 1 - (r.logged - line); line > 0 && i >= 0 {
		d.log = slices.Clone(d.log)
		d.log[i].Recording = view.RecordingID(e.Recording)
	}
}

// noted is onTile for an action that the journal is to keep.
func (d *desk) noted(text string, act func(*tile)) func(view.CallID) {
	return d.onTile(func(t *tile) {
		d.did(t, "", text)
		act(t)
	})
}

// didAbout logs an action on an emergency, within its call if the desk is in one.
func (d *desk) didAbout(e *emergency, severity view.Severity, text string) {
	d.show(severity, nil, text)
	d.journal.Record(d.entry(journal.KindAction, severity, d.callOf(e), e.user, text))
}

func (d *desk) callOf(e *emergency) *tile {
	if t := d.callWith(e); t != nil {
		return t
	}
	return e.call
}
