package journal

import (
	"bytes"
	"cmp"
	_ "embed" // for the report's template
	"encoding/base64"
	"encoding/binary"
	"fmt"
	"html/template"
	"io"
	"time"

	"muster/internal/mcptt"
)

//go:embed report.html
var reportText string

var reportTemplate = template.Must(template.New("report").Funcs(template.FuncMap{"length": length}).Parse(reportText))

// length rounds down, as players do, but does not let a short word read 0:00.
func length(d time.Duration) string {
	seconds := d / time.Second
	if d > 0 {
		seconds = max(seconds, 1)
	}
	return fmt.Sprintf("%d:%02d", seconds/60, seconds%60)
}

// Participant sums up one unit's part in a call.
type Participant struct {
	Unit mcptt.ID
	Name string
	// Joined is when it first did, if the desk was told. Last is its latest joining or leaving.
	Joined        time.Time
	Last          Entry
	Transmissions int
	Talked        time.Duration
}

// Participants lists the units that the call's entries concern, in order of appearance.
func (t Timeline) Participants() []Participant {
	var all []Participant
	index := map[mcptt.ID]int{}
	for _, e := range t.Entries {
		if e.Unit == "" {
			continue
		}
		if _, known := index[e.Unit]; !known {
			index[e.Unit], all = len(all), append(all, Participant{Unit: e.Unit, Name: cmp.Or(e.UnitName, e.Unit.User())})
		}
		switch p := &all[index[e.Unit]]; e.Kind {
		case KindJoin:
			p.Joined, p.Last = cmp.Or(p.Joined, e.Time), e
		case KindLeave:
			p.Last = e
		case KindTransmission:
			p.Transmissions, p.Talked = p.Transmissions+1, p.Talked+e.Duration
		}
	}
	return all
}

// report is what the template sees.
type report struct {
	Timeline
	Exported time.Time
	export   export
}

// clip is one transmission in the report, as data URLs.
type clip struct {
	// Player is what a browser plays. Original is the recording, where that is something else.
	Player, Original template.URL
	FileName         string
}

// Converted reports whether browsers cannot play the recordings as they are.
func (r report) Converted() bool { return r.export.format != nil && !r.export.format.inBrowsers }

// Audio returns an entry's sound, or nothing. It is made on demand, so that one is in memory at a time.
func (r report) Audio(index int) (*clip, error) {
	sound, ok := r.export.sounds[index]
	if !ok {
		return nil, nil
	}
	var file bytes.Buffer
	entry, f := r.Entries[index], r.export.format
	if err := f.writeAll(&file, label{title: r.Title, talker: entry.UnitName, time: entry.Time}, sound.frames); err != nil {
		return nil, err
	}
	if f.inBrowsers {
		return &clip{Player: dataURL(f.mediaType, file.Bytes())}, nil
	}
	c := &clip{Original: dataURL(f.mediaType, file.Bytes()), FileName: string(entry.Recording) + f.extension}
	if r.export.decode != nil {
		if pcm, err := r.export.decode(f.codec, sound.frames); err == nil { // or else the page says that it has no player
			c.Player = dataURL("audio/wav", widebandWAV(pcm))
		}
	}
	return c, nil
}

func dataURL(mediaType string, data []byte) template.URL {
	return template.URL("data:" + mediaType + ";base64," + base64.StdEncoding.EncodeToString(data))
}

// widebandWAV keeps every third sample, which loses nothing of sound that was coded at 16 kHz.
func widebandWAV(pcm []int16) []byte {
	const rate, step = 16000, 3
	le, size := binary.LittleEndian, uint32(len(pcm)/step*2)
	file := append(le.AppendUint32([]byte("RIFF"), 36+size), "WAVEfmt \x10\x00\x00\x00\x01\x00\x01\x00"...) // PCM, mono
	file = le.AppendUint32(le.AppendUint32(file, rate), 2*rate)
	file = le.AppendUint32(append(file, "\x02\x00\x10\x00data"...), size) // 16 bits
	for i := range len(pcm) / step {
		file = le.AppendUint16(file, uint16(pcm[step*i]))
	}
	return file
}

func (e export) writeReport(out io.Writer) error {
	return reportTemplate.Execute(out, report{e.Timeline, time.Now(), e})
}
