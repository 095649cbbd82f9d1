//go:build linux

package main

import (
	"context"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
)

// row is one measure of the table.
type row struct {
	// name chooses it on the command line.
	name, title string
	// run measures once, with the peer or baseline, and records its figures on the rig.
	run func(context.Context, *rig) error
	// finish, if set, follows the last run.
	finish func(*rig) error
}

// figure is one line of the table, with a value from each run.
type figure struct {
	name, unit string
	values     []float64
	// target is empty for a figure that is only shown.
	target string
	holds  func(float64) bool
}

type figures []*figure

// record adds this run's value to a figure. Figures are printed in the order of their first values.
func (fs *figures) record(name string, value float64, unit string) *figure {
	f := fs.named(name)
	if f == nil {
		f = &figure{name: name, unit: unit}
		*fs = append(*fs, f)
	}
	f.values = append(f.values, value)
	return f
}

func (fs figures) named(name string) *figure {
	if i := slices.IndexFunc(fs, func(f *figure) bool { return f.name == name }); i >= 0 {
		return fs[i]
	}
	return nil
}

// atMost sets a target for the median.
func (f *figure) atMost(limit float64) {
	f.target, f.holds = "at most "+f.withUnit(limit), func(v float64) bool { return v <= limit }
}

// under sets a target that the limit itself misses.
func (f *figure) under(limit float64) {
	f.target, f.holds = "under "+f.withUnit(limit), func(v float64) bool { return v < limit }
}

func (f *figure) median() float64 {
	sorted := slices.Sorted(slices.Values(f.values))
	return (sorted[(len(sorted)-1)/2] + sorted[len(sorted)/2]) / 2
}

func (f *figure) withUnit(v float64) string {
	if f.unit == "" || f.unit == "%" {
		return number(v) + f.unit
	}
	return number(v) + " " + f.unit
}

// number keeps three digits, or all those before the point.
func number(v float64) string {
	if math.Abs(v) < 100 {
		v, _ = strconv.ParseFloat(strconv.FormatFloat(v, 'g', 3, 64), 64)
		return strconv.FormatFloat(v, 'f', -1, 64)
	}
	text := strconv.FormatFloat(v, 'f', 0, 64)
	for i := len(text) - 3; i > 0 && text[i-1] != '-'; i -= 3 {
		text = text[:i] + "," + text[i:]
	}
	return text
}

const tableHead = "| Measure | Figure | Median | Range | Target |\n|---|---|---|---|---|\n"

// print writes a row's lines, and reports whether every median meets its target. It also tells of single runs that do not.
func (fs figures) print(w io.Writer, title string) (met bool) {
	met = true
	for _, f := range fs {
		verdict := ""
		if f.holds != nil {
			switch good := len(slices.DeleteFunc(slices.Clone(f.values), func(v float64) bool { return !f.holds(v) })); {
			case !f.holds(f.median()):
				met, verdict = false, f.target+": **missed**"
			case good < len(f.values):
				verdict = fmt.Sprintf("%s: met in %d runs of %d", f.target, good, len(f.values))
			default:
				verdict = f.target + ": met"
			}
		}
		fmt.Fprintf(w, "| %s | %s | %s | %s–%s | %s |\n", title, f.name, f.withUnit(f.median()), number(slices.Min(f.values)), number(slices.Max(f.values)), verdict)
		title = ""
	}
	return met
}
