package webradio

import (
	"muster/client"
	"muster/internal/drill"
)

// FromTown lends those of a training town's units that its drill can spare. Call [Server.SetUnits] or [Server.Close]
// before closing the town.
func FromTown(town *drill.Town) Units { return townUnits{town} }

type townUnits struct{ town *drill.Town }

func (t townUnits) Free() (free []Unit) {
	for _, u := range t.town.Units() {
		if u.Lendable && !u.Lent {
			free = append(free, Unit{ID: u.ID, Name: u.Name, Alias: t.town.Alias(u.ID), Position: u.Position})
		}
	}
	return free
}

func (t townUnits) Lend(id client.ID) (client.Config, func(), error) { return t.town.Lend(id) }
