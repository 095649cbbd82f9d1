//go:build interop && linux

package faults

import (
	"os"
	"strings"
	"syscall"
	"testing"
	"time"

	"muster/internal/audiotest"
	"muster/internal/interop/faults/probe"
	"muster/internal/interop/netns"
	"muster/internal/systest"
)

// lengthVariable asks for the soak, and says how long it lasts.
const lengthVariable = "MUSTER_SOAK"

// soak is a long shift at the real console, which is worked by its keys and read through its journal.
type soak struct {
	*site
	pulse   *audiotest.Pulse
	console *console
	ledger  *ledger
	// relief is Desk 2, who clears the emergencies.
	engine1, engine2, medic, relief *unit
}

func TestSoak(t *testing.T) {
	if os.Getenv(lengthVariable) == "" {
		t.Skip("`make soak` runs this")
	}
	length, err := time.ParseDuration(os.Getenv(lengthVariable))
	if err != nil || length < shortestSoak {
		t.Fatalf("SOAK is a time of %v or more, such as 30m, and not %q", shortestSoak, os.Getenv(lengthVariable))
	}
	if os.Getenv(programsVariable) == "" {
		if !netns.Available() {
			t.Fatal("network namespaces cannot be made here; that needs root")
		}
		netns.Isolate(t, length+10*time.Minute, build(t, "musterd", "musterctl", "muster"), "DISPLAY="+startDisplay(t))
		return
	}
	s := newSoak(newSite(t))
	var console, server usages
	counts := map[string]int{}
	for round, began := 0, time.Now(); time.Since(began) < length; round++ {
		fault := soakFaults[round%len(soakFaults)]
		switch {
		case fault.restarts && time.Since(began) > length/3, // a new server would hide what the old one has leaked
			fault.jumps && !probe.CanShiftClock, time.Since(began)+fault.lasts > length:
			continue
		}
		s.incomingCall(fault.play)
		s.outgoingCall()
		s.emergency()
		counts[fault.name]++
		at := time.Since(began)
		console, server = append(console, measure(t, at, s.console.probed)), append(server, measure(t, at, s.probedServer()))
		t.Logf("%6v %-18s console: %v; server: %v", at.Round(time.Second), fault.name, console[len(console)-1], server[len(server)-1])
	}
	t.Logf("%d rounds of three calls, an alert and a fault: %v", len(console), counts)
	console.wantFlat(t, "console", length)
	server.wantFlat(t, "server", length)
	s.closeWhileTalking()
	s.ledger.audit()
}

func newSoak(site *site) *soak {
	s := &soak{site: site, pulse: audiotest.StartPulse(site, "room")}
	plugMicrophone(s.pulse)
	s.engine1, s.engine2 = s.signIn(s.centre, "engine1", true), s.signIn(s.centre, "engine2", true)
	s.medic, s.relief = s.signIn(s.field, "medic1", true), s.signIn(s.centre, "desk2", false)
	s.console = s.startConsole()
	s.ledger = openLedger(site, s.console.dir)
	s.ledger.await("Signed in")
	return s
}

func (s *soak) units() []*unit { return []*unit{s.engine1, s.engine2, s.medic, s.relief} }

func (s *soak) forget() {
	s.ledger.forget()
	for _, u := range s.units() {
		u.forget()
	}
}

const sentence = time.Second

// unitTalks has a unit talk, and books what a witness has had of it.
func (s *soak) unitTalks(u, witness *unit) {
	s.Helper()
	s.forget()
	u.press()
	time.Sleep(sentence)
	u.release()
	s.ledger.book(u.id(), witness.witnessed(u.name))
}

func (s *soak) deskPresses(witness *unit) {
	s.Helper()
	s.forget()
	s.console.keys("keydown", "F8")
	// The journal does not tell when the window shows its target, and a press before that is denied.
	const patience = 6 * time.Second
	pressed := time.Now()
	systest.Eventually(s, witness.name+" receives the desk", func() bool {
		_, received := witness.find("floor", `"receiving"`, "desk1")
		if !received && time.Since(pressed) > patience {
			s.Log("the press came to nothing, and is made again")
			s.console.keys("keyup", "F8", "sleep", "1", "keydown", "F8")
			pressed = time.Now()
		}
		return received
	})
	time.Sleep(sentence)
}

func (s *soak) deskReleases(witness *unit) {
	s.Helper()
	s.console.keys("keyup", "F8")
	s.ledger.book(deskID, witness.witnessed("desk1"))
}

func (s *soak) deskTalks(witness *unit) {
	s.Helper()
	s.deskPresses(witness)
	s.deskReleases(witness)
}

func (s *soak) gather() {
	s.Helper()
	s.forget()
	s.engine1.tell("call %s,%s,%s", deskID, s.medic.id(), s.engine2.id())
	s.medic.await("established")
	s.engine2.await("established")
	s.ledger.await("Medic 1")
	s.engine1.await("roster", `desk1@mc.example","name":"Desk 1","state":"joined"`)
}

func (s *soak) end(by *unit, others ...*unit) {
	s.Helper()
	s.forget()
	by.tell("end")
	for _, u := range others {
		u.await("ended")
	}
	s.ledger.await("ended")
}

func (s *soak) incomingCall(fault func(*soak)) {
	s.gather()
	s.unitTalks(s.engine1, s.engine2)
	s.deskTalks(s.engine2)
	s.forget()
	fault(s)
	s.unitTalks(s.medic, s.engine2)
	s.deskTalks(s.medic)
	s.end(s.engine1, s.engine2, s.medic)
}

