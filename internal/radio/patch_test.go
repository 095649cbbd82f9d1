//go:build cgo

package radio

import (
	"errors"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"muster/client"
	"muster/internal/systest"
)

func (st *station) patch(calls ...*client.Call) PatchID {
	st.t.Helper()
	id, err := st.Patch(calls...)
	must(st.t, err)
	return id
}

func (st *station) awaitRest() {
	st.t.Helper()
	systest.Eventually(st.t, "the patch is at rest", func() bool { return st.Patches()[0].Source == nil })
}

func TestPatchedCallsHearEachOtherAndTheDispatcherOutranksThem(t *testing.T) {
	d := newDesk(t)
	id := d.patch(d.fire, d.aid)
	engine, medic := d.engine.side(d.fire), d.medic.side(d.aid)
	d.engine.talk(500, engine)
	d.medic.hears(500, 200*milli)
	if !d.HeldByPatch(d.aid) || d.HeldByPatch(d.fire) || d.Held() != nil || d.Patches()[0].Source != d.fire {
		t.Errorf("the patch is %+v", d.Patches())
	}
	d.engine.Release()
	awaitFloor(t, client.FloorIdle, medic, engine)
	d.medic.talk(1300, medic)
	d.engine.hears(1300, 200*milli)
	d.engine.neverHeard(500)
	d.medic.neverHeard(1300)
	d.neverHeard(permit, denied)

	d.talk(2400, d.fire)
	d.engine.hears(2400, 200*milli)
	d.medic.hears(2400, 200*milli)
	if d.PressedByPatch(d.fire) {
		t.Error("the dispatcher's floor counts as the patch's")
	}
	d.Release()
	awaitFloor(t, client.FloorIdle, medic, engine)

	must(t, d.engine.Press(engine))
	awaitFloor(t, client.FloorReceiving, medic)
	d.Unpatch(id)
	awaitFloor(t, client.FloorIdle, medic)
}

// words is a desk and three units who send text for frames, each in a call of their own.
func words(t *testing.T) (d *station, units []*systest.User, here, there []*client.Call) {
	s := systest.Start(t)
	d = newStation(t, s, "desk1")
	for _, name := range []string{"engine1", "engine2", "medic1"} {
		u := s.SignIn(name)
		units, here = append(units, u), append(here, d.gather(name))
		there = append(there, u.Joins())
	}
	d.patch(here...)
	return d, units, here, there
}

func TestPatchKeepsEveryFrameAndLeavesATalkerAlone(t *testing.T) {
	d, units, here, there := words(t)
	units[0].Says(there[0], "a short burst that ends before the grant")
	units[1].Hears("a short burst that ends before the grant")
	units[2].Hears("a short burst that ends before the grant")
	d.awaitRest()
	awaitFloor(t, client.FloorIdle, there...)

	there[2].Press()
	awaitFloor(t, client.FloorReceiving, here[2])
	there[0].Press()
	awaitFloor(t, client.FloorTalking, there[0])
	there[0].Send([]byte("then silence"))
	awaitFloor(t, client.FloorReceiving, there[1])
	if got := d.Patches()[0].Unreached; !slices.Equal(got, here[2:]) {
		t.Errorf("unreached: %v", got)
	}
	d.awaitRest()
	awaitFloor(t, client.FloorIdle, there[1])
	awaitFloor(t, client.FloorTalking, there[0], there[2])
}

func TestEndedCallsLeaveThePatch(t *testing.T) {
	d, _, here, there := words(t)
	for want, calls := range map[error][]*client.Call{ErrPatched: here[:2], ErrPatchTooSmall: nil} {
		if _, err := d.Patch(calls...); !errors.Is(err, want) {
			t.Errorf("got %v, want %v", err, want)
		}
	}
	there[0].Press()
	there[0].Send([]byte("going"))
	awaitFloor(t, client.FloorReceiving, there[1:]...)
	here[0].End()
	awaitFloor(t, client.FloorIdle, there[1:]...)
	systest.Eventually(t, "two calls are left", func() bool { return slices.Equal(d.Patches()[0].Calls, here[1:]) })
	here[1].End()
	systest.Eventually(t, "the patch is gone", func() bool { return len(d.Patches()) == 0 })
}

