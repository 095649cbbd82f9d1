package drill

import (
	"fmt"
	"testing"

	"muster/internal/promise"
)

func TestEveryKeyOfVersion1IsRead(t *testing.T) {
	d, err := Find(promise.Sample("drill/every-key.toml"))
	must(t, err)
	drive, alarm, area, circle, list := d.steps[1], d.steps[6], d.steps[14], d.steps[15].call.Circle, d.steps[19].call
	for _, c := range [][2]string{
		{fmt.Sprintln(d.Title, d.Brief, d.patience, len(d.Warnings)), "Every key A climber has fallen. 7s 0\n"},
		{fmt.Sprintln(d.Size()), "3 13\n"},
		{fmt.Sprintln(drive.unit.Name, len(drive.route), drive.speed, drive.meanwhile, drive.after, drive.vary), "Engine 4 2 10 true 2s 4s\n"},
		{fmt.Sprintln(alarm.within, alarm.text, alarm.hint), "11s Take the alarm Press F3.\n"},
		{fmt.Sprintln(area.call.Area, area.call.Tags, area.call.Kind, area.call.Priority, area.call.Encrypted), "Quarry [rope] imminent-peril 7 true\n"},
		{fmt.Sprintln(area.reach[0].Name, area.spare[0].Name), "Climber 7 Medic 2\n"},
		{fmt.Sprintln(circle.Centre.Lat, circle.Centre.Lon, circle.Metres), "48.1 7.85 400\n"},
		{fmt.Sprintln(list.Units[0].Name, list.Aliases[0].Name, list.Must[0].Name), "Medic 2 Rope team Climber 7\n"},
	} {
		if c[0] != c[1] {
			t.Errorf("got %q, want %q", c[0], c[1])
		}
	}
}
