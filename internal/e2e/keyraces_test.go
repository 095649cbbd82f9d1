package e2e

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"muster/client"
	. "muster/internal/systest"
)

// The server asks for the key as soon as it has the ACK, which can be before the caller has read the 200.
func TestTheFirstKeyOfACallAlwaysReachesItsListeners(t *testing.T) {
	s := Start(t, WithKeys(t))
	desk, engine := keyed(t, s, "desk1"), keyed(t, s, "engine1")
	request := secretly("engine1")
	request.Talk = true
	var said []string
	for i := range 40 {
		said = append(said, fmt.Sprint(i))
		call := desk.Place(request)
		call.Send([]byte(said[i]))
		answered := engine.Joins()
		engine.Hears(strings.Join(said, " "))
		call.End()
		engine.Ends(answered, client.EndByParticipant)
	}
}

func TestNoWordIsLostToRemovalsInQuickSuccession(t *testing.T) {
	s := Start(t, WithSecondDesk, WithKeys(t))
	desk, engine := keyed(t, s, "desk1"), keyed(t, s, "engine1")
	leavers := []string{"engine2", "medic1", "medic2", "desk2"}
	for _, name := range leavers {
		keyed(t, s, name)
	}
	request := secretly(append(leavers, "engine1")...)
	request.Talk = true
	call := desk.Place(request)
	engine.Joins()
	for _, name := range leavers {
		desk.Sees(call, ID(name), client.Joined)
	}
	desk.Floor(call, client.FloorTalking)
	removed := make(chan error, 1)
	go func() {
		defer close(removed)
		for _, name := range leavers {
			if err := call.Remove(t.Context(), ID(name)); err != nil {
				removed <- err
				return
			}
		}
	}()
	var said []string
	for tick := time.Tick(2 * time.Millisecond); len(said) < 100; <-tick {
		said = append(said, fmt.Sprint(len(said)))
		call.Send([]byte(said[len(said)-1]))
	}
	must(t, <-removed)
	Eventually(t, "every word is heard", func() bool { return len(strings.Fields(engine.HeardText())) == len(said) })
}
