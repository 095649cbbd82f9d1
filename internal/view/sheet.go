package view

// Sheet names a page that covers the side pane and the map. The top bar, the emergencies, the calls, the log and PTT
// stay in sight and in use.
type Sheet int

// The sheets. One is open at a time.
const (
	SheetNone Sheet = iota
	SheetHistory
	SheetSettings
	SheetShortcuts
	SheetSignIn
	SheetImportRoster
	SheetTrace
)
