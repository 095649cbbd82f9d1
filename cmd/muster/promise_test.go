package main

import (
	"testing"

	"muster/internal/promise"
)

func TestPromisedCommands(t *testing.T) { promise.KeepCommands(t, newCommand(checkDisplay)) }
