package ui

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"

	"muster/internal/view"
)

// secrecyBadge says on the PTT button whether the voice is encrypted. It has a fill of its own, as the button's changes.
type secrecyBadge struct {
	root            *fyne.Container
	back            *box
	lock            *icon
	qualifier, word *label
}

func newSecrecyBadge() *secrecyBadge {
	b := &secrecyBadge{back: newBox(4, boxStyle{}), lock: newIcon(12, glyphLock, inkText), qualifier: newLabel("", fontTag, inkText), word: newLabel("ENCRYPTED", fontTag, inkText)}
	b.root = container.NewStack(b.back, inset(3, 1, down(-2, atLeast(0, 15, across(3, grow(), b.lock, b.qualifier, grow())), b.word)))
	b.root.Hide()
	return b
}

// set is loud about clear speech only where the dispatcher may expect otherwise.
func (b *secrecyBadge) set(s view.Secrecy, lockOn bool) {
	g, qualifier, l := glyphUnlocked, "NOT", lookPlain
	switch {
	case s == view.SecrecyEncrypted:
		g, qualifier = glyphLock, ""
	case s == view.SecrecyMixed:
		qualifier, l = "PARTLY", lookAmber
	case lockOn:
		l = lookAmber
	}
	b.back.set(boxStyle{fill: l.fill})
	b.lock.set(g, l.text)
	b.qualifier.set(qualifier, l.text)
	b.word.set(b.word.text, l.text)
	showIf(b.qualifier, qualifier != "")
	showIf(b.root, s != view.SecrecyUnstated)
}
