package app

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"muster/client"
	"muster/internal/mcptt"
	"muster/internal/mcptt/criteria"
	"muster/internal/view"
)

// What the desk does for itself on a server that has only the standard.

const (
	// surveyInterval is the least time between two requests for a unit's position.
	surveyInterval = time.Minute
	// A server refuses a whole request for one ID that it does not know, so they go in small batches.
	surveyBatch, maxSurveyed = 50, 1000
)

// survey is the asking for positions that stands in for a live directory.
type survey struct {
	asked   map[client.ID]time.Time
	refusal string
}

// ownPreview matches criteria against the user profile and the imported roster. What it cannot read is no problem, as
// another vendor's server has a language of its own.
func (d *desk) ownPreview(text string) preview {
	p := preview{text: text, fresh: true}
	if text == "" || len(d.directory.units) == 0 || strings.Contains(strings.ToLower(text), "alias:") { // whose holders are not known
		return p
	}
	parsed, err := criteria.Parse(text, criteria.Env{})
	if err != nil {
		return p
	}
	ids, _ := d.radio.Match(text)
	p.known, p.matches, p.note = true, converted[view.UnitID](ids), "Matched on this desk: the server does not say who is online."
	if !parsed.Spatial() {
		return p
	}
	candidates, located := d.candidates(text), 0
	for _, id := range candidates {
		if i, ok := d.directory.index[view.UnitID(id)]; ok && d.now.Sub(d.directory.units[i].Reported) <= criteria.MaxAge {
			located++
		}
	}
	d.locateAll(candidates)
	p.known, p.note = located > 0 || len(candidates) == 0, fmt.Sprintf("Matched on this desk, which has the positions of %d of %d.", located, len(candidates))
	if !p.known && d.survey.refusal != "" {
		p.note = "No positions: " + d.survey.refusal
	}
	return p
}

// candidates returns those whom criteria would match if they were in the right place.
func (d *desk) candidates(text string) (ids []client.ID) {
	if tags := (criteria.Draft{Tags: criteria.ReadDraft(text).Tags}).String(); tags != "" {
		ids, _ = d.radio.Match(tags)
		return ids
	}
	for _, unit := range d.directory.units {
		ids = append(ids, client.ID(unit.ID))
	}
	return ids
}

// locateAll sends the standard's location request (TS 24.379 §13.2.3.2). The answers change the directory.
func (d *desk) locateAll(ids []client.ID) {
	s := &d.survey
	if !d.directory.system.Allows(client.RightSeeLocations) {
		s.refusal = "Your profile does not allow you to see them"
		return
	}
	due := slices.DeleteFunc(slices.Clone(ids[:min(len(ids), maxSurveyed)]), func(id client.ID) bool { return d.now.Sub(s.asked[id]) < surveyInterval })
	if len(due) == 0 || !d.connected() {
		return
	}
	if s.asked == nil {
		s.asked = map[client.ID]time.Time{}
	}
	for _, id := range due {
		s.asked[id] = d.now
	}
	radio := d.radio
	d.ask(func(ctx context.Context) (failure error) {
		for batch := range slices.Chunk(due, surveyBatch) {
			if err := radio.Locate(ctx, batch...); err != nil {
				failure = err
			}
		}
		return failure
	}, func(err error) {
		s.refusal, d.preview.fresh = "", false
		if refused, ok := errors.AsType[*client.RefusedError](err); ok {
			s.refusal = refused.Sentence()
		} else if err != nil {
			s.refusal = sentence(err)
		}
	})
}

// surveyed reports whether a position was asked for by the preview alone. A fleet's answers would flood the log.
func (d *desk) surveyed(user client.ID) bool {
	e := d.emergencies.locating
	return !d.survey.asked[user].IsZero() && (e == nil || e.user != user)
}

// foreignNote is what the panel says of the selection where the server may not do as a Muster server would.
func (d *desk) foreignNote() string {
	if len(d.selection.Required) > 0 && !d.directory.system.Live {
		return "This server may not wait for those who must acknowledge. The call shows who is missing."
	}
	return d.preview.note
}

// criteriaRefused reports whether a call ended in a way that the same call by list might not.
func criteriaRefused(t *tile) bool {
	if !t.ended() || t.placed.Criteria == "" {
		return false
	}
	refused, ok := errors.AsType[*client.RefusedError](t.call.State().Ending.Err)
	if !ok {
		return false
	}
	if refused.Warning == 0 {
		return slices.Contains([]int{400, 403, 404, 415, 420, 500, 501}, refused.Status)
	}
	return slices.Contains([]mcptt.Warning{mcptt.WarnNoParticipants, mcptt.WarnNoHolder, mcptt.WarnBadCombination}, mcptt.Warning(refused.Warning))
}

// offerLists keeps, for each call whose criteria were refused, the matches that one click calls as a list.
func (d *desk) offerLists() {
	for _, t := range d.tiles {
		if d.directory.system.Live || d.preview.fresh && t.listed || !criteriaRefused(t) { // a Muster server says the true cause
			continue
		}
		ids, _ := d.radio.Match(t.placed.Criteria)
		t.instead, t.listed, t.view.AsList = converted[view.UnitID](ids), true, len(ids)
		if t.view.Reason = t.call.State().Ending.Sentence(); len(ids) > 0 {
			was := t.view.Reason
			t.view.Reason = "The server refused the criteria. This desk matches " + titleOf(namesOf(d, ids)) + "."
			if d.notice.Text == was {
				d.tell(aboutCall, view.SeverityError, "The server refused the criteria. The call’s tile can call the matches as a list.")
			}
		}
	}
}

// upgradeAnew stands in for an upgrade. The first call is kept, in case the second comes to nothing.
func (d *desk) upgradeAnew(t *tile) {
	s := d.again(t)
	if s.Kind, t.upgradedHere = client.Emergency, false; s.empty() {
		d.failedIn(t, "", "The call is not upgraded, so place an emergency call", client.ErrUnsupported)
	} else if next := d.placeQuietly(s); next != nil {
		text := "This server cannot upgrade a call, so a new emergency call goes to " + audience(d.titleOfSelection(s), s.Criteria)
		d.tell(aboutCall, view.SeverityWarning, text)
		d.did(next, "", text)
	}
}

// rosterUnavailable stops a tile from counting its invitees as absent.
func (d *desk) rosterUnavailable(ev client.RosterUnavailable) *tile {
	t := d.tileOf(ev.Call)
	t.view.NoRoster = true
	return t
}
