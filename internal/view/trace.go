package view

import "time"

// Trace is the content of the Trace sheet.
type Trace struct {
	Threads []TraceThread
	// Shown is the thread that Steps belong to, oldest first.
	Shown TraceID
	Steps []TraceStep
	// Step is the Number of the step whose whole message is Text.
	Step int
	Text string
	// Folder is where captures go unless the dispatcher types another.
	Folder string
	// Saved says where the last capture went, or why it failed.
	Saved Notice
}

// TraceID tells the threads of a trace apart. Zero is none.
type TraceID int

// TraceThread is a call, or one sort of the messages outside any.
type TraceThread struct {
	ID            TraceID
	Title, Detail string
}

// TraceStep is one rung of the ladder.
type TraceStep struct {
	Number               int
	Time                 time.Time
	Name, Detail         string
	Sent, Floor, Failure bool
}

// TraceIntents is what the dispatcher asks for in the Trace sheet.
type TraceIntents struct {
	Opened, Closed func()
	Show           func(TraceID)
	ShowStep       func(number int)
	// Save writes a capture of one thread or, for zero, of all. It takes the folder as typed.
	Save func(thread TraceID, folder string)
}
