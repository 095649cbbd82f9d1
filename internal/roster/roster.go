// Package roster reads a list of units from a CSV file or an xlsx workbook, as spreadsheets save them.
package roster

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"

	"muster/internal/mcptt"
)

// The limits. MaxBytes holds for the file, and for what a workbook inflates to.
const (
	MaxRows    = 100_000
	MaxBytes   = 64 << 20
	maxColumns = 1024
)

// Unit is one good row.
type Unit struct {
	ID mcptt.ID
	// Name and Profile are empty where the file gives none.
	Name    string
	Tags    []string
	Profile string
	// Line is where the row starts in a text file, or its row number in a workbook.
	Line int
}

// Problem is a row that gave no unit, and why.
type Problem struct {
	Line int
	Text string
}

// Roster is a file as it was read.
type Roster struct {
	Units    []Unit
	Problems []Problem
	// Format says how the file was understood, such as "CSV with semicolons, Windows-1252".
	Format string
	// Ignored are the headings of the columns that were not used.
	Ignored []string
}

// Options say what the file does not.
type Options struct {
	// Domain completes an ID that has no @.
	Domain string
}

// Check reports the mistake for which [ReadFile] would refuse the options.
func (o Options) Check() error {
	if _, err := mcptt.ParseID("unit@" + o.domain()); err != nil && o.domain() != "" {
		return fmt.Errorf("%q is not a domain such as mc.example", o.Domain)
	}
	return nil
}

func (o Options) domain() string { return strings.TrimPrefix(strings.TrimSpace(o.Domain), "@") }

var errTooLarge = fmt.Errorf("it is larger than the limit of %d MiB", MaxBytes>>20)

// ReadFile reads a roster, whose format it tells by the content. It fails only if the file as a whole is unusable;
// otherwise every row is a unit or a problem, and there is at least one.
func ReadFile(path string, o Options) (Roster, error) {
	if err := o.Check(); err != nil {
		return Roster{}, err
	}
	file, err := os.Open(path)
	if err != nil {
		return Roster{}, err
	}
	defer file.Close()
	roster, err := read(file, o)
	if err != nil {
		return Roster{}, fmt.Errorf("%s: %w", path, err)
	}
	return roster, nil
}

func read(file *os.File, o Options) (Roster, error) {
	switch info, err := file.Stat(); {
	case err != nil:
		return Roster{}, err
	case info.IsDir():
		return Roster{}, errors.New("it is a folder, not a roster")
	case info.Size() > MaxBytes:
		return Roster{}, errTooLarge
	case info.Mode().IsRegular() && surelyTooLong(io.NewSectionReader(file, 0, info.Size()), o):
		return Roster{}, errTooLong
	}
	data, err := io.ReadAll(io.LimitReader(file, MaxBytes+1)) // a pipe has no size
	switch {
	case err != nil:
		return Roster{}, err
	case len(data) > MaxBytes:
		return Roster{}, errTooLarge
	case bytes.HasPrefix(data, []byte("PK\x03\x04")):
		return readWorkbook(data, o)
	}
	for _, other := range otherFormats {
		if bytes.HasPrefix(data, []byte(other.magic)) {
			return Roster{}, wrongFormat(other.name)
		}
	}
	return readText(data, o)
}

var otherFormats = []struct{ magic, name string }{
	{"\xd0\xcf\x11\xe0", "an old Excel workbook (.xls), or one with a password"},
	{"%PDF-", "a PDF document"},
	{`{\rtf`, "an RTF document"},
	{"\x89PNG", "a PNG picture"},
	{"\xff\xd8\xff", "a JPEG picture"},
	{"\x1f\x8b", "a gzip archive"},
	{"SQLite format", "an SQLite database"},
}

func wrongFormat(name string) error {
	return fmt.Errorf("it is %s; save the roster as .xlsx or CSV", name)
}
