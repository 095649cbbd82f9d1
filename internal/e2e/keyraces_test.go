package e2e

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"muster/client"
	"muster/internal/mcptt/body"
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
	for _, name := range append(leavers, "engine1") {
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

func TestANewcomerGetsTheOldKeyTooWhileSomeoneMayTalkUnderIt(t *testing.T) {
	s := Start(t, WithKeys(t))
	desk := keyed(t, s, "desk1")
	keyed(t, s, "engine2")
	slow := newPeer(t, s, "medic1", "tcp").signIn()
	// given waits for a key, and returns its generation and the means to confirm it.
	given := func(to *peer) (generation int, confirm func()) {
		t.Helper()
		delivery := to.receives("INFO")
		keys, err := body.Parts{{Type: body.TypeCallKeys, Data: []byte(delivery.body)}}.CallKeys()
		must(t, err)
		return keys.Generation, func() { to.reply(delivery, "200 OK", "", "") }
	}
	call := desk.Place(secretly("engine2", "medic1"))
	slow.acceptsSecretly()
	first, confirm := given(slow)
	confirm()
	desk.Sees(call, ID("engine2"), client.Joined)
	must(t, call.Remove(Context(t), ID("engine2")))
	second, _ := given(slow)

	newcomer := newPeer(t, s, "medic2", "tcp").signIn()
	must(t, call.Add(Context(t), ID("medic2")))
	newcomer.acceptsSecretly()
	one, _ := given(newcomer)
	other, _ := given(newcomer)
	equal(t, "the newcomer's keys", [2]int{min(one, other), max(one, other)}, [2]int{first, second})
}
