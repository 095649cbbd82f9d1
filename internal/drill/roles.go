package drill

import "muster/internal/mcptt/geo"

// role is what a unit does in the town, beyond what the server's configuration says of it.
type role struct {
	// start is a landmark or an area. Without one the unit is not on the map.
	start  string
	travel travel
	// alias is the part before the @ of the functional alias that it holds.
	alias string
	// slow answers by hand, after the acknowledgement timeout.
	slow bool
	// losesFix reports its position only once.
	losesFix bool

	// A drill sets these. at stands in for start; a unit that is parked drives only when told; reply is its only one.
	at     *geo.Point
	parked bool
	reply  clip
}

func (r role) onMap() bool { return r.start != "" || r.at != nil }

// travel is how a unit gets about.
type travel struct {
	rails bool
	speed float64 // metres a second; zero for one that stands
}

var (
	byRoad   = travel{speed: 20}
	nearHome = travel{speed: 12}
	byRail   = travel{rails: true, speed: 25}
	shunting = travel{rails: true, speed: 8}
	lineside = travel{rails: true}
)

// roles are by the part of the MCPTT ID before the @.
var roles = map[string]role{
	"engine1":     {start: "Old town", travel: byRoad},
	"engine4":     {start: "North yard", travel: byRoad},
	"engine7":     {start: "Fire station 2"},
	"ladder2":     {start: "Fire station 1"},
	"rescue3":     {start: "Mill End", travel: byRoad},
	"hazmat5":     {start: "Chemical works"},
	"firechief":   {start: "Northfield", travel: byRoad, alias: "incident-commander"},
	"medic1":      {start: "Southbank", travel: byRoad},
	"medic2":      {start: "North yard", travel: byRoad},
	"medic5":      {start: "Westgate", travel: byRoad},
	"medic8":      {start: "Chemical works", travel: byRoad},
	"doctor1":     {start: "Eastfield", travel: byRoad},
	"medicallead": {start: "Hospital", alias: "medical-lead"},
	"patrol11":    {start: "Old town", travel: byRoad},
	"patrol12":    {start: "Lakeside", travel: byRoad},
	"patrol14":    {start: "Northfield", travel: byRoad},
	"traffic6":    {start: "Mill End", travel: byRoad},
	"dogunit9":    {start: "Lakeside", losesFix: true},
	"sergeant10":  {start: "Police station"},
	"train21":     {start: "Railway station", travel: byRail, alias: "driver.21"},
	"train36":     {start: "Chemical works", travel: byRail, alias: "driver.36"},
	"shunter3":    {start: "North yard", travel: shunting, alias: "driver.3"},
	"signalbox":   {start: "Signal box", alias: "signaller"},
	"trackcrew":   {start: "Northfield", travel: lineside, slow: true},

	"tanker31": {start: "Chemical works", travel: nearHome},
	"medic34":  {start: "Southbank", travel: nearHome},
	"deputy33": {start: "Westgate", travel: nearHome},
}
