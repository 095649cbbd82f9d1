package apptest_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"runtime/debug"
	"strconv"
	"strings"
	"testing"
)

func read(t *testing.T, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return strings.ReplaceAll(string(data), "\r\n", "\n")
}

// sameBuild returns this test's own build flags, so that the other module finds Fyne compiled.
func sameBuild() (flags []string) {
	info, _ := debug.ReadBuildInfo()
	for _, s := range info.Settings {
		if s.Key == "-race" || s.Key == "-tags" {
			flags = append(flags, s.Key+"="+s.Value)
		}
	}
	return flags
}

const failing = `package desktest

import (
	"testing"

	"muster/app"
	"muster/app/apptest"
)

func TestFails(t *testing.T) { apptest.Start(t, app.Config{}).Tap("no such control") }
`

func TestTheManualsExamplePassesInAnotherModuleAndAFailureLeavesAScreenshot(t *testing.T) {
	root, err := filepath.Abs("../..")
	if err != nil {
		t.Fatal(err)
	}
	_, example, _ := strings.Cut(read(t, filepath.Join(root, "docs", "testing.md")), "```go\n")
	example, _, _ = strings.Cut(example, "```")
	// Our own requirements stand in for `go mod tidy`, which would need the network.
	module := strings.Replace(read(t, filepath.Join(root, "go.mod")), "module muster", "module desktest", 1) +
		"require muster v0.0.0\nreplace muster => " + strconv.Quote(root) + "\n"
	folder := t.TempDir()
	for name, text := range map[string]string{"go.mod": module, "go.sum": read(t, filepath.Join(root, "go.sum")), "desk_test.go": example, "fails_test.go": failing} {
		if err := os.WriteFile(filepath.Join(folder, name), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	run := exec.CommandContext(t.Context(), "go", append([]string{"test", "-v"}, sameBuild()...)...)
	run.Dir, run.Env = folder, append(os.Environ(), "GOPROXY=off", "GOWORK=off", "MUSTER_SCREENSHOTS="+folder)
	out, _ := run.CombinedOutput()
	for _, want := range []string{"--- PASS: TestRadioCheck", "--- PASS: TestEmergencyCallToAnArea", "--- FAIL: TestFails"} {
		if !strings.Contains(string(out), want) {
			t.Fatalf("%q is not in:\n%s", want, out)
		}
	}
	if picture := read(t, filepath.Join(folder, "TestFails.png")); !strings.HasPrefix(picture, "\x89PNG") {
		t.Errorf("the screenshot starts with %.8q", picture)
	}
}
