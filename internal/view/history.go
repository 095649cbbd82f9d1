package view

import "time"

// History is the content of the History sheet.
type History struct {
	// Results are newest first. More says that there are older ones, and Stale that the journal has grown since.
	Results                []HistoryEntry
	Searching, More, Stale bool
	// Problem says why there are no results, such as a time that cannot be read.
	Problem string
	// Timeline is the chosen call. Its Call is empty while there is none.
	Timeline Timeline
	// Folder is where exports go unless the dispatcher types another.
	Folder    string
	Exporting bool
	// Exported says where the last export went, or why it failed.
	Exported Notice
}

// HistoryCallID tells the calls of the journal apart. It is never shown.
type HistoryCallID string

// HistoryEntry is one line of the journal.
type HistoryEntry struct {
	LogEntry
	// Duration is that of the recording, once it has ended.
	Duration time.Duration
	// Call is empty for an entry outside any call.
	Call      HistoryCallID
	CallTitle string
}

// Timeline is one call of the journal.
type Timeline struct {
	Call  HistoryCallID
	Title string
	Kind  CallKind
	// Ended is zero while the call runs.
	Started, Ended time.Time
	Participants   int
	// Entries are oldest first.
	Entries []HistoryEntry
}

// HistoryKind narrows a search to one sort of entry.
type HistoryKind int

// The sorts.
const (
	HistoryAll HistoryKind = iota
	HistoryCalls
	HistoryTransmissions
	HistoryAttendance
	HistoryAlerts
	HistoryActions
	HistorySystem
)

// HistoryQuery is a search as the dispatcher set it. The zero value finds everything.
type HistoryQuery struct {
	Text string
	Kind HistoryKind
	// Within is how far back to look, if From and To, which are as typed, are empty.
	Within   time.Duration
	From, To string
}

// ExportForm is the file that an export makes.
type ExportForm int

// The forms.
const (
	ExportAll ExportForm = iota
	ExportAudio
	ExportCSV
	ExportReport
)

// HistoryIntents is what the dispatcher asks for in the History sheet.
type HistoryIntents struct {
	// Search also comes when the sheet opens, and Closed when it closes.
	Search func(HistoryQuery)
	Closed func()
	// Older adds a page to the results.
	Older    func()
	ShowCall func(HistoryCallID)
	// Export takes the folder as typed.
	Export func(call HistoryCallID, form ExportForm, folder string)
	// ExportResults saves all that the search finds, the older pages too.
	ExportResults func(folder string)
}
