package app_test

import (
	"context"
	"io"
	"net"
	"sync"
	"testing"

	"fyne.io/fyne/v2"

	"muster/app"
	"muster/app/apptest"
	"muster/client"
	"muster/internal/server/config"
	"muster/internal/systest"
)

// cable carries a console's connections to its server, while it is plugged in.
type cable struct {
	mu      sync.Mutex
	plugged context.Context
	pull    context.CancelFunc
}

func (c *cable) plug(t *testing.T) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.plugged, c.pull = context.WithCancel(t.Context())
}

func (c *cable) carry(near net.Conn, server string) {
	defer near.Close()
	c.mu.Lock()
	plugged := c.plugged
	c.mu.Unlock()
	far, err := new(net.Dialer).DialContext(plugged, "tcp", server)
	if err != nil {
		return
	}
	defer far.Close()
	go func() { _, _ = io.Copy(near, far) }()
	go func() { _, _ = io.Copy(far, near) }()
	<-plugged.Done()
}

// onCable opens a console on a system whose calls outlast the desk's absence.
func onCable(t *testing.T) (*systest.System, *apptest.Console, *cable) {
	system := systest.Start(t, func(cfg *config.Config) { cfg.Adhoc.ReleaseWhenInitiatorLeaves = false })
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	must(t, err)
	t.Cleanup(func() { _ = listener.Close() })
	link := &cable{}
	link.plug(t)
	go func() {
		for near, err := listener.Accept(); err == nil; near, err = listener.Accept() {
			go link.carry(near, system.Addr().String())
		}
	}()
	return system, signIn(t, system, func(config *app.Config) { config.Server = listener.Addr().String() }), link
}

func TestALostCallIsRejoinedInEveryAnswerMode(t *testing.T) {
	for _, mode := range []string{"auto", "manual", "dnd"} {
		t.Run(mode, func(t *testing.T) {
			system, c, link := onCable(t)
			engine := system.SignIn("engine1")
			system.SignIn("engine2")
			call := engine.Place(client.CallRequest{Invite: systest.IDs("desk1", "engine2")})
			c.AwaitIn(first, "SELECTED", "IDLE", "joined 2 of 2")
			c.Tap("answer:" + mode)

			link.pull()
			c.AwaitIn(first, "Rejoin")
			link.plug(t)
			c.AwaitIn("log", "You are back in the call")
			c.AwaitIn("ptt", "Engine 1")
			c.KeyDown(fyne.KeyF8)
			engine.Floor(call, client.FloorReceiving)
			wantAbsent(t, c, first)
		})
	}
}

func TestALostCallThatIsDismissedRingsLikeAnyOther(t *testing.T) {
	system, c, link := onCable(t)
	for i, names := range [][]string{{"engine1", "engine2"}, {"medic1", "medic2"}} {
		one, other := system.SignIn(names[0]), system.SignIn(names[1])
		tick(c, names...)
		c.Tap("call")
		one.Joins()
		other.Joins()
		c.AwaitIn([]string{first, second}[i], "IDLE", "joined 2 of 2")
	}
	c.Tap("answer:manual")
	link.pull()
	c.AwaitIn(first, "Rejoin")
	c.AwaitIn(second, "Rejoin")
	c.Tap(first + ":dismiss")
	c.AwaitGone(first)
	link.plug(t)
	c.AwaitIn("log", "[Medic 1, Medic 2] You are back in the call")
	c.AwaitIn("calls", "Answer", "IDLE")
}

func TestATileShowsWhatItsCallMeasures(t *testing.T) {
	c, engine, call := inCall(t, systest.Start(t))
	c.AwaitIn(first, "round trip")
	engine.Says(call, "one two three")
	c.AwaitIn(first, "loss 0%", "jitter", "round trip")
}
