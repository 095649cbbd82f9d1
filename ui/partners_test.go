package ui_test

import (
	"testing"

	"muster/internal/mcptt/geo"
	"muster/internal/view"
)

func TestPartnersUnitCannotBeLocatedWithoutAPosition(t *testing.T) {
	const why = "A unit of County cannot be asked"
	d := newDesk(t)
	d.view.Emergencies = []view.Emergency{{ID: "1", NoLocate: why}, {ID: "2", NoLocate: why, Position: &geo.Point{Lat: 48}}}
	d.draw()
	d.Tap("emergency:1:locate")
	d.wantIntents()
	d.wantShown(why, true)
	d.Tap("emergency:2:locate")
	d.wantIntents("locate 2")
}

func TestCompactTileSaysThatAPartnerIsSilent(t *testing.T) {
	d := newDesk(t)
	calls := []view.Call{active("a"), active("b"), active("c"), active("d"), active("e")}
	calls[1].PartnerTrouble = "County does not answer"
	d.showCalls(calls...)
	d.wantAbsent("call:b:participants")
	d.wantIn("call:b", "County does not answer", "1/1!")
}
