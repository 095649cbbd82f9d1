package sipua

import (
	"bytes"
	"io"
	"strings"
	"testing"
	"testing/iotest"
)

func TestFramerSkipsOnlyTheLargeMessageHoweverItIsCut(t *testing.T) {
	const small = "MESSAGE sip:a@b SIP/2.0\r\ncontent-length :\r\n 26\r\n\r\nContent-Length: 9999999\r\n."
	large := "MESSAGE sip:a@b SIP/2.0\r\nl: 1048576\r\n\r\n" + strings.Repeat("\r\n", MaxMessage/2)
	for _, cut := range []func(io.Reader) io.Reader{iotest.OneByteReader, iotest.HalfReader, iotest.DataErrReader} {
		refused := 0
		got, err := io.ReadAll(&framer{source: cut(strings.NewReader(small + ping + large + small)), tooLarge: func([]byte) { refused++ }})
		if string(got) != small+ping+small || refused != 1 || err != nil {
			t.Errorf("passed %.200q and refused %d, with %v", got, refused, err)
		}
	}
}

func FuzzFramer(f *testing.F) {
	f.Add([]byte("OPTIONS sip:a SIP/2.0\r\nl: 1\r\n\r\nx\r\n\r\njunk\n"))
	f.Add([]byte("SIP/2.0 200 OK\r\nContent-Length: 99999999999999999999999\r\n\r\n"))
	f.Fuzz(func(t *testing.T, data []byte) {
		skipped := bytes.Contains(data, []byte{0})
		got, _ := io.ReadAll(&framer{source: iotest.HalfReader(bytes.NewReader(data)), tooLarge: func([]byte) { skipped = true }})
		if !skipped && !bytes.HasPrefix(data, got) {
			t.Errorf("%q became %q", data, got)
		}
	})
}
