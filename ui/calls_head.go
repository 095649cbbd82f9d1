package ui

import (
	"fmt"
	"slices"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"

	"muster/internal/view"
)

// callsHead is the line above the tiles, with what concerns several calls.
type callsHead struct {
	root                             *fyne.Container
	title, total                     *label
	incoming, unmark, patch, muteAll *button
	// hidden counts the live calls that are scrolled out of sight.
	hidden     *button
	outOfSight outOfSight
	exposing   *confirmation
	targets    []view.CallID
	shown      headFacts
}

type outOfSight struct {
	above, below int
	// talking says that one of them is being heard.
	talking bool
}

type headFacts struct {
	open, ringing, marked int
	mutedFor              string
	// unpatch names the patch that the targets are in, if they are in one.
	unpatch  string
	patching view.Offer
	// mixed says that some of the targets are encrypted and some are not.
	mixed bool
}

// crowded says that the buttons must do with few words.
func (f headFacts) crowded() bool { return f.marked > 0 || f.patching.Offered }

func newCallsHead(in *input, showIncoming, showHidden func()) *callsHead {
	h := &callsHead{title: newLabel("CALLS", fontSmallBold, inkMuted), total: newElided(1, fontSmall, inkMuted), shown: headFacts{open: -1}}
	h.incoming = newSmallButton(in, "calls:incoming", "", glyphBell, lookAmber, showIncoming)
	h.hidden = newSmallButton(in, "calls:hidden", "", glyphDown, lookPlain, showHidden)
	h.hidden.tip = "Calls that are out of sight, green while one is heard. Click to scroll to them."
	h.hidden.Hide()
	h.unmark = newSmallButton(in, "calls:unmark", "", glyphCross, look{inkTint, inkText}, func() { signal(in.intents.ClearMarks) })
	h.unmark.tip = "End the multi-select"
	h.patch = newSmallButton(in, "calls:patch", "", glyphLink, lookPlain, func() {
		switch targets := slices.Clone(h.targets); {
		case h.shown.unpatch != "":
			report(in.intents.Unpatch, h.shown.unpatch)
		case h.shown.mixed:
			h.exposing.ask("Patch an encrypted call to a clear one? What is said in it will be heard in the clear.", "Yes, patch them", func() { report(in.intents.Patch, targets) })
		default:
			report(in.intents.Patch, targets)
		}
	})
	h.exposing = newConfirmation(in, "calls:patch")
	h.muteAll = newSmallButton(in, "calls:mute-all", "", glyphNoSpeaker, lookPlain, func() { report(in.intents.MuteAll, h.shown.mutedFor == "") })
	line := across(4, inset(4, 0, h.title), grow(h.total), h.hidden, h.incoming, h.unmark, h.patch, h.muteAll)
	h.root = container.New(arranged{func() fyne.Size { return fyne.NewSize(0, scaled(22)) }, func(size fyne.Size) {
		// The words give way to the buttons.
		spare := size.Width - line.MinSize().Width
		if !h.title.Visible() {
			spare -= h.title.MinSize().Width
		}
		showIf(h.title, spare >= 0)
		showIf(h.total, spare >= fontSmall.measure(h.total.text).Width)
		line.Resize(size)
	}}, line)
	return h
}

// offerOn is what all the calls offer: the first refusal, if there is one.
func offerOn(v *view.Snapshot, calls []view.CallID, of func(view.Offers) view.Offer) (all view.Offer) {
	for _, id := range calls {
		if all = of(callByID(v, id).Offers); !all.Usable() {
			break
		}
	}
	return all
}

func headFactsOf(v *view.Snapshot, targets []view.CallID) (f headFacts) {
	for _, call := range v.Calls {
		if call.State != view.CallEnded {
			f.open++
		}
		if call.State == view.CallIncoming {
			f.ringing++
		}
		if call.Marked && call.Open() {
			f.marked++
		}
	}
	if v.MutedUntil.After(v.Now) {
		f.mutedFor = minutes(v.MutedUntil.Sub(v.Now) + time.Second - 1)
	}
	if len(targets) > 0 {
		f.unpatch = callByID(v, targets[0]).Patch
	}
	if slices.ContainsFunc(targets, func(id view.CallID) bool { return callByID(v, id).Patch != f.unpatch }) {
		f.unpatch = ""
	}
	if f.unpatch != "" {
		f.patching = view.Offer{Offered: true}
	} else if len(targets) > 1 {
		f.patching = offerOn(v, targets, func(o view.Offers) view.Offer { return o.Patch })
		f.mixed = slices.ContainsFunc(targets, func(id view.CallID) bool { return callByID(v, id).Encrypted != callByID(v, targets[0]).Encrypted })
	}
	return f
}

func (h *callsHead) update(v *view.Snapshot) {
	was := h.targets
	if h.targets = v.PTT.Target.Calls(); h.exposing.act != nil && !slices.Equal(was, h.targets) {
		h.exposing.withdraw() // it was about other calls
	}
	f := headFactsOf(v, h.targets)
	if f == h.shown {
		return
	}
	h.shown = f
	crowded := f.crowded()
	h.total.setText(fmt.Sprintf("%d open", f.open))
	h.incoming.face.set(fmt.Sprintf("%d incoming", f.ringing), glyphBell, lookAmber)
	if crowded {
		h.incoming.face.set(fmt.Sprint(f.ringing), glyphBell, lookAmber)
	}
	h.unmark.face.set("Multi", glyphCross, look{inkTint, inkText})
	h.patch.face.text.setText("Patch")
	h.patch.tip = "Let the multi-selected calls hear each other"
	if f.unpatch != "" {
		h.patch.face.text.setText("Unpatch")
		h.patch.tip = "Take patch " + f.unpatch + " apart. Its calls go on."
	}
	h.patch.present(f.patching, lookPlain)
	h.muteAll.face.set("Mute all", glyphNoSpeaker, lookPlain)
	h.muteAll.tip = "Silence every call for a short while. Emergencies are still heard."
	if f.mutedFor != "" {
		word := "ALL MUTED "
		if crowded && f.ringing > 0 {
			word = "ALL "
		}
		h.muteAll.face.set(word+f.mutedFor, glyphNoSpeaker, lookAmber)
		h.muteAll.tip = "Click to hear the calls again. Emergencies are still heard."
	}
	showIf(h.incoming, f.ringing > 0)
	showIf(h.unmark, f.marked > 0)
	h.drawHidden()
}

func (h *callsHead) setHidden(now outOfSight) {
	if now != h.outOfSight {
		h.outOfSight = now
		h.drawHidden()
	}
}

func (h *callsHead) drawHidden() {
	out := h.outOfSight
	word, sign, colours := fmt.Sprint(out.above+out.below), glyphDown, lookPlain
	if !h.shown.crowded() && h.shown.ringing == 0 {
		word += map[bool]string{false: " more", true: " more, talking"}[out.talking]
	}
	switch {
	case out.talking:
		sign, colours = glyphSpeaker, look{inkButton, inkGreen}
	case out.below == 0:
		sign = glyphUp
	}
	h.hidden.face.set(word, sign, colours)
	showIf(h.hidden, out.above+out.below > 0)
	rearrange(h.root)
}
