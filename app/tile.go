package app

import (
	"cmp"
	"slices"
	"strconv"
	"time"

	"muster/client"
	"muster/internal/narrate"
	"muster/internal/radio"
	"muster/internal/view"
)

var (
	kinds = map[client.Kind]view.CallKind{
		client.Normal:        view.KindNormal,
		client.Broadcast:     view.KindBroadcast,
		client.ImminentPeril: view.KindImminentPeril,
		client.Emergency:     view.KindEmergency,
	}
	scopes      = map[client.Session]view.CallScope{client.Private: view.ScopePrivate, client.Prearranged: view.ScopeGroup}
	floorStates = map[client.FloorState]view.FloorState{
		client.FloorReceiving:  view.FloorReceiving,
		client.FloorRequesting: view.FloorWaiting,
		client.FloorQueued:     view.FloorWaiting,
		client.FloorTalking:    view.FloorTransmitting,
	}
	ackStates = map[client.AckState]view.AckState{
		client.AckWaiting:   view.AckWaiting,
		client.AckComplete:  view.AckComplete,
		client.AckProceeded: view.AckProceeded,
		client.AckAbandoned: view.AckAbandoned,
	}
	attendances = map[client.Attendance]view.ParticipantState{
		client.Invited:      view.ParticipantInvited,
		client.Ringing:      view.ParticipantRinging,
		client.Joined:       view.ParticipantJoined,
		client.Left:         view.ParticipantLeft,
		client.Lost:         view.ParticipantLost,
		client.Declined:     view.ParticipantDeclined,
		client.Busy:         view.ParticipantBusy,
		client.NoAnswer:     view.ParticipantNoAnswer,
		client.Unreachable:  view.ParticipantOffline,
		client.Unknown:      view.ParticipantUnknown,
		client.NotAllowed:   view.ParticipantNotAllowed,
		client.Failed:       view.ParticipantFailed,
		client.Removed:      view.ParticipantRemoved,
		client.Unmatched:    view.ParticipantUnmatched,
		client.Unaffiliated: view.ParticipantLeft,
		client.NoCodec:      view.ParticipantNoCodec,
		client.NoKey:        view.ParticipantNoKey,
		client.Unheld:       view.ParticipantUnheld,
	}
)

// tile is what the desk remembers of one call.
type tile struct {
	call  *client.Call
	view  view.Call
	group client.ID
	// placed is the selection that the call was made of, to give back or to call again. It is empty for others' calls.
	placed selection
	// instead are the matches of criteria that the server has refused, once listed.
	instead []view.UnitID
	listed  bool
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
	// unheard says that no speech has come for a while from whoever has had the floor since floorChanged.
	unheard      bool
	floorChanged time.Time
	// lingers is how long an ended tile is kept; stays keeps it until it is dismissed.
	lingers time.Duration
	stays   bool
	marked  bool
	// name is one that the server does not have, or not yet.
	name string
	// formerTitle is what the call was called when it was lost or left.
	formerTitle string
	// rejoins is the ended tile on which Rejoin was clicked, until the desk is back in the call.
	rejoins *tile
	// handingTo is the desk that this one has offered the call to, and takenBy the one that has taken it. handed says
	// that this desk has yet to leave.
	handingTo, takenBy client.ID
	handed             bool
	// relieved are the desks that have handed the call over.
	relieved []client.ID
	tookOver bool
	// liveLine is the log's line of the transmission that is going on, or zero.
	liveLine int
	// loudness is what the dispatcher has set, last at volumeSet, and listening what the radio has been told.
	loudness  loudness
	volumeSet time.Time
	listening radio.Listening
	journaled journaled
}

func tileID(call *client.Call) view.CallID { return view.CallID(strconv.Itoa(int(call.ID()))) }

func (t *tile) open() bool {
	return t.view.State == view.CallConnecting || t.view.State == view.CallActive
}
func (t *tile) ended() bool { return t.view.State == view.CallEnded }

