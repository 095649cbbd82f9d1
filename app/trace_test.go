package app_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"fyne.io/fyne/v2"

	"muster/app"
	"muster/internal/systest"
)

func TestTraceShowsACallsLadderAndSavesItWithoutSecrets(t *testing.T) {
	home := t.TempDir()
	t.Setenv("HOME", home)
	t.Setenv("USERPROFILE", home)
	system := systest.Start(t, systest.WithPasswords(t))
	engine := system.SignIn("engine1")
	c := signIn(t, system, func(config *app.Config) { config.Password = systest.PasswordOf("desk1") })
	tick(c, "engine1")
	c.Tap("call")
	call := engine.Joins()
	c.AwaitIn(first, "joined 1 of 1")
	engine.Says(call, "hello")

	c.Key(fyne.KeyF9)
	c.Tap("history:trace")
	c.AwaitIn("trace:threads:0", "To Engine 1")
	c.AwaitIn("trace:steps:0", "INVITE")
	c.AwaitIn("trace:steps", "183 Session Progress", "SUBSCRIBE", "Floor Idle")
	c.AwaitIn("trace:text", "INVITE sip:mcptt@mc.example SIP/2.0")
	c.Tap("trace:steps:1")
	c.AwaitIn("trace:text", "SIP/2.0 1")
	c.Tap("trace:threads:3")
	c.AwaitIn("trace:steps", "REGISTER", "401 Unauthorized")

	c.Tap("trace:save-all")
	c.AwaitIn("trace:outcome", "Saved as")
	files, err := filepath.Glob(filepath.Join(home, "Documents", "Muster", "trace *.pcap"))
	if err != nil || len(files) != 1 {
		t.Fatalf("captures: %q, %v", files, err)
	}
	data, err := os.ReadFile(files[0])
	must(t, err)
	if !strings.Contains(string(data), `response="****`) || regexp.MustCompile(`response="\w`).Match(data) {
		t.Error("the capture has no credentials, or shows them")
	}
	// The ports are free ones, which tshark might otherwise take for another protocol's.
	out, err := exec.CommandContext(t.Context(), "tshark", "-r", files[0], "-o", "tcp.try_heuristic_first:true", "-o", "udp.try_heuristic_first:true").Output()
	must(t, err)
	for _, want := range []string{"Request: REGISTER", "Request: INVITE", "Floor Taken"} {
		if !strings.Contains(string(out), want) || strings.Contains(string(out), "Malformed") {
			t.Fatalf("tshark does not show %q, or finds a fault:\n%s", want, out)
		}
	}

	typeIn(c, "trace:folder", "/../Muster/"+filepath.Base(files[0]))
	c.Tap("trace:save")
	c.AwaitIn("trace:outcome", "Not saved")
}
