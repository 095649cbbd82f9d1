package partner

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"testing"

	"muster/internal/mcptt"
)

func TestNumberedMessagesGiveTheSameTallyInAnyOrder(t *testing.T) {
	for seed := range uint64(300) {
		random := rand.New(rand.NewPCG(seed, 0))
		truth := map[mcptt.ID]bool{}
		var messages []func(*Tally)
		for number := 1; number <= 20; number++ {
			id := mcptt.ID(fmt.Sprint("sip:", random.IntN(5), "@p.example"))
			match := !truth[id]
			if delete(truth, id); match {
				truth[id] = true
			}
			message := func(tally *Tally) { tally.Note(number, []mcptt.ID{id}, match) }
			if all := slices.Collect(maps.Keys(truth)); random.IntN(5) == 0 {
				message = func(tally *Tally) { tally.Replace(number, all) }
			}
			messages = append(messages, slices.Repeat([]func(*Tally){message}, 1+random.IntN(2))...)
		}
		tally := NewTally()
		for _, i := range random.Perm(len(messages)) {
			messages[i](tally)
		}
		if want := slices.Sorted(maps.Keys(truth)); !slices.Equal(tally.Users(), want) {
			t.Fatalf("seed %d: %v match, want %v", seed, tally.Users(), want)
		}
	}
}

func TestAListWithoutANumberYieldsToNotificationsSinceItWasAskedFor(t *testing.T) {
	tally := NewTally()
	tally.Note(0, []mcptt.ID{"early"}, true)
	tally.Note(0, []mcptt.ID{"gone"}, false)
	tally.Replace(0, []mcptt.ID{"gone", "listed"})
	if want := []mcptt.ID{"early", "listed"}; !slices.Equal(tally.Users(), want) {
		t.Errorf("%v match, want %v", tally.Users(), want)
	}
	tally.Asked()
	tally.Replace(0, []mcptt.ID{"gone"})
	if want := []mcptt.ID{"gone"}; !slices.Equal(tally.Users(), want) {
		t.Errorf("after a new question %v match, want %v", tally.Users(), want)
	}
}
