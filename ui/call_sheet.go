package ui

import (
	"cmp"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"

	"muster/internal/view"
)

// sheetCall is opened for a call, with [sheetHost.openCall].
const sheetCall view.Sheet = -1

// callSheet is what is done to one call now and then, and its participants at full length.
type callSheet struct {
	in                       *input
	root, whileOpen          *fyne.Container
	naming, holding, handing *fyne.Container
	controls                 callControls
	summary, over, handNote  *label
	ownAgency                *label
	name                     *entry
	rename, hold, downgrade  *button
	downgrading, handingOver *confirmation
	participants             *participantList
	deskList                 *list
	desks                    []view.Desk
}

func (h *sheetHost) openCall(id view.CallID) {
	h.close()
	h.call = id
	h.open(sheetCall)
}

func newCallSheet(in *input) *callSheet {
	s := &callSheet{
		in: in, controls: callControls{in: in, prefix: "details"},
		summary: newElided(2, fontBody, inkMuted), over: newElided(2, fontBody, inkMuted), handNote: newElided(2, fontSmall, inkMuted),
	}
	c := &s.controls
	s.name = newEntry(in, "details:name", "Name for this call", nil)
	s.rename = newButton(in, "details:rename", "Rename", glyphNone, lookPlain, func() {
		report2(in.intents.Rename, c.shown.id, strings.TrimSpace(s.name.Text))
	})
	s.name.onEnter = func(string) { s.rename.trigger() }
	s.hold = newButton(in, "details:hold", "", glyphBox, lookPlain, func() { report2(in.intents.HoldOpen, c.shown.id, !c.shown.heldOpen) })
	s.hold.tip = "Keep the call from ending when nobody talks for a while"
	s.downgrading, s.handingOver = newConfirmation(in, "details:downgrade"), newConfirmation(in, "details:hand-over")
	s.downgrade = newButton(in, "details:downgrade", "", glyphNone, lookPlain, func() {
		s.downgrading.ask("Cancel the "+s.urgency()+" for everyone? The call goes on.", "Yes, cancel it", func() { report(in.intents.Downgrade, c.shown.id) })
	})
	s.participants = newParticipantList(in, "details:participants", nil, func(unit view.UnitID) { report2(in.intents.Remove, c.shown.id, unit) }, c.add())
	s.deskList = newList(in, "details:desks", func() int { return len(s.desks) }, s.newDeskRow, func(i int, row *deskRow) {
		row.update(s.desks[i], c.shown.offers.HandOver)
	})

	heading := func(text string) *label { return newLabel(text, fontSmallBold, inkMuted) }
	s.naming = down(4, heading("NAME"), across(6, grow(s.name), s.rename))
	s.holding = down(6, across(0, s.hold), across(0, s.downgrade), s.downgrading.root)
	s.ownAgency = newElided(1, fontSmall, inkMuted)
	s.ownAgency.setText("A call cannot be handed to another agency’s desk.")
	s.handing = down(4, heading("HAND OVER TO ANOTHER DESK"), s.handNote, s.ownAgency, across(0, c.takeOver(newButton)), s.handingOver.root, grow(atLeast(0, 64, s.deskList)))
	s.whileOpen = container.NewGridWithColumns(2,
		inset(12, 0, down(10, s.naming, s.holding, grow(s.handing))),
		inset(12, 0, down(4, across(6, grow(heading("PARTICIPANTS")), c.again()), grow(s.participants.root))))
	s.root = inset(0, 8, down(8, inset(12, 0, down(0, s.summary, s.over)), grow(s.whileOpen)))
	s.downgrading.onChange, s.handingOver.onChange = s.rearrange, s.rearrange
	return s
}

func (s *callSheet) title() string           { return cmp.Or(s.controls.shown.title, "Call") }
func (s *callSheet) body() fyne.CanvasObject { return s.root }
func (s *callSheet) opened()                 { s.name.show(oneLine(s.controls.shown.title)) }
func (s *callSheet) rearrange()              { rearrange(s.root) }
func (s *callSheet) urgency() string         { return strings.ToLower(kindBanners[s.controls.shown.kind].word) }

func (s *callSheet) closed() {
	s.downgrading.withdraw()
	s.handingOver.withdraw()
}

