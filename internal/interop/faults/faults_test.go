//go:build interop && linux

package faults

import (
	"os"
	"sync"
	"syscall"
	"testing"
	"time"

	"fyne.io/fyne/v2"

	"muster/app"
	"muster/audio"
	"muster/internal/audiotest"
	"muster/internal/interop/faults/probe"
	"muster/internal/interop/netns"
	"muster/internal/journal"
	"muster/internal/systest"
)

// The longest come first.
var scenarios = []struct {
	name string
	play func(*site)
}{
	{"LinkCutFor60s", linkCutForAMinute},
	{"TalkerVanishes", talkerVanishes},
	{"LinkCutFor5s", linkCutForFiveSeconds},
	{"UnitStopsReading", unitStopsReading},
	{"ServerStopsReading", serverStopsReading},
	{"SoundServerRestarts", soundServerRestarts},
	{"ClocksJump", clocksJump},
	{"AddressChanges", addressChanges},
	{"ServerKilled", serverKilled},
	{"SIGTERM", terminated},
	{"JournalsClockJumps", journalsClockJumps},
}

// TestFaults runs each scenario in a copy of this program that has a network of its own and holds the console.
func TestFaults(t *testing.T) {
	if os.Getenv(programsVariable) != "" {
		for _, scenario := range scenarios {
			t.Run(scenario.name, func(t *testing.T) { scenario.play(newSite(t)) })
		}
		return
	}
	if !netns.Available() {
		t.Skip("network namespaces cannot be made here; that needs root")
	}
	programs := build(t, "musterd", "musterctl")
	// They mostly wait, so more may run than there are cores. Four end within the first one's minute.
	places := make(chan struct{}, 4)
	var running sync.WaitGroup
	for _, scenario := range scenarios {
		places <- struct{}{}
		running.Go(func() {
			defer func() { <-places }()
			t.Run(scenario.name, func(t *testing.T) { netns.Isolate(t, 5*time.Minute, programs) })
		})
	}
	running.Wait()
}

func serverKilled(s *site) {
	in := newIncident(s, app.Config{})
	in.loseServer(s.server.Kill)
	in.engine1.kill() // so that only the server can know of its alert
	in.medic1.forget()
	in.engine2.forget()
	s.server = s.server.Restart()
	in.serviceReturns()
	in.c.AwaitIn("log", "The call ended while the connection was lost")
	in.medic1.await("registered")
	in.call(in.medic1)
	in.converse(medicCall, in.medic1)
	in.nothingIsForgotten()
}

// linkCut has Medic 2 raise an alert while the console is cut off.
func (in *incident) linkCut(length time.Duration, meanwhile func()) {
	began := in.loseServer(func() { in.cut(deskLink) })
	in.medic2.do("alert")
	meanwhile()
	in.watchUntil(began.Add(length), func() {
		in.wantNothingOnAir()
		in.wantEmergencies()
	})
	in.mend()
	in.serviceReturns()
	in.awaitTile(fireCall, "IDLE")
	if in.showing(rowName, "Engine 2", "Acknowledged") == "" {
		in.Errorf("an emergency that was acknowledged sounds anew: %q", in.c.Texts())
	}
	in.inNeed = append(in.inNeed, "Medic 2")
	in.acknowledge()
}

func linkCutForFiveSeconds(s *site) {
	in := newIncident(s, app.Config{})
	in.linkCut(5*time.Second, func() {})
	in.callsGoOn()
	in.nothingIsForgotten()
}

func linkCutForAMinute(s *site) {
	in := newIncident(s, app.Config{})
	desk2 := s.signIn(s.centre, "desk2", false)
	desk2.await("established")
	desk2.tell("call sip:desk1@mc.example")
	const gone = "call:3"
	in.c.AwaitIn(gone, "Desk 2", "IDLE")
	in.linkCut(time.Minute, func() { desk2.tell("end") })
	in.c.AwaitIn(gone, "The call ended")
	in.c.Tap(gone + ":dismiss")
	in.callsGoOn()
	in.nothingIsForgotten()
}

