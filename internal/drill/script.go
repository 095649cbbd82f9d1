package drill

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"muster/client"
	"muster/internal/mcptt/geo"
)

// MoveKind is something that a dispatcher can do in the console's window.
type MoveKind string

// The moves. Whether a call proceeds or is abandoned without an acknowledgement is the server's policy, and no move.
const (
	// MoveAcknowledge waits for the alarm of Unit and acknowledges it, which the console tells [Run.Acknowledged].
	MoveAcknowledge MoveKind = "acknowledge"
	// MoveCall places Call. With Speech it does so by holding PTT, as a broadcast must.
	MoveCall MoveKind = "call"
	// MoveChangeArea gives the newest running call the criteria of Call.
	MoveChangeArea MoveKind = "change-area"
	// MoveTalk waits until the newest running call is established and its floor is free, and holds PTT for Speech.
	MoveTalk MoveKind = "talk"
	// MoveClear clears the alert of Unit, as a real one.
	MoveClear MoveKind = "clear"
	// MoveEnd ends every running call.
	MoveEnd MoveKind = "end"
	// MoveCancelEmergency ends the emergency that the desk is in since it placed an emergency call.
	MoveCancelEmergency MoveKind = "cancel-emergency"
)

// Move is one act of the model dispatcher.
type Move struct {
	Kind MoveKind
	// Expectation is the index of the one that it meets, and for whose opening it waits.
	Expectation int
	Unit        Party
	Call        CallPlan
	// Speech is Opus packets of 20 ms.
	Speech [][]byte
}

// CallPlan is a call to place. It names its participants in one way: Units and Aliases; Area or Circle; Alert; or Group.
type CallPlan struct {
	Units, Aliases []Party
	// Must are those of Units and Aliases that must acknowledge.
	Must []Party
	// Area names one on the map. Tags, if any, narrow it or Circle to the units with one of them.
	Area   string
	Circle geo.Circle
	Tags   []string
	// Alert is the unit whose alert's group is called, with the Call button of its row.
	Alert Party
	Group Party
	// Kind is empty where any will do; a normal call is then placed.
	Kind client.Kind
	// Priority is zero for none.
	Priority  int
	Encrypted bool
}

var escapeName = strings.NewReplacer("%", "%25", ",", "%2C", "|", "%7C").Replace

// Criteria returns the text for an Area or a Circle, and "" for any other call.
func (c CallPlan) Criteria() (text string) {
	switch {
	case c.Area != "":
		text = "area:" + escapeName(c.Area)
	case c.Circle.Metres > 0:
		text = fmt.Sprintf("circle:%.5f;%.5f;%.0f", c.Circle.Centre.Lat, c.Circle.Centre.Lon, c.Circle.Metres)
	default:
		return ""
	}
	separator := ", tag:"
	for _, tag := range c.Tags {
		text, separator = text+separator+escapeName(tag), "|"
	}
	return text
}

// scriptFor works the moves out from the expectations, so that the two cannot disagree.
func scriptFor(goals []*step, usualWords clip) (script []Move) {
	inEmergency := false
	wordsOf := func(s *step) clip {
		if s.words != nil {
			return s.words
		}
		return usualWords
	}
	for i := 0; i < len(goals); i++ {
		s := goals[i]
		move := Move{Kind: MoveKind(s.goal), Expectation: i, Unit: s.unit}
		switch s.goal {
		case toJoin, toLeave, toAbandon:
			continue
		case toTalk:
			move.Speech = wordsOf(s)
		case toChangeArea:
			move.Call = s.call
		case toCall:
			move.Call = s.call
			if inEmergency && s.call.Kind != client.Emergency {
				script = append(script, Move{Kind: MoveCancelEmergency, Expectation: i})
			}
			inEmergency = s.call.Kind == client.Emergency
			if s.call.Kind == client.Broadcast {
				if move.Speech = usualWords; i+1 < len(goals) && goals[i+1].goal == toTalk {
					i++
					move.Speech = wordsOf(goals[i])
				}
			}
		}
		script = append(script, move)
	}
	return script
}

// longestSpeech is the time that a move may take beyond its deadline.
const longestSpeech = 30 * time.Second

// Perform plays the drill's script through do, and returns when the run is over or ctx ends. A move is made once its
// expectation is open and those before it are settled, and is left out if its own is settled already. A move that
// fails is noted in the timeline, and the script goes on.
func (r *Run) Perform(ctx context.Context, do func(context.Context, Move) error) (err error) {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	defer context.AfterFunc(r.over, cancel)()
	for _, move := range r.drill.Script {
		var e Expectation
		if poll(ctx, func() (due bool) { e, due = r.due(move.Expectation); return due }) != nil {
			return err
		}
		if e.State != Pending {
			continue
		}
		moving, stop := context.WithTimeout(ctx, e.Within+longestSpeech)
		if failure := do(moving, move); failure != nil && ctx.Err() == nil {
			r.tell(EventFault, "", fmt.Sprintf("The scripted dispatcher fails to %s: %v", move.Kind, failure))
			err = errors.Join(err, fmt.Errorf("%s: %w", e.Text, failure))
		}
		stop()
	}
	<-ctx.Done()
	return err
}

func (r *Run) due(index int) (Expectation, bool) {
	r.mu.Lock()
	defer r.mu.Unlock()
	for _, before := range r.checks[:index] {
		if before.State == Pending {
			return Expectation{}, false
		}
	}
	e := r.checks[index].Expectation
	return e, e.Open && !r.paused
}

// poll waits for a condition that no event announces.
func poll(ctx context.Context, holds func() bool) error {
	for !holds() {
		select {
		case <-time.After(heartbeat):
		case <-ctx.Done():
			return ctx.Err()
		}
	}
	return nil
}
