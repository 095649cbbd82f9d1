package app

import (
	"errors"
	"slices"
	"time"
	"unicode"
	"unicode/utf8"

	"muster/client"
	"muster/internal/journal"
	"muster/internal/narrate"
	"muster/internal/view"
)

// topic is what a notice is about, so that it can be withdrawn once that is well again.
type topic int

const (
	aboutCall topic = iota + 1
	aboutServer
	aboutSound
	aboutHandOver
	aboutJournal
	aboutLogin
	aboutClock
	// aboutLostSpeech is speech that a call could not open.
	aboutLostSpeech
	// aboutPress is why one press of PTT came to nothing, which soon stops being true.
	aboutPress
)

type notice struct {
	view.Notice
	topic topic
	since time.Time
}

const pressNoticeTime = 6 * time.Second

var severities = map[narrate.Weight]view.Severity{narrate.Warning: view.SeverityWarning, narrate.Fault: view.SeverityError, narrate.Emergency: view.SeverityEmergency}

// tell puts a sentence on the notice line.
func (d *desk) tell(about topic, severity view.Severity, text string) {
	d.notice = notice{view.Notice{Severity: severity, Text: text}, about, d.now}
}

func (d *desk) withdraw(about topic) {
	if d.notice.topic == about {
		d.notice = notice{}
	}
}

func (d *desk) expireNotice() {
	if d.held == nil && d.now.Sub(d.notice.since) > pressNoticeTime {
		d.withdraw(aboutPress)
	}
	if !slices.ContainsFunc(d.tiles, func(t *tile) bool { return t.call.LacksKey() }) {
		d.withdraw(aboutLostSpeech)
	}
}

// record is logAs for a line about the console itself.
func (d *desk) record(severity view.Severity, text string) {
	d.logAs(journal.KindSystem, severity, nil, "", text)
}

// report is for a fault that no event will bring to the log.
func (d *desk) report(about topic, text string) {
	d.tell(about, view.SeverityError, text)
	d.record(view.SeverityError, text)
}

// failed reports a request that came to nothing, with the server's codes in the log alone, and says whether it did.
func (d *desk) failed(what string, err error) bool { return d.failedIn(nil, "", what, err) }

// failedIn is failed for a request about a call or a unit, under which the journal keeps it.
func (d *desk) failedIn(t *tile, unit client.ID, what string, err error) bool {
	if err == nil {
		return false
	}
	why := sentence(err)
	d.show(view.SeverityError, nil, what+": "+why)
	d.journal.Record(d.entry(journal.KindSystem, view.SeverityError, t, unit, what+": "+why))
	if refused, ok := errors.AsType[*client.RefusedError](err); ok {
		why = refused.Sentence()
	}
	d.tell(aboutCall, view.SeverityError, what+": "+why)
	return true
}

func sentence(err error) string { return capitalised(err.Error()) }

func capitalised(text string) string {
	if text == "" {
		return ""
	}
	first, size := utf8.DecodeRuneInString(text)
	return string(unicode.ToUpper(first)) + text[size:]
}
