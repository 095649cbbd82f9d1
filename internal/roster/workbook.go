package roster

import (
	"archive/zip"
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/xuri/excelize/v2"
)

// readWorkbook reads the first visible sheet that is a roster. Cells count as they are shown, so a number format
// keeps its leading zeros.
func readWorkbook(data []byte, o Options) (Roster, error) {
	if err := checkArchive(data, o); err != nil {
		return Roster{}, err
	}
	return readSheets(data, o)
}

func readSheets(data []byte, o Options) (Roster, error) {
	book, err := excelize.OpenReader(bytes.NewReader(data), excelize.Options{UnzipSizeLimit: MaxBytes, UnzipXMLSizeLimit: MaxBytes})
	if err != nil {
		return Roster{}, damaged(err)
	}
	defer book.Close()
	var refusal error
	for _, sheet := range book.GetSheetList() {
		if visible, _ := book.GetSheetVisible(sheet); !visible {
			continue
		}
		t, err := readSheet(book, sheet)
		if err == nil {
			var roster Roster
			if roster, err = t.roster(fmt.Sprintf("xlsx, sheet %q", sheet), o); err == nil {
				return roster, nil
			}
		}
		if _, score := findHeader(t.rows); score > 0 {
			return Roster{}, fmt.Errorf("sheet %q: %w", sheet, err)
		}
		refusal = cmp.Or(refusal, err)
	}
	return Roster{}, cmp.Or(refusal, errNoHeader)
}

func readSheet(book *excelize.File, sheet string) (table, error) {
	var t table
	rows, err := book.Rows(sheet)
	if err != nil {
		return t, damaged(err)
	}
	defer rows.Close()
	for line := 1; rows.Next(); line++ {
		cells, err := rows.Columns()
		if err != nil {
			return t, damaged(err)
		}
		if err := t.add(row{line: line, cells: cells}); err != nil {
			return t, err
		}
	}
	if err := rows.Error(); err != nil {
		return t, damaged(err)
	}
	return t, nil
}

// checkArchive names a zip that is no workbook, and verifies the checksums, which excelize does not: it would read a
// damaged sheet as a shorter one.
func checkArchive(data []byte, o Options) error {
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return damaged(err)
	}
	kind, room := "a zip archive without a workbook", uint64(MaxBytes)
	for _, file := range archive.File {
		if file.UncompressedSize64 > room { // archive/zip holds a file to its declared size
			return fmt.Errorf("unpacked, %w", errTooLarge)
		}
		room -= file.UncompressedSize64
		switch name := strings.ToLower(strings.ReplaceAll(file.Name, `\`, "/")); {
		case kind == "":
		case name == "xl/workbook.xml":
			kind = ""
		case name == "xl/workbook.bin":
			kind = "a binary Excel workbook (.xlsb)"
		case name == "content.xml":
			kind = "an OpenDocument file (.ods)"
		case name == "word/document.xml":
			kind = "a Word document"
		case name == "index/document.iwa":
			kind = "a Numbers document"
		}
	}
	if kind != "" {
		return wrongFormat(kind)
	}
	if workbookSurelyTooLong(archive, o) {
		return errTooLong
	}
	for _, file := range archive.File {
		content, err := file.Open()
		if err == nil {
			_, err = io.Copy(io.Discard, content)
			err = errors.Join(err, content.Close())
		}
		if err != nil {
			return damaged(err)
		}
	}
	return nil
}

func damaged(err error) error { return fmt.Errorf("the workbook is damaged: %w", err) }
