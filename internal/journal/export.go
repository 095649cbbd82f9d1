package journal

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"
	"unicode"

	"muster/internal/mcptt"
)

// Form is a kind of exported file.
type Form string

// The forms.
const (
	// Audio is the call's transmissions one after another, in their own codec.
	Audio Form = "audio"
	CSV   Form = "csv"
	// Report is a page of HTML that needs no other file.
	Report Form = "report"
)

// pause is the silence between two transmissions in exported audio.
const pause = 500 * time.Millisecond

const fileTime = "2006-01-02-150405"

// ErrNoSound is the error of exporting nothing but the audio of a call that has none.
var ErrNoSound = errors.New("the call has no recordings")

// Exported says what an export made.
type Exported struct {
	Paths []string
	// Missing counts the recordings that could not be read, and were left out.
	Missing int
	// Rows counts the entries of an exported search.
	Rows int
}

// export is a call on its way out.
type export struct {
	Timeline
	format *format // nil without sound
	// sounds has the entries that have sound, by index. Taking them once keeps the files of a running call alike.
	sounds map[int]contents
	decode func(mcptt.Codec, [][]byte) ([]int16, error)
}

// Export writes a call into a folder, which it makes if need be. It replaces no file, and leaves none if it fails.
func (j *Journal) Export(ctx context.Context, call CallID, dir string, forms ...Form) (done Exported, err error) {
	e := export{sounds: map[int]contents{}, decode: j.decode}
	if e.Timeline, err = j.Timeline(ctx, call); err != nil {
		return done, err
	}
	for i, entry := range e.Entries {
		if entry.Recording == "" {
			continue
		}
		f, sound, err := j.contents(ctx, entry.Recording)
		switch {
		case ctx.Err() != nil || errors.Is(err, ErrClosed):
			return Exported{}, cmp.Or(ctx.Err(), err)
		case err != nil || e.format != nil && f != e.format:
			done.Missing++
		default:
			e.format, e.sounds[i], e.Entries[i].Duration = f, sound, sound.duration
		}
	}
	var files []exportFile
	for _, form := range forms {
		switch {
		case form == CSV:
			files = append(files, exportFile{".csv", e.writeCSV})
		case form == Report:
			files = append(files, exportFile{".html", e.writeReport})
		case form == Audio && e.format != nil:
			files = append(files, exportFile{e.format.extension, e.writeAudio})
		}
	}
	if len(files) == 0 {
		return done, ErrNoSound
	}
	done.Paths, err = writeFiles(dir, e.fileName(), files)
	return done, err
}

type exportFile struct {
	extension string
	write     func(io.Writer) error
}

// fileName keeps only the letters and digits of the title.
func (e export) fileName() string {
	const most = 40
	words := strings.FieldsFunc(e.Title, func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) })
	title := []rune(strings.Join(words, "-"))
	return strings.TrimRight("call-"+e.Started.Format(fileTime)+"-"+string(title[:min(len(title), most)]), "-")
}

func writeFiles(dir, name string, files []exportFile) (paths []string, err error) {
	if err := os.MkdirAll(dir, 0o700); err != nil {
		return nil, fmt.Errorf("the folder %s cannot be made: %w", dir, cmp.Or(errors.Unwrap(err), err))
	}
	stem := filepath.Join(dir, name)
	taken := func(f exportFile) bool {
		_, err := os.Lstat(stem + f.extension)
		return err == nil
	}
	for n := 2; slices.ContainsFunc(files, taken); n++ {
		stem = filepath.Join(dir, fmt.Sprintf("%s (%d)", name, n))
	}
	for _, f := range files {
		var file *os.File
		if file, err = os.OpenFile(stem+f.extension, os.O_CREATE|os.O_EXCL|os.O_WRONLY, 0o600); err == nil {
			paths = append(paths, file.Name())
			out := bufio.NewWriter(file)
			err = cmp.Or(f.write(out), out.Flush(), file.Close())
		}
		if err != nil {
			for _, path := range paths {
				_ = os.Remove(path)
			}
			return nil, err
		}
	}
	return paths, nil
}

func (e export) writeAudio(out io.Writer) error {
	var frames [][]byte
	for i := range e.Entries {
		if sound, ok := e.sounds[i]; ok {
			if len(frames) > 0 {
				frames = append(frames, slices.Repeat([][]byte{e.format.silence}, int(pause/frameTime))...)
			}
			frames = append(frames, sound.frames...)
		}
	}
	return e.format.writeAll(out, label{title: e.Title, time: e.Started}, frames)
}

func (f *format) writeAll(out io.Writer, about label, frames [][]byte) error {
	w, err := f.create(out, about)
	if err != nil {
		return err
	}
	for _, frame := range frames {
		if err := w.write(frame); err != nil {
			return err
		}
	}
	return w.finish()
}
