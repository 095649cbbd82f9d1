package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"muster/client"
	"muster/internal/server/config"
	"muster/internal/systest"
)

func TestWrongUseExitsWith2AndTouchesNothing(t *testing.T) {
	kept := filepath.Join(t.TempDir(), "kept.wav")
	if err := os.WriteFile(kept, []byte("precious"), 0o600); err != nil {
		t.Fatal(err)
	}
	start(t).exits(2, "a command is needed: completion, drill, load, radio")
	start(t, "radio").exits(2, "--server HOST:PORT is required")
	s := systest.Start(t)
	for _, args := range [][]string{
		{"--server", "127.0.0.1:0"}, {"--id", ""}, {"--id", "a b"}, {"--psi", "@"}, {"--sip-id", "@"}, {"--proxy", "a b"}, {"--transport", "sctp"}, {"--codec", "g729"}, {"--answer", "never"},
		{"--call", ""}, {"--call", "a@x,@"}, {"--audio", "loud"}, {"--audio", kept}, {"--record", "notes.txt"}, {"--trace", kept},
		{"--duration", "-1s"}, {"--duration", "soon"}, {"--loud"}, {"stray"},
		{"--alias", "@"}, {"--take-over"}, {"--position", "48,1"}, {"--position", "151.2, -33.9"}, {"--criteria", " "},
		{"--kind", "emergency"}, {"--as", "a@x"}, {"--priority", "5"}, {"--group", "g@x"},
		{"--kind", "loud", "--call", "a@x"}, {"--priority", "256", "--call", "a@x"},
		{"--call", "a@x", "--criteria", "medics"}, {"--required", "a@x", "--criteria", "medics"},
		{"--call-alert", "g@x", "--call", "a@x"}, {"--group", "g@x", "--call-alert", "h@x"},
		{"--cancel-emergency", "--alert"}, {"--cancel-emergency", "--call", "a@x", "--kind", "emergency"},
		{"--alert", "--call", "a@x", "--kind", "broadcast"},
	} {
		startRadio(t, s, "engine1", append([]string{"--record", kept}, args...)...).exits(2, args[0])
	}
	if data, _ := os.ReadFile(kept); string(data) != "precious" {
		t.Errorf("the file now holds %q", data)
	}
}

func TestFailuresExitWith1(t *testing.T) {
	t.Parallel()
	s := systest.Start(t)
	s.SignIn("engine1")
	startRadio(t, s, "stranger").exits(1, "cannot register sip:stranger@mc.example")
	startRadio(t, s, "desk1", "--audio", "absent.wav").exits(1, "absent.wav")

	refused := startRadio(t, s, "observer", "--call", "engine1@mc.example", "--json")
	refused.exits(1, "not allowed to start ad hoc calls")
	refused.prints(`"event":"ended","call":1,"reason":"refused","failed":true`, `"status":403,"warning":`)
	refused.prints(`"event":"error"`, `"fatal":true,"status":403`)
	refused.printedOnlyJSON()

	cut := startRadio(t, s, "desk1", "--call", "engine1@mc.example")
	cut.prints("Connected")
	s.Close()
	cut.exits(1, "server-stopped")
	startRadio(t, s, "desk1").exits(1, "connection refused (tried for 5s); if the server takes only TLS")
}

func TestItExitsWith0(t *testing.T) {
	s := systest.Start(t)
	startRadio(t, s, "desk1", "--duration", "10ms", "--transport", "udp").exits(0, "")

	engine := s.SignIn("engine1")
	left := startRadio(t, s, "desk1", "--call", "engine1@mc.example")
	call := engine.Joins()
	left.prints("Connected")
	call.Leave()
	left.exits(0, "")

	interrupted := startRadio(t, s, "desk1", "--call", "engine1@mc.example", "--talk")
	call = engine.Joins()
	interrupted.prints("[call 1] You are talking")
	interrupted.interrupt()
	interrupted.exits(0, "")
	engine.Ends(call, client.EndInitiatorLeft)
}

func TestItReconnects(t *testing.T) {
	t.Parallel()
	s := systest.Start(t)
	address := s.Addr()
	p := startRadio(t, s, "engine1", "--json")
	p.prints(`"event":"registered"`)
	s.Close()
	p.prints(`"event":"disconnected","message":"`)
	systest.Start(t, func(c *config.Config) { c.Listen.SIP = address })
	systest.Eventually(t, "a second registration", func() bool { return strings.Count(p.stdout.String(), `"event":"registered"`) == 2 })
}

func TestTalkWaitsForTheCallerToFinish(t *testing.T) {
	for _, queue := range []int{0, 10} {
		s := systest.Start(t, func(c *config.Config) { c.Floor.QueueSize = queue })
		p := startRadio(t, s, "engine1", "--talk", "--json")
		p.prints(`"event":"registered"`)
		call := s.SignIn("desk1").Place(client.CallRequest{Invite: systest.IDs("engine1"), Talk: true})
		p.prints(map[int]string{0: `"event":"floor-refused","call":1,"reason":"denied","cause":1`, 10: `"state":"queued"`}[queue])
		call.Release()
		p.prints(`"state":"talking"`)
	}
}

func TestNamesCannotSteerTheTerminal(t *testing.T) {
	var out output
	p := newTextPrinter(&out)
	p.say(nil, "Zoë\x1b[2J\r\n\u009b\u202e消防")
	if _, got, _ := strings.Cut(out.String(), " "); got != "Zoë\ufffd[2J\ufffd\ufffd\ufffd\ufffd消防\n" {
		t.Errorf("printed %q", got)
	}
}

func TestTraceIsWrittenAlsoWhenTheCallIsRefused(t *testing.T) {
	path := filepath.Join(t.TempDir(), "call.pcap")
	startRadio(t, systest.Start(t), "observer", "--call", "engine1@mc.example", "--trace", path).exits(1, "not allowed")
	if data, err := os.ReadFile(path); err != nil || !strings.HasPrefix(string(data), "\xd4\xc3\xb2\xa1") || !strings.Contains(string(data), "SIP/2.0 403 ") {
		t.Errorf("the trace is not a capture with the refusal: %v\n%q", err, data)
	}
}

func TestTheKindOfKeyIsNamedAndAFallBackIsWarnedOf(t *testing.T) {
	for _, c := range []struct {
		how, whom, asked, got string
		warned                bool
	}{
		{"--call", "engine1@mc.example", "call-key", "call-key", false},
		{"--criteria", "tag:fire", "call-key", "group-key", true},
		{"--criteria", "tag:fire", "group-key", "group-key", false},
	} {
		s := systest.Start(t, systest.WithKeys(t))
		if err := s.SignIn("engine1").WaitKeys(systest.Context(t)); err != nil {
			t.Fatal(err)
		}
		p := startRadio(t, s, "desk1", c.how, c.whom, "--encryption", c.asked)
		p.prints("Connected, encrypted with a " + c.got)
		p.interrupt()
		p.exits(0, "")
		if strings.Contains(p.stderr.String(), "warning: call 1 uses group-key, not call-key") != c.warned {
			t.Errorf("%+v: standard error has %q", c, &p.stderr)
		}
	}
}
