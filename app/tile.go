package app

import (
	"slices"
	"strconv"

	"muster/client"
	"muster/internal/narrate"
	"muster/ui"
)

var (
	kinds = map[client.Kind]ui.CallKind{
		client.Broadcast:     ui.KindBroadcast,
		client.ImminentPeril: ui.KindImminentPeril,
		client.Emergency:     ui.KindEmergency,
	}
	floorStates = map[client.FloorState]ui.FloorState{
		client.FloorReceiving:  ui.FloorReceiving,
		client.FloorRequesting: ui.FloorWaiting,
		client.FloorQueued:     ui.FloorWaiting,
		client.FloorTalking:    ui.FloorTransmitting,
	}
	attendances = map[client.Attendance]ui.ParticipantState{
		client.Invited:     ui.ParticipantInvited,
		client.Ringing:     ui.ParticipantRinging,
		client.Joined:      ui.ParticipantJoined,
		client.Left:        ui.ParticipantLeft,
		client.Lost:        ui.ParticipantLost,
		client.Declined:    ui.ParticipantDeclined,
		client.Busy:        ui.ParticipantBusy,
		client.NoAnswer:    ui.ParticipantNoAnswer,
		client.Unreachable: ui.ParticipantOffline,
		client.Unknown:     ui.ParticipantUnknown,
		client.NotAllowed:  ui.ParticipantNotAllowed,
		client.Failed:      ui.ParticipantFailed,
	}
)

// tile is what the desk remembers of one call.
type tile struct {
	call *client.Call
	view ui.Call
	// invited are the ticks that the call was placed with, to give back if it is refused.
	invited []ui.UnitID
	// rings is false for an invitation that the client answers by itself.
	rings      bool
	lastTalker string
	// stays keeps an ended tile until it is dismissed.
	stays bool
}

func tileID(call *client.Call) ui.CallID { return ui.CallID(strconv.Itoa(int(call.ID()))) }

func (t *tile) open() bool  { return t.view.State == ui.CallConnecting || t.view.State == ui.CallActive }
func (t *tile) ended() bool { return t.view.State == ui.CallEnded }

// refresh reads a call's state into its tile. Ending it is left to the call's last event, which keeps the log in order.
func (d *desk) refresh(t *tile) {
	state, v := t.call.State(), &t.view
	if t.ended() || state.Phase == client.PhaseEnded && v.Title != "" {
		return
	}
	switch {
	case state.Phase == client.PhaseActive:
		v.State = ui.CallActive
	case state.Phase == client.PhaseRinging && t.rings:
		v.State = ui.CallIncoming
	default:
		v.State = ui.CallConnecting
	}
	v.Kind, v.Started = kinds[state.Kind], state.Established
	v.Caller, v.Group = d.radio.Name(state.Caller), state.Group.User()
	// The right to see a call's roster is the only sign that the server may let this desk end it.
	v.CanEnd = !state.Incoming || len(state.Participants) > 0

	floor := state.Floor
	v.Floor = ui.Floor{State: floorStates[floor.State], Level: v.Floor.Level, QueuePosition: floor.QueuePosition, Deadline: floor.Until}
	if floor.Talker != "" {
		v.Floor.Talker = d.radio.Name(floor.Talker)
	}
	v.Title, v.Participants = d.people(state)
}

// people titles a call by who is in it or on the way in, the caller first, and lists everyone but this desk.
func (d *desk) people(state client.CallState) (title string, participants []ui.Participant) {
	var present, all []string
	for _, p := range state.Participants {
		if p.ID == d.radio.ID() {
			continue
		}
		name := d.narrator.Name(p)
		shown, known := attendances[p.State]
		if !known {
			shown = ui.ParticipantUnknown
		}
		participants, all = append(participants, ui.Participant{Name: name, State: shown}), append(all, name)
		switch {
		case p.State != client.Joined && p.State != client.Invited && p.State != client.Ringing:
		case p.ID == state.Caller:
			present = slices.Insert(present, 0, name)
		default:
			present = append(present, name)
		}
	}
	switch {
	case len(present) > 0:
		return titleOf(present), participants
	case len(all) > 0:
		return titleOf(all), participants
	default:
		return d.radio.Name(state.Caller), nil
	}
}

// titleOf fits a tile's width: three names, or two and a count of the rest.
func titleOf(names []string) string {
	if len(names) <= 3 {
		return narrate.List(names, 3)
	}
	return narrate.List(names, 2)
}

// floorOf shows neither TX nor RX without a server, whatever the call last heard.
func (d *desk) floorOf(t *tile) ui.Floor {
	if !d.connected() || t.view.Floor.State == ui.FloorIdle {
		return ui.Floor{Talker: t.lastTalker}
	}
	return t.view.Floor
}
