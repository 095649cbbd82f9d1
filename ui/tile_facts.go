package ui

import (
	"cmp"
	"time"
)

// tileFacts is what decides a tile's arrangement. Levels are left out, since they change all the time.
type tileFacts struct {
	call                             CallState
	kind                             CallKind
	floor                            FloorState
	state                            cue
	title, duration, detail, message string
	selected, canEnd, canRejoin      bool
	ack                              cue
	missing                          string
	again                            bool
	priority, ticked                 int
	denied                           Denied
}

func (f tileFacts) open() bool { return f.call == CallConnecting || f.call == CallActive }

func (f tileFacts) frame() boxStyle {
	switch {
	case f.call == CallEnded:
		return boxStyle{inkPanel, inkRule, 1}
	case f.kind == KindEmergency:
		return boxStyle{inkCard, inkRed, 3}
	case f.call == CallIncoming:
		return boxStyle{inkCard, inkAmberFill, 2}
	case f.selected:
		return boxStyle{inkCard, inkBlue, 3}
	case f.floor == FloorReceiving:
		return boxStyle{inkCard, inkGreen, 1.5}
	default:
		return boxStyle{inkCard, inkRule, 1}
	}
}

func factsOf(call Call, v *View) tileFacts {
	now := v.Now
	f := tileFacts{call: call.State, kind: call.Kind, title: call.Title, canEnd: call.CanEnd, canRejoin: call.CanRejoin}
	f.priority, f.ticked, f.denied = call.Priority, len(v.Ticked), v.Denied
	if ack := call.Acknowledgement; call.State != CallEnded || ack.State == AckAbandoned {
		f.ack, f.missing = describeAck(ack, now)
		f.again = ack.State == AckProceeded || ack.State == AckAbandoned
	}
	if !call.Started.IsZero() {
		if !call.Ended.IsZero() {
			now = call.Ended
		}
		f.duration = minutes(now.Sub(call.Started))
	}
	switch call.State {
	case CallIncoming:
		f.state = cue{"INCOMING", glyphBell, inkAmber}
		f.message = cmp.Or(call.Caller, "Someone") + " is calling"
		if call.Group != "" {
			f.message += " on " + call.Group
		}
	case CallEnded:
		f.state, f.message = cue{"ENDED", glyphStop, inkMuted}, call.Reason
	case CallConnecting:
		f.selected, f.floor = call.Selected, call.Floor.State
		f.state = cue{"CALLING", glyphClock, inkAmber}
	default:
		f.selected, f.floor = call.Selected, call.Floor.State
		f.state, f.detail = describeFloor(call.Floor, now)
	}
	return f
}

// describeFloor keeps red off the tile: there it is for emergencies, and TX has it on the button alone.
func describeFloor(floor Floor, now time.Time) (state cue, detail string) {
	switch floor.State {
	case FloorReceiving:
		return cue{"RECEIVING", glyphSpeaker, inkGreen}, floor.Talker
	case FloorWaiting:
		return cue{"WAIT", glyphClock, inkAmber}, floor.waitingFor()
	case FloorTransmitting:
		if floor.Expiring {
			return cue{"FINISH NOW", glyphWarning, inkAmber}, floor.timeLeft(now)
		}
		return cue{"TRANSMITTING", glyphMicrophone, inkText}, floor.timeLeft(now)
	}
	if floor.Talker != "" {
		detail = "Last: " + floor.Talker
	}
	return cue{"IDLE", glyphRing, inkMuted}, detail
}

// describeAck says how the wait stands, and who is missing.
func describeAck(ack Acknowledgement, now time.Time) (state cue, missing string) {
	switch ack.State {
	case AckWaiting:
		state = cue{"Waiting for acknowledgement", glyphClock, inkAmber}
		if !ack.Deadline.IsZero() {
			state.word += " " + minutes(ack.Deadline.Sub(now)+time.Second-1)
		}
		return state, "From " + ack.Missing
	case AckComplete:
		return cue{"All have acknowledged", glyphCheck, inkGreen}, ""
	case AckProceeded:
		return cue{"The call went on", glyphWarning, inkAmber}, "No ack: " + ack.Missing
	case AckAbandoned:
		return cue{"The call was abandoned", glyphWarning, inkAmber}, "No ack: " + ack.Missing
	default:
		return cue{}, ""
	}
}
