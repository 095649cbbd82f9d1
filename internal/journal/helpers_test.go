package journal

import (
	"bytes"
	"math"
	"os/exec"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	"muster/assets"
	"muster/internal/mcptt"
)

const (
	engine mcptt.ID = "sip:engine1@mc.example"
	medic  mcptt.ID = "sip:medic2@mc.example"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// speech is real Opus, in frames of 20 ms.
var speech = readOgg(must(assets.Voices.ReadFile("voices/engine1-1.opus"))).frames

// packet is the nth of a sender whose numbers are about to wrap.
func packet(ssrc uint32, n int) Packet {
	return Packet{
		Codec: mcptt.Opus, SSRC: ssrc, Sequence: uint16(65520 + n), Timestamp: uint32(math.MaxUint32 - 9000 + 960*int64(n)),
		Marker: n == 0, Payload: speech[n%len(speech)],
	}
}

func talking(call CallID, unit mcptt.ID) Entry {
	return Entry{Call: call, Unit: unit, UnitName: unit.User(), Text: unit.User() + " is talking"}
}

// say is one whole transmission.
func say(j *Journal, turn Entry, ssrc uint32, frames int) {
	j.BeginTurn(turn, false)
	for n := range frames {
		p := packet(ssrc, n)
		p.Talker = turn.Unit
		j.Speech(turn.Call, p)
	}
	j.EndTurn(turn.Call)
}

type notices struct {
	mu  sync.Mutex
	all []string
}

func (n *notices) add(notice Notice) {
	n.mu.Lock()
	defer n.mu.Unlock()
	n.all = append(n.all, notice.Text)
}

func (n *notices) have(text string) bool {
	n.mu.Lock()
	defer n.mu.Unlock()
	return strings.Contains(strings.Join(n.all, "\n"), text)
}

func open(t testing.TB, dir string) (*Journal, *notices) {
	heard := &notices{}
	j := Open(dir, Options{Policy: Policy{Record: true}, OnNotice: heard.add})
	t.Cleanup(func() { _ = j.Close() })
	return j, heard
}

func reopen(t testing.TB, j *Journal) *Journal {
	t.Helper()
	if err := j.Close(); err != nil {
		t.Fatal(err)
	}
	j, _ = open(t, j.dir)
	return j
}

func search(t testing.TB, j *Journal, q Query) []Entry {
	t.Helper()
	page, err := j.Search(t.Context(), q)
	if err != nil {
		t.Fatal(err)
	}
	return page.Entries
}

func texts(entries []Entry) string {
	var all []string
	for _, e := range entries {
		all = append(all, e.Text)
	}
	return strings.Join(all, "|")
}

func eventually(t testing.TB, what string, holds func() bool) {
	t.Helper()
	poll := time.Tick(10 * time.Millisecond)
	for deadline := time.Now().Add(30 * time.Second); !holds(); <-poll {
		if time.Now().After(deadline) {
			t.Fatal("gave up waiting for " + what)
		}
	}
}

// wantPlayable has other programs judge a file, and returns what opusinfo says of it.
func wantPlayable(t *testing.T, path string, length time.Duration) (info string) {
	t.Helper()
	run := func(t *testing.T, tool string, args ...string) string {
		if _, err := exec.LookPath(tool); err != nil {
			t.Skipf("%s is not installed", tool)
		}
		var complaints bytes.Buffer
		cmd := exec.Command(tool, args...)
		cmd.Stderr = &complaints
		out, err := cmd.Output()
		if err != nil || complaints.Len() > 0 || bytes.Contains(out, []byte("WARNING")) {
			t.Fatalf("%v\n%s%.2000s", err, &complaints, out)
		}
		return string(out)
	}
	t.Run("opusinfo", func(t *testing.T) {
		if info = run(t, "opusinfo", path); !strings.Contains(info, "Pre-skip: 312") || !strings.Contains(info, "Channels: 1") {
			t.Error(info)
		}
	})
	t.Run("ffprobe", func(t *testing.T) {
		out := run(t, "ffprobe", "-v", "warning", "-count_frames", "-show_entries", "format=duration", "-of", "csv=p=0", path)
		if got, _ := strconv.ParseFloat(strings.TrimSpace(out), 64); math.Abs(got-length.Seconds()) > 0.01 {
			t.Errorf("it lasts %s, want %v", out, length)
		}
	})
	t.Run("ffmpeg", func(t *testing.T) {
		pcm := run(t, "ffmpeg", "-v", "warning", "-i", path, "-f", "s16le", "-")
		if got, want := len(pcm)/2, int(length.Milliseconds())*48-preSkip; got != want {
			t.Errorf("it decodes to %d samples, want %d", got, want)
		}
	})
	return info
}

func pathOf(j *Journal, e Entry) string { return j.pathOf(e.Recording, &oggOpus) }
