package app

import (
	"slices"
	"strconv"
	"time"

	"muster/client"
	"muster/internal/mcptt/geo"
	"muster/internal/view"
)

const (
	// alarmInterval leaves a second of quiet between alarms, in which the caller can be heard.
	alarmInterval = 2 * time.Second
	// reminderInterval is how long an acknowledged alert may go without a call or a click.
	reminderInterval = time.Minute
)

// emergency is one row of the strip: another user's alert, or their emergency call where they have no alert.
type emergency struct {
	id          view.EmergencyID
	user, alias client.ID
	alert       client.ID // its group, or empty for a call
	group       client.ID // the prearranged group that it is on, if any
	call        *tile     // the latest that the user began or upgraded, or nil
	position    *client.Point
	since       time.Time

	acknowledged, unattended bool
	attended                 time.Time
	// doubted says that the server has been lost since. It may have forgotten a group's emergency, which is no cancellation.
	doubted bool
	// joining says that the desk is on its way into the group's running call, which is then no news.
	joining bool
	// keyless says that an encrypted call has left the user out. called is when Call was last clicked.
	keyless bool
	called  time.Time
}

// concerns reports whether a call is on the emergency's alert or group, or is its own.
func (e *emergency) concerns(t *tile) bool {
	onAlert := e.alert != "" && (t.group == e.alert || t.placed.alert == e.alert)
	return onAlert || e.group != "" && t.group == e.group || e.call != nil && (t == e.call || t.group != "" && t.group == e.call.group)
}

// emergencies are the rows and their alarm.
type emergencies struct {
	rows      []*emergency
	count     int
	lastAlarm time.Time
	// located is where the row that was last located is.
	locating *emergency
	located  *geo.Point
	// marked are the users whom the roster shows in emergency, and heard those whom the radio has been told of.
	marked, heard []client.ID
	// groups has the prearranged groups that the directory last showed in emergency.
	groups map[client.ID]client.Group
}

func (es *emergencies) find(wanted func(*emergency) bool) *emergency {
	if i := slices.IndexFunc(es.rows, wanted); i >= 0 {
		return es.rows[i]
	}
	return nil
}

func (es *emergencies) ofAlert(group client.ID) *emergency {
	return es.find(func(e *emergency) bool { return group != "" && e.alert == group })
}

func (es *emergencies) add(user client.ID) *emergency {
	es.count++
	e := &emergency{id: view.EmergencyID(strconv.Itoa(es.count)), user: user}
	es.rows = append(es.rows, e)
	return e
}

func (es *emergencies) remove(e *emergency) {
	es.rows = slices.DeleteFunc(es.rows, func(other *emergency) bool { return other == e })
	if es.locating == e {
		es.locating, es.located = nil, nil
	}
}

func (e *emergency) attend(now time.Time) { e.attended, e.unattended = now, false }

// step says whether the alarm is to sound, and which alerts are due a reminder. The clock ticks in rough seconds.
func (es *emergencies) step(now time.Time, inCall func(*emergency) bool) (sound bool, remind []*emergency) {
	for _, e := range es.rows {
		switch {
		case !e.acknowledged:
			sound = now.Sub(es.lastAlarm) > alarmInterval-time.Second/2
		case inCall(e):
			e.attend(now)
		case e.alert != "" && now.Sub(e.attended) >= reminderInterval:
			e.attended, e.unattended = now, true
			remind = append(remind, e)
		}
	}
	return sound || len(remind) > 0, remind
}
