package ui

import (
	"fmt"

	"fyne.io/fyne/v2"

	"muster/internal/view"
)

// callControls makes the buttons of one call, and keeps them in step with it. The full tile, the compact tile and
// the dock each lay out those that they have room for.
type callControls struct {
	in     *input
	shown  tileFacts
	drawn  bool
	prefix string
	draws  []func(tileFacts)
}

// set reports whether anything has changed.
func (c *callControls) set(f tileFacts) bool {
	if c.drawn && f == c.shown {
		return false
	}
	c.shown, c.drawn = f, true
	for _, draw := range c.draws {
		draw(f)
	}
	return true
}

// choose selects the call or, with Ctrl held, multi-selects it.
func (c *callControls) choose() {
	switch f := c.shown; {
	case !f.open():
	case f.offers.Mark.Usable() && chordOf("", c.in.modifiers()).held == fyne.KeyModifierControl:
		report2(c.in.intents.Mark, f.id, !f.marked)
	default:
		report(c.in.intents.Select, f.id)
	}
}

// buttonMaker is newButton or newSmallButton.
type buttonMaker func(in *input, name, text string, g glyph, l look, action func()) *button

// action makes a button that is there, dimmed or absent as offer says.
func (c *callControls) action(newKind buttonMaker, name, text string, g glyph, l look, intent func(view.CallID), offer func(tileFacts) view.Offer) *button {
	b := newKind(c.in, c.prefix+":"+name, text, g, l, func() { report(intent, c.shown.id) })
	c.draws = append(c.draws, func(f tileFacts) { b.present(offer(f), l) })
	return b
}

func offeredIf(offered bool) view.Offer { return view.Offer{Offered: offered} }

func (c *callControls) leave(kind buttonMaker) *button {
	b := c.action(kind, "leave", "Leave", glyphNone, lookPlain, c.in.intents.Leave, func(f tileFacts) view.Offer { return offeredIf(f.call == view.CallActive) })
	b.tip = "Leave the call. Some systems end an ad hoc call when its caller leaves."
	return b
}

func (c *callControls) end(kind buttonMaker) *button {
	b := c.action(kind, "end", "End", glyphNone, lookPlain, c.in.intents.End, func(f tileFacts) view.Offer {
		return offeredIf(f.call == view.CallConnecting || f.call == view.CallActive && f.canEnd)
	})
	c.draws = append(c.draws, func(f tileFacts) {
		if f.call == view.CallConnecting {
			b.face.set("Cancel", glyphNone, lookPlain)
		} else {
			b.face.set("End", glyphNone, lookPlain)
		}
	})
	return b
}

func (c *callControls) upgrade(kind buttonMaker) *button {
	b := c.action(kind, "upgrade", "Upgrade", glyphWarning, lookPlain, c.in.intents.Upgrade, func(f tileFacts) view.Offer {
		denied := f.denied.Emergency
		if f.scope == view.ScopePrivate {
			denied = f.denied.PrivateEmergency
		}
		return view.Offer{Offered: f.open() && f.kind != view.KindEmergency, Refusal: refusal(denied, "make emergency calls")}
	})
	b.tip = "Make this an emergency call"
	return b
}

func (c *callControls) cutOff() *button {
	return c.action(newSmallButton, "cut-off", "Cut off", glyphNone, lookPlain, c.in.intents.CutOff, func(f tileFacts) view.Offer {
		return view.Offer{Offered: f.floor == view.FloorReceiving, Refusal: refusal(f.denied.Modify, "cut a talker off")}
	})
}

func (c *callControls) add() *button {
	b := c.action(newSmallButton, "add", "", glyphNone, filled(inkBlue), c.in.intents.AddTicked, func(f tileFacts) view.Offer {
		return view.Offer{Offered: f.call == view.CallActive && f.ticked > 0 && f.scope == view.ScopeAdHoc, Refusal: refusal(f.denied.Modify, "add participants")}
	})
	c.draws = append(c.draws, func(f tileFacts) { b.face.text.setText(fmt.Sprintf("Add %d ticked", f.ticked)) })
	return b
}

func (c *callControls) again() *button {
	return c.action(newSmallButton, "again", "Call again", glyphNone, lookPlain, c.in.intents.CallAgain, func(f tileFacts) view.Offer {
		return view.Offer{Offered: f.again, Refusal: refusal(f.denied.Modify && f.open(), "add participants")}
	})
}

func (c *callControls) takeOver(kind buttonMaker) *button {
	b := c.action(kind, "take-over", "Take over", glyphCheck, lookAmber, c.in.intents.TakeOverCall, func(f tileFacts) view.Offer { return offeredIf(f.handOver.ToHere) })
	b.tip = "Answer for this call from now on, so that the other desk can leave it"
	return b
}

func (c *callControls) more() *button {
	b := c.action(newSmallButton, "more", "More…", glyphNone, lookPlain, c.in.sheets.openCall, func(f tileFacts) view.Offer { return offeredIf(f.open()) })
	b.tip = "Participants, name, hold open, hand over (Ctrl+D)"
	return b
}

