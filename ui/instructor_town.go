package ui

import (
	"fmt"
	"slices"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"

	"muster/internal/basemap"
	"muster/internal/mcptt/geo"
	"muster/internal/view"
	"muster/ui/internal/mapview"
)

var (
	lossSteps  = []int{0, 2, 5, 10, 20, 30, 50}
	delaySteps = []time.Duration{0, 50 * time.Millisecond, 100 * time.Millisecond, 200 * time.Millisecond, 300 * time.Millisecond, 500 * time.Millisecond, time.Second}
)

// townPane moves the simulated units, and makes them act.
type townPane struct {
	root, controls             *fyne.Container
	chart                      *mapview.Map
	list                       *list
	name                       *label
	talk, decline, alert, drop *button
	loss, delay                *stepper

	shown  view.Instructor
	ground view.Map
	scene  mapview.Scene
	chosen view.UnitID
	// held is where the hand has the chosen unit, during a drag.
	held *geo.Point
}

type townRow struct {
	surface
	id    view.UnitID
	back  *box
	icon  *icon
	title *label
	state *label
}

func newTownPane(in *input) *townPane {
	intents := in.intents.Instructor
	p := &townPane{chart: mapview.New(), name: newElided(1, fontBold, inkText)}
	p.chart.OnUnit = func(id string) { p.choose(view.UnitID(id)) }
	p.chart.OnPlace = func(id string, at geo.Point, final bool) {
		if p.held = &at; final {
			p.held = nil
			report2(intents.Place, view.UnitID(id), at)
		}
		p.choose(view.UnitID(id))
	}
	p.list = newList(in, "town", func() int { return len(p.shown.Units) }, func() *townRow {
		row := &townRow{back: newBox(4, boxStyle{}), icon: newIcon(16, glyphNone, inkMuted), title: newElided(1, fontBody, inkText), state: newLabel("", fontSmall, inkMuted)}
		row.in, row.onClick = in, func() { p.choose(row.id) }
		row.content = container.NewStack(row.back, inset(8, 2, across(6, row.icon, grow(row.title), row.state)))
		row.ExtendBaseWidget(row)
		return row
	}, p.fill)
	p.list.onEnter = func(i int) { p.choose(p.shown.Units[i].ID) }

	p.talk = newButton(in, "town:talk", "Talk", glyphMicrophone, lookPlain, func() { report(intents.Talk, p.chosen) })
	p.alert = newButton(in, "town:alert", "Emergency", glyphWarning, lookPlain, func() { report(intents.Alert, p.chosen) })
	p.decline = newButton(in, "town:decline", "Declines", glyphBox, lookPlain, func() { report2(intents.Decline, p.chosen, !p.unit().Declining) })
	p.drop = newButton(in, "town:drop", "No coverage", glyphBox, lookPlain, func() { report2(intents.DropOut, p.chosen, !p.unit().DroppedOut) })
	p.talk.tip, p.alert.tip = "The unit talks in its call, or calls the desk if it is in none", "The unit raises an emergency alert"
	p.decline.tip, p.drop.tip = "The unit turns calls down while this is on", "The unit drops out, and comes back when this is turned off"
	p.loss = newStepper(in, "loss", func(by int) { report2(intents.SetNetwork, stepAlong(lossSteps, p.shown.Loss, by), p.shown.Delay) })
	p.delay = newStepper(in, "delay", func(by int) { report2(intents.SetNetwork, p.shown.Loss, stepAlong(delaySteps, p.shown.Delay, by)) })
	p.controls = down(6,
		p.name, container.NewGridWithColumns(2, p.talk, p.alert, p.decline, p.drop), rule(),
		across(6, grow(newLabel("Packet loss", fontBody, inkText)), p.loss.root), across(6, grow(newLabel("Delay", fontBody, inkText)), p.delay.root))
	p.root = across(0, grow(p.chart), rule(), atLeast(272, 0, down(0, grow(inset(4, 4, p.list)), rule(), inset(10, 8, p.controls))))
	p.draw()
	return p
}

func stepAlong[T int | time.Duration](steps []T, from T, by int) T {
	i, exact := slices.BinarySearch(steps, from)
	if !exact && by > 0 {
		i--
	}
	return steps[min(max(i+by, 0), len(steps)-1)]
}

func (p *townPane) index() int {
	return slices.IndexFunc(p.shown.Units, func(u view.SimulatedUnit) bool { return u.ID == p.chosen })
}

