package main

import (
	"encoding/json"
	"io"
	"net/http"
	"regexp"
	"strings"
	"testing"

	"muster/client"
	"muster/internal/systest"
)

func TestNothingIsMonitoredUnlessAskedFor(t *testing.T) {
	d := startDaemon(t, "--config", edited(t, ":25060", ":0"), "--state-dir", t.TempDir())
	if !strings.Contains(d.log.String(), " monitor=off ") {
		t.Errorf("the log is:\n%s", &d.log)
	}
}

func TestMetricsFollowACall(t *testing.T) {
	d := startDaemon(t, "--config", edited(t, `:25060"`, `:0"`+"\nmonitor = '127.0.0.1:0'"), "--state-dir", t.TempDir())
	root := "http://" + regexp.MustCompile(`monitor=(\S+)`).FindStringSubmatch(d.log.String())[1]
	shows := func(path string, lines ...string) {
		t.Helper()
		for _, line := range lines {
			systest.Eventually(t, path+" has "+line, func() bool {
				res, err := http.Get(root + path)
				if err != nil {
					t.Fatal(err)
				}
				defer res.Body.Close()
				text, _ := io.ReadAll(res.Body)
				return res.StatusCode == http.StatusOK && strings.Contains("\n"+string(text), "\n"+line+"\n")
			})
		}
	}
	shows("/healthz", "ok")
	shows("/metrics", "muster_registered_users 0", `muster_call_setup_seconds_count{kind="emergency"} 0`)

	desk, first, second := d.signIn("desk1"), d.signIn("engine1"), d.signIn("engine2")
	call, err := desk.Call(client.CallRequest{Invite: []client.ID{first.ID()}})
	if err == nil {
		err = call.Wait(systest.Context(t))
	}
	if err != nil {
		t.Fatal(err)
	}
	shows("/metrics", "muster_registered_users 3", "muster_connections 3", "muster_calls 1", "muster_participants 2",
		`muster_call_setup_seconds_count{kind="normal"} 1`, `muster_late_entry_seconds_count{kind="normal"} 0`)

	if err := call.Add(systest.Context(t), second.ID()); err != nil {
		t.Fatal(err)
	}
	shows("/metrics", "muster_participants 3", `muster_late_entry_seconds_count{kind="normal"} 1`)

	call.Press()
	systest.Eventually(t, "the grant", func() bool { return call.State().Floor.State == client.FloorTalking })
	call.Send([]byte{0x78, 1})
	shows("/metrics", `muster_floor_access_seconds_count{kind="normal"} 1`, "muster_relay_seconds_count 1", "muster_forwarded_packets_total 2")

	call.End()
	first.RaiseAlert("")
	shows("/metrics", "muster_calls 0", "muster_participants 0", "muster_open_alerts 1")
}

func TestLogAsJSON(t *testing.T) {
	d := startDaemon(t, "--config", edited(t, ":25060", ":0"), "--state-dir", t.TempDir(), "--log-format", "json")
	call, err := d.signIn("desk1").Call(client.CallRequest{Invite: systest.IDs("engine1")})
	if err != nil || call.Wait(systest.Context(t)) == nil {
		t.Fatalf("a call to someone who is offline should be placed, and refused (%v)", err)
	}
	d.stop()
	refused := false
	for line := range strings.Lines(d.log.String()) {
		var entry struct{ Time, Level, Msg, User, From, Why string }
		if err := json.Unmarshal([]byte(line), &entry); err != nil || entry.Time == "" || entry.Level == "" {
			t.Errorf("%v in %s", err, line)
		}
		refused = refused || entry.Msg == "refused" && entry.User == "sip:desk1@mc.example" && entry.From == "127.0.0.1" && entry.Why != ""
	}
	if !refused {
		t.Errorf("the log lacks the refusal:\n%s", &d.log)
	}
}
