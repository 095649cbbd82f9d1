package e2e

import (
	"fmt"
	"os"
	"path/filepath"
	"testing"

	"muster/client"
	"muster/internal/promise"
	"muster/internal/server"
	. "muster/internal/systest"
)

func TestGroupsEmergencyAndItsCancellingOutlastARestart(t *testing.T) {
	options := server.Options{StateDir: t.TempDir()}
	s := StartWith(t, options, WithGroups)
	s.SignIn("engine2")
	must(t, s.SignIn("engine1").Place(onGroup(fire, client.Emergency)).Wait(Context(t)))
	s.Close()

	s = StartWith(t, options, WithGroups)
	desk := s.SignIn("desk1", Observing)
	state := groupState(desk, fire)
	equal(t, "the group", fmt.Sprint(state.Kind, " ", state.DeclaredBy), "emergency sip:engine1@mc.example")
	must(t, desk.CancelGroupState(Context(t), fire, client.Emergency))
	s.Close()

	desk = StartWith(t, options, WithGroups).SignIn("desk1", Observing)
	equal(t, "the group's urgency", groupState(desk, fire).Kind.Urgency(), 0)
}

func TestStoredGroups(t *testing.T) {
	holding := func(content []byte) (server.Options, string) {
		path := filepath.Join(t.TempDir(), "groups.json")
		must(t, os.WriteFile(path, content, 0o600))
		return server.Options{StateDir: filepath.Dir(path)}, path
	}
	sample, err := os.ReadFile(promise.Sample("groups.json"))
	must(t, err)
	options, _ := holding(sample)
	equal(t, "the sample's state", groupState(StartWith(t, options, WithGroups).SignIn("desk1", Observing), fire).Kind, client.Emergency)
	StartWith(t, options) // a group that is no longer configured keeps no server from starting

	options, path := holding([]byte(`{"version":2}`))
	_, err = server.Start(Config(t), options)
	contains(t, "a newer file", fmt.Sprint(err), "newer version", path)

	options, path = holding(sample[:40])
	StartWith(t, options)
	aside, _ := filepath.Glob(path + ".damaged-*")
	equal(t, "the damaged files set aside", len(aside), 1)
}
