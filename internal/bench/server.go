//go:build linux

package main

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"runtime/debug"
	"runtime/pprof"
	"strconv"
	"strings"
	"sync"
	"time"

	"muster/client"
	"muster/internal/load"
)

const domain = "mc.example"

// daemon is a musterd with the users of so many radios.
type daemon struct {
	*process
	SIP     string `json:"sip"`
	Monitor string `json:"monitor"`
}

func (g *rig) startDaemon(ctx context.Context, radios int, settings ...string) (*daemon, error) {
	return g.serve(ctx, strings.Join(settings, "\n")+"\n"+load.Configuration(domain, 0, 0, radios))
}

func (g *rig) serve(ctx context.Context, configuration string) (*daemon, error) {
	musterd, err := g.build(ctx, "musterd")
	if err != nil {
		return nil, err
	}
	path := filepath.Join(g.dir, "system.toml")
	if err := os.WriteFile(path, []byte(configuration), 0o600); err != nil {
		return nil, err
	}
	d := &daemon{}
	cmd := exec.CommandContext(ctx, musterd, "--config", path, "--state-dir", g.dir, "--log-format", "json")
	d.process, _, err = start(cmd, func(line string) bool { return json.Unmarshal([]byte(line), d) == nil && d.SIP != "" })
	return d, err
}

func (d *daemon) get(path string) ([]byte, error) {
	res, err := http.Get("http://" + d.Monitor + path)
	if err != nil {
		return nil, err
	}
	defer res.Body.Close()
	if res.StatusCode != http.StatusOK {
		return nil, fmt.Errorf("%s: %s", path, res.Status)
	}
	return io.ReadAll(res.Body)
}

// metrics are a server's, by name.
type metrics map[string]float64

// addTo adds the server's present metrics, times a factor, to a sum.
func (d *daemon) addTo(sum metrics, factor float64) error {
	text, err := d.get("/metrics")
	for line := range strings.Lines(string(text)) {
		name, value, _ := strings.Cut(strings.TrimSpace(line), " ")
		if n, err := strconv.ParseFloat(value, 64); err == nil {
			sum[name] += factor * n
		}
	}
	return err
}

// outcome is a load's result, and what its timed stretches cost.
type outcome struct {
	load.Result
	stretches                  int
	wall, serverCPU, radiosCPU time.Duration
	// grown is how much each of the server's metrics grew.
	grown  metrics
	peakMB float64
}

func (o outcome) percentOfCore(cpu time.Duration) float64 {
	return 100 * cpu.Seconds() / o.wall.Seconds()
}

// perStretch returns milliseconds.
func (o outcome) perStretch(cpu time.Duration) float64 {
	return milliseconds(cpu) / float64(o.stretches)
}

// load is play, where any failure of a radio spoils the run.
func (g *rig) load(ctx context.Context, plan load.Plan) (outcome, error) {
	o, err := g.play(ctx, plan)
	return o, errors.Join(err, o.Err())
}

// play runs a plan against a fresh musterd, whose file begins with the settings. The radios are in this process.
func (g *rig) play(ctx context.Context, plan load.Plan, settings ...string) (outcome, error) {
	debug.FreeOSMemory()
	d, err := g.startDaemon(ctx, plan.Radios, settings...)
	if err != nil {
		return outcome{}, err
	}
	defer d.stop()
	o := outcome{grown: metrics{}}
	var trouble error
	profiled := func() error { return nil }
	plan.Client, plan.Domain = client.Config{Server: d.SIP}, domain
	plan.Timing = func() func() {
		if o.stretches++; o.stretches == 1 && g.profiles != "" {
			profiled = g.profile(d, max(plan.Duration, 2*time.Second))
		}
		resume := holdCollector()
		trouble = errors.Join(trouble, d.addTo(o.grown, -1))
		began, server, radios := time.Now(), d.cpu(), cpuOf(os.Getpid())
		return func() {
			o.wall, o.serverCPU, o.radiosCPU = o.wall+time.Since(began), o.serverCPU+d.cpu()-server, o.radiosCPU+cpuOf(os.Getpid())-radios
			trouble = errors.Join(trouble, d.addTo(o.grown, 1))
			resume()
		}
	}
	if o.Result, err = load.Run(ctx, plan); err != nil {
		return o, err
	}
	o.peakMB, err = d.peakMB()
	return o, errors.Join(err, trouble, profiled())
}

// holdCollector keeps this process from collecting garbage, which would stall thousands of radios at once as it never
// does real ones. The server collects as usual.
func holdCollector() (resume func()) {
	runtime.GC()
	percent, limit := debug.SetGCPercent(-1), debug.SetMemoryLimit(3<<30)
	return func() {
		debug.SetGCPercent(percent)
		debug.SetMemoryLimit(limit)
	}
}

// profile starts to profile the server and this process. The result waits until both are written.
func (g *rig) profile(d *daemon, length time.Duration) func() error {
	var server, radios error
	var writing sync.WaitGroup
	path := filepath.Join(g.profiles, g.row)
	writing.Go(func() {
		var data []byte
		if data, server = d.get(fmt.Sprintf("/debug/pprof/profile?seconds=%.0f", length.Seconds())); server == nil {
			server = os.WriteFile(path+"-server.pprof", data, 0o644)
		}
	})
	writing.Go(func() {
		var file *os.File
		if file, radios = os.Create(path + "-radios.pprof"); radios == nil {
			radios = pprof.StartCPUProfile(file)
			time.Sleep(length)
			pprof.StopCPUProfile()
			radios = errors.Join(radios, file.Close())
		}
	})
	return func() error {
		writing.Wait()
		return errors.Join(server, radios)
	}
}
