package ui

// Intents receives what the dispatcher asks for. The window changes only when the next [View] says so.
//
// The functions run on Fyne's goroutine and must not block. They may call [Console.Update]. A nil one is skipped.
type Intents struct {
	// Press and Release alternate strictly, whatever mouse and keys do. Press comes with the zero Target when there
	// is nobody to talk to, so that the deny tone can sound. Release also comes when the window loses the focus and
	// when the call that was pressed ends or leaves the view.
	Press   func(Target)
	Release func()

	// Tick adds units to [View.Ticked] or takes them out. Some may be in that state already.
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

	Acknowledge, Locate func(EmergencyID)
	// CallEmergency calls whoever needs help, or selects the call that is running with them.
	CallEmergency func(EmergencyID)
	// ClearEmergency, like RaiseAlert, comes once the dispatcher has confirmed it.
	ClearEmergency func(id EmergencyID, falseAlarm bool)
	RaiseAlert     func()
	// CancelEmergency ends the desk's own emergency.
	CancelEmergency func()

	// TrainingAlert and TrainingCall ask a simulated unit to raise an alert, and to call the desk.
	TrainingAlert, TrainingCall func()

	// SetManualAnswer also ends do-not-disturb.
	SetManualAnswer func(manual bool)
	DoNotDisturb    func()
	DismissNotice   func()
}

func report[T any](intent func(T), value T) {
	if intent != nil {
		intent(value)
	}
}

func report2[A, B any](intent func(A, B), a A, b B) {
	if intent != nil {
		intent(a, b)
	}
}

func signal(intent func()) {
	if intent != nil {
		intent()
	}
}
