//go:build linux

package main

import (
	"strings"
	"testing"
)

func TestTableJudgesTheMedianAndOwnsUpToSingleRuns(t *testing.T) {
	var fs figures
	for _, v := range []float64{4.321, 1, 6000, 5, 2} {
		fs.record("Often", v, "ms").atMost(5)
		fs.record("Shown", v, "%")
	}
	var out strings.Builder
	const want = "| Row | Often | 4.32 ms | 1–6,000 | at most 5 ms: met in 4 runs of 5 |\n|  | Shown | 4.32% | 1–6,000 |  |\n"
	if met := fs.print(&out, "Row"); !met || out.String() != want {
		t.Errorf("met is %v:\n%s", met, &out)
	}
	fs.record("Never", 0.1, "%").under(0.1)
	if fs.print(&out, "Row") || !strings.Contains(out.String(), "under 0.1%: **missed**") {
		t.Errorf("a miss is not told:\n%s", &out)
	}
}