func (p *townPane) unit() view.SimulatedUnit {
	if i := p.index(); i >= 0 {
		return p.shown.Units[i]
	}
	return view.SimulatedUnit{}
}

func (p *townPane) choose(id view.UnitID) {
	p.chosen = id
	p.draw()
	if i := p.index(); i >= 0 {
		p.list.ScrollTo(i)
	}
}

func unitDoing(u view.SimulatedUnit) (string, ink, mapview.State) {
	switch {
	case u.OnPhone && u.Emergency:
		return "EMERGENCY, on a phone", inkRed, mapview.StateEmergency
	case u.OnPhone:
		return "on a phone", inkBlue, mapview.StateAvailable
	case u.DroppedOut:
		return "no coverage", inkAmber, mapview.StateOffline
	case u.Emergency:
		return "EMERGENCY", inkRed, mapview.StateEmergency
	case u.Talking:
		return "talking", inkGreen, mapview.StateTalking
	case u.Presence == view.PresenceInCall:
		return "in a call", inkBlue, mapview.StateInCall
	case u.Declining:
		return "declines", inkAmber, mapview.StateAvailable
	default:
		return "", inkMuted, mapview.StateAvailable
	}
}

func (p *townPane) fill(i int, row *townRow) {
	u := p.shown.Units[i]
	row.id, row.name = u.ID, "town:"+string(u.ID)
	row.back.set(chosenStyle(u.ID == p.chosen, p.list.hasCursor(i)))
	row.icon.set(serviceGlyph(u.Tags), inkMuted)
	row.title.setText(joinWords(u.DisplayName(), u.Agency))
	word, color, _ := unitDoing(u)
	row.state.set(word, color)
	rearrange(row.content)
}

func (p *townPane) update(v *view.Snapshot) {
	was, ground := p.shown, p.ground
	p.shown, p.ground = v.Instructor, v.Map
	newGround, newAreas := !sameSlice(v.Map.Ground, ground.Ground), !sameSlice(v.Map.Areas, ground.Areas)
	if newGround {
		p.scene.Base, _ = basemap.Read(v.Map.Ground) // nil draws the grid
	}
	if newAreas {
		p.scene.Areas = nil
		for _, area := range areasOf(v.Map.Areas) {
			p.scene.Areas = append(p.scene.Areas, mapview.Area{Area: area})
		}
	}
	if newGround || newAreas || !sameSlice(was.Units, p.shown.Units) || was.Loss != p.shown.Loss || was.Delay != p.shown.Delay {
		p.draw()
	}
	if newGround {
		p.chart.Fit()
	}
}

func (p *townPane) draw() {
	p.scene.Units = nil
	for _, u := range p.shown.Units {
		at := u.Position
		if u.ID == p.chosen && p.held != nil {
			at = p.held
		}
		if _, _, state := unitDoing(u); at != nil {
			p.scene.Units = append(p.scene.Units, mapview.Unit{
				ID: string(u.ID), Name: oneLine(u.DisplayName()), Position: *at, Service: mapServices[serviceGlyph(u.Tags)], State: state, Picked: u.ID == p.chosen,
			})
		}
	}
	p.chart.Update(p.scene)
	p.list.reload()

	u, refusal := p.unit(), ""
	p.name.set(u.DisplayName(), inkText)
	if u.ID == "" {
		refusal = "Click a unit first, in the list or on the map"
		p.name.set("Click a unit", inkMuted)
	} else if u.OnPhone {
		refusal = "A trainee’s phone is this unit"
	}
	for b, on := range map[*button]bool{p.decline: u.Declining, p.drop: u.DroppedOut} {
		setChecked(b, on, glyphBox)
		b.allow(refusal, map[bool]look{false: lookPlain, true: filled(inkBlue)}[on])
	}
	if refusal == "" && u.DroppedOut {
		refusal = "The unit has no coverage"
	}
	p.talk.allow(refusal, lookPlain)
	p.alert.allow(refusal, lookPlain)
	p.loss.set(fmt.Sprintf("%d%%", p.shown.Loss), p.shown.Loss, 0, slices.Max(lossSteps))
	p.delay.set(fmt.Sprintf("%d ms", p.shown.Delay.Milliseconds()), int(p.shown.Delay.Milliseconds()), 0, int(slices.Max(delaySteps).Milliseconds()))
	rearrange(p.controls)
}
