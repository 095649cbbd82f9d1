package app

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"time"

	"muster/client"
	"muster/internal/trace"
	"muster/internal/view"
)

// tracing is the shift's trace, and the state of its sheet.
type tracing struct {
	view.Trace
	kept *trace.Trace
	open bool
	// messages are those behind Steps, and counted how many their thread had had.
	messages []trace.Message
	counted  int
}

var threadTitles = map[trace.ThreadID]string{trace.SignIn: "Signing in", trace.Messages: "Alerts and positions", trace.Subscriptions: "Directory and roles"}

func (d *desk) traceIntents() view.TraceIntents {
	return view.TraceIntents{
		Opened: queued(d, func() {
			d.tracing.open, d.tracing.Folder = true, defaultExportFolder()
			d.showThread(0)
		}),
		Closed:   queued(d, func() { d.tracing.open = false }),
		Show:     queued1(d, d.showThread),
		ShowStep: queued1(d, d.tracing.showStep),
		Save:     queued2(d, d.saveTrace),
	}
}

// showThread takes zero for the newest.
func (d *desk) showThread(id view.TraceID) {
	t := &d.tracing
	t.Shown, t.Steps, t.Step, t.Text, t.Saved, t.messages, t.counted = id, nil, 0, "", view.Notice{}, nil, 0
	d.followTrace()
}

// followTrace keeps the open sheet up to date.
func (d *desk) followTrace() {
	t := &d.tracing
	if !t.open {
		return
	}
	t.Threads = nil
	for _, thread := range t.kept.Threads() {
		id := view.TraceID(thread.ID)
		detail := fmt.Sprintf("%s · %d messages", thread.Began.Format(time.TimeOnly), thread.Count)
		if thread.Dropped > 0 {
			detail = fmt.Sprintf("%d of %d messages kept", thread.Count-thread.Dropped, thread.Count)
		}
		t.Threads = append(t.Threads, view.TraceThread{ID: id, Title: d.threadTitle(thread), Detail: detail})
		if t.Shown == 0 {
			t.Shown = id
		}
		if id == t.Shown && thread.Count != t.counted {
			t.counted = thread.Count
			t.climb(t.kept.Messages(thread.ID))
		}
	}
}

// climb makes the steps of messages, and reads only those that are new.
func (t *tracing) climb(messages []trace.Message) {
	known := t.Steps
	t.messages, t.Steps = messages, make([]view.TraceStep, len(messages))
	for i, m := range messages {
		if at, ok := slices.BinarySearchFunc(known, m.Number, func(s view.TraceStep, number int) int { return s.Number - number }); ok {
			t.Steps[i] = known[at]
			continue
		}
		step := view.TraceStep{Number: m.Number, Time: m.At, Sent: m.Sent, Floor: m.IsFloor()}
		step.Name, step.Detail, step.Failure = m.Summary()
		t.Steps[i] = step
	}
	if t.Step == 0 && len(messages) > 0 {
		t.showStep(messages[0].Number)
	}
}

func (t *tracing) showStep(number int) {
	if i := slices.IndexFunc(t.messages, func(m trace.Message) bool { return m.Number == number }); i >= 0 {
		t.Step, t.Text = number, t.messages[i].Text()
	}
}

func (d *desk) threadTitle(thread trace.Thread) string {
	call := thread.Call
	if call == nil {
		return threadTitles[thread.ID]
	}
	title := map[bool]string{true: "To ", false: "From "}[call.Outgoing]
	switch {
	case len(call.With) > 1:
		title += fmt.Sprintf("%s +%d", d.radio.Name(call.With[0]), len(call.With)-1)
	case len(call.With) == 1:
		title += d.radio.Name(call.With[0])
	case call.Criteria != "":
		title += call.Criteria
	default:
		title += "a running call"
	}
	if call.Kind == client.Emergency {
		title = "Emergency: " + title
	}
	return title
}

func (d *desk) saveTrace(thread view.TraceID, typed string) {
	messages := d.tracing.kept.Messages()
	if thread != 0 {
		messages = d.tracing.kept.Messages(trace.ThreadID(thread))
	}
	var path string
	name := "trace " + d.now.Format("2006-01-02 15.04.05")
	d.ask(func(context.Context) error {
		var capture bytes.Buffer
		folder, err := readFolder(typed)
		if err == nil {
			err = errors.Join(trace.WriteMessages(&capture, messages), os.MkdirAll(folder, 0o700))
		}
		if err == nil {
			path, err = writeNew(filepath.Join(folder, name), ".pcap", capture.Bytes())
		}
		return err
	}, func(err error) {
		if err != nil {
			d.tracing.Saved = view.Notice{Severity: view.SeverityError, Text: "Not saved: " + err.Error()}
			return
		}
		d.tracing.Saved = view.Notice{Text: "Saved as " + path}
		d.did(nil, "", "You saved a trace as "+path)
	})
}

// writeNew writes a file under a name that is not taken yet.
func writeNew(stem, extension string, data []byte) (string, error) {
	for n, path := 2, stem+extension; ; n, path = n+1, fmt.Sprintf("%s (%d)%s", stem, n, extension) {
		file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o600)
		if errors.Is(err, fs.ErrExist) {
			continue
		} else if err != nil {
			return "", err
		}
		_, err = file.Write(data)
		if err = errors.Join(err, file.Close()); err != nil {
			_ = os.Remove(path)
		}
		return path, err
	}
}
