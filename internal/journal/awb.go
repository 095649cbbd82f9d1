package journal

import (
	"bytes"
	"io"
	"time"

	"muster/internal/mcptt"
	"muster/internal/mcptt/media/amrwb"
)

// awbMagic begins a file of RFC 4867 §5.1. Frames follow, and nothing else: it has no labels and needs no ending.
const awbMagic = "#!AMR-WB\n"

var awb = format{
	codec: mcptt.AMRWB, extension: ".awb", mediaType: "audio/AMR-WB", clockRate: 16000,
	lost: amrwb.NoData.Empty(), silence: amrwb.NoData.Empty(),
	duration: awbDuration, create: createAWB, read: readAWB,
	pauses: func(frame []byte) bool { return amrwb.Frame(frame).Pauses(true) },
}

func awbDuration(frame []byte) time.Duration {
	if !amrwb.Frame(frame).Valid() {
		return 0
	}
	return frameTime
}

type awbWriter struct{ out io.Writer }

func createAWB(out io.Writer, _ label) (frameWriter, error) {
	_, err := io.WriteString(out, awbMagic)
	return awbWriter{out}, err
}

func (w awbWriter) write(frame []byte) error {
	_, err := w.out.Write(frame)
	return err
}

func (awbWriter) finish() error { return nil }

// readAWB stops at a frame that is cut off or reserved, or all zeros, as a power cut can leave.
func readAWB(data []byte) (c contents) {
	rest, ok := bytes.CutPrefix(data, []byte(awbMagic))
	for ok && len(rest) > 0 {
		size := amrwb.Frame(rest).Type().Size()
		if size > len(rest) || bytes.Count(rest[:size], []byte{0}) == size {
			break
		}
		c.frames, rest = append(c.frames, rest[:size:size]), rest[size:]
		c.duration, c.bytes = c.duration+frameTime, int64(len(data)-len(rest))
	}
	return c
}