func TestPatchThatIsCutOffMakesNoSound(t *testing.T) {
	d := newDesk(t)
	d.patch(d.fire, d.aid)
	d.engine.talk(500, d.engine.side(d.fire))
	d.medic.hears(500, 100*milli)
	must(t, d.medic.side(d.aid).Upgrade(systest.Context(t)))
	d.medic.talk(1300, d.medic.side(d.aid))
	d.hears(1300, 300*milli)
	systest.Eventually(t, "the patch has let go", func() bool { return !d.HeldByPatch(d.aid) })
	d.neverHeard(permit, denied)
	d.mu.Lock()
	defer d.mu.Unlock()
	if slices.ContainsFunc(d.events, func(ev client.Event) bool { _, ok := ev.(client.FloorRefused); return ok }) {
		t.Error("the user was told of a refusal")
	}
}

func TestTwoConsolesThatPatchTheSameCallsMakeNoLoop(t *testing.T) {
	s := systest.Start(t, secondDesk)
	one, two, engine, medic := newStation(t, s, "desk1"), newStation(t, s, "medic2"), s.SignIn("engine1"), s.SignIn("medic1")
	fire, aid := one.gather("engine1", "medic2"), one.gather("medic1", "medic2")
	engineSide, medicSide := engine.Joins(), medic.Joins()
	one.patch(fire, aid)
	two.patch(two.side(fire), two.side(aid))
	if got := one.Overlap(fire, aid); !slices.Equal(got, systest.IDs("medic2")) {
		t.Errorf("the overlap is %v", got)
	}
	engine.Says(engineSide, "one two three")
	medic.Hears("one two three")
	one.awaitRest()
	two.awaitRest()
	awaitFloor(t, client.FloorIdle, engineSide, medicSide, fire, aid)
	medic.Says(medicSide, "over")
	engine.Hears("over")
	medic.Hears("one two three")
}

// The second unit does what a console would that forwards late: the frames come back when the turn is over.
func TestSpeechThatComesBackIsNotForwardedAgain(t *testing.T) {
	d, units, here, there := words(t)
	units[0].Says(there[0], "one two")
	units[1].Hears("one two")
	d.awaitRest()
	awaitFloor(t, client.FloorIdle, there...)
	there[1].Press()
	awaitFloor(t, client.FloorTalking, there[1])
	for _, word := range []string{"one", "two"} {
		d.board.of(here[0]).echoes.renew(word)
	}
	for _, word := range []string{"one", "two", "over"} {
		there[1].Send([]byte(word))
	}
	units[0].Hears("over")
}

// renew makes up for the time that a busy machine has taken.
func (e *echoes) renew(frame string) {
	e.mu.Lock()
	defer e.mu.Unlock()
	for i := range e.frames[frame] {
		e.frames[frame][i].at = time.Now()
	}
}

func TestEchoesAreForgotten(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var e echoes
		one, two, frame := &client.Call{}, &client.Call{}, []byte("frame")
		if first := e.note(one, frame); first || e.note(one, frame) || !e.note(two, frame) {
			t.Error("an echo is a frame from another call")
		}
		time.Sleep(echoMemory + milli)
		if e.note(one, []byte("other")); len(e.frames) != 1 || e.note(one, frame) {
			t.Errorf("%d frames are remembered", len(e.frames))
		}
	})
}

func TestPatchDoesNotEchoToThoseInBothCalls(t *testing.T) {
	s := systest.Start(t)
	d, engine, medic := newStation(t, s, "desk1"), s.SignIn("engine1"), s.SignIn("medic1")
	all := d.gather("engine1", "medic1")
	talk := engine.Joins()
	few := d.gather("engine1")
	d.patch(all, few)
	talk.Press()
	talk.Send([]byte("once"))
	medic.Hears("once")
	systest.Eventually(t, "the desk hears it", func() bool { return d.Patches()[0].Source == all })
	talk.Release()
	d.awaitRest()
	if d.PressedByPatch(few) {
		t.Errorf("the talker heard %q", engine.HeardText())
	}
}

func TestFramesAreForwardedInOrder(t *testing.T) {
	var o reorderer
	var sent strings.Builder
	send := func(p client.Packet) { sent.Write(p.Payload) }
	for _, letter := range "acbbdfghiek" {
		o.push(client.Packet{Sequence: 65534 + uint16(letter-'a'), Payload: []byte{byte(letter)}}, send)
	}
	o.push(client.Packet{SSRC: 2, Payload: []byte("z")}, send)
	if sent.String() != "abcdfghikz" {
		t.Errorf("sent %s", &sent)
	}
}
