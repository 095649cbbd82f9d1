package ui

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/driver/desktop"
)

const volumeStep = 10

// volumeSlider is worked by a click, a drag or the arrow keys.
type volumeSlider struct {
	area
	focusable
	call              *callControls
	track, part, knob *box
}

func newVolumeSlider(c *callControls) *volumeSlider {
	s := &volumeSlider{call: c, track: newBox(2, boxStyle{fill: inkEdge}), part: newBox(2, boxStyle{}), knob: newBox(6, boxStyle{})}
	s.focusable = newFocusable(c.in, s, 4)
	s.onArrow = func(key fyne.KeyName) {
		move := arrowDeltas[key]
		s.ask(c.shown.volume + int(move.DX-move.DY)*volumeStep)
	}
	s.name, s.content = c.prefix+":volume", container.New(arranged{arrange: s.arrange}, s.track, s.part, s.knob, s.ring)
	s.ExtendBaseWidget(s)
	return s
}

const knobSide, sliderMargin = 12, 9

func (s *volumeSlider) arrange(size fyne.Size) {
	length, middle := max(size.Width-2*sliderMargin, 0), float32(int(size.Height/2))
	part := length * float32(s.call.shown.volume) / 100
	place(s.track, fyne.NewPos(sliderMargin, middle-2), fyne.NewSize(length, 4))
	place(s.part, fyne.NewPos(sliderMargin, middle-2), fyne.NewSize(part, 4))
	place(s.knob, fyne.NewPos(sliderMargin+part-knobSide/2, middle-knobSide/2), fyne.NewSquareSize(knobSide))
	s.ring.Resize(size)
}

func (s *volumeSlider) draw() {
	style := boxStyle{fill: inkBlue}
	if f := s.call.shown; f.silenced || !f.offers.Volume.Usable() {
		style.fill = inkDim
	}
	s.part.set(style)
	s.knob.set(style)
	s.arrange(s.Size())
}

func (s *volumeSlider) ask(volume int) {
	f := s.call.shown
	if volume = min(max(volume, 0), 100); !f.offers.Volume.Usable() {
		report(s.keys.onTip, f.offers.Volume.Refusal)
	} else if volume != f.volume {
		report2(s.keys.intents.SetVolume, f.id, volume)
	}
}

func (s *volumeSlider) point(at fyne.Position) {
	s.ask(5 * int((at.X-sliderMargin)/max(s.Size().Width-2*sliderMargin, 1)*20+0.5))
}

func (s *volumeSlider) MouseDown(ev *desktop.MouseEvent) {
	s.keys.click(ev, func() { s.point(ev.Position) })
}
func (s *volumeSlider) MouseUp(*desktop.MouseEvent) {}
func (s *volumeSlider) DragEnd()                    {}

func (s *volumeSlider) Dragged(ev *fyne.DragEvent) {
	s.point(ev.AbsolutePosition.Subtract(fyne.CurrentApp().Driver().AbsolutePositionForObject(s)))
}
