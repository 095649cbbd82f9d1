package ui

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"

	"muster/internal/view"
)

// compactWords are the short forms of the states' words.
var compactWords = map[string]string{"RECEIVING": "RX", "TRANSMITTING": "TX", "RELAYING": "RELAY"}

// compactTile is one call in two lines, and a third for its warnings where the pane has room.
type compactTile struct {
	tileBase
	pointer                    *icon
	kindBack                   *box
	kindRoom, talkRoom         *fyne.Container
	kind, flags, sound, joined *label
	poor                       *label
	exposure, brief, keyless   *label
	third                      *fyne.Container
	again, redial              *button
}

func newCompactTile(in *input, id view.CallID) *compactTile {
	t := &compactTile{
		pointer: newIcon(12, glyphPlay, inkBlue), kindBack: newBox(3, boxStyle{}), kind: newLabel("", fontTag, inkText),
		flags: newLabel("", fontTag, inkBlue), sound: newLabel("", fontTag, inkAmber), joined: newLabel("", fontSmall, inkMuted),
		exposure: newLabel("", fontTag, inkAmber), brief: newLabel("", fontTag, inkAmber), keyless: newElided(1, fontSmallBold, inkAmber),
		poor: newLabel("POOR LINK", fontTag, inkAmber),
	}
	t.init(in, t, id)
	c := &t.controls
	t.title, t.detail, t.state.icon.side = newElided(1, fontBold, inkText), newElided(1, fontSmall, inkText), 13
	t.state.root.Layout, t.level.pitch = lineLayout{gap: 3}, 3
	t.kindRoom = container.NewCenter(container.NewStack(t.kindBack, inset(4, 0, t.kind)))
	t.talk.face.tighten()
	t.talk.face.root.Layout = fillLayout{}
	t.talkRoom = atLeast(40, 0, t.talk)

	first := across(4, t.pointer, t.lock, t.unlocked, grow(t.title), t.poor, t.flags, t.kindRoom)
	second := across(5, t.state.root, grow(t.detail), t.brief, t.sound, t.level.root, t.joined)
	t.third = across(6, t.exposure, grow(t.keyless))
	// The lines are set closer than their fonts' own spacing.
	lines := container.New(arranged{arrange: func(size fyne.Size) {
		shown := []*fyne.Container{first, second}
		if t.third.Visible() {
			shown = append(shown, t.third)
		}
		n := float32(len(shown))
		height := min(float32(int(size.Height/n)), scaled(19))
		top := float32(int((size.Height - n*height) / 2))
		for i, line := range shown {
			place(line, fyne.NewPos(0, top+float32(i)*height), fyne.NewSize(size.Width, height))
		}
	}}, first, second, t.third)
	answer, decline := c.ringing(newSmallButton, "")
	dismiss, redial, rejoin := c.finished(newSmallButton, "", glyphCross)
	t.again, t.redial = c.again(), redial
	mark := c.mark("")
	mark.face.narrow()
	buttons := across(3, c.takeOver(newSmallButton), answer, decline, t.again, redial, c.inClear(newSmallButton), rejoin, dismiss, mark, c.mute(false), t.talkRoom)
	t.number.align = fyne.TextAlignCenter
	t.content = container.NewStack(t.back, inset(4, 1, across(4, atLeast(12, 0, t.number), grow(lines), down(0, grow(), atLeast(0, 24, buttons), grow()))), t.ring)
	return t
}

