//go:build linux

package packaging_test

import (
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// script runs one of this folder's scripts as make does, with only the given settings.
func script(t *testing.T, settings []string, name string, args ...string) (string, error) {
	t.Helper()
	cmd := exec.CommandContext(t.Context(), "sh", append([]string{"internal/packaging/" + name}, args...)...)
	cmd.Dir, cmd.Env = "../..", append([]string{"PATH=" + os.Getenv("PATH")}, settings...)
	out, err := cmd.CombinedOutput()
	return string(out), err
}

func write(t *testing.T, dir, name, text string) string {
	t.Helper()
	path := filepath.Join(dir, name)
	if err := os.WriteFile(path, []byte(text), 0o700); err != nil {
		t.Fatal(err)
	}
	return path
}

// standIns spares a build: each program prints its arguments.
func standIns(t *testing.T) (setting string) {
	dir := t.TempDir()
	for _, name := range []string{"muster", "musterd", "musterctl", "THIRD-PARTY.txt"} {
		write(t, dir, name, "#!/bin/sh\necho "+name+` "$@"`)
	}
	return "PROGRAMS=" + dir
}

func filesUnder(t *testing.T, dir string) (paths []string) {
	t.Helper()
	err := fs.WalkDir(os.DirFS(dir), ".", func(path string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() {
			paths = append(paths, path)
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	return paths
}

func TestInstallNamesThePrefixAndUninstallTakesOnlyItsOwn(t *testing.T) {
	stage := t.TempDir()
	settings := []string{standIns(t), "HOME=/home/a b", "PREFIX=~/.local/", "DESTDIR=" + stage}
	if out, err := script(t, settings, "install.sh", "check", "console", "server"); err != nil {
		t.Fatal(err, out)
	}
	root := filepath.Join(stage, "home/a b/.local")
	for path, want := range map[string]string{
		"bin/musterctl": "echo musterctl",
		"share/bash-completion/completions/muster":                "muster completion bash",
		"share/zsh/site-functions/_musterd":                       "musterd completion zsh",
		"share/fish/vendor_completions.d/musterctl.fish":          "musterctl completion fish",
		"share/applications/org.muster.console.desktop":           `Exec="/home/a b/.local/bin/muster"`,
		"share/icons/hicolor/256x256/apps/org.muster.console.png": "PNG",
		"share/doc/muster/docs/console.md":                        "# ",
		"share/doc/muster-server/THIRD-PARTY.txt":                 "THIRD-PARTY",
		"lib/systemd/system/musterd.service":                      `ExecStart="/home/a b/.local/bin/musterd" --config`,
		"lib/systemd/system/musterd-keys.service":                 "ProtectSystem=strict",
		"lib/systemd/system-preset/80-muster.preset":              "disable musterd.service",
	} {
		if text, err := os.ReadFile(filepath.Join(root, path)); !strings.Contains(string(text), want) {
			t.Errorf("%s lacks %q (error: %v)", path, want, err)
		}
	}
	if out, err := exec.CommandContext(t.Context(), filepath.Join(root, "bin/muster"), "runs").Output(); string(out) != "muster runs\n" {
		t.Errorf("the installed program printed %q (error: %v)", out, err)
	}

	write(t, root, "bin/other", "")
	if out, err := script(t, settings, "install.sh", "remove"); err != nil {
		t.Fatal(err, out)
	}
	if left := filesUnder(t, stage); !slices.Equal(left, []string{"home/a b/.local/bin/other"}) {
		t.Errorf("left after uninstalling: %q", left)
	}
}

func TestInstallRefusesABadPrefixBeforeWriting(t *testing.T) {
	for prefix, want := range map[string]string{
		"":        "PREFIX is empty",
		"/50%":    "PREFIX may not hold",
		"/a\nb":   "PREFIX may not hold",
		"/file/x": "file is not a folder",
	} {
		stage := t.TempDir()
		write(t, stage, "file", "")
		out, err := script(t, []string{standIns(t), "PREFIX=" + prefix, "DESTDIR=" + stage}, "install.sh", "check", "console")
		if files := filesUnder(t, stage); err == nil || !strings.Contains(out, want) || len(files) != 1 {
			t.Errorf("PREFIX=%q: error %v, files %q, and it said %q", prefix, err, files, out)
		}
	}
}

func TestNoticesNeedEveryModuleListedAsPermissive(t *testing.T) {
	dir := t.TempDir()
	write(t, dir, "LICENSE", "the terms")
	goList := write(t, t.TempDir(), "go", "#!/bin/sh\necho lib.example/a v1.0.0 "+dir)
	for _, c := range []struct {
		list, want string
		passes     bool
	}{
		{"lib.example/a MIT Zlib", "the terms", true},
		{"lib.example/ab MIT", "lib.example/a is not in", false},
		{"lib.example/a MIT GPL-3.0-only", "lib.example/a is under GPL-3.0-only", false},
	} {
		out, err := script(t, []string{"GO=" + goList, "LICENCES=" + write(t, t.TempDir(), "list", c.list)}, "notices.sh")
		if (err == nil) != c.passes || !strings.Contains(out, c.want) {
			t.Errorf("with %q: error %v, and it said %q", c.list, err, out)
		}
	}
}
