package main

import (
	"io"

	"muster/internal/debrief"
	"muster/internal/drill"
)

func writeDebrief(result drill.Result, w io.Writer) error { return debrief.WriteHTML(w, result) }