func (t *compactTile) update(call view.Call, f tileFacts) {
	t.level.set(call.Floor.Level, inkGreen)
	poor := qualityIsPoor(f.quality)
	if f.duration, f.quality = "", (view.Quality{}); poor { // the figures are not shown, so no cause to draw
		f.quality.LossPercent = poorLoss
	}
	if !t.controls.set(f) {
		return
	}
	state, detail := f.state, cmp.Or(f.detail, f.message)
	state.word = cmp.Or(compactWords[state.word], state.word)
	if f.floor == view.FloorIdle {
		detail = cmp.Or(f.trouble, detail)
	}
	if f.floor == view.FloorIdle && !f.lined {
		detail = cmp.Or(f.keyless, detail)
	}
	if f.floor == view.FloorIdle && f.missing != "" {
		detail = f.missing
		if !f.again {
			detail = "Awaiting ack " + strings.Replace(f.missing, "From", "from", 1)
		}
	}
	t.draw(f, f.compactFrame(), detail)
	t.state.set(state)
	t.talk.update(f, true)

	banner := kindBanners[f.kind]
	if f.call == view.CallEnded {
		banner.fill, banner.ink = inkButton, inkText
	}
	t.kindBack.set(boxStyle{fill: banner.fill})
	t.kind.set(strings.TrimPrefix(banner.word, "IMMINENT "), banner.ink)
	// The title keeps its room: what does not fit here is on the dock.
	flags := slices.DeleteFunc(f.flags(), func(flag string) bool { return flag == f.exposure })
	if f.patch != "" {
		flags = []string{f.patchFlag()}
	} else if f.kind != view.KindNormal || f.handOver.ToHere {
		flags = nil
	}
	t.warn(f)
	flags = flags[:min(len(flags), 1)]
	t.flags.setText(strings.Join(flags, ""))
	t.sound.setText("MUTED")
	if f.overridden {
		t.sound.setText("OVERRIDE")
	}
	t.joined.set(fmt.Sprintf("%d/%d", f.joined, f.invited), inkMuted)
	if f.unreached > 0 || f.trouble != "" {
		t.joined.set(t.joined.text+"!", inkAmber)
	}
	showIf(t.pointer, f.selected)
	showIf(t.kindRoom, f.kind != view.KindNormal)
	showIf(t.poor, poor)
	showIf(t.flags, len(flags) > 0 && (!poor || f.patch != "" || f.handOver.Desk != ""))
	showIf(t.sound, f.open() && (f.silenced || f.overridden))
	showIf(t.joined, f.open() && f.invited > 0 && !f.noRoster)
	showIf(t.talkRoom, f.open())
	showIf(t.again, f.again && !f.open())
	showIf(t.redial, t.redial.Visible() && !f.again && !f.offers.CallInClear.Offered)
	rearrange(t.content)
}

// warn shortens the warning where it must share the second line with a name.
func (t *compactTile) warn(f tileFacts) {
	t.exposure.setText(f.exposure)
	t.keyless.setText(f.keyless)
	if f.floor == view.FloorIdle && f.keyless == "" && f.missing == "" && f.open() {
		t.brief.setText(f.exposure)
	} else {
		t.brief.setText("CLEAR")
	}
	showIf(t.third, f.lined)
	showIf(t.exposure, f.exposure != "")
	showIf(t.brief, f.exposure != "" && !f.lined)
}

// callDock is the selected call's controls, while its tile is compact.
type callDock struct {
	area
	controls    callControls
	title, info *label
}

func newCallDock(in *input) *callDock {
	d := &callDock{controls: callControls{in: in, prefix: "selected"}, title: newElided(1, fontBold, inkText), info: newElided(1, fontSmall, inkMuted)}
	c := &d.controls
	d.name, d.content = c.prefix, container.NewStack(newBox(6, boxStyle{inkCard, inkBlue, 1.5}), inset(7, 5, down(2,
		atLeast(0, 20, across(6, newBadge("SELECTED", filled(inkBlue)), grow(d.title), c.add())),
		grow(d.info),
		across(4, grow(c.sound()), c.more()),
		across(4, c.cutOff(), grow(), c.upgrade(newSmallButton), c.leave(newSmallButton), c.end(newSmallButton)),
	)))
	d.ExtendBaseWidget(d)
	d.Hide()
	return d
}

func (d *callDock) update(f tileFacts) {
	if !d.controls.set(f) {
		return
	}
	d.title.setText(f.title)
	d.info.setText(joinWords(f.summary(), qualityWords(f.quality, "RTT")))
	rearrange(d.content)
}
