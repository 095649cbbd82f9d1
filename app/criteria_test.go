package app_test

import (
	"testing"

	"fyne.io/fyne/v2"

	"muster/app/apptest"
	"muster/client"
	"muster/internal/server/config"
	"muster/internal/systest"
	"muster/ui"
)

// town has Engine 1 and Medic 1 in the yard, and Engine 2 at the docks.
type town struct {
	*apptest.Console
	engine1, medic1, engine2 *systest.User
}

func openTown(t *testing.T, changes ...func(*config.Config)) town {
	t.Helper()
	system := systest.Start(t, append(changes, withAreas)...)
	w := town{
		engine1: signInAt(t, system, "engine1", yard.Move(270, 150)),
		medic1:  signInAt(t, system, "medic1", yard.Move(180, 250)),
		engine2: signInAt(t, system, "engine2", docks.Move(180, 150)),
	}
	w.Console = signIn(t, system)
	w.AwaitIn("map", "Engine 1", "Medic 1", "Engine 2")
	return w
}

func TestDragEmergencyPTTCallsAnAreaThatUnitsDriveInAndOutOf(t *testing.T) {
	c := openTown(t)
	drag(c.Console, yard, yard.Move(0, 400))
	c.Tap("kind:emergency")
	c.AwaitIn("new-call", "NEW CALL", "2 match Engine 1, Medic 1", "circle:48.1")
	c.AwaitIn("ptt", "EMERGENCY", "To all within 400 m, North yard (2)")
	c.KeyDown(fyne.KeySpace)
	if kind := c.engine1.Joins().State().Kind; kind != client.Emergency {
		t.Errorf("the call is %q", kind)
	}
	c.AwaitIn(first, "EMERGENCY", "Within 400 m", "TX", "joined 2 of 2")
	c.KeyUp(fyne.KeySpace)

	must(t, c.engine2.ReportPosition(systest.Context(t), yard))
	c.AwaitIn("log", "Joined, now matching the area or filter: Engine 2")
	must(t, c.medic1.ReportPosition(systest.Context(t), docks))
	c.AwaitIn("log", "Released, no longer matching the area or filter: Medic 1")
	c.AwaitIn(first, "joined 2 of 2", "Medic 1 no longer matches")
}

func TestShapeChipsAndTextChangeARunningCall(t *testing.T) {
	c := openTown(t, func(cfg *config.Config) { cfg.Adhoc.MinParticipants, cfg.Adhoc.MaxParticipants = 1, 2 })
	drag(c.Console, yard, yard.Move(0, 400))
	c.AwaitIn("new-call", "2 match")
	c.Tap("call")
	c.AwaitIn(first, "joined 2 of 2")
	c.AwaitIn("new-call", "CHANGING A RUNNING CALL")

	drag(c.Console, yard.Move(0, 400), docks.Move(90, 300)) // the handle: all three are too many
	notice(c.Console, "The call keeps its criteria")
	c.AwaitIn("new-call", ";400", "2 match")

	c.Tap("chip:tag:fire")
	c.AwaitIn(first, "Fire within 400 m", "Medic 1 no longer matches")
	drag(c.Console, yard.Move(0, 100), docks.Move(0, 100))
	c.AwaitIn(first, "Docks", "Engine 2 joined", "Engine 1 no longer matches")

	typeIn(c.Console, "criteria", ", area:Atlantis")
	c.AwaitIn("new-call", "Cannot be read", `"area:Atlantis":`)
	c.Tap("criteria:undo")
	c.AwaitIn("new-call", "1 matches Engine 2")
	typeIn(c.Console, "criteria", "|medic")
	c.AwaitIn(first, "Fire or medic within")

	drag(c.Console, yard, yard.Move(0, 200))
	c.AwaitIn("new-call", "NEW CALL", "1 matches Engine 1")
	c.AwaitIn("map", "Fire or medic within") // the call's own shape is still there
	c.Tap(first)
	c.AwaitIn("new-call", "CHANGING A RUNNING CALL")
	c.Tap("start-new")
	c.AwaitIn("new-call", "NEW CALL", "Tick the units")
}

func TestMapAndChipsBuildCriteriaOrAList(t *testing.T) {
	c := openTown(t)
	tapAt := func(p client.Point) { c.TapAt("map", c.OnMap(ui.Point(p))) }
	tapAt(docks.Move(180, 150))
	c.AwaitIn("new-call", "1 ticked Engine 2")
	tapAt(yard.Move(45, 700))
	c.AwaitIn("new-call", "2 match", "area:North yard", "replaced the ticks: Engine 2")
	c.Tap("nearest:more")
	c.AwaitIn("new-call", "1 matches Engine 1", "Nearest 1")
	c.Tap("chips:label")
	c.Tap("chip:label:medics")
	c.AwaitIn("new-call", "1 matches Medic 1", "area:North yard, medics, nearest:1;")
	c.Tap(unit("engine1"))
	c.AwaitIn("new-call", "1 ticked Engine 1", "Ticking has replaced the criteria")

	c.Tap("map:polygon")
	for _, bearing := range []float64{0, 120, 240, 0} {
		tapAt(docks.Move(bearing, 500))
	}
	c.AwaitIn("new-call", "1 matches Engine 2", "polygon:")

	c.Tap("chips:alias")
	c.Tap("chip:alias:" + string(commander))
	c.AwaitIn("new-call", "Nobody matches", "Aliases (1)")
	c.Tap("call")
	c.AwaitIn(first, "Incident commander in the", "ENDED", "nobody matches the criteria")
	c.AwaitIn("new-call", "NEW CALL", "Nobody matches")
}

func TestTypedCriteriaSetTheChipsAndABadTermIsNamed(t *testing.T) {
	c := openTown(t)
	typeIn(c.Console, "criteria", "TAG: Fire")
	c.AwaitIn("new-call", "2 match Engine 1, Engine 2", "Tags (1)")
	typeIn(c.Console, "criteria", ", circle:48;7")
	c.AwaitIn("new-call", "Cannot be read", `"circle:48;7":`)
	c.Key(fyne.KeyF8)
	notice(c.Console, "Nobody hears you: the criteria cannot be read")
	wantAbsent(t, c.Console, first)
}

func TestCoordinatesAreReadAsPeopleTypeThem(t *testing.T) {
	c := openTown(t)
	for _, text := range []string{"48.1, 7.85", "48,1; 7,85", "48°06'N 7°51'E"} {
		typeIn(c.Console, "coordinates", text)
		c.AwaitIn("new-call", "circle:48.1;7.85;500", "2 match")
		c.Tap("clear-ticks")
		c.AwaitIn("new-call", "Tick the units")
	}
	typeIn(c.Console, "coordinates", "151.2, −33.9")
	c.AwaitIn("new-call", "Were the two swapped?")
	c.Tap("coordinates:swap")
	c.AwaitIn("new-call", "circle:-33.9;151.2;500", "Nobody matches")
	size, at := c.Find("map").Size(), c.OnMap(ui.Point{Lat: -33.9, Lon: 151.2})
	if int(at.X+0.5) != int(size.Width/2+0.5) {
		t.Errorf("the position is at %v on a map of %v", at, size)
	}
	typeIn(c.Console, "coordinates", "north")
	c.AwaitIn("new-call", "Position:")
}
