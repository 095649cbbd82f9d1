//go:build interop

package codec

import (
	"bytes"
	"fmt"
	"net/netip"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	"muster/audio"
	"muster/client"
	"muster/internal/audiotest"
	"muster/internal/mcptt/media"
	"muster/internal/radio"
	"muster/internal/server/config"
	"muster/internal/systest"
)

// pitch is that of testdata/formats/recording.awb too.
const pitch = 700

var loopback = netip.MustParseAddr("127.0.0.1")

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func speech(codec client.Codec, octetAlign bool) func(*config.Config) {
	return func(c *config.Config) {
		c.Speech = config.Speech{Codecs: []client.Codec{codec}, OctetAlign: octetAlign}
	}
}

// station is a radio whose microphone and speaker are the test's.
type station struct {
	*radio.Radio
	mouth *audiotest.Input
	ear   *audiotest.Output
}

func newStation(t *testing.T, config client.Config) station {
	if err := audio.AMRWB.Validate(); err != nil {
		t.Fatal(err)
	}
	st := station{mouth: audiotest.LiveInput(), ear: audiotest.LiveOutput()}
	sound := audio.Open(audio.Config{Input: st.mouth, Output: st.ear})
	st.Radio = must(radio.New(radio.Config{Config: config, Sound: sound}))
	var reading sync.WaitGroup
	reading.Go(func() {
		for range st.Events(t.Context()) { // reading them is what works the radio
		}
	})
	t.Cleanup(func() {
		_, _ = st.Close(), sound.Close()
		reading.Wait()
	})
	must(0, st.WaitRegistered(systest.Context(t)))
	return st
}

// freePair returns an even port that is free with the next, for RTP and RTCP. It lies below those that Linux hands out,
// so it stays free, and has five digits as they have.
func freePair(t *testing.T, from uint16) uint16 {
	for port := from + uint16(os.Getpid()%400)*2; port < from+1000; port += 2 {
		if !bound(port) && !bound(port+1) {
			return port
		}
	}
	t.Fatal("no port is free")
	return 0
}

func bound(port uint16) bool {
	return bytes.Contains(must(os.ReadFile("/proc/net/udp")), fmt.Appendf(nil, ":%04X 00000000:0000", port))
}

func socket(t *testing.T) media.Socket {
	s := must(media.Listen(netip.AddrPortFrom(loopback, 0)))
	t.Cleanup(func() { _ = s.Close() })
	return s
}

func file(t *testing.T, name string, data []byte) string {
	path := filepath.Join(t.TempDir(), name)
	must(0, os.WriteFile(path, data, 0o600))
	return path
}

// start runs a program, and returns a function that waits for its output and its complaints.
func start(t *testing.T, program string, args ...string) func() (out []byte, complaints string) {
	var stdout bytes.Buffer
	var stderr strings.Builder
	cmd := exec.CommandContext(systest.Context(t), program, args...)
	cmd.Stdout, cmd.Stderr = &stdout, &stderr
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	return func() ([]byte, string) {
		t.Helper()
		if err := cmd.Wait(); err != nil {
			t.Fatalf("%s: %v\n%s", program, err, &stderr)
		}
		return stdout.Bytes(), stderr.String()
	}
}
