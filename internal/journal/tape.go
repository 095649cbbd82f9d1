package journal

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"time"

	"muster/internal/mcptt"
)

const (
	recordingsName = "recordings"
	recordingTime  = "20060102-150405"
	// concealed is how much of a gap a decoder is asked to paper over. The rest is silence.
	concealed = 100 * time.Millisecond
)

// A recording's ID is its file's name: the time in UTC, the run and a count. No user's text goes into it.
var recordingPattern = regexp.MustCompile(`^(\d{8}-\d{6})-([a-z2-7]+)-\d+$`)

func (id RecordingID) parse() (began time.Time, run string, ok bool) {
	parts := recordingPattern.FindStringSubmatch(string(id))
	if parts == nil {
		return began, "", false
	}
	began, err := time.Parse(recordingTime, parts[1])
	return began, parts[2], err == nil
}

func (j *Journal) pathOf(id RecordingID, f *format) string {
	return filepath.Join(j.dir, recordingsName, string(id[:len("20060102")]), string(id)+f.extension)
}

func (j *Journal) find(id RecordingID) (string, *format, error) {
	if _, _, ok := id.parse(); ok {
		for _, f := range formats {
			if _, err := os.Stat(j.pathOf(id, f)); !errors.Is(err, os.ErrNotExist) {
				return j.pathOf(id, f), f, err
			}
		}
	}
	return "", nil, ErrGone
}

func (j *Journal) load(id RecordingID) (path string, f *format, data []byte, err error) {
	if path, f, err = j.find(id); err == nil {
		data, err = os.ReadFile(path)
	}
	return path, f, data, err
}

// tape is one recording on its way to disk. Its bytes wait in memory until the disk has taken them.
type tape struct {
	id     RecordingID
	path   string
	format *format
	frames frameWriter
	call   CallID
	own    bool
	// talker is who the packets said was talking, and turn is nil until one has been matched.
	talker mcptt.ID
	turn   *turn

	began    time.Time
	duration time.Duration
	finished bool

	file      *os.File
	written   int64
	unwritten bytes.Buffer
}

func (w *writer) newTape(f *format, call CallID, first arrival, about label) (*tape, error) {
	w.tapeCount++
	id := RecordingID(fmt.Sprintf("%s-%s-%d", first.at.UTC().Format(recordingTime), w.run, w.tapeCount))
	t := &tape{id: id, path: w.pathOf(id, f), format: f, call: call, own: first.Own, began: first.at}
	var err error
	if t.frames, err = f.create(&t.unwritten, about); err != nil {
		return nil, err
	}
	w.tapes[id] = t
	return t, nil
}

// add writes a frame after a gap, which it fills so that the recording keeps time.
func (t *tape) add(gap time.Duration, frame []byte) {
	for filled := time.Duration(0); filled+frameTime/2 < gap; filled += frameTime {
		if filled < concealed {
			t.add(0, t.format.lost)
		} else {
			t.add(0, t.format.silence)
		}
	}
	if t.frames.write(frame) == nil { // it writes to memory, and the frame has been checked
		t.duration += t.format.duration(frame)
	}
}

func (w *writer) finishTape(t *tape) {
	_ = t.frames.finish() // to memory
	t.finished = true
	w.saveTape(t)
}

func (w *writer) saveTape(t *tape) {
	if t.turn == nil {
		return
	}
	row := entryRow{Entry: t.turn.entry, turn: t.turn.id, run: w.run}
	if row.Recording = t.id; t.finished {
		row.Duration, row.bytes = t.duration, t.written+int64(t.unwritten.Len())
		if t.unwritten.Len() == 0 {
			row.run = ""
		}
	}
	w.save(row.put)
}

func (w *writer) writeTapes() (err error) {
	w.unwritten = 0
	for id, t := range w.tapes {
		failure := t.flush()
		err, w.unwritten = cmp.Or(err, failure), w.unwritten+t.unwritten.Len()
		if failure == nil && t.finished && t.turn != nil {
			w.saveTape(t)
			delete(w.tapes, id)
		}
	}
	return err
}

func (t *tape) flush() (err error) {
	if t.unwritten.Len() == 0 {
		return nil
	}
	if t.file == nil {
		if err = os.MkdirAll(filepath.Dir(t.path), 0o700); err != nil {
			return err
		}
		if t.file, err = os.OpenFile(t.path, os.O_CREATE|os.O_WRONLY, 0o600); err != nil {
			return err
		}
	}
	if _, err = t.file.WriteAt(t.unwritten.Bytes(), t.written); err == nil && t.finished {
		err = t.file.Sync()
	}
	if err == nil {
		t.written += int64(t.unwritten.Len())
		t.unwritten.Reset()
	}
	if err != nil || t.finished {
		t.closeFile()
	}
	return err
}

func (t *tape) closeFile() {
	if t.file != nil {
		_ = t.file.Close() // a finished file has been synced
		t.file = nil
	}
}
