package promise

import (
	"crypto/sha256"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

func TestPromisedSamples(t *testing.T) {
	var lines []string
	must(t, fs.WalkDir(os.DirFS(Sample(".")), ".", func(name string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() {
			lines = append(lines, fmt.Sprintf("%s %x", name, sha256.Sum256([]byte(read(t, Sample(name))))))
		}
		return err
	}))
	Keep(t, "samples", lines)
}

// A folder counts as one sample.
func TestATestOpensEachPromisedSample(t *testing.T) {
	asked, use := map[string]bool{}, regexp.MustCompile(`promise\.Sample\("([^"/]+)`)
	must(t, fs.WalkDir(os.DirFS(root()), ".", func(name string, entry fs.DirEntry, err error) error {
		if err == nil && entry.IsDir() && name != "." && strings.HasPrefix(entry.Name(), ".") {
			return fs.SkipDir
		}
		if strings.HasSuffix(name, "_test.go") {
			for _, match := range use.FindAllStringSubmatch(read(t, filepath.Join(root(), name)), -1) {
				asked[match[1]] = true
			}
		}
		return err
	}))
	samples, err := os.ReadDir(Sample("."))
	must(t, err)
	for _, sample := range samples {
		if !asked[sample.Name()] {
			t.Errorf("no test asks promise.Sample for %q", sample.Name())
		}
	}
}
