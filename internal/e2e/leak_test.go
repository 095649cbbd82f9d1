package e2e

import (
	"os"
	"runtime"
	"testing"

	"muster/client"
	. "muster/internal/systest"
)

// openFiles counts this process's descriptors, or gives zero where the system does not list them.
func openFiles() int {
	entries, _ := os.ReadDir("/dev/fd")
	return len(entries)
}

func TestNoGoroutineOrSocketIsLeftAfter100Calls(t *testing.T) {
	s := Start(t)
	desk, engine, medic := s.SignIn("desk1"), s.SignIn("engine1", Observing), s.SignIn("medic1", Manual)
	Await[client.DirectoryChanged](engine)
	goroutines, files := runtime.NumGoroutine(), openFiles()

	for n := range 100 {
		call := desk.Place(client.CallRequest{Invite: IDs("engine1", "medic1", "medic2"), Talk: true})
		atEngine, atMedic := engine.Joins(), Await[client.CallIncoming](medic).Call
		switch n % 3 {
		case 0:
			atMedic.Answer()
		case 1:
			atMedic.Decline()
		}
		desk.Says(call, "word")
		call.End()
		<-atEngine.Done()
		<-atMedic.Done()
	}

	// The clients and the server are still running: closing them would hide what a call left behind.
	Eventually(t, "the calls' goroutines are gone", func() bool { return runtime.NumGoroutine() <= goroutines })
	Eventually(t, "the calls' sockets are gone", func() bool { return openFiles() <= files })
	equal(t, "the server's calls", s.Stats().Calls, 0)
	equal(t, "the clients' calls", len(desk.Calls())+len(engine.Calls())+len(medic.Calls()), 0)
}
