package wav

import (
	"encoding/binary"
	"errors"
	"math"
	"os"
)

const headerBytes = 44

// Writer writes 16-bit mono. It keeps the header true after every write, so that a file whose
// program was killed still opens.
type Writer struct {
	file    *os.File
	rate    uint32
	size    int64 // of the sound, in bytes
	scratch []byte
}

// Create creates or replaces the file.
func Create(path string, rate int) (*Writer, error) {
	file, err := os.Create(path)
	if err != nil {
		return nil, err
	}
	w := &Writer{file: file, rate: uint32(rate)}
	if err := w.writeHeader(); err != nil {
		return nil, errors.Join(err, file.Close())
	}
	return w, nil
}

// Write appends samples.
func (w *Writer) Write(pcm []int16) error {
	if headerBytes+w.size+2*int64(len(pcm)) > math.MaxUint32 {
		return errors.New("a WAV file holds at most 4 GiB")
	}
	w.scratch = w.scratch[:0]
	for _, v := range pcm {
		w.scratch = binary.LittleEndian.AppendUint16(w.scratch, uint16(v))
	}
	if _, err := w.file.WriteAt(w.scratch, headerBytes+w.size); err != nil {
		return err
	}
	w.size += int64(len(w.scratch))
	return w.writeHeader()
}

// Close closes the file.
func (w *Writer) Close() error { return w.file.Close() }

func (w *Writer) writeHeader() error {
	le := binary.LittleEndian
	h := le.AppendUint32(append(w.scratch[:0], "RIFF"...), uint32(headerBytes-8+w.size))
	h = le.AppendUint32(append(h, "WAVEfmt "...), 16)
	h = le.AppendUint16(le.AppendUint16(h, tagPCM), 1)        // encoding, channels
	h = le.AppendUint32(le.AppendUint32(h, w.rate), 2*w.rate) // samples and bytes a second
	h = le.AppendUint16(le.AppendUint16(h, 2), 16)            // bytes and bits a sample
	h = le.AppendUint32(append(h, "data"...), uint32(w.size))
	_, err := w.file.WriteAt(h, 0)
	return err
}
