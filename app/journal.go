package app

import (
	"fmt"
	"path/filepath"
	"time"

	"muster/client"
	"muster/internal/journal"
	"muster/internal/narrate"
	"muster/internal/view"
)

var storedSeverities = map[view.Severity]journal.Severity{
	view.SeverityWarning: journal.Warning, view.SeverityError: journal.Fault, view.SeverityEmergency: journal.Emergency,
}

// records is the desk's journal, and what the desk remembers on its behalf.
type records struct {
	*journal.Journal // nil until the desk runs
	policy           journal.Policy
	// fault says why nothing is being written, while that is so.
	fault string
	// roster tells of each participant alone, where the log has one line for many.
	roster *narrate.Narrator
	// logged counts the lines that the log has ever had, and turns has those of its turns that still lack sound.
	logged int
	turns  map[journal.TurnID]int
}

// journalDir keeps training and each live identity apart.
func journalDir(dir string, training bool, user client.ID) string {
	if training {
		return filepath.Join(dir, "journal", "training")
	}
	user, _ = client.ParseID(string(user))
	return userPath(filepath.Join(dir, "journal"), "live", user)
}

// openJournal also has the account's speech recorded, in both directions.
func (d *desk) openJournal(account *client.Config) {
	j := journal.Open(journalDir(account.StateDir, d.status.Training, account.ID), journal.Options{
		Policy: d.journal.policy, OnNotice: queued1(d, d.journalNotice), OnRecording: queued2(d, d.recorded), Decode: decodeRecording,
	})
	d.journal.Journal, d.journal.turns = j, map[journal.TurnID]int{}
	r := &recorder{journal: j}
	account.OnSpeech = func(call *client.Call, p client.Packet) { r.record(call, p, false) }
	account.OnSent = func(call *client.Call, p client.Packet) { r.record(call, p, true) }
}

func (d *desk) closeJournal() {
	d.now = time.Now()
	d.did(nil, "", "You closed the console")
	_ = d.journal.Close() // the dispatcher has been told of any fault, and the window has gone
}

// setRecording applies the settings for recordings. A limit of zero is none. Call it before run as well, or the
// default limits apply meanwhile.
func (d *desk) setRecording(policy journal.Policy) {
	was := d.journal.policy
	if d.journal.policy = policy; d.journal.Journal == nil || policy == was {
		return
	}
	d.journal.SetPolicy(policy)
	if policy.Record != was.Record {
		d.logAs(journal.KindAction, view.SeverityWarning, nil, "", "You turned recording "+map[bool]string{true: "on", false: "off"}[policy.Record])
	}
	if policy.MaxAge != was.MaxAge || policy.MaxBytes != was.MaxBytes {
		age, size := "any age", "any size"
		if policy.MaxAge > 0 {
			age = fmt.Sprintf("%.4g days", policy.MaxAge.Hours()/24)
		}
		if policy.MaxBytes > 0 {
			size = fmt.Sprintf("%d MiB", policy.MaxBytes>>20)
		}
		d.did(nil, "", "You set the journal to keep "+age+" and "+size)
	}
}

func (d *desk) journalNotice(n journal.Notice) {
	if n.Lasting {
		d.journal.fault = n.Text
	} else if n.Resolved {
		d.journal.fault = ""
	}
	switch {
	case n.Resolved:
		d.withdraw(aboutJournal)
		d.record(view.SeverityInfo, n.Text)
	case d.notice.topic == aboutServer: // which matters more
		d.record(view.SeverityError, n.Text)
	default:
		d.report(aboutJournal, n.Text)
	}
}

// entry describes something that has just happened. The call may be nil, and the unit empty.
func (d *desk) entry(kind journal.Kind, severity view.Severity, t *tile, unit client.ID, text string) journal.Entry {
	e := journal.Entry{Time: d.now, Kind: kind, Severity: storedSeverities[severity], Unit: unit, Text: text}
	if t != nil {
		e.Call = d.journal.CallID(int(t.call.ID()))
	}
	if unit != "" {
		e.UnitName = d.radio.Name(unit)
	}
	return e
}

// did puts an action of the dispatcher's in the journal alone. The call may be nil, and the unit empty.
func (d *desk) did(t *tile, unit client.ID, text string) {
	d.journal.Record(d.entry(journal.KindAction, view.SeverityInfo, t, unit, text))
}

// logAs puts a line in the activity log and in the journal.
func (d *desk) logAs(kind journal.Kind, severity view.Severity, t *tile, unit client.ID, text string) {
	d.show(severity, t, text)
	d.journal.Record(d.entry(kind, severity, t, unit, text))
}

// show adds to the log alone. Appending leaves alone the entries that earlier snapshots share.
func (d *desk) show(severity view.Severity, t *tile, text string) {
	if t != nil {
		text = "[" + t.view.Title + "] " + text
	}
	kept := d.log[max(len(d.log)+1-view.MaxLogEntries, 0):]
	kept = append(kept, view.LogEntry{Time: d.now, Severity: severity, Text: text})
	d.log, d.history.Stale = kept, true
	d.journal.logged++
}

// journaled is what the journal has been told of a call.
type journaled struct {
	call    journal.Call
	present int
	title   string // the tile's, when it was last looked at
}

// journalCall follows a tile. A title that only shrinks as people leave is not taken: the call was with them too.
func (d *desk) journalCall(t *tile, state client.CallState) {
	present := 0
	for _, p := range state.Participants {
		if p.State == client.Joined || p.State == client.Invited || p.State == client.Ringing {
			present++
		}
	}
	was := &t.journaled
	call := journal.Call{
		ID: d.journal.CallID(int(t.call.ID())), Title: was.call.Title, Group: state.Group, Kind: state.Kind, Desk: d.radio.ID(),
		Started: was.call.Started, Ended: t.view.Ended,
	}
	if call.Started.IsZero() {
		call.Started = d.now
	}
	if t.view.Title != was.title && present >= was.present {
		call.Title = t.view.Title
	}
	if call != was.call {
		d.journal.SetCall(call)
	}
	was.call, was.present, was.title = call, present, t.view.Title
}
