package ui

import (
	"slices"

	"fyne.io/fyne/v2"

	"muster/internal/view"
)

// aliasPane is the Aliases tab: who holds each role.
type aliasPane struct {
	root     *fyne.Container
	list     *list
	empty    *label
	aliases  []view.Alias
	takeOver *confirmation
}

func newAliasPane(in *input, ticks *ticks) *aliasPane {
	p := &aliasPane{empty: newElided(2, fontBody, inkMuted), takeOver: newConfirmation(ticks.in, "take-over")}
	p.empty.align = fyne.TextAlignCenter
	p.empty.setText("This system has no functional aliases")
	p.takeOver.onChange = func() { rearrange(p.root) }
	p.takeOver.text.lines = 3
	p.list = newList(in, "aliases", func() int { return len(p.aliases) },
		func() *aliasRow { return p.newRow(ticks) },
		func(i int, row *aliasRow) { row.update(p.aliases[i], p.list.hasCursor(i)) })
	p.list.onEnter = func(i int) {
		if alias := p.aliases[i]; alias.MayCall {
			ticks.toggle(alias.ID)
		}
	}
	p.root = grow(inset(4, 0, down(4, p.takeOver.root, grow(p.list))), inset(12, 0, p.empty))
	return p
}

func (p *aliasPane) update(aliases []view.Alias, ticksChanged bool) {
	if ticksChanged || !slices.Equal(aliases, p.aliases) {
		if !slices.Equal(aliases, p.aliases) {
			p.takeOver.withdraw() // it may name the wrong holder now
		}
		p.aliases = aliases
		showIf(p.empty, len(aliases) == 0)
		p.list.reload()
	}
}

type aliasRow struct {
	area
	pick     *pickRow
	action   *button
	remark   *label
	intent   func(view.UnitID)
	takeOver *confirmation
}

func (p *aliasPane) newRow(ticks *ticks) *aliasRow {
	row := &aliasRow{takeOver: p.takeOver, remark: newElided(1, fontSmall, inkMuted)}
	row.action = newSmallButton(ticks.in, "", "", glyphNone, lookPlain, func() { report(row.intent, row.pick.shown.id) })
	row.pick = newPickRow(ticks)
	row.content = down(1, row.pick, across(6, atLeast(50, 0), row.action, grow(row.remark)), atLeast(0, 3), rule())
	row.ExtendBaseWidget(row)
	return row
}

func (row *aliasRow) update(alias view.Alias, cursor bool) {
	state := cue{"held by", glyphDot, inkGreen}
	if alias.Holders == "" {
		state = cue{"nobody holds it", glyphStruck, inkDim}
	}
	row.pick.update(pick{
		name: "alias:", id: alias.ID, title: alias.Name, glyph: glyphAlias, state: state, detail: alias.Holders,
		cursor: cursor, barred: !alias.MayCall,
	})

	intents, name, text, why := row.pick.in.intents, "activate", "Activate", ""
	row.intent = intents.ActivateAlias
	switch {
	case alias.Held:
		name, text, row.intent = "deactivate", "Deactivate", intents.DeactivateAlias
	case !alias.MayActivate:
		why = "This alias is not one that you may hold"
	case alias.Full && alias.MayTakeOver:
		name, text, row.intent = "take-over", "Take over", intents.TakeOverAlias
		if alias.Displaces != "" {
			row.intent = func(id view.UnitID) {
				row.takeOver.ask("Take "+brief(alias.Name)+" from "+alias.Displaces+"?", "Yes, take over", func() { report(intents.TakeOverAlias, id) })
			}
		}
	case alias.Full:
		why = "This alias has all the holders that it may have, and cannot be taken over"
	}
	row.action.name = row.pick.name + ":" + name
	row.action.face.text.setText(text)
	row.action.allow(why, lookPlain)
	row.remark.setText("")
	if !alias.MayCall {
		row.remark.setText("You may not call it")
	}
	rearrange(row.content)
}
