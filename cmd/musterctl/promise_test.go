package main

import (
	"fmt"
	"reflect"
	"testing"

	"muster/internal/promise"
)

func TestPromisedCommands(t *testing.T) { promise.KeepCommands(t, rootCommand()) }

// What the radio prints is recorded by the tests of package promise.
func TestPromisedRadioInput(t *testing.T) {
	kinds := map[string]string{}
	for _, field := range reflect.VisibleFields(reflect.TypeFor[command]()) {
		kind := field.Type.Kind()
		if kind == reflect.Pointer {
			kind = field.Type.Elem().Kind()
		}
		kinds[field.Tag.Get("json")] = kind.String()
	}
	var lines []string
	for verb, fields := range verbFields {
		lines = append(lines, string(verb))
		for i, field := range fields {
			if lines = append(lines, fmt.Sprintf("%s %s %s", verb, field, kinds[field])); verb != verbCall {
				lines = append(lines, fmt.Sprintf("%s %s comes at %d in words", verb, field, i+1))
			}
		}
	}
	promise.Keep(t, "musterctl-input", lines)
}
