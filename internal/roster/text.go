package roster

import (
	"bytes"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"

	"muster/internal/textfile"
)

const maxLineBytes = 64 << 10

var separatorNames = map[rune]string{',': "commas", ';': "semicolons", '\t': "tabs", '|': "bars"}

// separatorLine is Excel's first line, which a spreadsheet may have quoted or padded when it saved the file again.
var separatorLine = regexp.MustCompile(`(?i)^\s*"?sep=([^\w\n"])"?[,;\t ]*(?:\n|$)`)

func readText(data []byte, o Options) (Roster, error) {
	text, encoding, err := decode(data)
	if err != nil {
		return Roster{}, err
	}
	if err := checkLines(text); err != nil {
		return Roster{}, err
	}
	separator, firstLine := rune(0), 1
	if m := separatorLine.FindStringSubmatch(text); m != nil {
		separator, _ = utf8.DecodeRuneInString(m[1])
		text, firstLine = text[len(m[0]):], 1+strings.Count(m[0], "\n")
	}
	if separatorNames[separator] == "" {
		separator = guessSeparator(text)
	}
	t := table{separated: true}
	if err := scan(text, firstLine, separator, t.add); err != nil {
		return Roster{}, err
	}
	roster, err := t.roster("CSV with "+separatorNames[separator]+encoding, o)
	if errors.Is(err, errNoHeader) {
		switch strings.TrimSpace(text)[0] {
		case '<':
			err = wrongFormat("XML or a web page")
		case '{':
			err = wrongFormat("JSON")
		}
	}
	return roster, err
}

func checkLines(text string) error {
	n := 0
	for line := range strings.Lines(text) {
		if n++; len(line) > maxLineBytes {
			return fmt.Errorf("it is not a roster: line %d is longer than the limit of %d KiB", n, maxLineBytes>>10)
		}
	}
	return nil
}

// decode falls back on Windows-1252, in which Excel saves "CSV" in the West, unless the bytes speak against it.
func decode(data []byte) (text, encoding string, err error) {
	decoded, err := textfile.Decode(data)
	if err == nil || !couldBeWindows1252(data) {
		return string(decoded), "", err
	}
	if decoded, err = charmap.Windows1252.NewDecoder().Bytes(data); err == nil {
		decoded, err = textfile.Decode(decoded)
	}
	return string(decoded), ", Windows-1252", err
}

// couldBeWindows1252 is false for damaged UTF-8 or UTF-16, and for the code pages of other scripts, where whole words
// lie above ASCII.
func couldBeWindows1252(data []byte) bool {
	if bytes.IndexByte(data, 0) >= 0 {
		return false
	}
	run, wellFormed, stray := 0, 0, 0
	for len(data) > 0 {
		r, size := utf8.DecodeRune(data)
		switch {
		case r < utf8.RuneSelf:
			run = 0
		case r == '\ufeff':
			return false
		case size > 1:
			wellFormed, run = wellFormed+1, run+size
		case charmap.Windows1252.DecodeByte(data[0]) == utf8.RuneError:
			return false
		default:
			stray, run = stray+1, run+1
		}
		if run > 4 {
			return false
		}
		data = data[size:]
	}
	return wellFormed*10 < stray // a pair such as "É»" is UTF-8 by chance
}

// guessSeparator takes the one that makes most sense of the header. Counting would be misled by titles and tags.
func guessSeparator(text string) rune {
	best, bestScore := ',', 0
	for _, separator := range ",;\t|" {
		var t table
		_ = scan(text, 1, separator, func(r row) error { // an error comes again with the chosen separator
			if len(t.rows) == maxTitleRows {
				return io.EOF
			}
			return t.add(r)
		})
		at, score := findHeader(t.rows)
		switch {
		case score > 0:
			score = score*maxColumns + len(t.rows[at].cells)
		case len(t.rows) > 0 && startsWithID(t.rows[0]):
			score = 1
		}
		if score > bestScore {
			best, bestScore = separator, score
		}
	}
	return best
}

func newReader(text string, separator rune) *csv.Reader {
	reader := csv.NewReader(strings.NewReader(text))
	reader.Comma, reader.FieldsPerRecord, reader.TrimLeadingSpace = separator, -1, separator != '\t'
	return reader
}

// scan passes on every row. It starts afresh on the line after a wrong quote, which would otherwise swallow good rows.
func scan(text string, firstLine int, separator rune, add func(row) error) error {
	reader := newReader(text, separator)
	for {
		cells, err := reader.Read()
		var r row
		switch wrong, isWrong := errors.AsType[*csv.ParseError](err); {
		case isWrong:
			var line string
			for range wrong.StartLine {
				line, text, _ = strings.Cut(text, "\n")
			}
			firstLine += wrong.StartLine
			r, reader = looseRow(line, firstLine-1, separator), newReader(text, separator)
		case errors.Is(err, io.EOF):
			return nil
		case err != nil:
			return err
		default:
			line, _ := reader.FieldPos(0)
			r = row{line: firstLine + line - 1, cells: cells}
		}
		if err := add(r); err != nil {
			return err
		}
	}
}

var spaceAfterQuote = regexp.MustCompile(`" +([,;\t|]|$)`)

// looseRow reads a line whose quotes break RFC 4180. Those within a cell, as in 5" hose, are text.
func looseRow(line string, number int, separator rune) row {
	line = spaceAfterQuote.ReplaceAllString(line, `"$1`)
	reader := newReader(line+"\n", separator)
	reader.LazyQuotes = true
	cells, err := reader.Read()
	if err != nil || strings.HasSuffix(cells[len(cells)-1], "\n") {
		return row{line: number, fault: "a quote is opened and not closed"}
	}
	return row{line: number, cells: cells}
}
