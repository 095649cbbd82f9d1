package view

// Intents receives what the dispatcher asks for. The window changes only when the next [Snapshot] says so.
//
// The functions run on Fyne's goroutine and must not block. They may call the window's Update. A nil one is skipped.
type Intents struct {
	// Press and Release alternate strictly, whatever mouse and keys do. Press comes with the zero Target when there
	// is nobody to talk to, so that the deny tone can sound. Release also comes when the window loses the focus and
	// when every call that was pressed has ended or left the view, for Escape, and for [PTT.Spent].
	Press   func(Target)
	Release func()
	// Grip comes whenever a source goes down or up. A window is not told of a release while the desktop has taken the
	// keyboard or the mouse, so read their real state meanwhile and call the window's LosePTT.
	Grip func(PTTGrip)
	// Recheck comes when a key that was lost repeats. That is a new press, or else a window that stalled is being told
	// of repeats from before the release. If the key is really down, call the window's FindPTT in a later turn.
	Recheck func(PTTSource)
	// StopTone comes with Escape while PTT is up, whether or not a tone is being sent.
	StopTone func()

	// Tick adds units to [Snapshot.Ticked] or takes them out. Some may be in that state already.
	Tick func(units []UnitID, ticked bool)
	// Call places a call to the ticked units without asking for the floor.
	Call func(units []UnitID)
	// CallCriteria is Call for criteria.
	CallCriteria func(criteria string)
	// Require marks a ticked unit or alias as one that must acknowledge, or takes the mark off.
	Require      func(unit UnitID, must bool)
	EditCriteria func(CriteriaEdit)
	SetKind      func(CallKind)
	SetPriority  func(int)
	// NewSelection empties the selection. If the panel was editing a running call, it turns to a new one.
	NewSelection func()

	SetPrivate, SetEncrypt func(bool)

	// PickGroup makes a group the selection, in place of ticks and criteria. It is empty to pick none.
	PickGroup func(GroupID)
	// CallGroup places or joins the group's call without asking for the floor.
	CallGroup func(GroupID)
	Affiliate func(group GroupID, join bool)
	// RaiseGroupAlert comes once the dispatcher has confirmed it.
	RaiseGroupAlert func(GroupID)
	// CalmGroup ends the group's emergency or imminent peril, and also comes once confirmed.
	CalmGroup func(GroupID)

	// Save stores the selection under a name, in place of any with that name.
	Save, Recall, DeleteSaved func(name string)

	ActivateAlias, DeactivateAlias, TakeOverAlias func(UnitID)
	// UseAlias chooses the alias to call as. It is empty for none.
	UseAlias func(UnitID)

	// Select asks to make a connecting or active call the target of the main PTT button.
	Select  func(CallID)
	Answer  func(CallID)
	Decline func(CallID)
	Leave   func(CallID)
	// End clears an active call for everyone, or cancels a connecting one.
	End func(CallID)
	// Dismiss asks to remove the tile of an ended call.
	Dismiss func(CallID)
	Rejoin  func(CallID)
	// Upgrade makes a call an emergency call.
	Upgrade func(CallID)
	// CallAgain calls those who have not acknowledged or, if the call was abandoned, places it again.
	CallAgain func(CallID)
	AddTicked func(CallID)
	Remove    func(CallID, UnitID)
	// CutOff takes the floor from whoever is talking.
	CutOff func(CallID)

	SetVolume func(call CallID, volume int)
	Mute      func(call CallID, muted bool)
	MuteAll   func(muted bool)
	// Mark puts a call in the multi-select or takes it out, and ClearMarks takes all out.
	Mark       func(call CallID, marked bool)
	ClearMarks func()
	// Patch and SendTone come with the calls of [PTT.Target], and Unpatch with a [Call.Patch].
	Patch    func([]CallID)
	Unpatch  func(patch string)
	SendTone func(AlertTone, []CallID)
	// Rename comes with an empty name to give the call its own title back.
	Rename   func(call CallID, name string)
	HoldOpen func(call CallID, held bool)
	Redial   func(CallID)
	// CallInClear is Redial without encryption.
	CallInClear func(CallID)
	// HandOver and Downgrade come once confirmed. Downgrade cancels the group's emergency or imminent peril.
	HandOver  func(call CallID, desk UnitID)
	Downgrade func(CallID)
	// TakeOverCall accepts a call that another desk hands over.
	TakeOverCall func(CallID)

	Acknowledge, Locate func(EmergencyID)
	// CallEmergency calls whoever needs help, or selects the call that is running with them.
	CallEmergency func(EmergencyID)
	// CallEmergencyInClear comes in its place from a row that shows [Emergency.InClear].
	CallEmergencyInClear func(EmergencyID)
	// ClearEmergency, like RaiseAlert, comes once the dispatcher has confirmed it.
	ClearEmergency func(id EmergencyID, falseAlarm bool)
	RaiseAlert     func()
	// CancelEmergency ends the desk's own emergency.
	CancelEmergency func()

	// TrainingAlert and TrainingCall ask a simulated unit to raise an alert, and to call the desk.
	TrainingAlert, TrainingCall func()
	// TrainingCounty stops the neighbouring county's server, or starts it again.
	TrainingCounty func(up bool)

	// SetManualAnswer also ends do-not-disturb.
	SetManualAnswer func(manual bool)
	DoNotDisturb    func()
	DismissNotice   func()

	// ResizePanes comes at the end of a drag, and with each key that moves a divider. The panes have moved already.
	ResizePanes func(Panes)

	// Play plays a recording in place of any other, and ReplayLast the newest.
	Play                    func(RecordingID)
	StopPlaying, ReplayLast func()

	History    HistoryIntents
	Trace      TraceIntents
	Setup      SetupIntents
	Instructor InstructorIntents
}