func (s *callSheet) update(v *view.Snapshot) {
	call, f := view.Call{}, tileFacts{call: view.CallEnded, title: s.controls.shown.title}
	if i := slices.IndexFunc(v.Calls, func(c view.Call) bool { return c.ID == s.in.sheets.call }); i >= 0 {
		call, f = v.Calls[i], factsOf(i, v)
	}
	if call.ID != "" { // the reason outlasts the tile
		s.over.setText(cmp.Or(call.Reason, "You are no longer in this call."))
	}
	s.participants.update(call, f)
	was, sameDesks := s.controls.shown, slices.Equal(v.Desks, s.desks)
	if !s.controls.set(f) && sameDesks {
		return
	}
	if !sameDesks || f.offers != was.offers {
		s.desks = v.Desks
		s.deskList.reload()
	}
	if f.offers != was.offers || f.kind != was.kind || !f.open() {
		s.closed() // the question may no longer be the right one
	}
	s.summary.setText(joinWords(kindBanners[f.kind].word, f.summary(), qualityWords(f.quality, "round trip")))
	s.rename.present(f.offers.Rename, lookPlain)
	text, g, l := "Hold open through silence: off", glyphBox, lookPlain
	if f.heldOpen {
		text, g, l = "Hold open through silence: on", glyphCheck, filled(inkBlue)
	}
	s.hold.face.set(text, g, l)
	s.hold.present(f.offers.HoldOpen, l)
	s.downgrade.face.text.setText("Cancel the " + s.urgency() + "…")
	s.downgrade.present(f.offers.Downgrade.While(f.kind >= view.KindImminentPeril), lookPlain)
	note := "The other desk is asked to take the call over. Once it has, you leave the call."
	switch {
	case f.handOver.ToHere:
		note = oneLine(f.handOver.Desk) + " asks you to take this call over."
	case f.handOver.Desk != "":
		note = "Waiting for " + oneLine(f.handOver.Desk) + " to take the call over. Until then it is yours."
	case len(s.desks) == 0:
		note = "The server lists no other desk. To pass the call on, add one to it."
	}
	showIf(s.ownAgency, slices.ContainsFunc(v.Units, func(u view.Unit) bool { return u.Agency != "" }) ||
		slices.ContainsFunc(call.Participants, func(p view.Participant) bool { return p.Agency != "" }))
	s.handNote.setText(cmp.Or(f.offers.HandOver.Refusal, note))
	showIf(s.naming, f.offers.Rename.Offered)
	showIf(s.handing, f.offers.HandOver.Offered)
	showIf(s.whileOpen, f.open())
	showIf(s.summary, f.open())
	showIf(s.over, !f.open())
	s.rearrange()
}

type deskRow struct {
	area
	title  *label
	action *button
	desk   view.Desk
}

func (s *callSheet) newDeskRow() *deskRow {
	row := &deskRow{title: newElided(1, fontBody, inkText)}
	row.action = newSmallButton(s.in, "", "Hand over…", glyphNone, lookPlain, func() {
		call, to := s.controls.shown.id, row.desk.ID
		s.handingOver.ask("Hand this call to "+row.title.text+"?", "Yes, hand it over", func() { report2(s.in.intents.HandOver, call, to) })
	})
	row.content = inset(4, 3, across(6, grow(row.title), row.action, atLeast(4, 0)))
	row.ExtendBaseWidget(row)
	return row
}

func (row *deskRow) update(desk view.Desk, offer view.Offer) {
	row.desk, row.action.name = desk, "details:desk:"+string(desk.ID)
	row.title.set(cmp.Or(desk.Name, string(desk.ID)), inkText)
	if desk.Offline {
		row.title.set(row.title.text+" (offline)", inkDim)
		offer.Refusal = cmp.Or(offer.Refusal, "That desk is not signed in")
	}
	row.action.allow(offer.Refusal, lookPlain)
	rearrange(row.content)
}

// confirmation is a question in the page, in place of a dialog. It is hidden until it is asked.
type confirmation struct {
	root     *fyne.Container
	text     *label
	yes, no  *button
	act      func()
	onChange func()
}

func newConfirmation(in *input, name string) *confirmation {
	q := &confirmation{text: newElided(2, fontBold, inkText)}
	q.no = newButton(in, name+":back", "No", glyphNone, lookPlain, q.withdraw)
	q.yes = newButton(in, name+":confirm", "", glyphNone, lookAmber, func() {
		act := q.act
		q.withdraw()
		signal(act)
	})
	q.root = container.NewStack(newBox(5, boxStyle{inkCard, inkAmberFill, 2}), inset(8, 6, down(4, q.text, across(6, q.yes, q.no))))
	q.root.Hide()
	return q
}

func (q *confirmation) ask(question, yes string, act func()) {
	q.act = act
	q.text.setText(question)
	q.yes.face.set(yes, glyphNone, lookAmber)
	showIf(q.root, true)
	signal(q.onChange)
	if in := q.no.in; in.canvas.Focused() != nil {
		in.canvas.Focus(q.no) // the dispatcher is at the keyboard
	}
}

func (q *confirmation) withdraw() {
	q.act = nil
	showIf(q.root, false)
	signal(q.onChange)
}
