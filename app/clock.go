package app

import (
	"fmt"
	"time"

	"muster/internal/view"
)

// leastJump is more than a time service's usual step.
const leastJump = 2 * time.Second

// watchClock tells of a jump of the wall clock. No timer follows that clock, but the times in the log and the journal do.
func (d *desk) watchClock() {
	was := d.clockRead
	d.clockRead = d.now
	jump := d.now.Round(0).Sub(was.Round(0)) - d.now.Sub(was)
	if was.IsZero() || jump.Abs() < leastJump {
		return
	}
	text := "This computer’s clock has been set back by " + span(-jump)
	if jump > 0 {
		text = "This computer’s clock has jumped forward by " + span(jump) + ", or it has slept"
	}
	if d.record(view.SeverityWarning, text); d.notice.topic != aboutServer { // which matters more
		d.tell(aboutClock, view.SeverityWarning, text+". The log and the journal follow it.")
	}
}

// span names a length of time in its largest unit of which there are two.
func span(d time.Duration) string {
	for _, unit := range []struct {
		length time.Duration
		name   string
	}{{24 * time.Hour, "days"}, {time.Hour, "hours"}, {time.Minute, "minutes"}} {
		if d.Round(time.Second) >= 2*unit.length {
			return fmt.Sprint(int(d.Round(unit.length)/unit.length), " ", unit.name)
		}
	}
	return fmt.Sprint(int(d.Round(time.Second).Seconds()), " seconds")
}
