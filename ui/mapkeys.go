package ui

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/widget"

	"muster/ui/internal/mapview"
)

// mapKeys is the map's stop for Tab. It has no size, so the mouse never meets it.
type mapKeys struct {
	widget.BaseWidget
	focusable
	view *mapview.Map
}

func newMapKeys(in *input, view *mapview.Map) *mapKeys {
	k := &mapKeys{view: view}
	k.focusable = newFocusable(in, view, 0)
	k.onEnter, k.onArrow = view.DrawCircle, k.steer
	k.ExtendBaseWidget(k)
	return k
}

func (k *mapKeys) CreateRenderer() fyne.WidgetRenderer {
	return widget.NewSimpleRenderer(&fyne.Container{})
}

func (k *mapKeys) ControlName() string { return "map:keys" }

func (k *mapKeys) FocusGained() { k.view.ShowFocus(true) }
func (k *mapKeys) FocusLost()   { k.view.ShowFocus(false) }

// inSight is false under a sheet, where Fyne leaves the focus.
func (k *mapKeys) inSight() bool {
	return !fyne.CurrentApp().Driver().AbsolutePositionForObject(k.view).IsZero()
}

func (k *mapKeys) KeyDown(key *fyne.KeyEvent) {
	if isEnter(key) && k.keys.modifiers() == fyne.KeyModifierShift && k.inSight() {
		k.view.PickArea()
	}
	k.focusable.KeyDown(key)
}

// TypedRune takes the signs as characters, since their keys differ from one layout to the next.
func (k *mapKeys) TypedRune(r rune) {
	switch {
	case k.keys.modifiers()&^fyne.KeyModifierShift != 0 || !k.inSight():
	case r == '+' || r == '=':
		k.view.Zoom(2)
	case r == '-':
		k.view.Zoom(0.5)
	}
}

func (k *mapKeys) steer(key fyne.KeyName) {
	if string(key) == k.keys.globalKey || !k.inSight() {
		return
	}
	switch key {
	case fyne.KeyLeft:
		k.view.Pan(-1, 0)
	case fyne.KeyRight:
		k.view.Pan(1, 0)
	case fyne.KeyUp:
		k.view.Pan(0, -1)
	case fyne.KeyDown:
		k.view.Pan(0, 1)
	case fyne.KeyHome:
		k.view.Fit()
	case fyne.KeyPageUp:
		k.view.GrowCircle(1)
	case fyne.KeyPageDown:
		k.view.GrowCircle(-1)
	}
}
