package app

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"muster/internal/journal"
	"muster/internal/view"
)

var exportForms = map[view.ExportForm][]journal.Form{
	view.ExportAll:    {journal.Audio, journal.CSV, journal.Report},
	view.ExportAudio:  {journal.Audio},
	view.ExportCSV:    {journal.CSV},
	view.ExportReport: {journal.Report},
}

func defaultExportFolder() string {
	home, err := os.UserHomeDir()
	if err != nil {
		return ""
	}
	return filepath.Join(home, "Documents", "Muster")
}

// readFolder takes a path as it is typed or pasted. A relative one would end up wherever the console was started.
func readFolder(typed string) (string, error) {
	folder := strings.Trim(strings.TrimSpace(typed), `"`)
	if rest, ok := strings.CutPrefix(folder, "~"); ok && (rest == "" || os.IsPathSeparator(rest[0])) {
		home, err := os.UserHomeDir()
		return filepath.Join(home, rest), err
	}
	if !filepath.IsAbs(folder) {
		return "", errors.New("give the folder's whole path, such as " + defaultExportFolder())
	}
	return filepath.Clean(folder), nil
}

func (d *desk) exportCall(call view.HistoryCallID, form view.ExportForm, typed string) {
	d.export(call, d.history.Timeline.Title, typed, func(folder string) (journal.Exported, error) {
		return d.journal.Export(d.ctx, journal.CallID(call), folder, exportForms[form]...)
	})
}

func (d *desk) exportResults(typed string) {
	query := d.history.query
	d.export("", "Search results", typed, func(folder string) (journal.Exported, error) {
		return d.journal.ExportSearch(d.ctx, query, folder)
	})
}

// export runs one at a time. call is empty where it is not of one call.
func (d *desk) export(call view.HistoryCallID, title, typed string, write func(folder string) (journal.Exported, error)) {
	h := &d.history
	if h.Exporting {
		return
	}
	h.Exporting = true
	d.errands.Go(func() { // not by ask, as a long call may outlast its patience
		var done journal.Exported
		folder, err := readFolder(typed)
		if err == nil {
			done, err = write(folder)
		}
		d.inbox.put(func() {
			outcome := exportOutcome(folder, done, err)
			if h.Exporting = false; call == "" || call == h.wanted {
				h.Exported = outcome
			}
			d.show(outcome.Severity, nil, "["+title+"] "+outcome.Text)
			e := d.entry(journal.KindAction, outcome.Severity, nil, "", outcome.Text)
			e.Call = journal.CallID(call)
			d.journal.Record(e)
		})
	})
}

func exportOutcome(folder string, done journal.Exported, err error) view.Notice {
	if err != nil {
		return view.Notice{Severity: view.SeverityError, Text: "Not exported: " + err.Error()}
	}
	names := filepath.Base(done.Paths[0])
	for _, path := range done.Paths[1:] {
		names += ", " + filepath.Ext(path)
	}
	outcome := view.Notice{Text: "Exported to " + folder + " as " + names}
	if done.Rows > 0 {
		outcome.Text += fmt.Sprintf(" (rows: %d)", done.Rows)
	}
	if done.Missing > 0 {
		outcome = view.Notice{Severity: view.SeverityWarning, Text: fmt.Sprintf("%d of the recordings could not be read. %s", done.Missing, outcome.Text)}
	}
	return outcome
}