// outgoingCall is to every unit, and is placed by the press.
func (s *soak) outgoingCall() {
	s.console.keys("key", "ctrl+t", "sleep", "1")
	s.deskTalks(s.engine2)
	s.medic.await("established")
	s.unitTalks(s.medic, s.engine1)
	s.end(s.relief, s.engine1, s.engine2, s.medic)
}

func (s *soak) emergency() {
	s.forget()
	s.engine2.do("alert")
	s.ledger.await("EMERGENCY alert raised")
	s.ledger.poll("the acknowledgement", func() bool {
		s.console.keys("key", "F3", "sleep", "0.5") // which does nothing until the row shows
		return s.ledger.has("You acknowledged")
	})
	s.engine2.tell("call session=prearranged group=sip:fire@mc.example kind=emergency")
	s.engine1.await("established")
	s.relief.await("established")
	s.engine2.await("roster", `desk1@mc.example","name":"Desk 1","state":"joined"`)
	s.unitTalks(s.engine2, s.engine1)
	s.deskTalks(s.engine1)
	s.end(s.relief, s.engine1, s.engine2)
	s.engine2.do("cancel-alert")
	s.engine2.tell("cancel-emergency")
	s.relief.do("cancel-group-emergency sip:fire@mc.example")
}

var soakFaults = []struct {
	name            string
	play            func(*soak)
	lasts           time.Duration
	restarts, jumps bool
}{
	{name: "server killed", restarts: true, play: func(s *soak) { s.restartServer(s.server.Kill) }},
	{name: "link cut for 5 s", play: func(s *soak) { s.interrupt(5*time.Second, func() { s.cut(deskLink) }, s.mend) }},
	{name: "address changed", play: func(s *soak) { s.interrupt(0, s.moveDesk, func() {}) }},
	{name: "talker vanished", play: (*soak).loseTalker},
	{name: "sound restarted", play: (*soak).restartSound},
	{name: "server stopped", restarts: true, play: func(s *soak) {
		s.restartServer(func() {
			must(s, s.server.Process.Signal(syscall.SIGTERM))
			must(s, s.server.Wait())
		})
	}},
	{name: "server hung", play: func(s *soak) {
		signal := func(which os.Signal) func() { return func() { must(s, s.server.Process.Signal(which)) } }
		s.interrupt(3*time.Second, signal(syscall.SIGSTOP), signal(syscall.SIGCONT))
	}},
	{name: "clocks jumped", jumps: true, play: (*soak).jumpClocks},
	{name: "link cut for 60 s", lasts: time.Minute, play: func(s *soak) { s.interrupt(time.Minute, func() { s.cut(deskLink) }, s.mend) }},
}

// interrupt takes the server from the console in mid-sentence, and waits until the desk is in its call again.
func (s *soak) interrupt(length time.Duration, fault, repair func()) {
	s.deskPresses(s.engine2)
	fault()
	began := time.Now()
	s.ledger.await("Not connected")
	s.console.keys("keyup", "F8")
	time.Sleep(length - time.Since(began))
	repair()
	s.ledger.await("Signed in")
	if s.ledger.has("connection with the server was lost") {
		s.ledger.await("You are back in the call")
	}
	heard := s.engine2.witnessed("desk1")
	s.ledger.book(deskID, heard)
	s.medic.await("floor", `"idle"`)
}

func (s *soak) restartServer(stop func()) {
	s.engine1.press()
	time.Sleep(sentence)
	stop()
	s.ledger.await("Not connected")
	s.ledger.book(s.engine1.id(), s.engine2.witnessed("engine1"))
	s.server = s.server.Restart()
	for _, u := range s.units() {
		u.await("registered")
	}
	s.ledger.await("Signed in")
	s.gather()
}

func (s *soak) loseTalker() {
	s.medic.press()
	time.Sleep(sentence)
	s.cut(fieldLink)
	s.ledger.await("No speech is coming from Medic 1")
	s.ledger.book(s.medic.id(), s.engine2.witnessed("medic1"))
	s.medic.await("ended", "connection-lost")
	s.mend()
	s.medic.await("established")
}

func (s *soak) restartSound() {
	s.pulse.Stop()
	s.ledger.await("microphone")
	s.unitTalks(s.engine1, s.engine2) // which is recorded, though it cannot be heard
	s.pulse.Start("room")
	plugMicrophone(s.pulse)
	s.ledger.await("The microphone works again")
	s.ledger.await("The speaker works again")
}

func (s *soak) jumpClocks() {
	s.console.ask(s, probe.Forward)
	s.probedServer().ask(s, probe.Back)
	s.ledger.await("jumped forward")
	s.unitTalks(s.engine1, s.engine2)
	s.console.ask(s, probe.Back)
	s.probedServer().ask(s, probe.Forward)
	s.ledger.await("set back")
}

// closeWhileTalking ends the shift with SIGTERM.
func (s *soak) closeWhileTalking() {
	s.gather()
	s.deskPresses(s.engine1)
	must(s, s.console.Signal(syscall.SIGTERM))
	must(s, s.console.wait())
	s.engine1.await("roster", `desk1@mc.example","name":"Desk 1","state":"left"`)
	s.deskReleases(s.engine1)
	for line := range strings.Lines(s.console.log()) {
		if !strings.HasPrefix(line, "probe: ") {
			s.Logf("the console printed: %s", line)
		}
	}
}
