package ui_test

import (
	"fmt"
	"slices"
	"testing"

	"fyne.io/fyne/v2"

	"muster/internal/view"
)

func manyUnits(n int) []view.Unit {
	units := make([]view.Unit, n)
	for i := range units {
		units[i] = view.Unit{ID: view.UnitID(fmt.Sprint("u", i)), Name: fmt.Sprint("Unit ", i)}
	}
	return units
}

func TestRosterSaysPresenceInWords(t *testing.T) {
	d := newDesk(t)
	d.wantIn(engine, "Engine 4", "available")
	d.wantIn(medic, "in a call")
	d.wantIn("unit:sip:p7@town.example", "offline")

	d.view.Units = slices.Clone(d.view.Units)
	d.view.Units[0].Presence, d.view.Units[3].Name = view.PresenceOffline, ""
	d.draw()
	d.wantIn(engine, "offline")
	d.wantIn("units", "sip:a1@city.example")
}

func TestSearchIgnoresCaseAndAccents(t *testing.T) {
	for query, want := range map[string]string{
		"ENGINE": "Engine 4", "4 eng": "Engine 4", "fire": "Engine 4", "medic2": "Medic 2", "sip:medic2@town": "Medic 2",
		"equipe": "Équipe Großstraße", "E\u0301QUIPE": "Équipe Großstraße", "grossstrasse": "Équipe Großstraße",
		"police": "Équipe Großstraße", "ΑΘΗΝΑ": "Αθήνα Søren", "soren": "Αθήνα Søren", "@city": "Αθήνα Søren",
	} {
		t.Run(query, func(t *testing.T) {
			d := newDesk(t)
			d.Tap("search")
			d.Type(query)
			d.wantIn("units", want)
			d.wantShown("1 of 4", true)
		})
	}
}

func TestSearchThatFindsNothingSaysSo(t *testing.T) {
	d := newDesk(t)
	d.Tap("search")
	d.Type("town")
	d.wantShown("No unit matches “town”", true)
	d.wantAbsent(engine)
	d.Tap("search:clear")
	d.Tap("search")
	d.Type("equipe 7") // the 7 is only in its ID
	d.wantShown("0 of 4", true)
	d.Tap("search:clear")
	d.wantIn(engine, "Engine 4")
}

func TestTickedUnitsAreNamedAndCalled(t *testing.T) {
	d := newDesk(t)
	d.Tap("call")
	d.wantIntents()

	d.Tap(engine)
	d.Tap(medic)
	d.wantIn("new-call", "2 ticked", "Engine 4, Medic 2", "Call 2 units")
	d.Tap(engine)
	d.Tap("call")
	d.wantIntents("call [sip:medic2@town.example]")

	d.Tap("tick-all")
	d.wantIn("new-call", "4 ticked · 1 offline")
	d.Tap("clear-ticks")
	d.wantShown("Tick the units to call", true)
}

func TestRosterWorksByKeyboard(t *testing.T) {
	d := newDesk(t)
	d.focus("units")
	d.Key(fyne.KeyDown)
	d.Key(fyne.KeyReturn)
	d.focus("call")
	d.KeyDown(fyne.KeyReturn)
	d.Key(fyne.KeyReturn)
	d.wantIntents("call [sip:medic2@town.example]")
}

func TestFiveThousandUnits(t *testing.T) {
	d := newDesk(t)
	d.view.Units = manyUnits(5000)
	d.draw()
	d.Scroll("units", 1e6)
	d.Tap("unit:u4999")

	d.Tap("search")
	d.Type("123")
	d.Tap("tick-all")
	d.wantIn("new-call", "16 ticked")
	d.wantShown("Unit 4999, Unit 123, Unit 1123, Unit 1230, Unit 1231 and 11 more", true)

	d.Tap("search:clear")
	d.Scroll("units", 1e6)
	d.view.Units = manyUnits(3)
	d.draw()
	d.wantIn("units", "Unit 0", "Unit 2")
}

func TestAWholeIDThatNoDirectoryListsGetsARow(t *testing.T) {
	d := newDesk(t)
	d.Tap("search")
	d.Type("medic9@county.example")
	d.wantIn("unit:sip:medic9@county.example", "medic9")
}
