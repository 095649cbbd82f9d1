package trace

import (
	"fmt"

	"muster/internal/mcptt/floor"
)

func (m Message) explainFloor(name Namer) Meaning {
	messages, err := floor.Parse(m.data)
	if err != nil || len(messages) == 0 {
		return Meaning{}
	}
	f := messages[0]
	say := func(clause, words string) Meaning { return Meaning{words, "TS 24.380 §" + clause} }
	switch f.Type {
	case floor.Request:
		return say("8.2.4", "PTT is down. The desk asks for the floor, which is the right to talk.")
	case floor.Granted:
		return say("8.2.5", "The server gives the desk the floor, and passes its speech on to everyone.")
	case floor.Deny:
		return say("8.2.6", "The desk may not talk: "+f.Cause.String()+".")
	case floor.Release:
		return say("8.2.7", "PTT is up. The desk gives the floor back.")
	case floor.Idle:
		return say("8.2.8", "Nobody is talking. The floor is free.")
	case floor.Taken:
		if f.GrantedParty == "" {
			return say("8.2.9", "Somebody has the floor and is talking.")
		}
		return say("8.2.9", name(f.GrantedParty)+" has the floor and is talking.")
	case floor.Revoke:
		return say("8.2.10", "The server takes the floor from the desk: "+f.Cause.String()+".")
	case floor.QueuePositionRequest:
		return say("8.2.11", "The desk asks for its place in the queue.")
	case floor.QueuePositionInfo:
		return say("8.2.12", fmt.Sprintf("The desk has to wait, and is number %d in the queue.", f.Queue.Value.Position))
	case floor.RevokeRequest:
		return say("8.2.17", "The desk asks the server to cut "+name(f.RevokeUser)+" off.")
	default:
		return Meaning{}
	}
}
