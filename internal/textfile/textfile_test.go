package textfile

import (
	"errors"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
)

func TestEveryWayOfSavingReadsAlike(t *testing.T) {
	const want = "name = \"Löschzug 一 🚒\"\n\nlast\n"
	for name, enc := range map[string]encoding.Encoding{
		"UTF-8":             unicode.UTF8,
		"UTF-8 with BOM":    unicode.UTF8BOM,
		"UTF-16LE":          unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM),
		"UTF-16BE":          unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM),
		"UTF-16LE with BOM": unicode.UTF16(unicode.LittleEndian, unicode.UseBOM),
		"UTF-16BE with BOM": unicode.UTF16(unicode.BigEndian, unicode.UseBOM),
	} {
		for _, lineEnd := range []string{"\n", "\r\n", "\r"} {
			data, err := enc.NewEncoder().Bytes([]byte(strings.ReplaceAll(want, "\n", lineEnd)))
			if err != nil {
				t.Fatal(err)
			}
			if got, err := Decode(data); err != nil || string(got) != want {
				t.Errorf("%s, %q: read %q, %v", name, lineEnd, got, err)
			}
		}
	}
}

func TestWhatIsNotTextIsRefusedWithItsLine(t *testing.T) {
	for data, line := range map[string]int{
		"a\r\nb\r\nL\xf6schzug":                     3,
		"a long first line\nand a stray \x00 in it": 2,
		"\xff\xfea\x00\n\x00\x00\xd8b\x00":          2,
		"\xff\xfea\x00\n\x00\x00\xd8":               2,
		"\xff\xfea\x00b":                            1,
		"\xff\xfe\x00\x00a\x00\x00\x00":             1,
	} {
		_, err := Decode([]byte(data))
		if got, ok := errors.AsType[*Error](err); !ok || got.Line != line {
			t.Errorf("%q: got %v, want a refusal on line %d", data, err, line)
		}
	}
}

func TestOneLineLeavesNothingOfAColourCode(t *testing.T) {
	if got := OneLine("\x1b[1;32mEngine\x1b[0m\x1b[K\r\n[32m]\x1b4"); got != "Engine [32m] 4" {
		t.Errorf("%q", got)
	}
}
