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

	// Select asks to make a connecting or active call the target of the main PTT button.
	Select  func(CallID)
	Answer  func(CallID)
	Decline func(CallID)
	Leave   func(CallID)
	// End clears an active call for everyone, or cancels a connecting one.
	End func(CallID)
	// Dismiss asks to remove the tile of an ended call.
	Dismiss func(CallID)

	SetManualAnswer func(manual bool)
	DismissNotice   func()
}

func report[T any](intent func(T), value T) {
	if intent != nil {
		intent(value)
	}
}

func signal(intent func()) {
	if intent != nil {
		intent()
	}
}

func (i Intents) tick(units []UnitID, ticked bool) {
	if i.Tick != nil {
		i.Tick(units, ticked)
	}
}
