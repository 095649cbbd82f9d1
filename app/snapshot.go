package app

import (
	"slices"

	"muster/client"
	"muster/internal/view"
)

const (
	trainingHint = "Tick two units or drag a circle on the map, then hold Space and speak. Let go, and a unit answers. " +
		"Units that drive into the circle join the call. Mark Track Crew “must” to see an acknowledgement missed. " +
		"Beside TRAINING, Drills has exercises and Alert makes a unit call for help. Call Radio check to hear yourself. " +
		"Units with a flag belong to the next county."
	liveHint = "Tick the units to call or draw on the map, then hold Space or the PUSH TO TALK button and speak."
)

func (d *desk) snapshot() view.Snapshot {
	v := view.Snapshot{
		Now: d.now, Status: d.status, Notice: d.notice.Notice, Log: d.log, PTT: d.ptt(),
		Units: d.directory.units, Aliases: d.directory.aliases, Labels: d.directory.labels, Denied: d.denied(),
		Ticked: d.selection.Units, Selection: d.selectionView(), Saved: d.savedView,
		Map:         view.Map{Areas: d.directory.areas, Located: d.emergencies.located},
		Emergencies: d.emergencyViews(), OwnEmergency: d.own,
		Groups: d.groups.views, Desks: d.directory.desks, MutedUntil: d.mutedUntil,
		Playing: d.playing(), History: d.history.History, Trace: d.tracing.Trace,
	}
	for _, t := range d.tiles {
		call := t.view
		call.Selected = call.ID == v.PTT.Target.Call
		call.Floor, call.Patch, call.Marked = d.floorOf(t), d.patchOf(t).name, t.marked
		call.Volume, call.Muted = t.loudness.volume, t.loudness.muted
		urgent := call.Kind == view.KindEmergency || call.Floor.TalkerID != "" && slices.Contains(d.emergencies.heard, client.ID(call.Floor.TalkerID))
		call.MuteOverridden = urgent && (call.Muted || !d.mutedUntil.IsZero())
		v.Calls = append(v.Calls, call)
	}
	switch {
	case !d.connected():
		v.Hint = "Waiting for the server. The console keeps trying by itself."
	case d.setup.current.drill != nil:
		v.Hint = d.setup.current.drill.Brief
	case d.status.Training:
		v.Hint = trainingHint
	default:
		v.Hint = liveHint
	}
	d.showMap(&v)
	v.Status.RecordingOff, v.Status.RecordingFault = !d.journal.policy.Record, d.journal.fault
	d.showSetup(&v)
	if v.PTT.Toggle { // a key that is held must go on saying that nobody hears
		v.PTT.Spent = d.spent()
	}
	return v
}
