package app

import (
	"errors"
	"slices"
	"strings"
	"time"

	"muster/client"
	"muster/internal/journal"
	"muster/internal/mcptt"
	"muster/internal/view"
)

// What the desk does where a key is missing. It never calls in clear but on a click that says so.

// doubleClick is how long after a row's Call a second click is not taken for a choice of what the button has become.
const doubleClick = 500 * time.Millisecond

var (
	errNoKeys       = errors.New("you have no keys, so the call cannot be encrypted. Turn Encrypt off to call in clear")
	errNoKeysRedial = errors.New("the call was encrypted, and you have no keys to repeat it")
)

// whyNotEncrypted puts advice in place of a cause that is too long for the notice. The panel and the log have that.
func (d *desk) whyNotEncrypted(s selection, err error) error {
	switch cause := d.radio.CanEncrypt(); {
	case cause == nil || !errors.Is(err, cause):
		return err
	case s.encrypted:
		return errNoKeysRedial
	default:
		return errNoKeys
	}
}

// keysNotFetched gives the cause and the advice a line each, as the log cuts a long one short.
func (d *desk) keysNotFetched(err error) {
	const text = "Your keys for encrypted calls cannot be fetched"
	d.journal.Record(d.entry(journal.KindSystem, view.SeverityWarning, nil, "", text+": "+err.Error()))
	for part := range strings.SplitSeq(text+"; "+err.Error(), "; ") {
		d.show(view.SeverityWarning, nil, capitalised(part))
	}
}

// offerClear names the cause on the tile of a call that was refused because it was encrypted.
func (d *desk) offerClear(t *tile, state client.CallState, ending client.Ending) {
	refused, ok := errors.AsType[*client.RefusedError](ending.Err)
	if !ok || state.Incoming || state.Encryption == client.Clear {
		return
	}
	var keyless []client.ID
	for _, p := range state.Participants {
		if p.State == client.NoKey {
			keyless = append(keyless, p.ID)
		}
	}
	switch v := &t.view; {
	case len(keyless) > 0:
		_, v.Participants = d.people(state)
		v.Reason = "Not connected: the call is encrypted, and " + titleOf(namesOf(d, keyless)) + map[bool]string{true: " has", false: " have"}[len(keyless) == 1] + " no key"
	case refused.Detail == mcptt.RunsInClear:
		v.Reason = "The running call is not encrypted. Turn Encrypt off to join it."
	case mcptt.Warning(refused.Warning) != mcptt.WarnNoKey:
		return
	}
	t.view.Offers.CallInClear = view.Offer{Offered: true}
}

func (d *desk) callInClear(t *tile) {
	if !t.view.Offers.CallInClear.Offered {
		return
	}
	s := d.again(t)
	s.inClear = true
	d.redialAs(t, s)
}

// standing is what has become of a user's invitation to a call.
func (t *tile) standing(user client.ID) view.ParticipantState {
	if i := slices.IndexFunc(t.view.Participants, func(p view.Participant) bool { return p.ID == view.UnitID(user) }); i >= 0 {
		return t.view.Participants[i].State
	}
	return view.ParticipantUnknown
}

func (t *tile) locksOut(user client.ID) bool { return t.standing(user) == view.ParticipantNoKey }

// noteKeyless remembers whom in emergency an encrypted call has left out, past the end of that call.
func (d *desk) noteKeyless() {
	for _, e := range d.emergencies.rows {
		lockedOut, letIn := false, false
		for _, t := range d.tiles {
			if !t.view.Encrypted || !e.concerns(t) || t.ended() && t.view.Ended.Before(e.since) {
				continue
			}
			state := t.standing(e.user)
			lockedOut, letIn = lockedOut || state == view.ParticipantNoKey, letIn || t.open() && state == view.ParticipantJoined
		}
		if lockedOut && !letIn && !e.keyless {
			d.logAs(journal.KindAlert, view.SeverityEmergency, nil, e.user, capitalised(d.whose(e))+" is in emergency and has no key: only a clear call reaches them")
		}
		e.keyless = (e.keyless || lockedOut) && !letIn
	}
}

// whyInClear says why no encrypted call can answer an emergency, if so.
func (d *desk) whyInClear(e *emergency) string {
	switch {
	case d.callWith(e) != nil:
		return ""
	case e.keyless:
		return "has no key, so is not in the call"
	case d.encrypting() && d.radio.CanEncrypt() != nil && e.user != "" && !d.mustJoin(e):
		return "you have no keys to encrypt a call"
	default:
		return ""
	}
}

// callEmergencyInClear calls the user alone: their group may have an encrypted call, which stays as it is.
func (d *desk) callEmergencyInClear(e *emergency) {
	switch {
	case d.now.Sub(e.called) < doubleClick:
	case d.whyInClear(e) == "": // the window was a snapshot behind
		d.callEmergency(e)
	default:
		d.acknowledge(e)
		if t := d.placeQuietly(selection{Units: []view.UnitID{view.UnitID(e.user)}, Kind: client.Emergency, inClear: true}); t != nil {
			e.call = t
			d.didAbout(e, view.SeverityWarning, "You called "+d.whose(e)+" in clear: the call is not encrypted")
		}
	}
}
