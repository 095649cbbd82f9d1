package app

import (
	"errors"
	"time"
	"unicode"
	"unicode/utf8"

	"muster/client"
	"muster/internal/narrate"
	"muster/ui"
)

// topic is what a notice is about, so that it can be withdrawn once that is well again.
type topic int

const (
	aboutCall topic = iota + 1
	aboutServer
	aboutSound
	// aboutPress is why one press of PTT came to nothing, which soon stops being true.
	aboutPress
)

type notice struct {
	ui.Notice
	topic topic
	since time.Time
}

const pressNoticeTime = 6 * time.Second

var severities = map[narrate.Weight]ui.Severity{narrate.Warning: ui.SeverityWarning, narrate.Fault: ui.SeverityError, narrate.Emergency: ui.SeverityEmergency}

// tell puts a sentence on the notice line.
func (d *desk) tell(about topic, severity ui.Severity, text string) {
	d.notice = notice{ui.Notice{Severity: severity, Text: text}, about, d.now}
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
}

// record adds to the log. Appending leaves alone the entries that earlier snapshots share.
func (d *desk) record(severity ui.Severity, text string) {
	kept := d.log[max(len(d.log)+1-ui.MaxLogEntries, 0):]
	kept = append(kept, ui.LogEntry{Time: d.now, Severity: severity, Text: text})
	d.log = kept
}

// report is for a fault that no event will bring to the log.
func (d *desk) report(about topic, text string) {
	d.tell(about, ui.SeverityError, text)
	d.record(ui.SeverityError, text)
}

// failed reports a request that came to nothing, with the server's codes in the log alone, and says whether it did.
func (d *desk) failed(what string, err error) bool {
	if err == nil {
		return false
	}
	why := sentence(err)
	d.record(ui.SeverityError, what+": "+why)
	if refused, ok := errors.AsType[*client.RefusedError](err); ok {
		why = refused.Sentence()
	}
	d.tell(aboutCall, ui.SeverityError, what+": "+why)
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
