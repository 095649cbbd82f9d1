package audiotest

import (
	"encoding/binary"
	"io"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"
)

// Pulse is a private PulseAudio daemon, which the whole process uses until the test ends. Its devices are null sinks.
type Pulse struct {
	t       testing.TB
	dir     string
	daemon  *exec.Cmd
	modules map[string]string // by device
}

// StartPulse starts a daemon with the named sinks, the first being the default. It skips the test without PulseAudio.
func StartPulse(t testing.TB, sinks ...string) *Pulse {
	t.Helper()
	for _, program := range []string{"pulseaudio", "pactl", "parec"} {
		if _, err := exec.LookPath(program); err != nil {
			t.Skip(program + " is not installed")
		}
	}
	dir, err := os.MkdirTemp("", "pulse") //nolint:usetesting // a test's name can make a socket's path too long
	if err != nil {
		t.Fatal(err)
	}
	p := &Pulse{t: t, dir: dir}
	t.Cleanup(func() {
		p.Stop()
		_ = os.RemoveAll(dir)
	})
	t.Setenv("PULSE_SERVER", "unix:"+filepath.Join(dir, "socket"))
	t.Setenv("PULSE_COOKIE", filepath.Join(dir, "cookie"))
	for _, variable := range []string{"PULSE_SINK", "PULSE_SOURCE"} {
		t.Setenv(variable, "")
		_ = os.Unsetenv(variable)
	}
	p.Start(sinks...)
	return p
}

// Start starts a daemon that has been stopped.
func (p *Pulse) Start(sinks ...string) {
	p.t.Helper()
	p.modules = map[string]string{}
	p.daemon = exec.Command("pulseaudio", "-n", "--exit-idle-time=-1", "--use-pid-file=no", "--disable-shm=yes",
		"-L", "module-native-protocol-unix auth-anonymous=1 socket="+filepath.Join(p.dir, "socket"))
	p.daemon.Env = []string{"HOME=" + p.dir, "XDG_RUNTIME_DIR=" + p.dir, "PATH=" + os.Getenv("PATH")}
	if err := p.daemon.Start(); err != nil {
		p.t.Fatal(err)
	}
	Eventually(p.t, "PulseAudio answers", func() bool { return exec.Command("pactl", "info").Run() == nil })
	for _, sink := range sinks {
		p.Plug(sink)
	}
	p.Control("set-default-sink", sinks[0])
}

// Stop kills the daemon.
func (p *Pulse) Stop() {
	if p.daemon != nil && p.daemon.Process != nil {
		_ = p.daemon.Process.Kill()
		_ = p.daemon.Wait()
	}
	p.daemon = nil
}

// Control runs pactl, and returns what it printed.
func (p *Pulse) Control(args ...string) string {
	p.t.Helper()
	out, err := exec.Command("pactl", args...).CombinedOutput()
	if err != nil {
		p.t.Fatalf("pactl %v: %v: %s", args, err, out)
	}
	return strings.TrimSpace(string(out))
}

// Plug adds a sink, described by its name in capitals. What it plays can be captured from NAME.monitor.
func (p *Pulse) Plug(sink string) {
	p.t.Helper()
	p.modules[sink] = p.Control("load-module", "module-null-sink", "sink_name="+sink, "rate=48000", "channels=1", "norewinds=1",
		"sink_properties=device.description="+strings.ToUpper(sink))
}

// PlugMicrophone adds a source that hears a steady pitch.
func (p *Pulse) PlugMicrophone(source, hertz string) {
	p.t.Helper()
	p.modules[source] = p.Control("load-module", "module-sine-source", "source_name="+source, "rate=48000", "frequency="+hertz)
}

// Unplug removes a sink or a source.
func (p *Pulse) Unplug(device string) {
	p.t.Helper()
	p.Control("unload-module", p.modules[device])
}

// Recording is what a sink plays, taken by another program.
type Recording struct {
	t   testing.TB
	mu  sync.Mutex
	pcm []int16
}