func addressChanges(s *site) {
	in := newIncident(s, app.Config{})
	in.loseServer(s.moveDesk)
	in.serviceReturns()
	in.callsGoOn()
	// What the server still has of the old address ends meanwhile, and must take nothing with it.
	in.watch(4*time.Second, in.wantEmergencies)
	in.callsGoOn()
	in.nothingIsForgotten()
}

func serverStopsReading(s *site) {
	in := newIncident(s, app.Config{})
	began := in.loseServer(func() { must(s, s.server.Process.Signal(syscall.SIGSTOP)) })
	in.watchUntil(began.Add(5*time.Second), in.wantNothingOnAir)
	must(s, s.server.Process.Signal(syscall.SIGCONT))
	in.serviceReturns()
	in.callsGoOn()
	in.nothingIsForgotten()
}

func talkerVanishes(s *site) {
	in := newIncident(s, app.Config{})
	talks := func() {
		in.medic1.press()
		in.c.AwaitIn("ptt", "RECEIVING", "Medic 1")
	}
	silence := func() { in.c.Await("silence", func() bool { return len(in.onAir()) == 0 }) }
	talks()
	in.toldOf(func() { s.cut(fieldLink) }, func() {
		in.c.AwaitIn("log", "No speech is coming from Medic 1")
		in.wantNothingOnAir()
	})
	in.medic1.await("floor-refused")
	in.isHeard(medicCall, in.medic2)
	in.c.AwaitIn("unit:"+string(in.medic1.id()), "offline")
	in.medic1.await("ended", "connection-lost")
	s.mend()
	in.medic1.await("established")
	in.callsGoOn()

	in.converse(medicCall, in.medic1)
	talks()
	in.toldOf(in.medic1.kill, silence)
	in.medic1 = s.signIn(s.field, "medic1", true)
	in.medic1.await("established")
	in.callsGoOn()
	in.nothingIsForgotten()
}

// The server has invitations for a unit that hangs, until they fill its connection.
func unitStopsReading(s *site) {
	s.field.Run(s, "4096 4096 4096", "tee", "/proc/sys/net/ipv4/tcp_rmem")
	s.server.Kill() // a connection has the buffers that its listener began with
	s.centre.Run(s, "4096 16384 16384", "tee", "/proc/sys/net/ipv4/tcp_wmem")
	s.server = s.server.Restart()
	in := newIncident(s, app.Config{})
	desk2 := s.signIn(s.centre, "desk2", false)
	must(s, in.medic1.Process.Signal(syscall.SIGSTOP))
	in.toldOf(func() {
		for range 20 {
			desk2.tell("call sip:medic1@mc.example")
		}
		desk2.await("authorised")
	}, func() {
		in.medic2.do("alert") // which must not wait behind it
		in.awaitRow("Medic 2")
		in.c.AwaitIn("unit:"+string(in.medic1.id()), "offline")
	})
	in.inNeed = append(in.inNeed, "Medic 2")
	in.acknowledge()
	in.isHeard(medicCall, in.medic2)
	in.medic1.forget()
	must(s, in.medic1.Process.Signal(syscall.SIGCONT))
	in.medic1.await("registered")
	in.c.AwaitIn("unit:"+string(in.medic1.id()), "in a call")
	in.callsGoOn()
	in.nothingIsForgotten()
}

// plugMicrophone makes a default source that hears 500 Hz. PulseAudio's sine source would give it in lumps of 2 s.
func plugMicrophone(pulse *audiotest.Pulse) {
	pulse.Plug("mouth")
	pulse.Control("load-module", "module-sine", "sink=mouth", "frequency=500")
	pulse.Control("set-default-source", "mouth.monitor")
}

