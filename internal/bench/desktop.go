//go:build linux

package main

import (
	"context"
	"image"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"time"

	"muster/internal/load"
)

var consoleRows = []row{delayRow, streamsRow, unitsRow, startRow}

const deskID = "sip:desk@" + domain

// deskUser is added to a server's configuration for the console.
const deskUser = `
[profile.desk]
allow = ["adhoc-call", "participate", "see-participants", "see-locations"]

[[user]]
id = "` + deskID + `"
profile = "desk"
`

func (g *rig) serveDesk(ctx context.Context, radios int) (*daemon, error) {
	return g.serve(ctx, load.Configuration(domain, 0, 0, radios)+deskUser)
}

// Places in the console's window, and the dark theme's green, which says "Connected" and "available".
var (
	statusBar  = image.Rect(0, 0, 560, 40)
	searchBox  = image.Pt(150, 97)
	unitCount  = image.Rect(8, 116, 130, 136)
	firstUnits = image.Rect(8, 140, 270, 260)
	mapCentre  = image.Pt(615, 260)
	// anywhere is inside any window, wherever the screen's origin is taken to be.
	anywhere = image.Rect(600, 300, 608, 308)
)

const green = 0x45cf8c

func hasGreen(p picture) bool { return p.has(green) }

// startSound runs a private PulseAudio with a speaker and a silent microphone, and returns the variables that choose them.
func (g *rig) startSound(ctx context.Context) (*process, []string, error) {
	socket := filepath.Join(g.dir, "pulse.sock")
	cmd := exec.CommandContext(ctx, "pulseaudio", "-n", "--exit-idle-time=-1", "--use-pid-file=no", "--log-level=info", "--log-target=stderr",
		"-L", "module-native-protocol-unix auth-anonymous=1 socket="+socket,
		"-L", "module-null-sink sink_name=speaker rate=48000 channels=1 norewinds=1",
		"-L", "module-null-sink sink_name=room rate=48000 channels=1 norewinds=1")
	cmd.Env = []string{"HOME=" + g.dir, "XDG_RUNTIME_DIR=" + g.dir, "PATH=" + os.Getenv("PATH")}
	server, _, err := start(cmd, func(line string) bool { return strings.Contains(line, "startup complete") })
	return server, []string{"PULSE_SERVER=unix:" + socket, "PULSE_COOKIE=" + socket + ".cookie", "PULSE_SINK=speaker", "PULSE_SOURCE=room.monitor"}, err
}

func launch(ctx context.Context, variables []string, program string, args ...string) (*process, error) {
	cmd := exec.CommandContext(ctx, program, args...)
	cmd.Env, cmd.SysProcAttr = slices.Concat(os.Environ(), variables), &syscall.SysProcAttr{Pdeathsig: syscall.SIGKILL}
	return &process{cmd}, cmd.Start()
}

// window is a program that has drawn on a screen.
type window struct {
	*process
	launched time.Time
	// firstFrame is how long that took.
	firstFrame time.Duration
}

// openWindow runs the main package at an import path. Its home lasts from run to run, as a user's does.
func (g *rig) openWindow(ctx context.Context, s *screen, path string, variables []string, args ...string) (*window, error) {
	program, err := g.buildPackage(ctx, path)
	if err != nil {
		return nil, err
	}
	home := filepath.Join(g.dir, "home")
	variables = append([]string{"DISPLAY=" + s.name, "WAYLAND_DISPLAY=", "HOME=" + home, "XDG_CONFIG_HOME=" + home, "XDG_CACHE_HOME=" + home}, variables...)
	s.drawn()
	w := &window{launched: time.Now()}
	if w.process, err = launch(ctx, variables, program, args...); err != nil {
		return nil, err
	}
	at, err := s.await(ctx, "anything", anywhere, func(p picture) bool { return !p.has(0) })
	if err == nil {
		err = s.focus()
	}
	if err != nil {
		w.stop()
		return nil, err
	}
	w.firstFrame = at.Sub(w.launched)
	return w, nil
}

// openConsole also returns how long the console took to show that it is connected.
func (g *rig) openConsole(ctx context.Context, s *screen, variables []string, args ...string) (*window, time.Duration, error) {
	w, err := g.openWindow(ctx, s, "cmd/muster", variables, append(args, "--theme", "dark")...)
	if err != nil {
		return nil, 0, err
	}
	if p, _ := s.look(statusBar); hasGreen(p) {
		// Not the time of the first frame, which is blank.
		return w, time.Since(w.launched), nil
	}
	at, err := s.await(ctx, "Connected", statusBar, hasGreen)
	if err != nil {
		w.stop()
		return nil, 0, err
	}
	return w, at.Sub(w.launched), nil
}

const emptyWindow = "ui/internal/emptywindow"

// share returns the percentage of a core that some processes use over a while.
func share(length time.Duration, processes ...*process) float64 {
	var used time.Duration
	began := time.Now()
	for _, p := range processes {
		used -= p.cpu()
	}
	time.Sleep(length)
	for _, p := range processes {
		used += p.cpu()
	}
	return 100 * used.Seconds() / time.Since(began).Seconds()
}
