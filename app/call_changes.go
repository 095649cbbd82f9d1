package app

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"muster/client"
	"muster/internal/journal"
	"muster/internal/view"
)

// edited is the running call whose criteria the panel and the map change, or nil while they build a new one.
func (d *desk) edited() *tile {
	if t := d.selected; t != nil && t.view.Criteria != "" && d.selection.empty() && !d.building && !d.denied().Modify {
		return t
	}
	return nil
}

func (t *tile) criteria() string {
	if t.draft != nil {
		return *t.draft
	}
	return cmp.Or(t.wanted, t.view.Criteria)
}

// editCall follows a drag or typing, and changes the call at its end. Text that cannot be read stays, to be mended.
func (d *desk) editCall(t *tile, text string, final bool) {
	if t.draft = nil; text == cmp.Or(t.wanted, t.view.Criteria) {
		return
	}
	t.draft = &text
	if d.match(); !final || d.preview.problem != "" {
		return
	}
	t.draft = nil
	if text == "" {
		d.tell(aboutCall, view.SeverityWarning, "The call is unchanged: it needs at least one criterion")
		return
	}
	sending := t.wanted != ""
	if t.wanted = text; !sending {
		d.sendCriteria(t)
	}
}

// sendCriteria has one change under way at a time, so that the last one made is the one that stands.
func (d *desk) sendCriteria(t *tile) {
	text := t.wanted
	d.did(t, "", "You asked to change the criteria to "+text)
	d.ask(func(ctx context.Context) error { return t.call.SetCriteria(ctx, text) }, func(err error) {
		d.changed(t, "The call keeps its criteria", err)
		if t.wanted == text || t.ended() {
			t.wanted = ""
		} else {
			d.sendCriteria(t)
		}
	})
}

// changed takes the outcome of a change to a call.
func (d *desk) changed(t *tile, failure string, err error) {
	if d.refresh(t); !d.failedIn(t, "", failure, err) {
		d.withdraw(aboutCall)
	}
}

func (d *desk) add(t *tile, units []client.ID) {
	d.ask(func(ctx context.Context) error { return t.call.Add(ctx, units...) }, func(err error) {
		d.changed(t, "Cannot add "+titleOf(namesOf(d, units)), err)
	})
}

// addTicked also turns PTT to the call, where the ticked are about to be.
func (d *desk) addTicked(t *tile) {
	if units := d.selection.Units; len(units) > 0 && t.open() {
		for _, unit := range converted[client.ID](units) {
			d.did(t, unit, "You asked to add "+d.radio.Name(unit))
		}
		d.add(t, converted[client.ID](units))
		d.choose(t)
	}
}

func (d *desk) remove(t *tile, unit view.UnitID) {
	d.did(t, client.ID(unit), "You asked to remove "+d.radio.Name(client.ID(unit)))
	d.ask(func(ctx context.Context) error { return t.call.Remove(ctx, client.ID(unit)) }, func(err error) {
		d.changed(t, "Cannot remove "+d.radio.Name(client.ID(unit)), err)
	})
}

func (d *desk) callAgain(t *tile) {
	switch missing := t.call.State().Acknowledgement.Missing; {
	case t.open() && len(missing) > 0:
		d.logAs(journal.KindAction, view.SeverityInfo, t, "", "Calling again: "+titleOf(namesOf(d, missing)))
		d.add(t, missing)
	case t.ended() && !t.placed.empty():
		d.replace(t, d.placeQuietly(t.placed))
	}
}

func (d *desk) cutOff(t *tile) {
	if talker := t.view.Floor.Talker; talker != "" {
		d.logAs(journal.KindAction, view.SeverityWarning, t, client.ID(t.view.Floor.TalkerID), "You asked to cut off "+talker)
	}
	t.call.RevokeTalker()
}

func (d *desk) upgrade(t *tile) {
	if !t.open() {
		return
	}
	t.upgradedHere = true
	d.ask(t.call.Upgrade, func(err error) {
		switch {
		case errors.Is(err, client.ErrNotActive) && t.open() && !t.placed.empty():
			d.placeAsEmergency(t)
		case errors.Is(err, client.ErrUnsupported):
			d.upgradeAnew(t)
		default:
			d.changed(t, "The call is not upgraded", err)
		}
	})
}

// placeAsEmergency replaces a call that nobody has answered, which cannot be upgraded. A held PTT goes along.
func (d *desk) placeAsEmergency(t *tile) {
	s, held := t.placed, slices.Equal(d.held.calls(), []*tile{t})
	s.Kind = client.Emergency
	dial := d.radio.Call
	if held {
		dial = d.radio.CallAndPress
	}
	next, err := d.place(s, dial)
	if d.failedIn(t, "", "The call is not upgraded", err); next == nil {
		return
	}
	t.call.End()
	if held {
		d.held.tiles = []*tile{next}
	}
}

func (d *desk) rejoin(t *tile) {
	call, err := t.call.Rejoin()
	if !d.failedIn(t, "", "Cannot rejoin", err) {
		next := d.addTile(call)
		next.announced, next.name, next.loudness, next.rejoins = t.announced, t.name, t.loudness, t
		next.formerTitle, next.view.Title = t.view.Title, t.view.Title
		d.replace(t, next)
		d.choose(next)
	}
}

// replace moves a new tile to the place of an ended one.
func (d *desk) replace(ended, next *tile) {
	if next != nil && slices.Contains(d.tiles, ended) {
		d.tiles = slices.DeleteFunc(d.tiles, func(t *tile) bool { return t == next })
		d.tiles[slices.Index(d.tiles, ended)] = next
		next.view.Number = cmp.Or(next.view.Number, ended.view.Number)
	}
}
