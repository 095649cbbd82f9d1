package journal

import (
	"bytes"
	"testing"
)

// FuzzRecording holds that a damaged recording gives no more than is in it.
func FuzzRecording(f *testing.F) {
	var ogg bytes.Buffer
	w, err := createOgg(&ogg, label{})
	if err != nil || w.write([]byte{0xf8, 0xff, 0xfe}) != nil || w.finish() != nil {
		f.Fatal("no seed", err)
	}
	f.Add(ogg.Bytes())
	f.Add([]byte("#!AMR-WB\n\x7c\x4c12345"))
	f.Fuzz(func(t *testing.T, data []byte) {
		for _, c := range []contents{readOgg(data), readAWB(data)} {
			if size := len(bytes.Join(c.frames, nil)); size > len(data) {
				t.Errorf("%d bytes of frames from %d", size, len(data))
			}
		}
	})
}
