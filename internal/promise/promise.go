// Package promise is for the tests that hold Muster to what other programs and users' files rely on. Each record in
// testdata/promises is a sorted set of lines, which may grow and never shrink. To record additions, run
//
//	MUSTER_RECORD=1 go test -run Promise ./...
package promise

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
)

const recordVariable = "MUSTER_RECORD"

// root is the module's folder, above the one in which the test starts.
var root = sync.OnceValue(func() string {
	dir, err := os.Getwd()
	for ; err == nil && dir != filepath.Dir(dir); dir = filepath.Dir(dir) {
		if _, err := os.Stat(filepath.Join(dir, "go.mod")); err == nil {
			return dir
		}
	}
	panic("promise: the test does not run within the module")
})

// Sample returns the path of a file or folder in testdata/formats, which the caller must not change. Give the name as
// a literal: that is how a sample that no test opens is found.
func Sample(name string) string { return filepath.Join(root(), "testdata", "formats", name) }

// Keep fails the test unless the named record has exactly the lines that are true now.
func Keep(t *testing.T, name string, now []string) {
	t.Helper()
	if err := keep(filepath.Join(root(), "testdata", "promises", name+".txt"), now, os.Getenv(recordVariable) == "1"); err != nil {
		t.Error(err)
	}
}

func keep(path string, now []string, recording bool) error {
	text, err := os.ReadFile(path)
	if err != nil && (!recording || !errors.Is(err, fs.ErrNotExist)) {
		return err
	}
	recorded := strings.FieldsFunc(string(text), func(r rune) bool { return r == '\n' || r == '\r' })
	now = slices.Compact(slices.Sorted(slices.Values(now)))
	broken, added := without(recorded, now), without(now, recorded)
	switch {
	case len(broken) > 0:
		return fmt.Errorf("%s promises what no longer holds:%s\nPut it back, and add anything new beside it. New is:%s", path, indented(broken), indented(added))
	case len(added) == 0:
		return nil
	case recording:
		return os.WriteFile(path, []byte(strings.Join(now, "\n")+"\n"), 0o644)
	default:
		return fmt.Errorf("%s lacks:%s\nTo promise that for good, run: %s=1 go test -run Promise ./... ", path, indented(added), recordVariable)
	}
}

func without(lines, others []string) []string {
	return slices.DeleteFunc(slices.Clone(lines), func(line string) bool { return slices.Contains(others, line) })
}

func indented(lines []string) string {
	if len(lines) == 0 {
		return " nothing"
	}
	return "\n\t" + strings.Join(lines, "\n\t")
}
