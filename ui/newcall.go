package ui

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"

	"muster/internal/mcptt/geo"
	"muster/internal/view"
)

// kindChoices are by CallKind.
var kindChoices = [...]struct {
	name, text string
	chosen     look
}{
	view.KindNormal:        {"normal", "Normal", filled(inkBlue)},
	view.KindBroadcast:     {"broadcast", "Broadcast", filled(inkBlue)},
	view.KindImminentPeril: {"peril", "Imminent peril", lookAmber},
	view.KindEmergency:     {"emergency", "Emergency", filled(inkRed)},
}

// newCallPanel lies under the map. It builds a new call or, looking unmistakably different, changes a running one.
type newCallPanel struct {
	area
	editor                      *criteriaEditor
	back, headBack              *box
	head, summary, names        *label
	live, nearest, note         *label
	chips                       *chipBox
	criteria, priority          *entry
	coordinates                 *coordinatesBox
	kinds                       [len(kindChoices)]*button
	clear, call, fewer, more    *button
	startNew, apply, undo       *button
	whileBuilding, whileEditing *fyne.Container
	private, lock, filters      *button
	placing                     *fyne.Container
	flow                        flowLayout
	// The filters fold away where the map is short of room, until the dispatcher has chosen.
	folded, foldChosen bool
	resized            func()

	view  view.Snapshot
	named naming
	shown panelFacts
}

func newNewCallPanel(in *input, editor *criteriaEditor, centreOn func(geo.Point)) *newCallPanel {
	p := &newCallPanel{
		editor: editor, back: newBox(0, boxStyle{}), headBack: newBox(3, boxStyle{}), chips: newChipBox(editor),
		head: newLabel("", fontSmallBold, inkMuted), summary: newLabel("", fontBold, inkText), names: newElided(1, fontBody, inkText),
		live: newElided(1, fontBold, inkText), nearest: newLabel("", fontSmallBold, inkMuted), note: newElided(1, fontSmall, inkMuted),
	}
	p.nearest.align = fyne.TextAlignCenter
	p.criteria = newEntry(in, "criteria", criteriaHint, func(text string) { editor.send(text, false) })
	p.criteria.refuses = func(string) bool { return p.view.Selection.Problem != "" }
	p.criteria.onEnter = func(text string) {
		if text != "" || len(editor.text) <= longestCriteriaShown {
			editor.send(text, true)
		}
	}
	p.priority = newEntry(in, "priority", "none", p.typedPriority)
	p.coordinates = newCoordinatesBox(in, func(at geo.Point) {
		centreOn(at)
		editor.pin(at)
	}, p.draw)
	p.fewer = newSmallButton(in, "nearest:fewer", "", glyphMinus, lookPlain, func() { editor.stepNearest(-1) })
	p.more = newSmallButton(in, "nearest:more", "", glyphPlus, lookPlain, func() { editor.stepNearest(1) })
	p.more.tip = "Call only the nearest of those who match"
	p.clear = newSmallButton(in, "clear-ticks", "Reset", glyphNone, lookPlain, func() { signal(in.intents.NewSelection) })
	p.clear.tip = "Empty the selection (Ctrl+N)"
	p.call = newButton(in, "call", "Call", glyphNone, lookPlain, p.place)
	p.call.tip = "Place the call without talking"
	p.startNew = newButton(in, "start-new", "New call", glyphPlus, lookPlain, func() { signal(in.intents.NewSelection) })
	p.apply = newButton(in, "criteria:apply", "Apply", glyphNone, filled(inkBlue), func() { editor.send(editor.text, true) })
	p.undo = newButton(in, "criteria:undo", "Undo", glyphNone, lookPlain, func() { editor.send(p.edited().Criteria, true) })

	p.private = newSmallButton(in, "private", "Private", glyphBox, lookPlain, func() { report(in.intents.SetPrivate, !p.view.Selection.Private) })
	p.private.tip = "Call this one alone, in a private call"
	p.lock = newSmallButton(in, "encrypt", "", glyphLock, lookPlain, func() { report(in.intents.SetEncrypt, !p.view.Selection.Lock.On) })
	p.lock.tip = "Encrypt new calls from end to end, or not (Ctrl+E)"
	p.filters = newSmallButton(in, "filters", "Filters", glyphFold, lookQuiet, func() { p.chooseFold(!p.folded) })
	p.filters.tip = "Show the filters, or give their room to the map"
	p.placing = across(6, container.NewCenter(across(2, p.fewer, atLeast(74, 0, p.nearest), p.more)), atLeast(130, 0, p.coordinates.entry))

	kinds := across(3)
	for kind, choice := range kindChoices {
		p.kinds[kind] = newButton(in, "kind:"+choice.name, choice.text, glyphRing, lookPlain, func() { report(in.intents.SetKind, view.CallKind(kind)) })
		p.kinds[kind].face.tighten()
		kinds.Objects = append(kinds.Objects, p.kinds[kind])
	}
	p.flow.gap = 8
	p.whileBuilding = container.New(&p.flow, kinds, grow(across(8, across(4, newLabel("Priority", fontSmall, inkMuted), atLeast(50, 0, p.priority)), grow(p.call))))
	p.whileEditing = across(6, grow(p.live), p.apply, p.undo, p.startNew)
	p.name, p.content = "new-call", container.NewStack(p.back, inset(panelMargin, 4, down(3,
		atLeast(0, 22, across(8, container.NewCenter(container.NewStack(p.headBack, inset(6, 1, p.head))), p.summary, grow(p.names), p.private, p.lock, p.clear)),
		p.chips.root,
		across(6, grow(p.criteria), p.placing),
		atLeast(0, 30, p.whileBuilding, p.whileEditing),
		atLeast(0, 22, across(8, grow(p.note), p.coordinates.swap, p.filters)),
	)))
	p.ExtendBaseWidget(p)
	return p
}