// Record records a sink until the test ends.
func (p *Pulse) Record(sink string) *Recording {
	p.t.Helper()
	recorder := exec.Command("parec", "-d", sink+".monitor", "--raw", "--format=s16le", "--rate=48000", "--channels=1", "--latency-msec=20")
	out, err := recorder.StdoutPipe()
	if err == nil {
		err = recorder.Start()
	}
	if err != nil {
		p.t.Fatal(err)
	}
	r := &Recording{t: p.t}
	var reading sync.WaitGroup
	reading.Go(func() { r.read(out) })
	p.t.Cleanup(func() {
		_ = recorder.Process.Kill()
		reading.Wait()
		_ = recorder.Wait()
	})
	Eventually(p.t, "the recording runs", func() bool { return len(r.Recorded()) > 0 })
	return r
}

func (r *Recording) read(from io.Reader) {
	for pcm := make([]int16, window); binary.Read(from, binary.LittleEndian, pcm) == nil; {
		r.mu.Lock()
		r.pcm = append(r.pcm, pcm...)
		r.mu.Unlock()
	}
}

// Recorded returns all so far. The caller must not change it.
func (r *Recording) Recorded() []int16 {
	r.mu.Lock()
	defer r.mu.Unlock()
	return slices.Clip(r.pcm)
}

// Await waits until a frequency has sounded for d from now on, and returns what was recorded meanwhile.
func (r *Recording) Await(hertz float64, d time.Duration) (pcm []int16) {
	r.t.Helper()
	from := len(r.Recorded())
	Eventually(r.t, "the sound is recorded", func() bool {
		pcm = r.Recorded()[from:]
		return time.Duration(len(strengths(pcm, hertz)))*20*time.Millisecond >= d
	})
	return pcm
}

// Pitch is a frequency and its amplitude, as a share of full scale. An amplitude of 0 stands for its absence.
type Pitch struct{ Hertz, Amplitude float64 }

// AwaitMix waits until all the pitches hold, each within 1 dB, for 100 ms on end. On a busy machine a device stutters,
// which lowers any average, so only an unbroken stretch tells a level.
func (r *Recording) AwaitMix(what string, mix ...Pitch) {
	r.t.Helper()
	const windows = 5
	at, run := len(r.Recorded()), 0
	Eventually(r.t, what, func() bool {
		for pcm := r.Recorded(); at+window <= len(pcm) && run < windows; at += window {
			if run++; slices.ContainsFunc(mix, func(p Pitch) bool { return !p.holdsIn(pcm[at : at+window]) }) {
				run = 0
			}
		}
		return run == windows
	})
}

func (p Pitch) holdsIn(pcm []int16) bool {
	got := Amplitude(pcm, p.Hertz)
	if p.Amplitude == 0 {
		return got < audible
	}
	return math.Abs(20*math.Log10(got/p.Amplitude)) <= 1
}

// Strength is a frequency's usual amplitude while it sounds in pcm, or 0. Gaps and jumps in phase do not change it.
// Frequencies must be multiples of 50 Hz to be told apart well.
func Strength(pcm []int16, hertz float64) float64 {
	all := strengths(pcm, hertz)
	if len(all) == 0 {
		return 0
	}
	slices.Sort(all)
	return all[len(all)/2]
}

func strengths(pcm []int16, hertz float64) (all []float64) {
	for ; len(pcm) >= window; pcm = pcm[window:] {
		if a := Amplitude(pcm[:window], hertz); a >= 3*audible {
			all = append(all, a)
		}
	}
	return all
}

// Eventually waits up to 20 s for a condition.
func Eventually(t testing.TB, what string, holds func() bool) {
	t.Helper()
	for deadline := time.Now().Add(20 * time.Second); !holds(); time.Sleep(2 * block) {
		if time.Now().After(deadline) {
			t.Fatalf("gave up waiting until %s", what)
		}
	}
}
