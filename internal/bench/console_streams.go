//go:build linux

package main

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"sync"
	"time"

	"golang.org/x/sys/unix"

	"muster/audio"
	"muster/client"
	"muster/internal/radio"
)

const (
	streams   = 64
	listening = 10 * time.Second
)

var streamsRow = row{name: "streams", title: "Console hearing 64 streams", run: func(ctx context.Context, g *rig) error {
	frames, err := g.speech(ctx)
	if err != nil {
		return err
	}
	sound, devices, err := g.startSound(ctx)
	if err != nil {
		return err
	}
	defer sound.stop()
	d, err := g.serveDesk(ctx, streams)
	if err != nil {
		return err
	}
	defer d.stop()
	report := filepath.Join(g.dir, "heard")
	restore := slackenTimers()
	desk, said, err := g.startRole(ctx, "listener", append([]string{d.SIP, report}, devices...)...)
	restore()
	if err != nil {
		return err
	}
	defer desk.stop()
	if said != "listening" {
		return errors.New(said)
	}

	ctx, stop := context.WithTimeout(ctx, time.Minute)
	var talkers sync.WaitGroup
	defer talkers.Wait()
	defer stop()
	for i := range streams {
		call, err := floorAtDesk(ctx, &talkers, d.SIP, client.ID(fmt.Sprintf("sip:load%d@%s", i+1, domain)))
		if err != nil {
			return err
		}
		talkers.Go(func() { talk(ctx, call, frames, i*len(frames)/streams) })
	}
	take := filepath.Join(g.dir, "take.raw")
	recorder, err := launch(ctx, devices, "parec", "-d", "speaker.monitor", "--raw", "--format=s16le", "--rate=48000", "--channels=1", "--latency-msec=100", take)
	if err != nil {
		return err
	}
	time.Sleep(settling)
	before, unread := lastReport(report)
	used := share(listening, desk)
	after, err := lastReport(report)
	recorder.stop()
	pcm, unrecorded := os.ReadFile(take)
	decoding, undecoded := bareDecoding(frames)
	if err := errors.Join(unread, err, unrecorded, undecoded); err != nil {
		return err
	}
	if expected := streams * int(listening/audio.FrameDuration); after.Received-before.Received < expected*95/100 {
		return fmt.Errorf("the listener got %d packets of %d", after.Received-before.Received, expected)
	}
	g.record("Client, decoders and mixer, of a core", used, "%").atMost(15)
	g.record("Decoding the same frames alone", decoding, "%")
	g.record("Underruns in a recording of the speaker", float64(silences(pcm[max(len(pcm)-2*audio.SampleRate*int(listening/time.Second), 0):])), "").atMost(0)
	g.record("Frames concealed", 100*float64(after.Concealed-before.Concealed)/float64(after.Received-before.Received), "%")
	return nil
}}

// slackenTimers gives the processes that this goroutine starts the timer slack that cmd/muster gives itself.
func slackenTimers() (restore func()) {
	runtime.LockOSThread()
	_ = unix.Prctl(unix.PR_SET_TIMERSLACK, uintptr(time.Millisecond), 0, 0, 0) // it cannot fail
	return func() {
		_ = unix.Prctl(unix.PR_SET_TIMERSLACK, 0, 0, 0, 0) // the default
		runtime.UnlockOSThread()
	}
}

// speech returns some seconds of it as Opus frames.
func (g *rig) speech(ctx context.Context) ([][]byte, error) {
	path := filepath.Join(g.dir, "speech.wav")
	const words = "Engine four respond to a structure fire at the north rail yard and all units in sector seven acknowledge"
	if out, err := exec.CommandContext(ctx, "espeak-ng", "-w", path, words).CombinedOutput(); err != nil {
		return nil, fmt.Errorf("espeak-ng: %w\n%s", err, out)
	}
	return audio.EncodeWAV(audio.Opus, path)
}

// floorAtDesk signs a unit in until ctx ends, and returns its call to the desk once it may talk there.
func floorAtDesk(ctx context.Context, running *sync.WaitGroup, server string, id client.ID) (*client.Call, error) {
	unit, err := client.New(client.Config{Server: server, ID: id})
	if err != nil {
		return nil, err
	}
	running.Go(func() {
		for range unit.Events(ctx) { // they only have to be read
		}
		_ = unit.Close()
	})
	if err := unit.WaitRegistered(ctx); err != nil {
		return nil, err
	}
	call, err := unit.Call(client.CallRequest{Invite: []client.ID{deskID}, Talk: true})
	for err == nil && call.State().Floor.State != client.FloorTalking {
		time.Sleep(time.Millisecond)
		if ctx.Err() != nil || call.State().Phase == client.PhaseEnded {
			err = fmt.Errorf("%s did not get the floor: %+v", id, call.State().Ending)
		}
	}
	return call, err
}

func talk(ctx context.Context, call *client.Call, frames [][]byte, first int) {
	for i, due := first, time.Now(); ctx.Err() == nil; i++ {
		call.Send(frames[i%len(frames)])
		due = due.Add(audio.FrameDuration)
		time.Sleep(time.Until(due))
	}
}

// silences counts the runs of 1 ms of nothing at all, which 64 talkers never leave.
func silences(pcm []byte) (count int) {
	const bytesPerMilli = 2 * audio.SampleRate / 1000
	run := 0
	for _, b := range pcm {
		if run++; b != 0 {
			run = 0
		} else if run == bytesPerMilli {
			count++
		}
	}
	return count
}

// bareDecoding returns the share of a core that decoding takes when nothing else is done.
func bareDecoding(frames [][]byte) (float64, error) {
	began := cpuOf(os.Getpid())
	for range streams {
		if _, err := audio.Decode(audio.Opus, frames); err != nil {
			return 0, err
		}
	}
	return 100 * float64(cpuOf(os.Getpid())-began) / float64(time.Duration(len(frames))*audio.FrameDuration), nil
}

// listener is the console without its window. Its arguments are the server, a file to which it adds its counts ten
// times a second, and the variables that choose its devices.
func listener(args []string) error {
	for _, variable := range args[2:] {
		name, value, _ := strings.Cut(variable, "=")
		if err := os.Setenv(name, value); err != nil {
			return err
		}
	}
	report, err := os.Create(args[1])
	if err != nil {
		return err
	}
	sound := audio.Open(audio.Config{Input: audio.Microphone(), Output: audio.Speaker()})
	sound.SetLevelControl(true)
	desk, err := radio.New(radio.Config{Config: client.Config{Server: args[0], ID: deskID, Observe: true}, Sound: sound})
	if err != nil {
		return err
	}
	go func() {
		for range desk.Events(context.Background()) { // they only have to be read
		}
	}()
	if err := errors.Join(desk.WaitRegistered(context.Background()), sound.Status().Output); err != nil {
		return err
	}
	fmt.Println("listening")
	for range time.Tick(100 * time.Millisecond) {
		heard := desk.Heard()
		if _, err := fmt.Fprintln(report, heard.Received, heard.Concealed); err != nil {
			return err
		}
	}
	return nil
}

func lastReport(path string) (last audio.Stats, err error) {
	file, err := os.Open(path)
	if err != nil {
		return last, err
	}
	defer file.Close()
	for lines := bufio.NewScanner(file); lines.Scan() && err == nil; {
		_, err = fmt.Sscan(lines.Text(), &last.Received, &last.Concealed)
	}
	return last, err
}
