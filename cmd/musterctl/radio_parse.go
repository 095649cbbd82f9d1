package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"muster/client"
)

// verb names a command.
type verb string

const (
	verbCall            verb = "call"
	verbPress           verb = "press"
	verbRelease         verb = "release"
	verbAnswer          verb = "answer"
	verbDecline         verb = "decline"
	verbLeave           verb = "leave"
	verbEnd             verb = "end"
	verbRejoin          verb = "rejoin"
	verbRevoke          verb = "revoke"
	verbUpgrade         verb = "upgrade"
	verbAdd             verb = "add"
	verbRemove          verb = "remove"
	verbCriteria        verb = "criteria"
	verbMatch           verb = "match"
	verbActivate        verb = "activate"
	verbTakeOver        verb = "take-over"
	verbDeactivate      verb = "deactivate"
	verbUseAlias        verb = "use-alias"
	verbPosition        verb = "position"
	verbLocate          verb = "locate"
	verbAlert           verb = "alert"
	verbCancelAlert     verb = "cancel-alert"
	verbCancelEmergency verb = "cancel-emergency"
	verbAffiliate       verb = "affiliate"
	verbDeaffiliate     verb = "deaffiliate"
	verbAlertGroup      verb = "alert-group"
	verbCancelGroup     verb = "cancel-group-emergency"
	verbDowngrade       verb = "downgrade"
	verbRename          verb = "rename"
	verbHoldOpen        verb = "hold-open"
	verbLetGo           verb = "let-go"
	verbHandOver        verb = "hand-over"
	verbTakeCall        verb = "take-call"
	verbAnswerMode      verb = "answer-mode"
	verbQuit            verb = "quit"
)

// verbFields lists the fields that each command takes. Any other is refused: to ignore one could send the wrong call.
var verbFields = map[verb][]string{
	verbCall:  {"invite", "required", "criteria", "alert", "kind", "priority", "as", "group", "session", "name", "encryption", "talk"},
	verbPress: {"call"}, verbRelease: {"call"}, verbAnswer: {"call"}, verbDecline: {"call"}, verbLeave: {"call"}, verbEnd: {"call"},
	verbRejoin: {"call"}, verbRevoke: {"call"}, verbUpgrade: {"call"},
	verbAdd: {"call", "users"}, verbRemove: {"call", "users"}, verbCriteria: {"call", "criteria"},
	verbActivate: {"alias"}, verbTakeOver: {"alias"}, verbDeactivate: {"alias"}, verbUseAlias: {"alias"},
	verbPosition: {"position"}, verbLocate: {"users"}, verbMatch: {"criteria"},
	verbAlert: {"criteria"}, verbCancelAlert: {"group", "outcome"}, verbCancelEmergency: nil,
	verbAffiliate: {"group"}, verbDeaffiliate: {"group"}, verbAlertGroup: {"group"}, verbCancelGroup: {"group"},
	verbDowngrade: {"call"}, verbRename: {"call", "name"}, verbHoldOpen: {"call"}, verbLetGo: {"call"},
	verbHandOver: {"call", "users"}, verbTakeCall: {"call"},
	verbAnswerMode: {"mode"},
	verbQuit:       nil,
}

// command is one line of input, in either form.
type command struct {
	line int
	Verb verb           `json:"command"`
	Call *client.CallID `json:"call"` // nil means the newest that fits
	callFields
	Users    []string      `json:"users"`
	Alias    string        `json:"alias"`
	Position typedPosition `json:"position"`
	Outcome  string        `json:"outcome"`
	Mode     string        `json:"mode"`
}

// typedPosition is a position as people type it. In JSON it may also be the object that events hold.
type typedPosition string

func (p *typedPosition) UnmarshalJSON(data []byte) error {
	if json.Unmarshal(data, (*string)(p)) == nil {
		return nil
	}
	var at struct{ Lat, Lon *float64 }
	if json.Unmarshal(data, &at) != nil || at.Lat == nil || at.Lon == nil {
		return errors.New(`the field "position" holds text, or an object with the numbers "lat" and "lon"`)
	}
	*p = typedPosition(fmt.Sprintf("%.8f, %.8f", *at.Lat, *at.Lon))
	return nil
}

func parseCommand(line inputLine) (c command, err error) {
	switch {
	case line.err != nil:
		err = line.err
	case strings.HasPrefix(line.text, "{"):
		c, err = parseObject([]byte(line.text))
	default:
		c, err = parseWords(line.text)
	}
	c.line = line.number
	return c, err
}

func parseVerb(text string) (verb, error) {
	v := verb(strings.ToLower(text))
	if _, known := verbFields[v]; !known {
		return "", fmt.Errorf("unknown command %.40q; the commands are %s", text, slices.Sorted(maps.Keys(verbFields)))
	}
	return v, nil
}

func parseObject(data []byte) (c command, err error) {
	var fields map[string]json.RawMessage
	if err := json.Unmarshal(data, &fields); err != nil {
		return c, fmt.Errorf("not a JSON object: %w", err)
	}
	if err := json.Unmarshal(data, &c); err != nil {
		if wrong, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
			return c, fmt.Errorf("the field %q cannot hold a JSON %s", strings.TrimPrefix(wrong.Field, "callFields."), wrong.Value)
		}
		return c, err
	}
	if c.Verb == "" {
		return c, errors.New(`the field "command" is missing`)
	}
	if c.Verb, err = parseVerb(string(c.Verb)); err != nil {
		return c, err
	}
	for _, name := range slices.Sorted(maps.Keys(fields)) {
		if name != "command" && !slices.Contains(verbFields[c.Verb], name) {
			return c, fmt.Errorf("%s takes no field %.40q", c.Verb, name)
		}
	}
	return c, nil
}
