//go:build interop && linux

package faults

import (
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"muster/audio"
	"muster/internal/interop/faults/probe"
	"muster/internal/interop/netns"
	"muster/internal/server/login"
	"muster/internal/systest"
)

const (
	serverAddress = "198.51.100.11:5060"
	// programsVariable gives a test that has its own network the folder with the programs.
	programsVariable = "MUSTER_FAULTS_PROGRAMS"
)

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// build compiles commands as they are shipped, but for the probe, and returns the variable that names their folder.
func build(t *testing.T, commands ...string) string {
	dir := t.TempDir()
	added, overlay := filepath.Join(dir, "probe.go"), filepath.Join(dir, "overlay.json")
	must(t, os.WriteFile(added, []byte("package main\nimport \"muster/internal/interop/faults/probe\"\nfunc init() { probe.Serve() }\n"), 0o600))
	tags := "interop"
	if audio.AMRWB.Validate() == nil { // which shares what has been compiled for this test
		tags += ",amrwb"
	}
	args, files := []string{"build", "-tags", tags, "-ldflags=-w", "-overlay", overlay, "-o", dir}, map[string]string{}
	for _, command := range commands {
		path, err := filepath.Abs(filepath.Join("../../../cmd", command, "probe.go"))
		must(t, err)
		args, files[path] = append(args, "muster/cmd/"+command), added
	}
	text, err := json.Marshal(struct{ Replace map[string]string }{files})
	must(t, err)
	must(t, os.WriteFile(overlay, text, 0o600))
	if out, err := exec.Command("go", args...).CombinedOutput(); err != nil {
		t.Fatalf("building %v: %v\n%s", commands, err, out)
	}
	return programsVariable + "=" + dir
}

// site is three hosts round a router: the test's own for the console, one for units in the field, and the centre with
// musterd and the other units.
type site struct {
	*testing.T
	programs                    string
	desk, router, field, centre netns.Host
	server                      *systest.Daemon
	// deskNumber ends the console's address.
	deskNumber int
}

// link is one of the router's interfaces.
type link string

const (
	deskLink  link = "desk"
	fieldLink link = "field"
)

const configuration = `domain = "mc.example"
listen.sip = %q
auth.passwords = %q
adhoc = { hang_time = "5m", release_when_initiator_leaves = false, min_participants = 2 }
floor.talk_limit = "2m"
profile.desk.allow = ["adhoc-call", "participate", "emergency-call", "modify-participants", "see-participants", "see-locations", "cancel-any-alert"]
profile.unit.allow = ["adhoc-call", "participate", "emergency-call", "see-participants", "raise-alert", "cancel-alert"]

[[group]]
id = "sip:fire@mc.example"
name = "Fire"
members = ["sip:desk1@mc.example", "sip:desk2@mc.example", "sip:engine1@mc.example", "sip:engine2@mc.example"]
`

func newSite(t *testing.T) *site {
	s := &site{T: t, programs: os.Getenv(programsVariable), router: netns.New(t), field: netns.New(t), centre: netns.New(t), deskNumber: 2}
	for _, h := range []struct {
		netns.Host
		link            link
		subnet, address string
	}{{s.desk, deskLink, "192.168.7", "2"}, {s.field, fieldLink, "192.168.8", "2"}, {s.centre, "centre", "198.51.100", "11"}} {
		s.ip(h.Host, "link set lo up", fmt.Sprintf("link add name eth0 type veth peer name %s netns %s", h.link, s.router.PID),
			fmt.Sprintf("address add %s.%s/24 dev eth0", h.subnet, h.address), "link set eth0 up", "route add default via "+h.subnet+".1")
		s.ip(s.router, fmt.Sprintf("address add %s.1/24 dev %s", h.subnet, h.link), "link set dev "+string(h.link)+" up")
	}
	s.router.Run(s, "1", "tee", "/proc/sys/net/ipv4/ip_forward")
	s.router.Run(s, "table ip cuts { chain through { type filter hook forward priority filter; }; }", "nft", "-f", "-")

	file := filepath.Join(t.TempDir(), "passwords.json")
	passwords, err := login.Load(file, "mc.example")
	must(t, err)
	text := fmt.Sprintf(configuration, serverAddress, file)
	for _, title := range []string{"Desk 1", "Desk 2", "Engine 1", "Engine 2", "Medic 1", "Medic 2"} {
		name, profile := strings.ToLower(strings.ReplaceAll(title, " ", "")), "unit"
		if strings.HasPrefix(name, "desk") {
			profile = "desk"
		}
		text += fmt.Sprintf("[[user]]\nid = %q\nname = %q\nprofile = %q\n", systest.ID(name), title, profile)
		passwords.Set(systest.ID(name), systest.PasswordOf(name), []login.Algorithm{login.SHA256})
	}
	must(t, passwords.Save(file))
	s.server = systest.StartDaemon(t, text, s.centre.Wrap(filepath.Join(s.programs, "musterd"))...)
	return s
}

func (s *site) ip(on netns.Host, commands ...string) {
	s.Helper()
	on.Run(s, strings.Join(commands, "\n"), "ip", "-batch", "-")
}

// cut drops all that crosses a link, and tells neither side.
func (s *site) cut(l link) {
	s.router.Run(s, fmt.Sprintf("add rule ip cuts through iifname %[1]q drop\nadd rule ip cuts through oifname %[1]q drop", l), "nft", "-f", "-")
}

func (s *site) mend() { s.router.Run(s, "flush chain ip cuts through", "nft", "-f", "-") }

// moveDesk takes the console's address away and gives it the next, as a new lease does.
func (s *site) moveDesk() {
	s.deskNumber = 2 + (s.deskNumber-1)%250
	s.ip(s.desk, "address flush dev eth0", fmt.Sprintf("address add 192.168.7.%d/24 dev eth0", s.deskNumber), "route replace default via 192.168.7.1")
}

// probed is a program that has the probe.
type probed struct {
	*os.Process
	log func() string
}

func (s *site) probedServer() probed { return probed{s.server.Process, s.server.Log} }

// ask sends the probe a signal, and returns the line of its answer.
func (p probed) ask(t testing.TB, signal os.Signal) (line string) {
	t.Helper()
	before := len(p.log())
	must(t, p.Signal(signal))
	systest.Eventually(t, "the probe answers", func() (whole bool) {
		_, rest, _ := strings.Cut(p.log()[before:], "probe: ")
		line, _, whole = strings.Cut(rest, "\n")
		return whole
	})
	return "probe: " + line + "\n"
}

func needClockShift(t testing.TB) {
	if !probe.CanShiftClock {
		t.Skip("a process's clock can be shifted only on amd64")
	}
}
