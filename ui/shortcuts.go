package ui

import (
	"runtime"
	"slices"
	"strconv"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/driver/desktop"

	"muster/internal/view"
)

// chord is a key with its modifiers.
type chord struct {
	key  fyne.KeyName
	held fyne.KeyModifier
}

// chordOf takes Cmd for Ctrl on macOS.
func chordOf(key fyne.KeyName, held fyne.KeyModifier) chord {
	if runtime.GOOS == "darwin" && held&fyne.KeyModifierSuper != 0 {
		held = held&^fyne.KeyModifierSuper | fyne.KeyModifierControl
	}
	switch key {
	case fyne.KeyEnter:
		key = fyne.KeyReturn
	case fyne.KeyEqual, fyne.KeyPlus:
		key, held = fyne.KeyPlus, held&^fyne.KeyModifierShift // on many layouts plus is a shifted equals
	}
	return chord{key, held}
}

// belongsToText reports whether a text box has its own use for the chord.
func (c chord) belongsToText() bool {
	return c.held&fyne.KeyModifierControl == 0 && (len(c.key) == 1 || c.key == fyne.KeyEscape)
}

// shortcut is a line of the shortcut sheet and the binding that it describes. run gets the index of the key.
type shortcut struct {
	held fyne.KeyModifier
	keys []fyne.KeyName
	does string
	run  func(c *Console, key int)
}

type shortcutGroup struct {
	title string
	lines []shortcut
}

