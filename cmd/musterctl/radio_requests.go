package main

import (
	"context"
	"errors"
	"strings"

	"muster/client"
	"muster/internal/mcptt/geo"
)

// endedKept is how many ended calls can be rejoined.
const endedKept = 128

// request is the part of a command that waits for the server. It runs on a goroutine of its own.
type request func(context.Context) error

// prepare checks a command and returns its request, or nil for one that does not wait. That of match fills matches.
func (t *terminal) prepare(c command, matches *[]client.ID) (request, error) {
	switch c.Verb {
	case verbActivate:
		return about("alias", t.radio.ActivateAlias, c.Alias)
	case verbTakeOver:
		return about("alias", t.radio.TakeOverAlias, c.Alias)
	case verbDeactivate:
		return about("alias", t.radio.DeactivateAlias, c.Alias)
	case verbPosition:
		at, err := geo.ParsePoint(string(c.Position))
		return func(ctx context.Context) error { return t.radio.ReportPosition(ctx, at) }, err
	case verbLocate:
		return aboutUsers(t.radio.Locate, c.Users)
	case verbMatch:
		return t.match(c.Criteria, matches), nil
	case verbAdd, verbRemove, verbCriteria, verbUpgrade, verbDowngrade, verbRename, verbHoldOpen, verbLetGo, verbHandOver, verbTakeCall:
		return t.change(c)
	case verbAlert:
		return t.raiseAlert(func() { t.radio.RaiseAlert(c.Criteria) }), nil
	case verbAlertGroup:
		group, err := parseNamed("group", c.Group)
		if err != nil {
			return nil, err
		}
		return t.raiseAlert(func() { t.radio.RaiseGroupAlert(group) }), nil
	case verbAffiliate:
		return about("group", t.radio.Affiliate, c.Group)
	case verbDeaffiliate:
		return about("group", t.radio.Deaffiliate, c.Group)
	case verbCancelGroup:
		return about("group", func(ctx context.Context, group client.ID) error {
			return t.radio.CancelGroupState(ctx, group, client.Emergency)
		}, c.Group)
	case verbCancelAlert:
		return t.cancelAlert(c)
	default:
		return nil, nil
	}
}

func about(what string, do func(context.Context, client.ID) error, text string) (request, error) {
	id, err := parseNamed(what, text)
	return func(ctx context.Context) error { return do(ctx, id) }, err
}

func parseNamed(what, text string) (client.ID, error) {
	if text == "" {
		return "", errors.New("no " + what + " is named")
	}
	return client.ParseID(text)
}

func aboutUsers(do func(context.Context, ...client.ID) error, texts []string) (request, error) {
	users, err := parseSomeIDs(texts)
	return func(ctx context.Context) error { return do(ctx, users...) }, err
}

func (t *terminal) match(criteria string, matches *[]client.ID) request {
	return func(ctx context.Context) (err error) {
		select {
		case <-t.listed:
			if !t.radio.System().Live {
				return errors.New("the server has no live directory to match against")
			}
			*matches, err = t.radio.Match(criteria)
			return err
		case <-ctx.Done():
			return errors.New("the server has sent no directory")
		}
	}
}

func (t *terminal) change(c command) (request, error) {
	call, err := t.find(c.Call, client.PhaseActive, client.PhaseCalling)
	if err != nil {
		return nil, err
	}
	switch c.Verb {
	case verbAdd:
		return aboutUsers(call.Add, c.Users)
	case verbRemove:
		return aboutUsers(call.Remove, c.Users)
	case verbCriteria:
		return func(ctx context.Context) error { return call.SetCriteria(ctx, c.Criteria) }, nil
	case verbDowngrade:
		return call.Downgrade, nil
	case verbRename:
		return func(ctx context.Context) error { return call.Rename(ctx, c.Name) }, nil
	case verbHoldOpen, verbLetGo:
		return func(ctx context.Context) error { return call.HoldOpen(ctx, c.Verb == verbHoldOpen) }, nil
	case verbHandOver:
		return about("desk", call.HandOver, strings.Join(c.Users, ","))
	case verbTakeCall:
		return call.TakeOver, nil
	default:
		return call.Upgrade, nil
	}
}

func (t *terminal) raiseAlert(raise func()) request {
	alerted := make(chan error, 1)
	t.alerted = alerted
	raise()
	return func(ctx context.Context) error {
		select {
		case err := <-alerted:
			return err
		case <-ctx.Done():
			return errors.New("the server does not have the alert yet; it stays pending until cancel-emergency")
		}
	}
}

// cancelAlert takes the user's own alert unless a group is named: another's must not go by mistake.
func (t *terminal) cancelAlert(c command) (request, error) {
	group, err := parseOptionalID(c.Group)
	if err != nil {
		return nil, err
	}
	for _, alert := range t.radio.Alerts() {
		if c.Group == "" && alert.User == t.radio.ID() {
			group = alert.Group
		}
	}
	if group == "" {
		return nil, errors.New("this user has no open alert; name the group of another's")
	}
	outcome := client.AlertOutcome(strings.ToLower(c.Outcome))
	return func(ctx context.Context) error { return t.radio.CancelAlert(ctx, group, outcome) }, nil
}

// note keeps what commands need of the events.
func (t *terminal) note(ev client.Event) {
	switch ev := ev.(type) {
	case client.DirectoryChanged:
		select {
		case <-t.listed:
		default:
			close(t.listed)
		}
	case client.CallEnded:
		t.ended = append(t.ended[max(0, len(t.ended)+1-endedKept):], ev.Call)
	case client.EmergencyChanged: // unlike AlertRaised, it comes for every repeat; a refusal comes before it
		if ev.Active && !ev.AlertPending && !t.radio.Emergency().AlertPending {
			t.settleAlert(nil)
		}
	case client.AlertRefused:
		t.settleAlert(ev.Err)
	}
}

func (t *terminal) settleAlert(err error) {
	if t.alerted != nil {
		t.alerted <- err
		t.alerted = nil
	}
}