func (c *callControls) ringing(kind buttonMaker, declineText string) (answer, decline *button) {
	incoming := func(f tileFacts) view.Offer { return offeredIf(f.call == view.CallIncoming) }
	answer = c.action(kind, "answer", "Answer", glyphCheck, filled(inkGreen), c.in.intents.Answer, incoming)
	decline = c.action(kind, "decline", declineText, glyphCross, lookPlain, c.in.intents.Decline, incoming)
	answer.tip, decline.tip = "Answer (F2)", "Decline (Shift+F2)"
	return answer, decline
}

func (c *callControls) finished(kind buttonMaker, dismissText string, dismissGlyph glyph) (dismiss, redial, rejoin *button) {
	intents := c.in.intents
	dismiss = c.action(kind, "dismiss", dismissText, dismissGlyph, lookPlain, intents.Dismiss, func(f tileFacts) view.Offer { return offeredIf(f.call == view.CallEnded) })
	redial = c.action(kind, "redial", "Redial", glyphNone, lookPlain, intents.Redial, func(f tileFacts) view.Offer { return f.offers.Redial.While(f.call == view.CallEnded) })
	rejoin = c.action(kind, "rejoin", "Rejoin", glyphNone, lookPlain, intents.Rejoin, func(f tileFacts) view.Offer { return offeredIf(f.call == view.CallEnded && f.canRejoin) })
	dismiss.tip = "Remove this tile"
	c.draws = append(c.draws, func(f tileFacts) {
		text, l := "Redial", lookPlain
		if redial.tip = "Place the same call again"; f.asList > 0 {
			text, l = fmt.Sprintf("Call %d as a list", f.asList), filled(inkBlue)
			redial.tip = "Call those who match now. The list does not follow the criteria afterwards."
		}
		g := glyphNone
		if f.offers.CallInClear.Offered {
			g, redial.tip = glyphLock, "Place the same call again, encrypted"
		}
		redial.face.set(text, g, l)
		redial.present(f.offers.Redial.While(f.call == view.CallEnded), l)
	})
	return dismiss, redial, rejoin
}

func (c *callControls) inClear(kind buttonMaker) *button {
	b := c.action(kind, "in-clear", "Call unencrypted", glyphUnlocked, lookAmber, c.in.intents.CallInClear, func(f tileFacts) view.Offer {
		return f.offers.CallInClear.While(f.call == view.CallEnded)
	})
	b.tip = "Place the call again, NOT ENCRYPTED"
	return b
}

// mark is the box that makes the call a further target of PTT.
func (c *callControls) mark(text string) *button {
	b := newSmallButton(c.in, c.prefix+":mark", text, glyphBox, lookQuiet, func() { report2(c.in.intents.Mark, c.shown.id, !c.shown.marked) })
	b.tip = "Multi-select: PTT and the tones also go to this call. Ctrl and a click on the tile does the same."
	c.draws = append(c.draws, func(f tileFacts) {
		g, l := glyphBox, lookQuiet
		if f.marked {
			g, l = glyphCheck, filled(inkBlue)
		}
		b.face.icon.set(g, l.text)
		b.present(f.offers.Mark.While(f.open()), l)
	})
	return b
}

func (c *callControls) mute(worded bool) *button {
	b := newSmallButton(c.in, c.prefix+":mute", "", glyphSpeaker, lookPlain, func() { report2(c.in.intents.Mute, c.shown.id, !c.shown.muted) })
	c.draws = append(c.draws, func(f tileFacts) {
		text, g, l := "Mute", glyphSpeaker, lookPlain
		b.tip = "Mute this call"
		if f.muted {
			text, g, l, b.tip = "MUTED", glyphNoSpeaker, lookAmber, "Muted. Click to hear this call again."
		}
		if f.overridden {
			b.tip = "Emergency overrides mute: this call is heard"
		}
		if !worded || f.overridden { // the reason beside it needs the room
			text = ""
		}
		b.face.set(text, g, l)
		b.present(f.offers.Volume.While(f.open()), l)
	})
	return b
}

// sound is mute and the volume or, while those count for nothing, the reason.
func (c *callControls) sound() *fyne.Container {
	slider, number := newVolumeSlider(c), newLabel("", fontSmall, inkMuted)
	volume, override := across(2, grow(slider), atLeast(24, 0, number)), newElided(1, fontTag, inkAmber)
	c.draws = append(c.draws, func(f tileFacts) {
		number.setText(fmt.Sprint(f.volume))
		slider.draw()
		why := ""
		if f.overridden {
			why = "Emergency overrides mute"
		} else if f.silenced && !f.muted {
			why = "All calls are muted"
		}
		override.setText(why)
		showIf(volume, f.offers.Volume.Offered && why == "")
		showIf(override, why != "")
	})
	return across(4, c.mute(true), grow(volume, override))
}
