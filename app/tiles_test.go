package app

import (
	"testing"

	"muster/internal/view"
)

func TestFreedKeyGoesToTheMostUrgentCallThatHasNone(t *testing.T) {
	var d desk
	for range callKeys + 2 {
		d.tiles = append(d.tiles, &tile{view: view.Call{State: view.CallActive}})
	}
	routine, emergency := &d.tiles[callKeys].view, &d.tiles[callKeys+1].view
	d.numberTiles()
	emergency.Kind, d.tiles[4].view.State = view.KindEmergency, view.CallEnded
	if d.numberTiles(); emergency.Number != 5 || routine.Number != 0 {
		t.Errorf("the emergency has the key %d, and the routine call %d", emergency.Number, routine.Number)
	}
}
