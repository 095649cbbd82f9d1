package ui

import (
	"fmt"
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"

	"muster/internal/mcptt/geo"
	"muster/internal/view"
)

const stripRowHeight = 34

// stripRows is how many emergencies show before the strip scrolls. Large text leaves room for fewer.
func stripRows() int {
	if textScale() > 1.25 {
		return 2
	}
	return 3
}

// strip is the emergencies under the top bar. It takes no room while there are none.
type strip struct {
	root, window, column, more *fyne.Container
	in                         *input
	own                        *ownRow
	scroll                     *container.Scroll
	total                      *label
	next                       *button
	rows                       []*emergencyRow
	centreOn                   func(geo.Point)
	resized                    func()
}

func newStrip(in *input, centreOn func(geo.Point), resized func()) *strip {
	s := &strip{in: in, own: newOwnRow(in, resized), column: down(0), total: newLabel("", fontSmallBold, inkRed), centreOn: centreOn, resized: resized}
	s.scroll = container.NewVScroll(s.column)
	rows := newArea("emergencies", container.NewStack(s.scroll))
	s.window = container.New(arranged{func() fyne.Size { return fyne.NewSize(0, float32(min(len(s.rows), stripRows()))*s.rowHeight()) }, rows.Resize}, rows)
	s.next = newSmallButton(in, "emergencies:next", "", glyphDown, filled(inkRed), s.showUnacknowledged)
	s.more = inset(12, 1, atLeast(0, 22, across(12, s.total, s.next)))
	s.window.Hide()
	s.more.Hide()
	// Call on a row sets the desk's own emergency, whose Cancel must not then appear under the pointer.
	s.root = down(0, s.window, s.more, s.own)
	return s
}

func (s *strip) update(v *view.Snapshot) {
	s.own.update(v.OwnEmergency, v.Now)
	replaced := !slices.EqualFunc(v.Emergencies, s.rows, func(e view.Emergency, row *emergencyRow) bool { return e.ID == row.id })
	if replaced {
		s.replaceRows(v.Emergencies)
	}
	waiting := 0
	for i, e := range v.Emergencies {
		s.rows[i].update(e, v)
		if !e.Acknowledged {
			waiting++
		}
	}
	if scrolls := len(s.rows) > stripRows(); scrolls != s.more.Visible() {
		showIf(s.more, scrolls)
		s.resized()
	}
	if text := fmt.Sprintf("Show %d not acknowledged", waiting); replaced || text != s.next.face.text.text {
		s.total.setText(fmt.Sprintf("%d emergencies: scroll for the rest", len(s.rows)))
		s.next.face.set(text, glyphDown, filled(inkRed))
		showIf(s.next, waiting > 0)
		rearrange(s.more)
	}
}

func (s *strip) replaceRows(emergencies []view.Emergency) {
	old := s.rows
	s.rows, s.column.Objects = nil, nil
	for _, e := range emergencies {
		var row *emergencyRow
		if i := slices.IndexFunc(old, func(row *emergencyRow) bool { return row.id == e.ID }); i >= 0 {
			row = old[i]
		} else {
			row = newEmergencyRow(s.in, e.ID, s.centreOn)
		}
		s.rows, s.column.Objects = append(s.rows, row), append(s.column.Objects, row)
	}
	showIf(s.window, len(s.rows) > 0)
	s.resized()
	s.scroll.Offset.Y = min(s.scroll.Offset.Y, s.lastOffset())
	s.scroll.Refresh()
}

func (s *strip) lastOffset() float32 { return float32(max(len(s.rows)-stripRows(), 0)) * s.rowHeight() }

func (s *strip) rowHeight() float32 {
	if len(s.rows) == 0 {
		return 0
	}
	return s.rows[0].MinSize().Height
}

// showUnacknowledged scrolls only when asked: by itself that would move buttons from under the pointer.
func (s *strip) showUnacknowledged() {
	if i := slices.IndexFunc(s.rows, func(row *emergencyRow) bool { return !row.shown.acknowledged }); i >= 0 {
		s.scroll.ScrollToOffset(fyne.NewPos(0, min(float32(i)*s.rowHeight(), s.lastOffset())))
	}
}