func (p *newCallPanel) typedPriority(text string) {
	digits := strings.Map(func(r rune) rune {
		if r < '0' || r > '9' {
			return -1
		}
		return r
	}, text)
	digits = digits[:min(len(digits), 3)]
	if digits != text {
		p.priority.show(digits)
		p.priority.CursorColumn = len(digits)
	}
	priority, _ := strconv.Atoi(digits) // none is zero
	report(p.editor.in.intents.SetPriority, priority)
}

func (p *newCallPanel) place() {
	if intents := p.editor.in.intents; p.view.Selection.Group != "" {
		report(intents.CallGroup, p.view.Selection.Group)
	} else if len(p.view.Ticked) > 0 {
		report(intents.Call, slices.Clone(p.view.Ticked))
	} else {
		report(intents.CallCriteria, p.editor.text)
	}
}

// edited is the running call that the panel changes, or the zero Call.
func (p *newCallPanel) edited() view.Call {
	if i := slices.IndexFunc(p.view.Calls, func(c view.Call) bool { return c.ID == p.view.Selection.Call }); i >= 0 {
		return p.view.Calls[i]
	}
	return view.Call{}
}

func (p *newCallPanel) update(v *view.Snapshot) {
	if p.criteria.typing && v.Selection.Call != p.view.Selection.Call {
		p.criteria.show(p.shownCriteria(v)) // what was being typed was meant for another call
	}
	if p.priority.typing && v.Selection.Priority == 0 && p.view.Selection.Priority != 0 {
		p.priority.show("")
	}
	if v.Selection.Criteria != p.view.Selection.Criteria || !slices.Equal(v.Ticked, p.view.Ticked) {
		p.coordinates.problem, p.coordinates.swapped = "", nil // the dispatcher has moved on
	}
	p.view = *v
	p.editor.update(v)
	p.chips.update(v)
	p.named.update(v)
	p.criteria.follow(p.shownCriteria(v))
	priority := ""
	if v.Selection.Priority > 0 {
		priority = strconv.Itoa(v.Selection.Priority)
	}
	p.priority.follow(priority)
	p.draw()
}

func (p *newCallPanel) draw() {
	f := p.facts()
	if f == p.shown {
		return
	}
	p.shown = f
	if f.editing {
		p.back.set(boxStyle{inkTint, inkBlue, 2})
		p.headBack.set(boxStyle{fill: inkBlue})
		p.head.set("CHANGING A RUNNING CALL", inkOnFill)
	} else {
		p.back.set(boxStyle{})
		p.headBack.set(boxStyle{edge: inkEdge, edgeWidth: 1})
		p.head.set("NEW CALL", inkText)
	}
	p.live.setText(f.title)
	p.summary.set(f.summary.word, f.summary.ink)
	p.names.set(f.names.word, f.names.ink)
	p.note.set(f.note.word, f.note.ink)
	p.coordinates.draw()

	p.nearest.set("Nearest", inkMuted)
	if f.nearest > 0 {
		p.nearest.set(fmt.Sprint("Nearest ", f.nearest), inkText)
	}
	p.fewer.offer(f.nearest > 0, lookPlain)
	p.more.allow(f.noNearest, lookPlain)
	for kind, b := range p.kinds {
		g, l := glyphRing, lookPlain
		if view.CallKind(kind) == f.kind {
			g, l = glyphCheck, kindChoices[kind].chosen
		}
		b.face.icon.set(g, l.text)
		b.allow(f.noKind[kind], l)
	}
	if f.noPriority {
		p.priority.Disable()
	} else {
		p.priority.Enable()
	}
	p.call.face.text.setText(cmp.Or(f.callText, "Call"))
	p.call.allow(f.noCall, filled(inkBlue))
	p.clear.offer(f.clearable, lookPlain)
	g, l := glyphBox, lookPlain
	if f.private {
		g, l = glyphCheck, filled(inkBlue)
	}
	p.private.face.icon.set(g, l.text)
	p.private.present(f.privacy, l)
	if f.lock.On {
		p.lock.face.set("Encrypted", glyphLock, filled(inkBlue))
		p.lock.present(view.Offer{Offered: !f.editing}, filled(inkBlue))
	} else {
		p.lock.face.set("Encrypt", glyphBox, lookPlain)
		p.lock.present(view.Offer{Offered: f.lock.Offered && !f.editing, Refusal: f.lock.Problem}, lookPlain)
	}
	showIf(p.summary, f.summary.word != "")
	showIf(p.clear, !f.editing)
	showIf(p.whileBuilding, !f.editing)
	showIf(p.whileEditing, f.editing)
	showIf(p.call, !f.editing) // a hidden button may still have the focus
	p.apply.allow(p.view.Selection.Problem, filled(inkBlue))
	showIf(p.apply, f.unapplied)
	showIf(p.undo, f.unapplied)
	signal(p.resized)
	rearrange(p.content)
}
