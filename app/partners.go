package app

import (
	"cmp"
	"context"
	"regexp"
	"slices"
	"strings"

	"muster/client"
	"muster/internal/view"
)

// namer names a partner's user with the agency, since two agencies may each have an Engine 1.
type namer struct{ d *desk }

func (n namer) ID() client.ID { return n.d.radio.ID() }

func (n namer) Name(id client.ID) string {
	if agency := n.d.partners[id]; agency != "" {
		return n.d.radio.Name(id) + " of " + agency
	}
	return n.d.radio.Name(id)
}

func (d *desk) notePartner(id client.ID, agency string) {
	if d.partners == nil {
		d.partners = map[client.ID]string{}
	}
	d.partners[id] = agency
}

// agencies returns each participant's agency, or nil for a call within one. On another vendor's server the domain
// stands in.
func (d *desk) agencies(participants []client.Participant) []string {
	me := client.Participant{ID: d.radio.ID()}
	if i := slices.IndexFunc(participants, func(p client.Participant) bool { return p.ID == me.ID }); i >= 0 {
		me = participants[i]
	}
	of := func(p client.Participant) string {
		if me.Agency != "" || d.directory.system.Live {
			return p.Agency
		}
		return p.ID.Domain()
	}
	own, spans := of(me), false
	all := make([]string, len(participants))
	for i, p := range participants {
		if all[i] = of(p); all[i] != "" && all[i] != own && p.ID.Domain() != me.ID.Domain() {
			if spans = true; p.Agency != "" {
				d.notePartner(p.ID, p.Agency)
			}
		}
	}
	if !spans {
		return nil
	}
	return all
}

// refusalCodes are for the log alone.
var refusalCodes = regexp.MustCompile(` \(\d{3}(/\d+)?\)`)

// reasonOf is a participant's reason for a line that has the agency already.
func reasonOf(p client.Participant) string {
	return capitalised(strings.TrimPrefix(refusalCodes.ReplaceAllString(p.Reason, ""), p.Agency+": "))
}

// partnerTrouble says each thing once that partners have refused or left unanswered.
func partnerTrouble(state client.CallState) string {
	const most = 4 // more than a tile shows
	var troubles []string
	note := func(trouble string) {
		if trouble != "" && len(troubles) < most && !slices.Contains(troubles, trouble) {
			troubles = append(troubles, trouble)
		}
	}
	for trouble := range strings.SplitSeq(state.Details.PartnerTrouble, "; ") {
		note(trouble)
	}
	for _, p := range state.Participants {
		if why, ofOne := strings.CutPrefix(p.Reason, p.Agency+": "); ofOne { // and not of the agency as a whole
			note(cmp.Or(p.Name, p.ID.User()) + " of " + p.Agency + ": " + why)
		} else {
			note(p.Reason)
		}
	}
	return refusalCodes.ReplaceAllString(strings.Join(troubles, "; "), "")
}

// cannotLocate says why a user cannot be asked for a position, or is empty.
func (d *desk) cannotLocate(user client.ID) string {
	_, listed := d.directory.index[view.UnitID(user)]
	unlisted := user != "" && d.directory.system.Live && !listed && user.Domain() != d.radio.ID().Domain()
	if agency := d.partners[user]; agency != "" || unlisted {
		return "A unit of " + cmp.Or(agency, user.Domain()) + " cannot be asked for its position from this system"
	}
	return ""
}

// setCounty takes the training county's server down or brings it back.
func (d *desk) setCounty(up bool) {
	if d.town == nil || d.countyBusy {
		return
	}
	d.countyBusy = true
	d.ask(func(context.Context) error { return d.town.SetCounty(up) }, func(err error) {
		if d.countyBusy = false; !d.failed("The county’s server stays down", err) {
			d.status.CountyDown = !up
			d.record(view.SeverityInfo, "Training: you "+map[bool]string{true: "started", false: "stopped"}[up]+" the county’s server")
		}
	})
}
