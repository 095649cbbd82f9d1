package app_test

import (
	"errors"
	"strings"
	"testing"

	"fyne.io/fyne/v2"

	"muster/app"
	"muster/app/apptest"
	"muster/client"
	"muster/internal/server/config"
	"muster/internal/systest"
)

// absent is a sound device that fails to start, once it is let.
type absent struct{ let chan struct{} }

func (a absent) StartCapture(func([]int16)) error  { <-a.let; return errors.New("no such card") }
func (a absent) StartPlayback(func([]int16)) error { <-a.let; return errors.New("no such card") }
func (absent) Close() error                        { return nil }

func TestWithoutSoundDevicesTheConsoleSaysSoAndSignals(t *testing.T) {
	system := systest.Start(t)
	engine := system.SignIn("engine1")
	device := absent{make(chan struct{})}
	c := apptest.Start(t, app.Config{Server: system.Addr().String(), ID: systest.ID("desk1"), Input: device, Output: device})
	c.AwaitIn("status", "Connecting") // the window has not waited for the devices
	close(device.let)
	c.AwaitIn("status", "No microphone", "No speaker", "Connected")
	c.AwaitText("No microphone and no speaker")
	c.AwaitIn("log", "No microphone: no such card", "No speaker: no such card")

	tick(c, "engine1")
	c.MouseDown("ptt")
	engine.Floor(engine.Joins(), client.FloorReceiving)
	c.AwaitText("Nobody hears you: there is no microphone")
	c.AwaitIn("ptt", "TX", "Nobody hears you")
}

func TestServerLostAndBack(t *testing.T) {
	system := systest.Start(t)
	address := system.Addr()
	c, _, _ := inCall(t, system)
	c.KeyDown(fyne.KeySpace)
	c.AwaitIn("ptt", "TX")

	system.Close()
	c.AwaitIn("status", "No server")
	if count(c, "TX") > 0 || c.Shows("available") || !c.Shows("The connection with the server was lost") {
		t.Errorf("without a server the screen shows %q", c.Texts())
	}
	c.AwaitIn(unit("engine1"), "unknown")
	c.KeyUp(fyne.KeySpace)

	medic := systest.Start(t, func(cfg *config.Config) { cfg.Listen.SIP = address }).SignIn("medic1")
	c.AwaitIn(unit("medic1"), "available")
	if c.Shows("Reconnecting") {
		t.Error("the notice outlives the fault")
	}
	tick(c, "medic1")
	c.KeyDown(fyne.KeySpace)
	medic.Floor(medic.Joins(), client.FloorReceiving)
}

func TestRefusedSignInIsASentence(t *testing.T) {
	c := apptest.Start(t, app.Config{Server: systest.Start(t).Addr().String(), ID: systest.ID("stranger")})
	c.AwaitIn("notice:dismiss")
	c.AwaitIn("log", "Not connected", "(SIP 40")
}

func TestClosingUnderAHeldPTTLeavesTheCall(t *testing.T) {
	c, engine, call := inCall(t, systest.Start(t))
	c.KeyDown(fyne.KeySpace)
	engine.Floor(call, client.FloorReceiving)
	c.Close()
	engine.Ends(call, client.EndInitiatorLeft)
}

func TestConfigMistakesAreNamed(t *testing.T) {
	const server, id = "127.0.0.1:5060", "sip:desk1@mc.example"
	for want, config := range map[string]app.Config{
		"go together":    {Server: server},
		"give both":      {ID: id},
		"needs a server": {Transport: client.UDP},
		"HOST:PORT":      {Server: "sip:127.0.0.1", ID: id},
		"proxy":          {Server: server, ID: id, Proxy: "a b"},
		"SIP identity":   {Server: server, ID: id, SIPID: "@"},
		":70000":         {Server: "127.0.0.1:70000", ID: id},
		"sctp":           {Server: server, ID: id, Transport: "sctp"},
		"the ID":         {Server: server, ID: "desk 1"},
		"the PSI":        {Server: server, ID: id, PSI: "@"},
	} {
		if err := config.Check(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%+v: got %v, want %q", config, err, want)
		}
	}
}
