package app

import (
	"fmt"
	"slices"

	"muster/audio"
	"muster/client"
	"muster/internal/journal"
	"muster/internal/radio"
	"muster/internal/view"
)

// patch is one of the radio's patches, with the letter by which the dispatcher knows it.
type patch struct {
	radio.Patch
	name string
	// mixed says that it joined encrypted and clear calls from the start, which the window asks about.
	mixed bool
}

// mark makes a call a further target. The selected call stays one, and marking the first selects it.
func (d *desk) mark(t *tile, marked bool) {
	switch {
	case !t.open():
		return
	case marked && d.selected == nil:
		d.choose(t)
	case marked:
		d.selected.marked = true
		d.setSelection(selection{})
	}
	t.marked = marked
	if i := slices.IndexFunc(d.tiles, func(other *tile) bool { return other.marked }); !marked && t == d.selected && i >= 0 {
		d.selected = d.tiles[i]
	}
	d.did(t, "", map[bool]string{true: "You added the call to the multi-select", false: "You took the call out of the multi-select"}[marked])
}

func (d *desk) clearMarks() {
	for _, t := range d.tiles {
		t.marked = false
	}
}

// targets returns the selected call, and then the marked ones and those patched to any of them.
func (d *desk) targets() []*tile {
	var chosen []*tile
	if d.selected != nil {
		chosen = append(chosen, d.selected)
	}
	for _, t := range d.tiles {
		if t.marked && t != d.selected {
			chosen = append(chosen, t)
		}
	}
	return d.withPatched(chosen)
}

func (d *desk) withPatched(tiles []*tile) []*tile {
	for _, t := range tiles {
		for _, call := range d.patchOf(t).Calls {
			if mate := d.tile(tileID(call)); mate != nil && !slices.Contains(tiles, mate) {
				tiles = append(tiles, mate)
			}
		}
	}
	return tiles
}

// openTiles leaves out the calls that have ended since the window named them.
func (d *desk) openTiles(ids []view.CallID) (tiles []*tile) {
	for _, id := range ids {
		if t := d.tile(id); t != nil && t.open() {
			tiles = append(tiles, t)
		}
	}
	return tiles
}

func callsOf(tiles []*tile) (calls []*client.Call) {
	for _, t := range tiles {
		calls = append(calls, t.call)
	}
	return calls
}

func titlesOf(tiles []*tile) string {
	var titles []string
	for _, t := range tiles {
		titles = append(titles, "["+t.view.Title+"]")
	}
	return titleOf(titles)
}

// patchOf returns the zero patch for a call that is in none.
func (d *desk) patchOf(t *tile) patch {
	if i := slices.IndexFunc(d.patches, func(p patch) bool { return slices.Contains(p.Calls, t.call) }); i >= 0 {
		return d.patches[i]
	}
	return patch{}
}

func (d *desk) patch(ids []view.CallID) {
	tiles := d.openTiles(ids)
	id, err := d.radio.Patch(callsOf(tiles)...)
	if d.failed("Not patched", err) {
		return
	}
	name := ""
	for n := 0; name == "" || slices.ContainsFunc(d.patches, func(p patch) bool { return p.name == name }); n++ {
		if name = string(rune('A' + n%26)); n >= 26 {
			name += fmt.Sprint(n/26 + 1)
		}
	}
	d.patches = append(d.patches, patch{radio.Patch{ID: id}, name, mixesSecrecy(callsOf(d.withPatched(tiles)))})
	d.clearMarks() // PTT on any of them now reaches all
	d.show(view.SeverityInfo, nil, "Patch "+name+" joins "+titlesOf(tiles))
	for _, t := range tiles {
		d.did(t, "", "You put the call in patch "+name+", of "+titlesOf(tiles))
	}
	if twice := d.radio.Overlap(callsOf(tiles)...); len(twice) > 0 {
		d.tell(aboutCall, view.SeverityWarning, "In more than one call of patch "+name+", and so may hear things twice: "+titleOf(namesOf(d, twice)))
	}
}

func (d *desk) unpatch(name string) {
	if i := slices.IndexFunc(d.patches, func(p patch) bool { return p.name == name }); i >= 0 {
		d.radio.Unpatch(d.patches[i].ID)
		for _, call := range d.patches[i].Calls {
			d.did(d.tile(tileID(call)), "", "You ended patch "+name)
		}
		d.show(view.SeverityInfo, nil, "You ended patch "+name)
		d.patches = slices.Delete(d.patches, i, i+1)
	}
}

// readPatches follows the radio, which ends a patch that has one call left.
func (d *desk) readPatches() {
	if len(d.patches) == 0 {
		return
	}
	running := d.radio.Patches()
	var kept []patch
	for _, p := range d.patches {
		switch i := slices.IndexFunc(running, func(r radio.Patch) bool { return r.ID == p.ID }); {
		case i < 0:
			d.record(view.SeverityWarning, "Patch "+p.name+" is over: fewer than two of its calls are left")
		case !p.mixed && mixesSecrecy(running[i].Calls): // a call that was still connecting has turned out so
			d.radio.Unpatch(p.ID)
			d.report(aboutCall, "Patch "+p.name+" is over: it would join an encrypted call to a clear one")
		default:
			kept = append(kept, patch{running[i], p.name, p.mixed})
		}
	}
	d.patches = kept
}

// relayed names the talker whom a call's patch is passing on.
func (d *desk) relayed(t *tile) string {
	if source := d.patchOf(t).Source; source != nil {
		if from := d.tile(tileID(source)); from != nil && from.lastTalker != "" {
			return from.lastTalker
		}
	}
	return "another call"
}

var alertTones = map[view.AlertTone]audio.AlertTone{view.AlertSteady: audio.AlertSteady, view.AlertWarble: audio.AlertWarble, view.AlertPulsed: audio.AlertPulsed}

func (d *desk) stopTone() {
	if d.radio.AlertTone() != 0 {
		d.radio.Release()
		d.logAs(journal.KindAction, view.SeverityInfo, nil, "", "You stopped the alert tone")
	}
}

func (d *desk) sendTone(tone view.AlertTone, ids []view.CallID) {
	tiles := d.openTiles(ids)
	if d.failed("The alert tone is not sent", d.radio.SendAlertTone(alertTones[tone], callsOf(tiles)...)) {
		return
	}
	for _, t := range tiles {
		d.logAs(journal.KindAction, view.SeverityInfo, t, "", fmt.Sprint("You are sending alert tone ", int(tone)))
	}
}