// refresh reads a call's state into its tile. Ending it is left to the call's last event, which keeps the log in order.
func (d *desk) refresh(t *tile) {
	state, v := t.call.State(), &t.view
	if t.ended() || state.Phase == client.PhaseEnded && v.Title != "" {
		return
	}
	switch {
	case state.Phase == client.PhaseActive:
		v.State = view.CallActive
	case state.Phase == client.PhaseRinging && t.rings:
		v.State = view.CallIncoming
	default:
		v.State = view.CallConnecting
	}
	v.Kind, v.Started = kinds[state.Kind], state.Established
	v.Encrypted = state.Encryption != client.Clear
	v.Priority, v.Criteria, t.group = state.Priority, state.Criteria, state.Group
	v.Caller, v.Group = d.narrator.Who(state.Caller, state.CallerAlias), d.radio.Name(state.Group)
	v.Acknowledgement = d.acknowledgement(state.Acknowledgement)
	v.Scope, v.HeldOpen, v.Offers = scopes[state.Session], state.Details.HeldOpen, d.offers(t, state)
	v.HandOver, v.PartnerTrouble = d.handOverOf(state.Details), partnerTrouble(state)
	// The right to see a call's roster is the only sign that the server may let this desk end it.
	// A private call ends when either side leaves, so it needs no second button.
	v.CanEnd = (!state.Incoming || len(state.Participants) > 0) && state.Session != client.Private

	floor := state.Floor
	if v.Floor.State != floorStates[floor.State] { // the state may be ahead of its event
		t.floorChanged = d.now
	}
	v.Floor = view.Floor{State: floorStates[floor.State], Level: v.Floor.Level, QueuePosition: floor.QueuePosition, Deadline: floor.Until}
	if floor.Talker != "" {
		v.Floor.Talker = d.narrator.Who(floor.Talker, floor.TalkerAlias)
		v.Floor.TalkerID, v.Floor.TalkerPosition = view.UnitID(floor.Talker), floor.TalkerPosition
	}
	v.Title, v.Participants = d.people(state)
	switch e, name := d.emergencies.ofAlert(cmp.Or(t.placed.alert, state.Group)), cmp.Or(t.name, state.Details.Name); {
	case name != "":
		v.Title = name
	case state.Session == client.Prearranged:
		v.Title = v.Group
	case e != nil:
		v.Title = d.radio.Name(e.user) + "’s alert group"
	case state.Criteria != "":
		v.Title = d.titleOfCriteria(state.Criteria)
	case len(v.Participants) == 0: // the roster has yet to come
		v.Title = cmp.Or(t.formerTitle, v.Title)
	}
	d.journalCall(t, state)
}

func (d *desk) acknowledgement(ack client.Acknowledgement) view.Acknowledgement {
	return view.Acknowledgement{State: ackStates[ack.State], Deadline: ack.Deadline, Missing: narrate.List(namesOf(d, ack.Missing), 3)}
}

func namesOf[ID ~string](d *desk, ids []ID) []string {
	names := make([]string, len(ids))
	for i, id := range ids {
		names[i] = d.radio.Name(client.ID(id))
	}
	return names
}

// people titles a call by who is in it or on the way in, the caller first, and lists everyone but this desk.
func (d *desk) people(state client.CallState) (title string, participants []view.Participant) {
	var present, all []string
	agencies := d.agencies(state.Participants)
	for i, p := range state.Participants {
		if p.ID == d.radio.ID() {
			continue
		}
		name := cmp.Or(p.Name, d.radio.Name(p.ID))
		shown, known := attendances[p.State]
		if !known {
			shown = view.ParticipantUnknown
		}
		line := view.Participant{ID: view.UnitID(p.ID), Name: name, State: shown, Reason: reasonOf(p)}
		if agencies != nil {
			line.Agency = agencies[i]
		}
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
	case state.Session != client.Private && !d.radio.System().Allows(client.RightSeeParticipants): // it must not read as a private call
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
func (d *desk) floorOf(t *tile) view.Floor {
	if !d.connected() || t.view.Floor.State == view.FloorIdle {
		return view.Floor{Talker: t.lastTalker}
	}
	floor := t.view.Floor
	if len(d.patches) > 0 && floor.State != view.FloorReceiving && d.radio.PressedByPatch(t.call) {
		return view.Floor{State: view.FloorRelaying, Talker: d.relayed(t)}
	}
	if floor.Unheard = t.unheard && floor.State == view.FloorReceiving; floor.Unheard {
		floor.TalkerID = "" // or the map would show them talking
	}
	floor.Expiring = !t.expires.IsZero() && floor.Deadline.Equal(t.expires)
	return floor
}
