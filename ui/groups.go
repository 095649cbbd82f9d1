package ui

import (
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"

	"muster/internal/view"
)

var affiliationCues = map[view.Affiliation]cue{
	view.AffiliationNone:    {"not joined", glyphRing, inkMuted},
	view.AffiliationJoining: {"joining…", glyphClock, inkAmber},
	view.AffiliationJoined:  {"joined", glyphCheck, inkGreen},
	view.AffiliationLeaving: {"leaving…", glyphClock, inkAmber},
}

func groupByID(v *view.Snapshot, id view.GroupID) view.Group {
	if i := slices.IndexFunc(v.Groups, func(g view.Group) bool { return g.ID == id }); i >= 0 {
		return v.Groups[i]
	}
	return view.Group{ID: id}
}

// groupPane is the Groups tab.
type groupPane struct {
	root       *fyne.Container
	in         *input
	list       *list
	empty      *label
	askToRaise func(view.Group)
	calming    *confirmation

	groups []view.Group
	picked view.GroupID
	denied view.Denied
}

func newGroupPane(in *input, askToRaise func(view.Group)) *groupPane {
	p := &groupPane{in: in, askToRaise: askToRaise, empty: newElided(2, fontBody, inkMuted)}
	p.empty.align = fyne.TextAlignCenter
	p.empty.setText("Your profile has no prearranged groups")
	p.list = newList(in, "groups", func() int { return len(p.groups) }, p.newRow, func(i int, row *groupRow) {
		row.update(p.groups[i], p.groups[i].ID == p.picked, p.list.hasCursor(i), p.denied)
	})
	p.list.onEnter = func(i int) { p.toggle(p.groups[i].ID) }
	p.calming = newConfirmation(in, "groups:normal")
	p.root = down(0, p.calming.root, grow(inset(4, 0, p.list), inset(12, 0, p.empty)))
	p.calming.onChange = func() { rearrange(p.root) }
	return p
}

func (p *groupPane) toggle(id view.GroupID) {
	if id == p.picked {
		id = ""
	}
	report(p.in.intents.PickGroup, id)
}

func (p *groupPane) update(v *view.Snapshot) {
	if v.Selection.Group != p.picked || v.Denied != p.denied || !slices.Equal(v.Groups, p.groups) {
		p.groups, p.picked, p.denied = v.Groups, v.Selection.Group, v.Denied
		showIf(p.empty, len(p.groups) == 0)
		p.list.reload()
	}
}

type groupRow struct {
	surface
	back                   *box
	radio                  *icon
	title, running         *label
	state                  cueView
	kind                   *kindBadge
	affiliate, alert, calm *button
	group                  view.Group
}

func (p *groupPane) newRow() *groupRow {
	row := &groupRow{
		back: newBox(4, boxStyle{}), radio: newIcon(16, ring, inkDim), title: newElided(1, fontBold, inkText),
		running: newElided(1, fontSmall, inkBlue), state: newCueView(fontSmall), kind: newKindBadge(),
	}
	row.in, row.onClick = p.in, func() { p.toggle(row.group.ID) }
	row.affiliate = newSmallButton(p.in, "", "", glyphNone, lookPlain, func() {
		report2(p.in.intents.Affiliate, row.group.ID, !row.group.Affiliation.Wanted())
	})
	row.alert = newSmallButton(p.in, "", "Alert…", glyphNone, lookPlain, func() { p.askToRaise(row.group) })
	row.alert.tip = "Raise this desk's emergency alert on the group"
	row.calm = newSmallButton(p.in, "", "Cancel…", glyphNone, lookPlain, func() {
		g := row.group
		question := "Cancel the " + strings.ToLower(kindBanners[g.Kind].word) + " of " + oneLine(g.DisplayName()) + " for everyone?"
		p.calming.ask(question, "Yes, cancel it", func() { report(p.in.intents.CalmGroup, g.ID) })
	})
	row.calm.tip = "Bring the group back to normal"
	row.content = down(0, container.NewStack(row.back, inset(8, 4, down(2,
		across(8, row.radio, grow(row.title), row.kind.root),
		across(6, atLeast(18, 0), row.state.root, grow(row.running)),
		across(4, grow(), row.calm, row.affiliate, row.alert),
	))), rule())
	row.ExtendBaseWidget(row)
	return row
}

func (row *groupRow) update(g view.Group, picked, cursor bool, denied view.Denied) {
	row.group, row.name = g, "group:"+string(g.ID)
	back := emphasis(false, cursor)
	if picked {
		back.fill = inkTint
		row.radio.set(ring+glyphDot, inkBlue)
	} else {
		row.radio.set(ring, inkDim)
	}
	row.back.set(back)
	row.title.setText(g.DisplayName())
	row.state.set(affiliationCues[g.Affiliation])
	row.running.setText("")
	if g.InCall {
		row.running.setText("· call running")
	}
	row.kind.set(g.Kind)
	if g.Kind == view.KindImminentPeril {
		row.kind.cue.word.setText("PERIL")
	}
	name, text := ":join", "Join"
	if g.Affiliation.Wanted() {
		name, text = ":leave", "Leave"
	}
	row.affiliate.name, row.alert.name = row.name+name, row.name+":alert"
	row.affiliate.face.text.setText(text)
	row.affiliate.allow(refusal(denied.Affiliate, "join or leave groups"), lookPlain)
	row.calm.name = row.name + ":normal"
	row.calm.present(view.Offer{Offered: g.Kind != view.KindNormal, Refusal: refusal(denied.ClearAlert, "cancel a group's emergency")}, lookPlain)
	row.alert.allow(refusal(denied.GroupAlert, "raise an alert on a group"), lookPlain)
	rearrange(row.content)
}
