package drill

import (
	"context"
	"errors"
	"io"
	"maps"
	"regexp"
	"slices"
	"strings"
	"testing"

	"go.uber.org/goleak"

	"muster/client"
	"muster/internal/systest"
)

func TestEveryUnitIsAvailableAtOnce(t *testing.T) {
	t.Parallel()
	d := newDesk(t)
	kinds := map[string]int{}
	for _, user := range d.Directory() {
		if user.ID == d.ID() {
			continue
		}
		kinds[user.Tags[0]]++
		if user.Presence != client.Available {
			t.Errorf("%s is %v", user.Name, user.Presence)
		}
	}
	if want := map[string]int{"fire": 8, "medic": 7, "police": 7, "rail": 5, "test": 1}; !maps.Equal(kinds, want) {
		t.Errorf("units by first tag: %v, want %v", kinds, want)
	}
}

func TestPreemptedUnitStopsAndTheNextTakesItsTurn(t *testing.T) {
	t.Parallel()
	d := newDesk(t)
	call := d.gather("engine4", "medic2")
	d.says(call, briefly(t))
	first := d.awaitReply(call, 1)

	call.Press()
	systest.Eventually(t, "the floor", func() bool { return call.State().Floor.State == client.FloorTalking })
	d.says(call, briefly(t))
	if got, whole := len(d.heard(call)), len(voice(t, first)[0]); got >= whole {
		t.Errorf("%s sent %d of its %d packets", first, got, whole)
	}
	if second := d.awaitReply(call, 2); second == first {
		t.Errorf("%s spoke twice running", first)
	}
}

func TestRadioCheckPlaysBackEachTransmission(t *testing.T) {
	t.Parallel()
	d := newDesk(t)
	call := d.gather("engine1", "radiocheck")
	speech := voice(t, "dispatch")[0][:20]
	d.says(call, speech[:12])
	d.hears(call, speech[:12])
	d.says(call, speech[12:])
	d.hears(call, speech)
	d.awaitReply(call, 2)
	if got := d.replies(call); !slices.Equal(got, []string{"radiocheck", "radiocheck"}) {
		t.Errorf("the talkers were %v", got)
	}
}

func TestRadioCheckSaysThatItHeardNothing(t *testing.T) {
	t.Parallel()
	d := newDesk(t)
	call := d.gather("radiocheck")
	call.Press()
	d.staysQuiet(call) // nobody replies while PTT is held
	call.Release()
	d.hears(call, voice(t, "radiocheck")[0])
}

func TestUnitRepliesInTwoCallsAtOnce(t *testing.T) {
	t.Parallel()
	d := newDesk(t)
	one, other := d.gather("radiocheck"), d.gather("radiocheck")
	speech := voice(t, "dispatch")[0]
	d.says(one, speech[:20])
	d.says(other, speech[20:30])
	d.hears(one, speech[:20])
	d.hears(other, speech[20:30])
}

func TestCloseInMidReplyLeavesNoGoroutine(t *testing.T) {
	defer goleak.VerifyNone(t, goleak.IgnoreCurrent())
	t.Run("call", func(t *testing.T) {
		d := newDesk(t)
		call := d.gather("train21", "patrol12")
		d.says(call, briefly(t))
		d.awaitReply(call, 1)
		d.town.Close()
		systest.Eventually(t, "the end of the call", func() bool { return call.State().Phase == client.PhaseEnded })
	})
}

func TestDemonstrateTellsTheStory(t *testing.T) {
	t.Parallel()
	var out strings.Builder
	must(t, Demonstrate(t.Context(), &out))
	story := regexp.MustCompile(`(?s)28 units.*Signed in as sip:dispatch@.*Calling Engine 4, Medic 2.*You are talking.*` +
		`Sent [1-9]\.\d s of speech.*Engine 4 is talking.*Heard [1-9]\.\d s of speech \(\d+ packets\) from Engine 4.*Every unit has left`)
	if !story.MatchString(out.String()) {
		t.Errorf("printed:\n%s", &out)
	}
	timestamped := regexp.MustCompile(`^\d\d:\d\d:\d\d\.\d{3}  \S`)
	for line := range strings.Lines(out.String()) {
		if !timestamped.MatchString(line) {
			t.Errorf("no time in %q", line)
		}
	}
	t.Log("\n" + out.String())
}

func TestDemonstrateFailsWhenCancelled(t *testing.T) {
	t.Parallel()
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if err := Demonstrate(ctx, io.Discard); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}
