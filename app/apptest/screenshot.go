package apptest

import (
	"bytes"
	"cmp"
	"image/png"
	"os"
	"path/filepath"
	"regexp"
)

// folderVariable names the folder for the screenshots of failed tests.
const folderVariable = "MUSTER_SCREENSHOTS"

// Screenshot saves the window as a PNG file.
func (s *Screen) Screenshot(path string) {
	s.t.Helper()
	if err := s.save(path); err != nil {
		s.t.Fatalf("saving a screenshot: %v", err)
	}
}

func (s *Screen) save(path string) error {
	var picture bytes.Buffer
	if err := png.Encode(&picture, s.canvas.Capture()); err != nil {
		return err
	}
	if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
		return err
	}
	return os.WriteFile(path, picture.Bytes(), 0o600)
}

var unfitForAName = regexp.MustCompile(`[^\pL\pN.-]+`)

func (c *Console) keepEvidence() {
	if !c.t.Failed() {
		return
	}
	folder := cmp.Or(os.Getenv(folderVariable), filepath.Join(os.TempDir(), "muster-screenshots"))
	for suffix, screen := range map[string]*Screen{"": c.main, "-instructor": c.second} {
		if screen == nil {
			continue
		}
		path := filepath.Join(folder, unfitForAName.ReplaceAllString(c.t.Name(), "_")+suffix+".png")
		if err := screen.save(path); err != nil {
			c.t.Logf("no screenshot: %v", err)
		} else {
			c.t.Logf("screenshot: %s", path)
		}
	}
}
