package ui

import (
	"fmt"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"

	"muster/internal/view"
)

var tabNames = [...]string{"Units", "Groups", "Aliases", "Saved"}

const (
	tabUnits = iota
	tabGroups
	tabAliases
)

// sidePane is the tabs on the left.
type sidePane struct {
	root    *fyne.Container
	ticks   *ticks
	roster  *roster
	groups  *groupPane
	aliases *aliasPane
	saved   *savedPane
	tabs    [len(tabNames)]*button
	marks   [len(tabNames)]*box
	pages   [len(tabNames)]*fyne.Container
	open    int
	// alarmed says that a group is in emergency, which may be out of sight too.
	alarmed bool
	// ticked counts each tab's ticks, which may be out of sight.
	ticked [len(tabNames)]int
}

func newSidePane(in *input, askToRaise func(view.Group)) *sidePane {
	p := &sidePane{ticks: &ticks{in: in}, groups: newGroupPane(in, askToRaise), saved: newSavedPane(in)}
	p.roster, p.aliases = newRoster(in, p.ticks), newAliasPane(in, p.ticks)
	p.pages = [...]*fyne.Container{p.roster.root, p.groups.root, p.aliases.root, p.saved.root}
	bar := across(0)
	for i, name := range tabNames {
		p.tabs[i] = newButton(in, "tab:"+strings.ToLower(name), name, glyphNone, lookQuiet, func() { p.show(i) })
		p.tabs[i].face.tighten()
		p.tabs[i].face.root.Objects[2] = container.NewCenter(inset(2, 0, across(2, p.tabs[i].face.icon, p.tabs[i].face.text)))
		p.marks[i] = newBox(0, boxStyle{})
		bar.Objects = append(bar.Objects, grow(down(0, p.tabs[i], atLeast(0, 2, p.marks[i]))))
	}
	p.root = down(6, down(0, inset(4, 0, bar), rule()), grow(p.pages[0], p.pages[1], p.pages[2], p.pages[3]))
	p.draw()
	return p
}

func (p *sidePane) update(v *view.Snapshot) {
	changed := p.ticks.update(v.Ticked, v.Selection.Required)
	p.roster.update(v.Units, changed)
	p.aliases.update(v.Aliases, changed)
	p.saved.update(v.Saved, len(v.Ticked) > 0 || v.Selection.Criteria != "")
	p.groups.update(v)
	alarmed := slices.ContainsFunc(v.Groups, func(g view.Group) bool { return g.Kind == view.KindEmergency })
	if picked := min(len(v.Selection.Group), 1); changed || alarmed != p.alarmed || picked != p.ticked[tabGroups] {
		p.alarmed, p.ticked[tabGroups] = alarmed, picked
		aliases := 0
		for _, alias := range v.Aliases {
			if p.ticks.isTicked[alias.ID] {
				aliases++
			}
		}
		p.ticked[tabUnits], p.ticked[tabAliases] = len(v.Ticked)-aliases, aliases
		p.draw()
	}
}

func (p *sidePane) show(tab int) {
	p.open = tab
	p.draw()
}

func (p *sidePane) step(by int) {
	p.show((p.open + by + len(tabNames)) % len(tabNames))
	p.focusList()
}

func (p *sidePane) focusSearch() {
	p.show(tabUnits)
	p.ticks.in.canvas.Focus(p.roster.search)
	p.roster.search.TypedShortcut(&fyne.ShortcutSelectAll{})
}

func (p *sidePane) focusList() {
	p.ticks.in.canvas.Focus([...]*list{p.roster.list, p.groups.list, p.aliases.list, p.saved.list}[p.open])
}

func (p *sidePane) draw() {
	for i, name := range tabNames {
		l, mark := lookQuiet, inkNone
		if i == p.open {
			l.text, mark = inkText, inkBlue
		}
		if p.ticked[i] > 0 {
			name = fmt.Sprintf("%s (%d)", name, p.ticked[i])
		}
		g := glyphNone
		if i == tabGroups && p.alarmed {
			g, l.text = glyphWarning, inkRed
		}
		p.tabs[i].face.set(name, g, l)
		p.marks[i].set(boxStyle{fill: mark})
		showIf(p.pages[i], i == p.open)
	}
	rearrange(p.root)
}

// ticks is the list selection, which units and aliases share.
type ticks struct {
	in               *input
	ticked, required []view.UnitID
	isTicked, must   map[view.UnitID]bool
}

func (t *ticks) update(ticked, required []view.UnitID) (changed bool) {
	if slices.Equal(ticked, t.ticked) && slices.Equal(required, t.required) {
		return false
	}
	t.ticked, t.required, t.isTicked, t.must = ticked, required, setOf(ticked), setOf(required)
	return true
}

func (t *ticks) toggle(id view.UnitID) {
	report2(t.in.intents.Tick, []view.UnitID{id}, !t.isTicked[id])
}

func setOf(ids []view.UnitID) map[view.UnitID]bool {
	set := make(map[view.UnitID]bool, len(ids))
	for _, id := range ids {
		set[id] = true
	}
	return set
}
