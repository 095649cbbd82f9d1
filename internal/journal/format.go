package journal

import (
	"io"
	"time"

	"muster/internal/mcptt"
)

// frameTime is the length of the frames that stand for loss and silence.
const frameTime = 20 * time.Millisecond

// format is how one codec's frames are kept in a file. Another codec needs only an entry in formats.
type format struct {
	codec                mcptt.Codec
	extension, mediaType string
	// clockRate is the codec's RTP timestamp ticks a second.
	clockRate int
	// lost and silence are frames of frameTime. A decoder conceals the first.
	lost, silence []byte
	// duration is zero for a payload that is not of this codec.
	duration func(payload []byte) time.Duration
	create   func(out io.Writer, about label) (frameWriter, error)
	// pauses, if the codec has such frames, knows one after which a silent talker sends little.
	pauses func(frame []byte) bool
	// inBrowsers says that they play the file as it is.
	inBrowsers bool
	// read takes a file as far as it is sound.
	read func(data []byte) contents
}

var formats = map[mcptt.Codec]*format{mcptt.Opus: &oggOpus, mcptt.AMRWB: &awb}

// frameWriter writes a file from start to end, without seeking.
type frameWriter interface {
	write(frame []byte) error
	finish() error
}

// label is what a file says of itself, where its format has a place for that.
type label struct {
	title, talker string
	time          time.Time
}

// contents is the sound part of a file.
type contents struct {
	frames   [][]byte
	duration time.Duration
	talker   string
	bytes    int64
	// ending replaces the last of those bytes in a file that was never finished.
	ending []byte
}
