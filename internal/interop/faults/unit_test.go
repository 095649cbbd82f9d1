//go:build interop && linux

package faults

import (
	"bufio"
	"encoding/binary"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"time"

	"muster/audio"
	"muster/client"
	"muster/internal/audiotest"
	"muster/internal/interop/netns"
	"muster/internal/systest"
)

// voice is the pitch at which every unit speaks. No tone of the console's is near it.
const voice = 3000

// unit is a `musterctl radio` process.
type unit struct {
	*exec.Cmd
	site  *site
	name  string
	input io.Writer
	wait  func() error

	mu     sync.Mutex
	events []event
	// taken counts the events that came before the last [unit.forget].
	taken int
}

type event struct {
	Event, State, Reason, Message string
	Call, Packets                 int
	Duration                      int `json:"duration_ms"`
	Talker                        person
	Changed                       []person
	text                          string
}

type person struct {
	ID    client.ID
	State string
}

func (s *site) voiceFile() string {
	const rate, length = 8000, time.Minute
	tone := audiotest.Tone(voice, time.Second)
	var second []byte
	for i := 0; i < len(tone); i += audio.SampleRate / rate {
		second = binary.LittleEndian.AppendUint16(second, uint16(tone[i]))
	}
	data := slices.Repeat(second, int(length/time.Second))
	file, _ := binary.Append([]byte("RIFF"), binary.LittleEndian, uint32(36+len(data)))
	file, _ = binary.Append(append(file, "WAVEfmt "...), binary.LittleEndian, []uint32{16, 1 | 1<<16, rate, 2 * rate, 2 | 16<<16})
	file, _ = binary.Append(append(file, "data"...), binary.LittleEndian, uint32(len(data)))
	path := filepath.Join(s.TempDir(), "voice.wav")
	must(s, os.WriteFile(path, append(file, data...), 0o600))
	return path
}

// samplesOf reads what a unit has recorded so far.
func samplesOf(path string) []int16 {
	const header = 44
	data, _ := os.ReadFile(path)
	data = data[min(header, len(data)):]
	pcm := make([]int16, len(data)/2)
	_, _ = binary.Decode(data, binary.LittleEndian, pcm)
	return pcm
}

// signIn starts a unit on a host. It has a voice only if it talks, since reading one takes time.
func (s *site) signIn(on netns.Host, name string, talks bool, flags ...string) *unit {
	s.Helper()
	sound := "none"
	if talks {
		sound = s.voiceFile()
	}
	u := &unit{site: s, name: name, Cmd: on.Command(filepath.Join(s.programs, "musterctl"), "radio", "--json", "--server", serverAddress,
		"--id", string(systest.ID(name)), "--config-dir", s.TempDir(), "--audio", sound)}
	u.Args = append(u.Args, flags...)
	u.Env, u.Stderr = append(os.Environ(), "MUSTER_PASSWORD="+systest.PasswordOf(name)), os.Stderr
	var err error
	u.input, err = u.StdinPipe()
	must(s, err)
	output, err := u.StdoutPipe()
	must(s, err)
	must(s, u.Start())
	var reading sync.WaitGroup
	reading.Go(func() { u.read(output) })
	u.wait = sync.OnceValue(func() error { reading.Wait(); return u.Wait() })
	s.Cleanup(func() {
		if u.kill(); s.Failed() {
			var last []string
			for _, e := range u.events[max(len(u.events)-40, 0):] {
				last = append(last, fmt.Sprintf("%.260s", e.text))
			}
			s.Logf("%s:\n%s", name, strings.Join(last, "\n"))
		}
	})
	u.await("registered")
	return u
}

func (u *unit) id() client.ID { return systest.ID(u.name) }

func (u *unit) kill() { _, _ = u.Process.Kill(), u.wait() }

func (u *unit) read(output io.Reader) {
	for lines := bufio.NewScanner(output); lines.Scan(); {
		e := event{text: lines.Text()}
		if err := json.Unmarshal(lines.Bytes(), &e); err != nil {
			u.site.Errorf("%s printed %s: %v", u.name, e.text, err)
		}
		u.mu.Lock()
		u.events = append(u.events, e)
		u.mu.Unlock()
	}
}

// forget leaves the events so far out of every later search.
func (u *unit) forget() {
	u.mu.Lock()
	defer u.mu.Unlock()
	u.taken = len(u.events)
}

// find returns the first event of a name since [unit.forget] whose line holds all the texts.
func (u *unit) find(name string, texts ...string) (event, bool) {
	u.mu.Lock()
	defer u.mu.Unlock()
	for _, e := range u.events[u.taken:] {
		if e.Event == name && !slices.ContainsFunc(texts, func(text string) bool { return !strings.Contains(e.text, text) }) {
			return e, true
		}
	}
	return event{}, false
}

func (u *unit) await(name string, texts ...string) (e event) {
	u.site.Helper()
	systest.Eventually(u.site, fmt.Sprint(u.name, " has the event ", name, texts), func() (found bool) {
		e, found = u.find(name, texts...)
		return found
	})
	return e
}

// tell types a command, and forgets what came before it.
func (u *unit) tell(format string, args ...any) {
	u.site.Helper()
	u.forget()
	_, err := fmt.Fprintf(u.input, format+"\n", args...)
	must(u.site, err)
}

// do is tell for a command that waits for the server.
func (u *unit) do(command string) {
	u.site.Helper()
	u.tell("%s", command)
	u.await("done")
}

// press takes the floor of the unit's newest call.
func (u *unit) press() {
	u.site.Helper()
	u.tell("press")
	u.await("floor", `"talking"`)
}

func (u *unit) release() {
	u.site.Helper()
	u.tell("release")
	u.await("floor", `"idle"`)
}
