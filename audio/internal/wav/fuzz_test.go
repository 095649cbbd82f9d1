package wav

import "testing"

// FuzzDecode holds that a file gives sound or an error.
func FuzzDecode(f *testing.F) {
	f.Add([]byte("RIFF\x28\x00\x00\x00WAVEfmt \x10\x00\x00\x00\x01\x00\x01\x00\x40\x1f\x00\x00\x80\x3e\x00\x00\x02\x00\x10\x00data\x04\x00\x00\x00\x01\x02\x03\x04"))
	f.Fuzz(func(t *testing.T, data []byte) {
		if pcm, err := decode(data, 48000); (err == nil) == (len(pcm) == 0) {
			t.Errorf("%d samples, and the error %v", len(pcm), err)
		}
	})
}
