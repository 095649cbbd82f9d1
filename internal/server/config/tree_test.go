package config

import (
	"fmt"
	"strings"
	"testing"
)

func TestSlipsInAnEditorComeWithAdvice(t *testing.T) {
	for text, want := range map[string]string{
		`clip = "clips\medic.wav"`:       "single quotes",
		`clip = "clips\f32.wav"`:         "single quotes",
		`clip = "C:\Users\me.wav"`:       "single quotes",
		"clip = “medic.wav”":             "“ is a curly quote",
		"[[step]]\ndo = 1\ndo = 2":       "head it [[step]]",
		"[step]\ndo = 1\n[step]\ndo = 2": "head each one [[step]]",
		"[[step]]\n[town]\na = 1\na = 2": "already defined\n",
	} {
		err := ReadDocument("a.toml", []byte(text), func(root Table) { root.Get("clip").Text() })
		if !strings.Contains(fmt.Sprintln(err), want) {
			t.Errorf("%s: got %v, want %q", text, err, want)
		}
	}
}
