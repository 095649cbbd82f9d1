package main

import "testing"

// FuzzCommand holds that any line gets its number, for the error or the answer.
func FuzzCommand(f *testing.F) {
	for _, seed := range []string{"call a@x,b@x required=a@x kind=emergency encryption=call-key talk", "position 48.1, 7.85", `{"command":"press","call":1}`, "rename 2 a b"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		c, err := parseCommand(inputLine{number: 7, text: text})
		if c.line != 7 {
			t.Errorf("the line is %d", c.line)
		}
		if err == nil {
			_, _ = c.request(flagOf)
		}
	})
}
