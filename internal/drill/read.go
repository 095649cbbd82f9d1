package drill

import (
	"cmp"
	"errors"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"muster/audio"
	"muster/internal/basemap"
	"muster/internal/mcptt/geo"
	"muster/internal/server/config"
)

const (
	formatVersion      = 1
	maxUnits, maxSteps = 200, 1000
	longestWait        = time.Hour
	// longestClip keeps within the talk limit.
	longestClip     = 25 * time.Second
	defaultPatience = 30 * time.Second
)

// reader turns a file into a drill. It notes each mistake and goes on, so that one pass finds them all.
type reader struct {
	drill     *Drill
	folder    string
	alderwick *plan
	ground    *basemap.Map
	// mapUnread keeps a map's mistake from being repeated at every place.
	ownMap, mapUnread bool
	clips             map[string]clip // WAV files, by path

	units, aliases, groups []Party
	// meant are the misspelt units, under the names that they should have.
	meant []Party
}

func (r *reader) read(root config.Table) {
	version := root.Require("version")
	if n := version.Integer(formatVersion, 1, math.MaxInt32); n > formatVersion {
		version.Fail("the file has version %d and this program reads version %d; use a newer Muster", n, formatVersion)
		return // its other keys may mean something else
	}
	d := r.drill
	d.Title, _ = root.Require("title").Text()
	d.Brief = root.Get("brief").Prose()
	d.patience = root.Get("patience").Duration(defaultPatience, longestWait)
	r.readTown(root.Get("town").Table())
	for _, t := range atMost(root.Require("unit"), maxUnits, "units") {
		r.readUnit(t)
	}
	r.units = append(r.units, r.meant...)
	steps := root.Require("step")
	for _, t := range atMost(steps, maxSteps, "steps") {
		d.steps = append(d.steps, r.readStep(t))
	}
	if steps.Present() && !slices.ContainsFunc(d.steps, func(s *step) bool { return s.action == "" }) {
		steps.Fail("no step has expect, so there is nothing for the dispatcher to do")
	}
	d.plan.settle()
	root.RefuseUnknownKeys()
}

func atMost(v config.Value, limit int, what string) []config.Table {
	tables := v.Tables()
	if len(tables) > limit {
		tables[limit].Fail("a drill may have %d %s at most", limit, what)
		return tables[:limit]
	}
	return tables
}

// fold makes names equal that differ in case, spacing, hyphens or the composition of their accents.
func fold(name string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsSpace(r) || r == '-' || r == '_' {
			return -1
		}
		return unicode.ToLower(r)
	}, norm.NFKC.String(name))
}

func lookUp[T any](text string, choices []T, nameOf func(T) string) (found T, ok bool) {
	text = fold(text)
	if i := slices.IndexFunc(choices, func(c T) bool { return fold(nameOf(c)) == text }); i >= 0 {
		return choices[i], true
	}
	return found, false
}

// choose returns the choice that a value names, or the zero value.
func choose[T any](v config.Value, what string, choices []T, nameOf func(T) string) (found T) {
	text, ok := v.Text()
	if !ok {
		return found
	}
	if found, ok = lookUp(text, choices, nameOf); !ok {
		v.Fail("unknown %s %q%s", what, text, hint(text, mapped(choices, nameOf)))
	}
	return found
}

func mapped[T, U any](items []T, f func(T) U) (out []U) {
	for _, item := range items {
		out = append(out, f(item))
	}
	return out
}

func word[T ~string](v config.Value, what string, choices ...T) T {
	return choose(v, what, choices, func(c T) string { return string(c) })
}

func partyName(p Party) string { return p.Name }

func party(v config.Value, what string, choices []Party) Party {
	return choose(v, what, choices, partyName)
}

func parties(v config.Value, what string, choices []Party) (found []Party) {
	for _, item := range v.List() {
		if p := party(item, what, choices); !slices.Contains(found, p) {
			found = append(found, p)
		}
	}
	return found
}

// readPlace reads a landmark, an area, which stands for its middle, or a position.
func (r *reader) readPlace(v config.Value) (p place) {
	text, ok := v.Text()
	if !ok || r.mapUnread {
		return p
	}
	var places []place
	for _, f := range r.ground.Features {
		if f.Kind == basemap.Landmark && f.Name != "" {
			places = append(places, place{f.Name, f.Point})
		}
	}
	for _, area := range r.drill.plan.town.Areas {
		places = append(places, place{area.Name, middleOf(area)})
	}
	placeName := func(p place) string { return p.name }
	if p, ok = lookUp(text, places, placeName); ok {
		return p
	}
	at, err := geo.ParsePoint(text)
	switch near := config.Suggest(text, mapped(places, placeName)); {
	case err == nil:
	case near == "" && strings.ContainsFunc(text, unicode.IsDigit):
		v.Fail("%q is no landmark, area or position: %v", text, err)
	default:
		v.Fail("unknown place %q%s", text, hint(text, mapped(places, placeName)))
	}
	return place{text, at}
}

// middleOf returns the middle of an area's first outline or, if that lies outside it, a corner.
func middleOf(area geo.Area) geo.Point {
	outline := area.Polygons[0][0]
	middle := outline[0]
	for i, corner := range outline[1:] {
		middle = middle.Move(geo.Bearing(middle, corner), geo.Distance(middle, corner)/float64(i+2))
	}
	if geo.AreaRegion(area).Covers(middle, 0) {
		return middle
	}
	return outline[0]
}

// path finds a file that the drill names. A drill written on Windows runs elsewhere, whatever its slashes and its case.
func (r *reader) path(name string) string {
	path := filepath.FromSlash(strings.ReplaceAll(name, `\`, "/"))
	if !filepath.IsAbs(path) {
		path = filepath.Join(r.folder, path)
	}
	if _, err := os.Stat(path); err != nil {
		for _, other := range filesBeside(path) {
			if strings.EqualFold(other, filepath.Base(path)) {
				return filepath.Join(filepath.Dir(path), other)
			}
		}
	}
	return path
}

func filesBeside(path string) []string {
	entries, _ := os.ReadDir(filepath.Dir(path)) // what cannot be listed has nothing to suggest
	return mapped(entries, fs.DirEntry.Name)
}

func failToOpen(v config.Value, path string, err error) {
	if errors.Is(err, fs.ErrNotExist) {
		v.Fail("there is no file %s%s", path, config.Suggest(filepath.Base(path), filesBeside(path)))
	} else {
		v.Fail("%v", err)
	}
}

// readWords reads the name of a WAV file or of a bundled clip.
func (r *reader) readWords(v config.Value) clip {
	name, ok := v.Text()
	if !ok {
		return nil
	}
	if !strings.EqualFold(filepath.Ext(name), ".wav") {
		words, err := storedClip(strings.ToLower(name))
		if err != nil {
			v.Fail("unknown clip %q%s", name, cmp.Or(config.Suggest(name, storedNames()), "; a clip of your own is a file that ends in .wav"))
		}
		return words
	}
	path := r.path(name)
	if r.clips[path] == nil {
		frames, err := audio.EncodeWAV(audio.Opus, path)
		if err != nil {
			failToOpen(v, path, err)
		}
		r.clips[path] = frames
	}
	if length := time.Duration(len(r.clips[path])) * frameDuration; length > longestClip+frameDuration {
		v.Fail("%s lasts %s, and a clip may last %s", name, seconds(length), seconds(longestClip))
	}
	return r.clips[path]
}