func shortcutTable() []shortcutGroup {
	const plain, shift, ctrl = 0, fyne.KeyModifierShift, fyne.KeyModifierControl
	type keys = []fyne.KeyName
	var digits keys
	for n := 1; n <= 9; n++ {
		digits = append(digits, fyne.KeyName(strconv.Itoa(n)))
	}
	toggle := func(which view.Sheet) func(*Console, int) {
		return func(c *Console, _ int) { c.input.sheets.toggle(which) }
	}
	// inPanel is for controls that a sheet covers, which must not be worked unseen.
	inPanel := func(run func(*Console, int)) func(*Console, int) {
		return func(c *Console, key int) {
			c.input.sheets.close()
			run(c, key)
		}
	}
	return []shortcutGroup{
		{"EMERGENCIES", []shortcut{
			{plain, keys{fyne.KeyF3}, "Acknowledge the oldest not acknowledged", (*Console).acknowledgeOldest},
			{plain, keys{fyne.KeyF4}, "Locate the oldest", inPanel(func(c *Console, _ int) { c.onOldestEmergency(func(r *emergencyRow) *button { return r.locate }) })},
			{shift, keys{fyne.KeyF4}, "Call the oldest", func(c *Console, _ int) { c.onOldestEmergency(func(r *emergencyRow) *button { return r.call }) }},
		}},
		{"CALLS", []shortcut{
			{plain, digits, "Select that call", (*Console).selectNumber},
			{ctrl, digits, "Select it, also while typing", (*Console).selectNumber},
			{ctrl, keys{fyne.KeyUp, fyne.KeyDown}, "Select the previous, the next", (*Console).selectNeighbour},
			{ctrl | shift, digits, "Multi-select that call, or not", (*Console).markNumber},
			{ctrl, keys{fyne.Key0}, "End the multi-select", func(c *Console, _ int) { c.calls.head.unmark.trigger() }},
			{ctrl, keys{fyne.KeyP}, "Patch or unpatch", (*Console).patch},
			{plain, keys{fyne.KeyF2}, "Answer, or take over a call", (*Console).answer},
			{shift, keys{fyne.KeyF2}, "Decline", func(c *Console, _ int) { c.onIncoming(c.input.intents.Decline) }},
			{ctrl, keys{fyne.KeyL}, "Leave the selected call", (*Console).leaveSelected},
			{ctrl | shift, keys{fyne.KeyE}, "End it for everyone", (*Console).endSelected},
			{ctrl, keys{fyne.KeyD}, "Details: name, hold open, hand over", (*Console).showSelected},
			{ctrl, keys{fyne.KeyR}, "Redial the call that ended last", (*Console).redialLast},
			{ctrl, keys{fyne.KeyF5, fyne.KeyF6, fyne.KeyF7}, "Send tone 1, 2, 3", func(c *Console, key int) { c.tones.buttons[key].trigger() }},
			{plain, keys{fyne.KeyF5}, "Replay the last transmission", func(c *Console, _ int) { signal(c.input.intents.ReplayLast) }},
			{shift, keys{fyne.KeyF5}, "Stop playing", func(c *Console, _ int) { signal(c.input.intents.StopPlaying) }},
		}},
		{"SOUND", []shortcut{
			{ctrl, keys{fyne.KeyM}, "Mute the selected call, or not", (*Console).muteSelected},
			{ctrl, keys{fyne.KeyMinus, fyne.KeyPlus}, "Its volume down, up", (*Console).stepVolume},
			{ctrl | shift, keys{fyne.KeyM}, "Mute all, or not", func(c *Console, _ int) { c.calls.head.muteAll.trigger() }},
		}},
		{"NEW CALL", []shortcut{
			{ctrl, keys{fyne.KeyF}, "Search the units", inPanel(func(c *Console, _ int) { c.side.focusSearch() })},
			{ctrl, keys{fyne.KeyJ}, "Go to the list: arrows move, Enter ticks", inPanel(func(c *Console, _ int) { c.side.focusList() })},
			{ctrl, keys{fyne.KeyT}, "Tick all the units shown", inPanel(func(c *Console, _ int) { c.side.show(tabUnits); c.side.roster.tickAll.trigger() })},
			{ctrl, keys{fyne.KeyPageUp, fyne.KeyPageDown}, "Previous tab, next tab", inPanel(func(c *Console, key int) { c.side.step(2*key - 1) })},
			{ctrl, keys{fyne.KeyK}, "Next kind of call", inPanel(func(c *Console, _ int) { c.panel.nextKind() })},
			{ctrl | shift, keys{fyne.KeyP}, "Private call, or not", inPanel(func(c *Console, _ int) { c.panel.private.trigger() })},
			{ctrl, keys{fyne.KeyE}, "Encrypt new calls, or not", inPanel(func(c *Console, _ int) { c.panel.lock.trigger() })},
			{ctrl, keys{fyne.KeyReturn}, "Place the call", (*Console).placeCall},
			{ctrl, keys{fyne.KeyN}, "Empty the selection", inPanel(func(c *Console, _ int) { signal(c.input.intents.NewSelection) })},
			{ctrl, keys{fyne.KeyG}, "Go to a position on the map", inPanel(func(c *Console, _ int) { c.panel.focusCoordinates() })},
			{ctrl | shift, keys{fyne.KeyG}, "Go to the map: arrows pan, Enter draws", inPanel(func(c *Console, _ int) { c.chart.focus() })},
			{ctrl | shift, keys{fyne.KeyDown, fyne.KeyUp}, "Zoom the map out, in", inPanel(func(c *Console, key int) { c.chart.zoom(float32(2*key - 1)) })},
		}},
		{"SHEETS", []shortcut{
			{plain, keys{fyne.KeyF1}, "Keyboard shortcuts", toggle(view.SheetShortcuts)},
			{plain, keys{fyne.KeyF9}, "History", toggle(view.SheetHistory)},
			{plain, keys{fyne.KeyF10}, "Settings", toggle(view.SheetSettings)},
			{shift, keys{fyne.KeyF10}, "Sign in", toggle(view.SheetSignIn)},
			{shift, keys{fyne.KeyF9}, "Trace: SIP and floor messages", toggle(view.SheetTrace)},
			{shift, keys{fyne.KeyF1}, "Drills: the instructor’s window", (*Console).instruct},
			{ctrl, keys{fyne.KeyI}, "Import a roster", toggle(view.SheetImportRoster)},
			{plain, keys{fyne.KeyEscape}, "Close the sheet", func(c *Console, _ int) { c.input.sheets.back() }},
		}},
	}
}

func (c *Console) bindShortcuts(table []shortcutGroup) {
	in, bound := c.input, map[chord]func(){}
	for _, group := range table {
		for _, line := range group.lines {
			for i, key := range line.keys {
				bound[chord{key, line.held}] = func() { line.run(c, i) }
				if line.held&fyne.KeyModifierControl != 0 {
					for _, held := range slices.Compact([]fyne.KeyModifier{line.held, line.held&^fyne.KeyModifierControl | fyne.KeyModifierShortcutDefault}) {
						in.canvas.AddShortcut(&desktop.CustomShortcut{KeyName: key, Modifier: held}, in.typedShortcut)
					}
				}
			}
		}
	}
	in.onChord = func(pressed chord) {
		if run := bound[pressed]; run != nil && (!pressed.belongsToText() || !in.isTyping()) {
			c.notice.setTip("")
			run()
		}
	}
}
