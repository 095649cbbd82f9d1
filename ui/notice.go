package ui

import (
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"

	"muster/internal/view"
)

// noticeLine has its room kept for it, so that a notice never moves a button from under the pointer.
type noticeLine struct {
	root, content *fyne.Container
	back          *box
	icon          *icon
	text          *label
	dismiss       *button
	notice, shown view.Notice
	tip           string
	// tipEnds is zero for a tip that stays while the pointer does.
	now, tipEnds time.Time
}

func newNoticeLine(in *input) *noticeLine {
	n := &noticeLine{back: newBox(5, boxStyle{}), icon: newIcon(16, glyphNone, inkText), text: newElided(1, fontBold, inkText)}
	n.dismiss = newSmallButton(in, "notice:dismiss", "", glyphCross, lookQuiet, func() { signal(in.intents.DismissNotice) })
	n.content = container.NewStack(n.back, across(8, atLeast(2, 0), n.icon, grow(n.text), n.dismiss))
	n.content.Hide()
	n.root = grow(newArea("notice", container.NewStack(n.content)))
	return n
}

// setTip lends the line to the control under the pointer.
func (n *noticeLine) setTip(tip string) {
	n.tip, n.tipEnds = tip, time.Time{}
	n.draw()
}

func (n *noticeLine) setBriefTip(tip string) {
	n.setTip(tip)
	n.tipEnds = n.now.Add(5 * time.Second)
}

func (n *noticeLine) update(v view.Notice, now time.Time) {
	n.now = now
	if v != n.notice && v.Text != "" || !n.tipEnds.IsZero() && now.After(n.tipEnds) {
		n.tip = "" // news comes first
	}
	n.notice = v
	n.draw()
}

func (n *noticeLine) draw() {
	v := n.notice
	if n.tip != "" {
		v = view.Notice{Text: n.tip}
	}
	if v == n.shown {
		return
	}
	n.shown = v
	frame, text := boxStyle{fill: inkCard, edge: severityCues[v.Severity].ink, edgeWidth: 1.5}, inkText
	if n.tip != "" {
		frame, text = boxStyle{}, inkMuted
	}
	severity := severityCues[v.Severity]
	n.back.set(frame)
	n.icon.set(severity.glyph, severity.ink)
	n.text.set(v.Text, text)
	showIf(n.dismiss, n.tip == "")
	showIf(n.content, v.Text != "")
	n.root.Objects[0].Refresh()
}
