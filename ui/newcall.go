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
)

// kindChoices are by CallKind.
var kindChoices = [...]struct {
	name, text string
	chosen     look
}{
	KindNormal:        {"normal", "Normal", filled(inkBlue)},
	KindBroadcast:     {"broadcast", "Broadcast", filled(inkBlue)},
	KindImminentPeril: {"peril", "Imminent peril", lookAmber},
	KindEmergency:     {"emergency", "Emergency", filled(inkRed)},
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

	view  View
	named naming
	shown panelFacts
}

func newNewCallPanel(in *input, editor *criteriaEditor, centreOn func(Point)) *newCallPanel {
	p := &newCallPanel{
		editor: editor, back: newBox(0, boxStyle{}), headBack: newBox(3, boxStyle{}), chips: newChipBox(editor),
		head: newLabel("", fontSmallBold, inkMuted), summary: newLabel("", fontBold, inkText), names: newElided(1, fontBody, inkText),
		live: newElided(1, fontBold, inkText), nearest: newLabel("", fontSmallBold, inkMuted), note: newElided(1, fontSmall, inkMuted),
	}
	p.nearest.align = fyne.TextAlignCenter
	p.criteria = newEntry(in, "criteria", "Criteria: draw, click a chip, or type", func(text string) { editor.send(text, false) })
	p.criteria.onEnter = func(text string) { editor.send(text, true) }
	p.priority = newEntry(in, "priority", "none", p.typedPriority)
	p.coordinates = newCoordinatesBox(in, func(at geo.Point) {
		centreOn(Point(at))
		editor.pin(at)
	}, p.draw)
	p.fewer = newSmallButton(in, "nearest:fewer", "", glyphMinus, lookPlain, func() { editor.stepNearest(-1) })
	p.more = newSmallButton(in, "nearest:more", "", glyphPlus, lookPlain, func() { editor.stepNearest(1) })
	p.more.tip = "Call only the nearest of those who match"
	p.clear = newSmallButton(in, "clear-ticks", "Clear", glyphNone, lookPlain, func() { signal(in.intents.NewSelection) })
	p.call = newButton(in, "call", "Call", glyphNone, lookPlain, p.place)
	p.call.tip = "Place the call without talking"
	p.startNew = newButton(in, "start-new", "New call", glyphPlus, lookPlain, func() { signal(in.intents.NewSelection) })
	p.apply = newButton(in, "criteria:apply", "Apply", glyphNone, filled(inkBlue), func() { editor.send(editor.text, true) })
	p.undo = newButton(in, "criteria:undo", "Undo", glyphNone, lookPlain, func() { editor.send(p.edited().Criteria, true) })

	kinds := across(3)
	for kind, choice := range kindChoices {
		p.kinds[kind] = newButton(in, "kind:"+choice.name, choice.text, glyphRing, lookPlain, func() { report(in.intents.SetKind, CallKind(kind)) })
		p.kinds[kind].face.tighten()
		kinds.Objects = append(kinds.Objects, p.kinds[kind])
	}
	p.whileBuilding = across(8, kinds, across(4, newLabel("Priority", fontSmall, inkMuted), atLeast(50, 0, p.priority)), grow(p.call))
	p.whileEditing = across(6, grow(p.live), p.apply, p.undo, p.startNew)
	p.name, p.content = "new-call", container.NewStack(p.back, inset(10, 6, down(4,
		atLeast(0, 22, across(8, container.NewCenter(container.NewStack(p.headBack, inset(6, 1, p.head))), p.summary, grow(p.names), p.clear)),
		p.chips.root,
		across(6, grow(p.criteria), container.NewCenter(across(2, p.fewer, atLeast(74, 0, p.nearest), p.more)), atLeast(130, 0, p.coordinates.entry)),
		atLeast(0, 30, p.whileBuilding, p.whileEditing),
		atLeast(0, 22, across(8, grow(p.note), p.coordinates.swap)),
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
	if intents := p.editor.in.intents; len(p.view.Ticked) > 0 {
		report(intents.Call, slices.Clone(p.view.Ticked))
	} else {
		report(intents.CallCriteria, p.editor.text)
	}
}

// edited is the running call that the panel changes, or the zero Call.
func (p *newCallPanel) edited() Call {
	if i := slices.IndexFunc(p.view.Calls, func(c Call) bool { return c.ID == p.view.Selection.Call }); i >= 0 {
		return p.view.Calls[i]
	}
	return Call{}
}

func (p *newCallPanel) update(v *View) {
	if p.criteria.typing && v.Selection.Call != p.view.Selection.Call {
		p.criteria.show(v.Selection.Criteria) // what was being typed was meant for another call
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
	p.criteria.follow(v.Selection.Criteria)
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
		p.back.set(boxStyle{fill: inkPanel})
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
		if CallKind(kind) == f.kind {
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
	showIf(p.summary, f.summary.word != "")
	showIf(p.clear, !f.editing)
	showIf(p.whileBuilding, !f.editing)
	showIf(p.whileEditing, f.editing)
	showIf(p.call, !f.editing) // a hidden button may still have the focus
	p.apply.allow(p.view.Selection.Problem, filled(inkBlue))
	showIf(p.apply, f.unapplied)
	showIf(p.undo, f.unapplied)
	rearrange(p.content)
}
