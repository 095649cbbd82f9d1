package drill

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"

	"muster/assets"
	"muster/internal/basemap"
	"muster/internal/server/config"
	"muster/internal/textfile"
)

const maxFileSize = 1 << 20

// bundled are in the order in which to teach them.
var bundled = []string{"first-call", "firefighter-down", "chemical-leak", "rail-incident", "roll-call", "roll-call-abandoned", "mutual-aid"}

// ErrNotFound is the error of a name that is neither a bundled drill's nor a file's.
var ErrNotFound = errors.New("no such drill")

// Bundled returns the drills that come with Muster, the easiest first.
func Bundled() ([]*Drill, error) {
	drills := make([]*Drill, len(bundled))
	for i, name := range bundled {
		var err error
		if drills[i], err = Find(name); err != nil {
			return nil, err
		}
	}
	return drills, nil
}

// Names lists the bundled drills for a shell to complete, which has no use for an error.
func Names() (names []string) {
	all, _ := Bundled()
	for _, d := range all {
		names = append(names, d.Name)
	}
	return names
}

// Source returns the file of a bundled drill, from which a trainer can start their own.
func Source(name string) ([]byte, error) {
	if !slices.Contains(bundled, strings.ToLower(name)) {
		return nil, fmt.Errorf("%w: %q is not bundled%s", ErrNotFound, name, hint(name, bundled))
	}
	return assets.Drills.ReadFile("drills/" + strings.ToLower(name) + ".toml")
}

// Find returns the bundled drill of that name, or else reads the file with its clips. Mistakes in it are reported
// together, by line, as a *config.Error.
func Find(nameOrFile string) (*Drill, error) {
	if data, err := Source(nameOrFile); err == nil {
		return parse(strings.ToLower(nameOrFile)+".toml", data)
	}
	data, err := readFile(nameOrFile, maxFileSize)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("%w: %q is neither a file nor a bundled drill%s", ErrNotFound, nameOrFile, hint(nameOrFile, bundled))
	} else if err != nil {
		return nil, err
	}
	return parse(nameOrFile, data)
}

func readFile(path string, limit int64) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	data, err := io.ReadAll(io.LimitReader(file, limit+1))
	if int64(len(data)) > limit {
		return nil, fmt.Errorf("%s: the file is larger than the limit of %d MiB", path, limit>>20)
	}
	return data, err
}

func parse(path string, data []byte) (*Drill, error) {
	base := filepath.Base(path)
	d := &Drill{Name: strings.TrimSuffix(strings.TrimSuffix(base, ".txt"), ".toml")} // Notepad likes to add .txt
	text, err := textfile.Decode(data)
	if notText, ok := errors.AsType[*textfile.Error](err); ok {
		if text, ok = fromANSI(data); !ok {
			return nil, &config.Error{File: path, Mistakes: []config.Mistake{{Line: notText.Line, Problem: notText.Reason}}}
		}
		d.Warnings = append(d.Warnings, fmt.Sprintf("%s:%d: the text is not UTF-8, and was read as Windows-1252; if letters look wrong, save it as UTF-8", path, notText.Line))
	}
	r, err := blankReader()
	if err != nil {
		return nil, err
	}
	r.drill, r.folder, r.clips = d, filepath.Dir(path), map[string]clip{}
	if err := config.ReadDocument(path, text, r.read); err != nil {
		return nil, err
	}
	usualWords, err := storedClip("dispatch.copy")
	if err != nil {
		return nil, err
	}
	d.Script = scriptFor(d.goals(), usualWords)
	return d, nil
}

// blankReader knows Alderwick, which every drill starts from and none changes.
var blankReader = sync.OnceValues(func() (r reader, err error) {
	if r.alderwick, err = freePlay(); err == nil {
		r.ground, err = basemap.Read(r.alderwick.geoJSON)
	}
	return r, err
})

// fromANSI reads what Notepad calls ANSI in western Europe and the Americas. A wrong guess only misspells a name.
func fromANSI(data []byte) ([]byte, bool) {
	if bytes.IndexByte(data, 0) >= 0 || !looksWestern(data) {
		return nil, false
	}
	text, err := charmap.Windows1252.NewDecoder().Bytes(data)
	if err == nil {
		text, err = textfile.Decode(text)
	}
	return text, err == nil
}

// looksWestern rules out damaged UTF-8, and the code pages of other scripts, whose words are runs of high bytes.
func looksWestern(data []byte) bool {
	const longestRun = 3 // as in "größe" or "à l’é"
	run := 0
	for i, b := range data {
		if run++; b < utf8.RuneSelf {
			run = 0
		}
		if _, size := utf8.DecodeRune(data[i:]); size > 1 || run > longestRun {
			return false
		}
	}
	return true
}

// hint says what was meant, or else what there is.
func hint(word string, choices []string) string {
	const mostListed = 12
	if near := config.Suggest(word, choices); near != "" || len(choices) == 0 {
		return near
	}
	if len(choices) > mostListed {
		return fmt.Sprintf("; choose from %s and %d more", strings.Join(choices[:mostListed], ", "), len(choices)-mostListed)
	}
	return "; choose from " + strings.Join(choices, ", ")
}
