package ui

import (
	"cmp"
	"fmt"
	"slices"

	"muster/internal/view"
)

// say tells why a shortcut has done nothing.
func (c *Console) say(why string) { c.notice.setBriefTip(why) }

// granted says why not, if an offer cannot be taken up.
func (c *Console) granted(offer view.Offer) bool {
	if !offer.Usable() {
		c.say(cmp.Or(offer.Refusal, "That cannot be done on this call now"))
	}
	return offer.Usable()
}

func (c *Console) numbered(index int) (view.Call, bool) {
	if call := findCall(&c.calls.view, func(call view.Call) bool { return call.Number == index+1 }); call.Open() {
		return call, true
	}
	c.say(fmt.Sprintf("There is no running call %d", index+1))
	return view.Call{}, false
}

func (c *Console) selected() (view.Call, bool) {
	call := selectedCall(&c.calls.view)
	if call.ID == "" {
		c.say("No call is selected")
	}
	return call, call.ID != ""
}

func (c *Console) selectNumber(index int) {
	if call, ok := c.numbered(index); ok {
		report(c.input.intents.Select, call.ID)
	}
}

func (c *Console) markNumber(index int) {
	if call, ok := c.numbered(index); ok && c.granted(call.Offers.Mark) {
		report2(c.input.intents.Mark, call.ID, !call.Marked)
	}
}

func (c *Console) selectNeighbour(forward int) {
	open := slices.DeleteFunc(slices.Clone(c.calls.view.Calls), func(call view.Call) bool { return !call.Open() })
	if len(open) == 0 {
		c.say("No call is running")
		return
	}
	if forward == 0 {
		slices.Reverse(open)
	}
	next := slices.IndexFunc(open, func(call view.Call) bool { return call.Selected }) + 1
	report(c.input.intents.Select, open[next%len(open)].ID)
}

func (c *Console) patch(int) {
	if !c.calls.head.patch.Visible() {
		c.say("Multi-select the calls to patch first")
	}
	c.calls.head.patch.trigger()
}

// answer takes over a call that another desk offers, if none rings.
func (c *Console) answer(int) {
	v := &c.calls.view
	if offered := findCall(v, func(call view.Call) bool { return call.Open() && call.HandOver.ToHere }); offered.ID != "" && firstIncoming(v).ID == "" {
		report(c.input.intents.TakeOverCall, offered.ID)
	} else {
		c.onIncoming(c.input.intents.Answer)
	}
}

func (c *Console) onIncoming(intent func(view.CallID)) {
	if call := firstIncoming(&c.calls.view); call.ID != "" {
		report(intent, call.ID)
	} else {
		c.say("No call is ringing")
	}
}

func (c *Console) leaveSelected(int) {
	if call, ok := c.selected(); ok && c.granted(offeredIf(call.State == view.CallActive)) {
		report(c.input.intents.Leave, call.ID)
	}
}

func (c *Console) endSelected(int) {
	switch call, ok := c.selected(); {
	case !ok:
	case call.Scope == view.ScopePrivate && call.State == view.CallActive: // which ends when either side leaves
		report(c.input.intents.Leave, call.ID)
	case c.granted(offeredIf(call.CanEnd || call.State == view.CallConnecting)):
		report(c.input.intents.End, call.ID)
	}
}

func (c *Console) showSelected(int) {
	if call, ok := c.selected(); ok {
		c.input.sheets.openCall(call.ID)
	}
}

func (c *Console) muteSelected(int) {
	if call, ok := c.selected(); ok && c.granted(call.Offers.Volume) {
		report2(c.input.intents.Mute, call.ID, !call.Muted)
	}
}

func (c *Console) stepVolume(up int) {
	if call, ok := c.selected(); ok && c.granted(call.Offers.Volume) {
		report2(c.input.intents.SetVolume, call.ID, min(max(call.Volume+(2*up-1)*volumeStep, 0), 100))
	}
}

func (c *Console) redialLast(int) {
	var last view.Call
	for _, call := range c.calls.view.Calls {
		if call.State == view.CallEnded && call.Offers.Redial.Offered && !call.Ended.Before(last.Ended) {
			last = call
		}
	}
	if last.ID == "" {
		c.say("There is no ended call to redial")
	} else if c.granted(last.Offers.Redial) {
		report(c.input.intents.Redial, last.ID)
	}
}

// placeCall calls nobody whom a sheet hides: the first press only shows the selection.
func (c *Console) placeCall(int) {
	if sheets := c.input.sheets; sheets.current != view.SheetNone {
		sheets.close()
		return
	}
	c.input.leaveTyping() // so that Space talks
	c.panel.call.trigger()
}

func (c *Console) acknowledgeOldest(int) {
	if i := slices.IndexFunc(c.strip.rows, func(row *emergencyRow) bool { return !row.shown.acknowledged }); i >= 0 {
		c.input.reveal(c.strip.rows[i])
		c.strip.rows[i].acknowledge.trigger()
	} else {
		c.say("No emergency waits to be acknowledged")
	}
}

func (c *Console) onOldestEmergency(control func(*emergencyRow) *button) {
	if len(c.strip.rows) == 0 {
		c.say("There is no emergency")
		return
	}
	c.input.reveal(c.strip.rows[0])
	control(c.strip.rows[0]).trigger()
}