func soundServerRestarts(s *site) {
	pulse := audiotest.StartPulse(s, "room")
	plugMicrophone(pulse)
	in := newIncident(s, app.Config{Input: audio.Microphone(), Output: audio.Speaker()})
	in.talk(medicCall)
	in.toldOf(pulse.Stop, func() { in.c.AwaitIn("status", "No microphone", "No speaker") })
	in.c.AwaitIn("ptt", "Nobody hears you")
	in.c.KeyUp(fyne.KeyF8)

	pulse.Start("room")
	plugMicrophone(pulse)
	began := time.Now()
	in.c.AwaitIn("log", "The microphone works again", "The speaker works again")
	s.Logf("sound after %.2f s", time.Since(began).Seconds())
	room := pulse.Record("room")
	in.medic1.press()
	room.Await(voice, 200*time.Millisecond)
	in.medic1.release()

	file := s.TempDir() + "/heard.wav"
	in.medic2.kill()
	in.medic2 = s.signIn(s.centre, "medic2", false, "--record", file)
	in.medic2.await("established")
	in.talk(medicCall)
	systest.Eventually(s, "Medic 2 hears the microphone", func() bool { return audiotest.Heard(samplesOf(file), 500) >= 200*time.Millisecond })
	in.c.KeyUp(fyne.KeyF8)
	in.nothingIsForgotten()
}

// Each clock goes 40 days ahead and then 40 days behind, while the desk talks.
func clocksJump(s *site) {
	needClockShift(s)
	in := newIncident(s, app.Config{})
	in.medic1.do("position 48.1, 7.85")
	for _, jump := range []struct {
		by     time.Duration
		server []os.Signal
		told   string
	}{{probe.Jump, []os.Signal{probe.Back}, "jumped forward by 40 days"}, {-2 * probe.Jump, []os.Signal{probe.Forward, probe.Forward}, "set back by 80 days"}} {
		in.talk(medicCall)
		in.toldOf(func() { probe.ShiftClock(jump.by) }, func() { in.c.AwaitIn("notice", jump.told) })
		for _, signal := range jump.server {
			s.probedServer().ask(s, signal)
		}
		in.watch(time.Second, in.wantEmergencies)
		in.c.AwaitIn("ptt", "TX", "1:", " left")
		in.c.KeyUp(fyne.KeyF8)
		in.callsGoOn()
	}
	in.c.Tap("criteria")
	in.c.Type("circle:48.1;7.85;500")
	in.c.Key(fyne.KeyReturn)
	in.c.AwaitIn("new-call", "1 match") // the position is no older for the jumps
	in.medic1.forget()
	in.c.Tap("call")
	in.medic1.await("established")
	in.nothingIsForgotten()
}

func journalsClockJumps(s *site) {
	needClockShift(s)
	j := journal.Open(s.TempDir(), journal.Options{})
	defer j.Close()
	j.Record(journal.Entry{Text: "recent"}, journal.Entry{Text: "expired", Time: time.Now().Add(-probe.Jump)})
	kept := func() []journal.Entry {
		page, err := j.Search(s.Context(), journal.Query{})
		must(s, err)
		return page.Entries
	}
	kept()
	probe.ShiftClock(probe.Jump)
	j.SetPolicy(journal.DefaultPolicy())
	systest.Eventually(s, "the journal is swept", func() bool { return len(kept()) < 2 })
	if left := kept(); len(left) != 1 || left[0].Text != "recent" {
		s.Errorf("the journal has kept %+v", left)
	}
}

func terminated(s *site) {
	in := newIncident(s, app.Config{})
	in.medic1.press()
	in.c.AwaitIn("ptt", "RECEIVING")
	in.toldOf(func() { must(s, in.medic1.Process.Signal(syscall.SIGTERM)) }, func() { in.c.AwaitIn("log", "Left: Medic 1") })
	must(s, in.medic1.wait())
	in.medic1 = s.signIn(s.field, "medic1", false)
	in.c.Tap(in.awaitTile("Medic 2", "IDLE") + ":end")
	in.call(in.medic1, in.medic2)

	in.loseServer(func() { must(s, s.server.Process.Signal(syscall.SIGTERM)) })
	must(s, s.server.Wait())
	for _, u := range []*unit{in.engine1, in.medic1, in.medic2} {
		u.await("ended", "server-stopped")
	}
	in.c.AwaitIn("log", "The call ended because the server is stopping")
	s.server = s.server.Restart()
	in.serviceReturns()
	in.nothingIsForgotten()
}
