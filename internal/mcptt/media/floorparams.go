package media

import (
	"fmt"
	"strconv"
	"strings"
)

// FloorParameters are those of the a=fmtp:MCPTT line (TS 24.380 §14). A zero number is left out.
type FloorParameters struct {
	Queueing bool
	// Priority is the highest wanted in an offer, and the highest allowed in an answer.
	Priority uint8
	// Granted in an answer grants the floor.
	Granted bool
	// ImplicitRequest requests the floor in an offer, and accepts that request in an answer.
	ImplicitRequest bool
	// AudioSSRC is what the offerer's RTP must carry once its implicit request is granted.
	AudioSSRC uint32
	// FloorSSRC is what the peer must put in the floor packets that it sends here.
	FloorSSRC uint32
	// FloorKey is the ID of a client-server key. Floor control is protected if offer and answer name the same. It is
	// Muster's extension.
	FloorKey uint32
}

func (p FloorParameters) String() string {
	var words []string
	add := func(present bool, word string) {
		if present {
			words = append(words, word)
		}
	}
	add(p.Queueing, "mc_queueing")
	add(p.Priority != 0, fmt.Sprintf("mc_priority=%d", p.Priority))
	add(p.Granted, "mc_granted")
	add(p.ImplicitRequest, "mc_implicit_request")
	add(p.AudioSSRC != 0, fmt.Sprintf("mc_ssrc=%d", p.AudioSSRC))
	add(p.FloorSSRC != 0, fmt.Sprintf("mc_floor_ssrc=%d", p.FloorSSRC))
	add(p.FloorKey != 0, fmt.Sprintf("x_floor_key=%d", p.FloorKey))
	return strings.Join(words, ";")
}

// parseFloorParameters skips what it cannot read: real servers put stray words here.
func parseFloorParameters(line string) FloorParameters {
	var p FloorParameters
	for _, word := range strings.FieldsFunc(line, func(r rune) bool { return strings.ContainsRune("; :\t", r) }) {
		name, value, _ := strings.Cut(strings.ToLower(word), "=")
		number, err := strconv.ParseUint(value, 10, 32)
		if err != nil {
			number = 0
		}
		switch name {
		case "mc_queueing":
			p.Queueing = true
		case "mc_priority":
			p.Priority = uint8(min(number, 255))
		case "mc_granted":
			p.Granted = true
		case "mc_implicit_request":
			p.ImplicitRequest = true
		case "mc_ssrc":
			p.AudioSSRC = uint32(number)
		case "x_floor_key":
			p.FloorKey = uint32(number)
		case "mc_floor_ssrc":
			p.FloorSSRC = uint32(number)
		}
	}
	return p
}
