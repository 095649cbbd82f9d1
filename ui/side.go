package ui

import (
	"fmt"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
)

var tabNames = [...]string{"Units", "Aliases", "Saved"}

// sidePane is the tabs on the left.
type sidePane struct {
	root    *fyne.Container
	ticks   *ticks
	roster  *roster
	aliases *aliasPane
	saved   *savedPane
	tabs    [len(tabNames)]*button
	marks   [len(tabNames)]*box
	pages   [len(tabNames)]*fyne.Container
	open    int
	// ticked counts each tab's ticks, which may be out of sight.
	ticked [len(tabNames)]int
}

func newSidePane(in *input) *sidePane {
	p := &sidePane{ticks: &ticks{in: in}, saved: newSavedPane(in)}
	p.roster, p.aliases = newRoster(in, p.ticks), newAliasPane(in, p.ticks)
	p.pages = [...]*fyne.Container{p.roster.root, p.aliases.root, p.saved.root}
	bar := across(2)
	for i, name := range tabNames {
		p.tabs[i] = newButton(in, "tab:"+strings.ToLower(name), name, glyphNone, lookQuiet, func() {
			p.open = i
			p.draw()
		})
		p.marks[i] = newBox(0, boxStyle{})
		bar.Objects = append(bar.Objects, grow(atLeast(88, 0, down(0, p.tabs[i], atLeast(0, 2, p.marks[i])))))
	}
	p.root = onPanel(down(6, down(0, inset(6, 0, bar), rule()), grow(p.pages[0], p.pages[1], p.pages[2])))
	p.draw()
	return p
}

func (p *sidePane) update(v *View) {
	changed := p.ticks.update(v.Ticked, v.Selection.Required)
	p.roster.update(v.Units, changed)
	p.aliases.update(v.Aliases, changed)
	p.saved.update(v.Saved, len(v.Ticked) > 0 || v.Selection.Criteria != "")
	if changed {
		aliases := 0
		for _, alias := range v.Aliases {
			if p.ticks.isTicked[alias.ID] {
				aliases++
			}
		}
		p.ticked[0], p.ticked[1] = len(v.Ticked)-aliases, aliases
		p.draw()
	}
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
		p.tabs[i].face.set(name, glyphNone, l)
		p.marks[i].set(boxStyle{fill: mark})
		showIf(p.pages[i], i == p.open)
	}
	rearrange(p.root)
}

// ticks is the list selection, which units and aliases share.
type ticks struct {
	in               *input
	ticked, required []UnitID
	isTicked, must   map[UnitID]bool
}

func (t *ticks) update(ticked, required []UnitID) (changed bool) {
	if slices.Equal(ticked, t.ticked) && slices.Equal(required, t.required) {
		return false
	}
	t.ticked, t.required, t.isTicked, t.must = ticked, required, setOf(ticked), setOf(required)
	return true
}

func (t *ticks) toggle(id UnitID) { report2(t.in.intents.Tick, []UnitID{id}, !t.isTicked[id]) }

func setOf(ids []UnitID) map[UnitID]bool {
	set := make(map[UnitID]bool, len(ids))
	for _, id := range ids {
		set[id] = true
	}
	return set
}
