//go:build interop && linux

package faults

import (
	"fmt"
	"os"
	"slices"
	"testing"
	"time"

	"muster/internal/interop/faults/probe"
)

// shortestSoak has a round in each of the thirds that are compared.
const shortestSoak = 2 * time.Minute

// usage is what a process holds between two rounds. Memory is in MB, and the heap is what a collection leaves.
type usage struct {
	at                                      time.Duration
	heap, resident, goroutines, descriptors float64
}

func (u usage) String() string {
	return fmt.Sprintf("heap %.1f MB, resident %.0f MB, %.0f goroutines, %.0f descriptors", u.heap, u.resident, u.goroutines, u.descriptors)
}

func measure(t *testing.T, at time.Duration, p probed) usage {
	t.Helper()
	var heap, goroutines, size, pages int
	_, err := fmt.Sscanf(p.ask(t, probe.Report), probe.UsageFormat, &heap, &goroutines)
	must(t, err)
	statm, err := os.ReadFile(fmt.Sprintf("/proc/%d/statm", p.Pid))
	must(t, err)
	_, err = fmt.Sscan(string(statm), &size, &pages)
	must(t, err)
	open, err := os.ReadDir(fmt.Sprintf("/proc/%d/fd", p.Pid))
	must(t, err)
	return usage{at, float64(heap) / 1e6, float64(pages*os.Getpagesize()) / 1e6, float64(goroutines), float64(len(open))}
}

type usages []usage

// wantFlat compares the medians of the last two thirds of a run. In the first, the log and the trace are still filling.
func (all usages) wantFlat(t *testing.T, who string, length time.Duration) {
	t.Helper()
	for _, m := range []struct {
		name         string
		of           func(usage) float64
		share, slack float64
	}{
		{"heap, MB", func(u usage) float64 { return u.heap }, 0.05, 1},
		{"resident, MB", func(u usage) float64 { return u.resident }, 0.05, 5},
		{"goroutines", func(u usage) float64 { return u.goroutines }, 0, 3},
		{"descriptors", func(u usage) float64 { return u.descriptors }, 0, 1},
	} {
		var thirds [3][]float64
		for _, u := range all {
			third := min(3*u.at/length, 2)
			thirds[third] = append(thirds[third], m.of(u))
		}
		if len(thirds[1]) == 0 || len(thirds[2]) == 0 {
			t.Fatalf("a third of %v holds no round; give the soak longer", length)
		}
		middle, last := median(thirds[1]), median(thirds[2])
		t.Logf("%s, %s: %.1f in the middle third, %.1f in the last", who, m.name, middle, last)
		if last > middle*(1+m.share)+m.slack {
			t.Errorf("%s, %s: not flat", who, m.name)
		}
	}
}

func median(values []float64) float64 {
	slices.Sort(values)
	return (values[len(values)/2] + values[(len(values)-1)/2]) / 2
}
