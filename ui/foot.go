package ui

import (
	"cmp"
	"fmt"
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"

	"muster/internal/view"
)

const pttWidth, footDockWidth = 420, 330

var toneNames = [...]string{"steady", "warble", "pulsed"}

// toneButtons send an alert tone wherever PTT would talk.
type toneButtons struct {
	root    *fyne.Container
	buttons [len(toneNames)]*button
	targets []view.CallID
}

func newToneButtons(in *input) *toneButtons {
	t := &toneButtons{root: down(4)}
	for i, name := range toneNames {
		tone := view.AlertSteady + view.AlertTone(i)
		t.buttons[i] = newSmallButton(in, fmt.Sprint("tone:", i+1), fmt.Sprint("Tone ", i+1), glyphNone, lookPlain, func() {
			report2(in.intents.SendTone, tone, slices.Clone(t.targets))
		})
		t.buttons[i].tip = fmt.Sprintf("Send the %s alert tone on the selected calls (Ctrl+F%d)", name, i+5)
		t.root.Objects = append(t.root.Objects, grow(t.buttons[i]))
	}
	return t
}

func (t *toneButtons) update(v *view.Snapshot) {
	t.targets = v.PTT.Target.Calls()
	why := "Select a call to send a tone on"
	if offer := offerOn(v, t.targets, func(o view.Offers) view.Offer { return o.Tones }); offer.Usable() {
		why = ""
	} else if len(t.targets) > 0 {
		why = cmp.Or(offer.Refusal, "Tones cannot be sent on this call now")
	}
	for _, b := range t.buttons {
		if why != b.refusal {
			b.allow(why, lookPlain)
		}
	}
}

// newFoot lays out the bottom of the window. In a narrow one the dock and PTT leave the log its share.
func newFoot(log, dock fyne.CanvasObject, tones *toneButtons, ptt *mainButton) *fyne.Container {
	const margin = 10
	least := func() fyne.Size {
		return fyne.NewSize(0, max(scaled(footHeight-2*margin-8)+2*margin, dock.MinSize().Height+margin))
	}
	return container.New(arranged{least, func(size fyne.Size) {
		x := size.Width
		fromRight := func(object fyne.CanvasObject, width, top float32) {
			x -= float32(int(width)) + margin
			place(object, fyne.NewPos(x, top), fyne.NewSize(float32(int(width)), size.Height-2*top))
		}
		width := min(scaled(pttWidth), max(size.Width*0.35, pttWidth)) - 2*margin
		showIf(ptt.icon, width >= scaled(pttWidth)-2*margin)
		fromRight(ptt, width, margin)
		fromRight(tones.root, tones.root.MinSize().Width, margin)
		if dock.Visible() {
			fromRight(dock, max(min(scaled(footDockWidth), size.Width*0.3), dock.MinSize().Width), margin/2)
		}
		log.Resize(fyne.NewSize(max(x-4, 0), size.Height))
	}}, log, dock, tones.root, ptt)
}
