// Package textfile decodes text files as people save them.
package textfile

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"io"
	"os"
	"regexp"
	"strings"
	"unicode"
	"unicode/utf16"
	"unicode/utf8"
)

// Error says where a file stops being text.
type Error struct {
	Line   int
	Reason string
}

func (e *Error) Error() string { return fmt.Sprintf("line %d: %s", e.Line, e.Reason) }

const (
	byteOrderMark = "\ufeff"
	advice        = "; save the file as UTF-8"
)

// Decode returns data as UTF-8 with LF line ends and no byte-order mark. It reads UTF-8 and UTF-16, each with or
// without a mark. A legacy code page cannot be told from another, so anything else is refused with an *Error.
// The result may alias data.
func Decode(data []byte) ([]byte, error) {
	if bytes.HasPrefix(data, []byte("\xff\xfe\x00\x00")) || bytes.HasPrefix(data, []byte("\x00\x00\xfe\xff")) {
		return nil, errorAfter(nil, "the text is UTF-32")
	}
	if order := utf16Order(data); order != nil {
		var err error
		if data, err = fromUTF16(data, order); err != nil {
			return nil, err
		}
	}
	sound := utf8.Valid(data) && bytes.IndexByte(data, 0) < 0
	for i := 0; !sound && i < len(data); {
		r, size := utf8.DecodeRune(data[i:])
		if r == 0 || r == utf8.RuneError && size == 1 {
			return nil, errorAfter(data[:i], fmt.Sprintf("byte 0x%02X is not UTF-8 text", data[i]))
		}
		i += size
	}
	return withLF(bytes.TrimLeft(data, byteOrderMark)), nil
}

// utf16Order returns nil for what is not UTF-16. Without a mark, UTF-16 shows in the zero halves of its digits,
// punctuation and line ends, which lie on one side.
func utf16Order(data []byte) binary.ByteOrder {
	switch {
	case bytes.HasPrefix(data, []byte("\xff\xfe")):
		return binary.LittleEndian
	case bytes.HasPrefix(data, []byte("\xfe\xff")):
		return binary.BigEndian
	}
	sample := data[:min(len(data), 4096)]
	var zeros [2]int
	for i, b := range sample {
		if b == 0 {
			zeros[i%2]++
		}
	}
	even, odd := zeros[0], zeros[1]
	switch stray := len(sample) / 20; {
	case odd > stray && odd > 2*even:
		return binary.LittleEndian
	case even > stray && even > 2*odd:
		return binary.BigEndian
	default:
		return nil
	}
}

// fromUTF16 refuses damage that the usual decoders would replace without a word.
func fromUTF16(data []byte, order binary.ByteOrder) ([]byte, error) {
	text := make([]byte, 0, len(data)/2)
	for len(data) >= 2 {
		r := rune(order.Uint16(data))
		data = data[2:]
		if utf16.IsSurrogate(r) {
			if len(data) < 2 {
				return nil, errorAfter(text, "the UTF-16 text ends within a character")
			}
			if r = utf16.DecodeRune(r, rune(order.Uint16(data))); r == utf8.RuneError {
				return nil, errorAfter(text, "the UTF-16 text has a broken character")
			}
			data = data[2:]
		}
		text = utf8.AppendRune(text, r)
	}
	if len(data) > 0 {
		return nil, errorAfter(text, "the UTF-16 text ends within a character")
	}
	return text, nil
}

func withLF(text []byte) []byte {
	if bytes.IndexByte(text, '\r') < 0 {
		return text
	}
	return bytes.ReplaceAll(bytes.ReplaceAll(text, []byte("\r\n"), []byte("\n")), []byte("\r"), []byte("\n"))
}

func errorAfter(text []byte, reason string) error {
	return &Error{Line: 1 + bytes.Count(withLF(text), []byte("\n")), Reason: reason + advice}
}

// FirstLine reads a secret from a file or a pipe: up to 4 KiB, less the line end and whatever follows it.
func FirstLine(r io.Reader) (string, error) {
	data, err := io.ReadAll(io.LimitReader(r, 4<<10))
	if err == nil {
		data, err = Decode(data)
	}
	line, _, _ := bytes.Cut(data, []byte("\n"))
	return string(bytes.TrimSuffix(line, []byte("\r"))), err
}

// FirstLineOf is [FirstLine] for the file at a path.
func FirstLineOf(path string) (string, error) {
	file, err := os.Open(path)
	if err != nil {
		return "", err
	}
	defer file.Close()
	return FirstLine(file)
}

// colourCode is what comes along when text is copied from a terminal's log.
var colourCode = regexp.MustCompile("\x1b\\[[0-9;]*[mK]")

// OneLine makes a single space of each line break, control character or run of spaces, and drops colour codes.
func OneLine(text string) string {
	if strings.Contains(text, "\x1b") { // spares nearly all text a copy
		text = colourCode.ReplaceAllString(text, "")
	}
	return strings.Join(strings.FieldsFunc(text, func(r rune) bool { return unicode.IsSpace(r) || unicode.IsControl(r) }), " ")
}
