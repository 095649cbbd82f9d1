package main

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"unicode"

	"muster/client"
)

var errNobody = errors.New("nobody is invited")

// callFields describe a call as typed, in flags or in a command.
type callFields struct {
	Invite     []string `json:"invite"`
	Required   []string `json:"required"`
	Criteria   string   `json:"criteria"`
	Alert      string   `json:"alert"`
	Kind       string   `json:"kind"`
	Priority   int      `json:"priority"`
	As         string   `json:"as"`
	Group      string   `json:"group"`
	Session    string   `json:"session"`
	Name       string   `json:"name"`
	Encryption string   `json:"encryption"`
	Talk       bool     `json:"talk"`
}

// request checks the fields. spell gives a field's name as the user wrote it, for errors.
func (f callFields) request(spell func(field string) string) (client.CallRequest, error) {
	r := client.CallRequest{Criteria: strings.TrimSpace(f.Criteria), Priority: f.Priority, Name: f.Name, Talk: f.Talk}
	var faults []error
	check := func(field string, err error) {
		if err != nil {
			faults = append(faults, fmt.Errorf("%s: %w", spell(field), err))
		}
	}
	var err error
	r.Invite, err = parseIDs(f.Invite)
	check("invite", err)
	r.Required, err = parseIDs(f.Required)
	check("required", err)
	r.Alert, err = parseOptionalID(f.Alert)
	check("alert", err)
	r.As, err = parseOptionalID(f.As)
	check("as", err)
	r.Group, err = parseOptionalID(f.Group)
	check("group", err)
	r.Kind, err = parseKind(f.Kind)
	check("kind", err)
	r.Session = client.Session(strings.ToLower(f.Session))
	if sessions := []client.Session{client.Adhoc, client.Prearranged, client.Private}; f.Session != "" && !slices.Contains(sessions, r.Session) {
		check("session", fmt.Errorf("%.40q is not one of %s", f.Session, sessions))
	}
	r.Encryption = client.Encryption(strings.ToLower(f.Encryption))
	if !slices.Contains([]client.Encryption{client.Clear, client.CallKey, client.GroupKey}, r.Encryption) {
		check("encryption", fmt.Errorf("%.40q is neither %s nor %s", f.Encryption, client.CallKey, client.GroupKey))
	}
	if f.Priority < 0 || f.Priority > math.MaxUint8 {
		check("priority", fmt.Errorf("%d is not from 1 to 255", f.Priority))
	}

	var ways []string
	if len(r.Invite) > 0 {
		ways = append(ways, "invite")
	} else if len(r.Required) > 0 {
		ways = append(ways, "required")
	}
	if r.Criteria != "" {
		ways = append(ways, "criteria")
	}
	if r.Alert != "" {
		ways = append(ways, "alert")
	}
	switch {
	case len(faults) > 0:
		return r, faults[0]
	case r.Session == client.Prearranged && (r.Group == "" || len(ways) > 0):
		return r, fmt.Errorf("a prearranged call needs %s, and names nobody else", spell("group"))
	case r.Session == client.Prearranged:
	case r.Session == client.Private && (len(r.Invite) != 1 || len(r.Required) > 0 || r.Group != ""):
		return r, fmt.Errorf("a private call needs one user or alias in %s, and names nobody else", spell("invite"))
	case len(ways) == 0:
		return r, errNobody
	case len(ways) > 1:
		return r, fmt.Errorf("%s and %s contradict each other: a call names its participants in one way", spell(ways[0]), spell(ways[1]))
	case r.Alert != "" && r.Group != "":
		return r, fmt.Errorf("%s and %s contradict each other: an alert has its own group", spell("alert"), spell("group"))
	}
	return r, nil
}

// splitList splits at commas and spaces.
func splitList(text string) []string {
	return strings.FieldsFunc(text, func(r rune) bool { return r == ',' || unicode.IsSpace(r) })
}

func parseIDs(texts []string) (ids []client.ID, err error) {
	for _, text := range texts {
		id, err := client.ParseID(text)
		if err != nil {
			return nil, err
		}
		ids = append(ids, id)
	}
	return ids, nil
}

func parseSomeIDs(texts []string) ([]client.ID, error) {
	if len(texts) == 0 {
		return nil, errors.New("nobody is named")
	}
	return parseIDs(texts)
}

func parseOptionalID(text string) (client.ID, error) {
	if text == "" {
		return "", nil
	}
	return client.ParseID(text)
}

func parseKind(text string) (client.Kind, error) {
	if text == "" {
		return client.Normal, nil
	}
	kinds := []client.Kind{client.Normal, client.Broadcast, client.ImminentPeril, client.Emergency}
	if kind := client.Kind(strings.ToLower(text)); slices.Contains(kinds, kind) {
		return kind, nil
	}
	return "", fmt.Errorf("%.40q is not one of %s", text, kinds)
}

func parseAnswerMode(text string) (client.AnswerMode, error) {
	switch strings.ToLower(text) {
	case "auto", "automatic":
		return client.Automatic, nil
	case "manual":
		return client.Manual, nil
	case "dnd", "do-not-disturb":
		return client.DoNotDisturb, nil
	default:
		return "", fmt.Errorf("%.40q is not auto, manual or dnd", text)
	}
}
