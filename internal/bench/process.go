//go:build linux

package main

import (
	"bufio"
	"fmt"
	"io"
	"os"
	"os/exec"
	"regexp"
	"strconv"
	"strings"
	"syscall"
	"time"

	"golang.org/x/sys/unix"
)

// process is a program under measurement. It does not outlive this one.
type process struct{ *exec.Cmd }

// start runs a command until it prints a line that says that it is ready, and returns that line.
func start(cmd *exec.Cmd, ready func(line string) bool) (*process, string, error) {
	output, err := cmd.StdoutPipe()
	if err != nil {
		return nil, "", err
	}
	cmd.Stderr, cmd.SysProcAttr = cmd.Stdout, &syscall.SysProcAttr{Pdeathsig: syscall.SIGKILL}
	if err := cmd.Start(); err != nil {
		return nil, "", err
	}
	var said []string
	for lines := bufio.NewScanner(output); lines.Scan(); said = append(said, lines.Text()) {
		if ready(lines.Text()) {
			go func() { _, _ = io.Copy(io.Discard, output) }()
			return &process{cmd}, lines.Text(), nil
		}
	}
	return nil, "", fmt.Errorf("%s has ended (%w): %s", cmd.Path, cmd.Wait(), strings.Join(said, "\n"))
}

func (p *process) stop() {
	_ = p.Process.Kill()
	_ = p.Wait()
}

// cpu returns the processor time that it has used so far, in the kernel too.
func (p *process) cpu() time.Duration { return cpuOf(p.Process.Pid) }

func cpuOf(pid int) time.Duration {
	var used unix.Timespec
	if err := unix.ClockGettime(int32(^pid<<3|2), &used); err != nil { // the clock that clock_getcpuclockid(3) gives
		panic(fmt.Sprintf("reading the processor time of process %d: %v", pid, err))
	}
	return time.Duration(used.Nano())
}

// peakMB returns the most memory that it has had resident, in millions of bytes.
func (p *process) peakMB() (float64, error) {
	status, err := os.ReadFile(fmt.Sprintf("/proc/%d/status", p.Process.Pid))
	if err != nil {
		return 0, err
	}
	found := regexp.MustCompile(`VmHWM:\s*(\d+) kB`).FindSubmatch(status)
	if found == nil {
		return 0, fmt.Errorf("%s has ended", p.Path)
	}
	kibibytes, err := strconv.ParseFloat(string(found[1]), 64)
	return kibibytes * 1024 / 1e6, err
}

func milliseconds(d time.Duration) float64 { return d.Seconds() * 1000 }
