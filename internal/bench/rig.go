//go:build linux

package main

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
)

// rig is what rows share.
type rig struct {
	// figures are those of the row being measured, whose name is row.
	figures
	row string
	// dir is a temporary folder.
	dir              string
	profiles, images string
}

// build compiles one of Muster's commands, once, and returns its path.
func (g *rig) build(ctx context.Context, command string) (string, error) {
	return g.buildPackage(ctx, "cmd/"+command)
}

// buildPackage builds the server as make does, without cgo.
func (g *rig) buildPackage(ctx context.Context, pkg string) (string, error) {
	command := filepath.Base(pkg)
	path := filepath.Join(g.dir, command)
	if _, err := os.Stat(path); err == nil {
		return path, nil
	}
	build := exec.CommandContext(ctx, "go", "build", "-o", path, "muster/"+pkg)
	if command == "musterd" {
		build.Env = append(os.Environ(), "CGO_ENABLED=0")
	}
	if out, err := build.CombinedOutput(); err != nil {
		return "", fmt.Errorf("building %s: %w\n%s", command, err, out)
	}
	return path, nil
}

// startRole starts this program again as one of the roles, and returns the first line that it prints.
func (g *rig) startRole(ctx context.Context, role string, args ...string) (*process, string, error) {
	self, err := os.Executable()
	if err != nil {
		return nil, "", err
	}
	cmd := exec.CommandContext(ctx, self, args...)
	cmd.Env = append(os.Environ(), roleVariable+"="+role)
	return start(cmd, func(string) bool { return true })
}

func machine() string {
	model := runtime.GOARCH
	cpus, _ := os.ReadFile("/proc/cpuinfo")
	if found := regexp.MustCompile(`model name\s*: (.*)`).FindSubmatch(cpus); found != nil {
		model = string(found[1])
	}
	load, _ := os.ReadFile("/proc/loadavg")
	return fmt.Sprintf("%d cores of %s, %s, load average %.4s", runtime.NumCPU(), model, runtime.Version(), load)
}

// stealing starts to count the processor time that a virtual machine wants and does not get, in percent of all that it has.
// Much of it spoils every time and delay.
func stealing() func() float64 {
	read := func() (stolen, all float64) {
		text, _ := os.ReadFile("/proc/stat")
		var t [8]float64
		_, _ = fmt.Sscanf(string(text), "cpu %f %f %f %f %f %f %f %f", &t[0], &t[1], &t[2], &t[3], &t[4], &t[5], &t[6], &t[7])
		for _, ticks := range t {
			all += ticks
		}
		return t[7], all
	}
	stolenBefore, allBefore := read()
	return func() float64 {
		stolen, all := read()
		return 100 * (stolen - stolenBefore) / max(all-allBefore, 1)
	}
}
