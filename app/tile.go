package app

import (
	"cmp"
	"slices"
	"strconv"
	"time"

	"muster/client"
	"muster/internal/narrate"
	"muster/ui"
)

var (
	kinds = map[client.Kind]ui.CallKind{
		client.Normal:        ui.KindNormal,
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
	ackStates = map[client.AckState]ui.AckState{
		client.AckWaiting:   ui.AckWaiting,
		client.AckComplete:  ui.AckComplete,
		client.AckProceeded: ui.AckProceeded,
		client.AckAbandoned: ui.AckAbandoned,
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
		client.Removed:     ui.ParticipantRemoved,
		client.Unmatched:   ui.ParticipantUnmatched,
		client.Unheld:      ui.ParticipantUnheld,
	}
)

// tile is what the desk remembers of one call.
type tile struct {
	call  *client.Call
	view  ui.Call
	group client.ID
	// placed is the selection that the call was made of, to give back or to call again. It is empty for others' calls.
	placed selection
	// draft is criteria that are still being dragged or typed, and wanted those that the server has yet to confirm.
	draft  *string
	wanted string
	// expires is the talk limit that the desk was last warned of.
	expires time.Time
	// announced says that the call's emergency has had its alarm, and upgradedHere that this desk declared it.
	announced, upgradedHere bool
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
	v.Priority, v.Criteria, t.group = state.Priority, state.Criteria, state.Group
	v.Caller, v.Group = d.narrator.Who(state.Caller, state.CallerAlias), state.Group.User()
	v.Acknowledgement = d.acknowledgement(state.Acknowledgement)
	// The right to see a call's roster is the only sign that the server may let this desk end it.
	v.CanEnd = !state.Incoming || len(state.Participants) > 0

	floor := state.Floor
	v.Floor = ui.Floor{State: floorStates[floor.State], Level: v.Floor.Level, QueuePosition: floor.QueuePosition, Deadline: floor.Until}
	if floor.Talker != "" {
		v.Floor.Talker = d.narrator.Who(floor.Talker, floor.TalkerAlias)
		v.Floor.TalkerID, v.Floor.TalkerPosition = ui.UnitID(floor.Talker), (*ui.Point)(floor.TalkerPosition)
	}
	v.Title, v.Participants = d.people(state)
	if e := d.emergencies.ofAlert(cmp.Or(t.placed.alert, state.Group)); e != nil {
		v.Title = d.radio.Name(e.user) + "’s alert group"
	} else if state.Criteria != "" {
		v.Title = d.titleOfCriteria(state.Criteria)
	}
}

func (d *desk) acknowledgement(ack client.Acknowledgement) ui.Acknowledgement {
	return ui.Acknowledgement{State: ackStates[ack.State], Deadline: ack.Deadline, Missing: narrate.List(namesOf(d, ack.Missing), 3)}
}

func namesOf[ID ~string](d *desk, ids []ID) []string {
	names := make([]string, len(ids))
	for i, id := range ids {
		names[i] = d.radio.Name(client.ID(id))
	}
	return names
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
		line := ui.Participant{ID: ui.UnitID(p.ID), Name: name, State: shown}
		if p.Alias != "" && p.Alias != p.ID {
			line.Name = d.radio.Name(p.Alias) + " (" + name + ")"
		}
		participants, all = append(participants, line), append(all, name)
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
	case !d.radio.System().Allows(client.RightSeeParticipants): // it must not read as a private call
		return d.radio.Name(state.Caller) + "’s group", nil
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
	floor := t.view.Floor
	floor.Expiring = !t.expires.IsZero() && floor.Deadline.Equal(t.expires)
	return floor
}
