package body

import (
	"errors"
	"fmt"
	"strings"

	"muster/internal/mcptt"
)

// Settings is what a client publishes about itself (TS 24.379 §7.2.2).
type Settings struct {
	ClientID   string
	AnswerMode mcptt.AnswerMode
}

// Part writes the body.
func (s Settings) Part() Part {
	w := newWriter("poc-settings", "urn:oma:params:xml:ns:poc:poc-settings", attr{"xmlns:s", "urn:3gpp:mcsSettings:1.0"})
	w.open("entity", attr{"id", s.ClientID})
	w.open("am-settings")
	w.leaf("answer-mode", string(s.AnswerMode))
	w.close()
	w.open("s:selected-user-profile-index")
	w.leaf("s:user-profile-index", "1")
	w.close()
	w.leaf("s:multiplex-support", "false")
	return w.part(TypeSettings)
}

// Settings reads the settings body.
func (ps Parts) Settings() (Settings, error) {
	data, ok := ps.Find(TypeSettings)
	if !ok {
		return Settings{}, errors.New("no poc-settings body")
	}
	root, err := parseXML(data, "poc-settings")
	if err != nil {
		return Settings{}, err
	}
	mode := mcptt.AnswerMode(strings.ToLower(root.first("answer-mode").text()))
	if mode != mcptt.Automatic && mode != mcptt.Manual {
		return Settings{}, fmt.Errorf("poc-settings body: answer-mode %.40q is neither automatic nor manual", mode)
	}
	return Settings{ClientID: root.first("entity").attr("id"), AnswerMode: mode}, nil
}
