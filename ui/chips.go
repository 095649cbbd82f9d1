package ui

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"

	"muster/internal/mcptt/criteria"
	"muster/internal/mcptt/geo"
	"muster/internal/view"
)

const (
	chipHeight = 22
	chipGap    = 4
	// maxChips bounds the chips of each sort. The rest can be typed.
	maxChips = 100
)

// chipSort is the part of the criteria that a chip belongs to.
type chipSort struct {
	name, title, tip string
	glyph            glyph
	terms            func(*criteria.Draft) *[]string
}

var chipSorts = [...]chipSort{
	{"tag", "Tags", "Units with the tag ", glyphTag, func(d *criteria.Draft) *[]string { return &d.Tags }},
	{"label", "Labels", "Units that match the server's label ", glyphLabel, func(d *criteria.Draft) *[]string { return &d.Labels }},
	{"alias", "Aliases", "Holders of the alias ", glyphAlias, func(d *criteria.Draft) *[]string { return &d.Aliases }},
}

type chip struct{ value, text string }

// chipBox holds the filters of one sort in two lines, and scrolls where there are more.
type chipBox struct {
	root, flow *fyne.Container
	scroll     *container.Scroll
	editor     *criteriaEditor
	tabs       [len(chipSorts)]*button
	open       int

	units   []view.Unit
	offered [len(chipSorts)][]chip
	drawnOf string // the criteria that the chips show
}

func newChipBox(editor *criteriaEditor) *chipBox {
	b := &chipBox{editor: editor}
	b.flow = container.New(b)
	b.scroll = container.NewVScroll(b.flow)
	tabs := container.NewGridWithRows(len(chipSorts))
	for i, sort := range chipSorts {
		b.tabs[i] = newSmallButton(editor.in, "chips:"+sort.name, sort.title, glyphNone, lookQuiet, func() {
			b.open = i
			b.replace()
			b.scroll.ScrollToTop()
		})
		b.tabs[i].face.root.Layout = fillLayout{}
		tabs.Objects = append(tabs.Objects, b.tabs[i])
	}
	b.root = across(8, atLeast(76, 0, tabs), rule(), grow(inset(0, 2, newArea("chips", atLeast(0, 2*chipHeight+chipGap, b.scroll)))))
	b.mark()
	return b
}

func (b *chipBox) update(v *view.Snapshot) {
	tags := b.offered[0]
	if !sameSlice(v.Units, b.units) {
		b.units, tags = v.Units, tagsOf(v.Units)
	}
	var labels, aliases []chip
	for _, label := range v.Labels[:min(len(v.Labels), maxChips)] {
		labels = append(labels, chip{label, label})
	}
	for _, alias := range v.Aliases {
		if alias.MayCall && len(aliases) < maxChips {
			aliases = append(aliases, chip{string(alias.ID), alias.Name})
		}
	}
	shown := b.offered[b.open]
	if b.offered = [...][]chip{tags, labels, aliases}; !slices.Equal(shown, b.offered[b.open]) {
		b.replace()
	} else if b.drawnOf != b.editor.text {
		b.mark()
	}
}

func (b *chipBox) replace() {
	sort := chipSorts[b.open]
	b.flow.Objects = nil
	for _, c := range b.offered[b.open] {
		button := newSmallButton(b.editor.in, "chip:"+sort.name+":"+c.value, brief(c.text), sort.glyph, lookPlain, func() {
			b.editor.edit(true, func(d *criteria.Draft) { *sort.terms(d) = toggled(*sort.terms(d), c.value) })
		})
		button.tip = sort.tip + c.text
		b.flow.Objects = append(b.flow.Objects, button)
	}
	b.mark()
	b.scroll.Refresh()
}

// mark checks the chips that are in the criteria, and counts them on the tabs.
func (b *chipBox) mark() {
	b.drawnOf = b.editor.text
	for i, sort := range chipSorts {
		title, l := sort.title, lookQuiet
		if n := len(*sort.terms(&b.editor.draft)); n > 0 {
			title = fmt.Sprintf("%s (%d)", title, n)
		}
		if i == b.open {
			l = lookPlain
		}
		b.tabs[i].face.set(title, glyphNone, l)
	}
	sort := chipSorts[b.open]
	for i, c := range b.offered[b.open] {
		g, l := sort.glyph, lookPlain
		if hasName(*sort.terms(&b.editor.draft), c.value) {
			g, l = glyphCheck, filled(inkBlue)
		}
		b.flow.Objects[i].(*button).face.set(brief(c.text), g, l)
	}
}

// tagsOf puts the most common first, where they are in sight.
func tagsOf(units []view.Unit) (chips []chip) {
	uses := map[string]int{}
	for _, unit := range units {
		for _, tag := range unit.Tags {
			uses[tag]++
		}
	}
	seen := map[string]bool{}
	for _, tag := range slices.SortedFunc(maps.Keys(uses), func(a, b string) int { return cmp.Or(uses[b]-uses[a], cmp.Compare(a, b)) }) {
		if key := geo.NameKey(tag); !seen[key] && len(chips) < maxChips {
			seen[key], chips = true, append(chips, chip{tag, tag})
		}
	}
	return chips
}

// wrap returns the height of the chips in lines as wide as the scroller.
func (b *chipBox) wrap(chips []fyne.CanvasObject, put func(fyne.CanvasObject, fyne.Position, fyne.Size)) float32 {
	var at fyne.Position
	for _, c := range chips {
		width := c.MinSize().Width
		if at.X > 0 && at.X+width > b.scroll.Size().Width-6 {
			at = fyne.NewPos(0, at.Y+scaled(chipHeight)+chipGap)
		}
		put(c, at, fyne.NewSize(width, scaled(chipHeight)))
		at.X += width + chipGap
	}
	return at.Y + scaled(chipHeight)
}

// MinSize and Layout are those of the flow.
func (b *chipBox) MinSize(chips []fyne.CanvasObject) fyne.Size {
	return fyne.NewSize(0, b.wrap(chips, func(fyne.CanvasObject, fyne.Position, fyne.Size) {}))
}

func (b *chipBox) Layout(chips []fyne.CanvasObject, _ fyne.Size) { b.wrap(chips, place) }
