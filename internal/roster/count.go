package roster

import (
	"archive/zip"
	"bufio"
	"bytes"
	"io"
	"path"
	"slices"
	"strings"
)

// surelyTooLong spares reading a CSV file whole only to refuse it. It counts lines for as long as each is certain to be
// a row, and leaves any doubt to the real reader.
func surelyTooLong(file io.Reader, o Options) bool {
	const headRows = maxTitleRows + 2 // with Excel's line that names the separator, and a unit
	var head []byte
	rows, titles := 0, headRows
	for lines := bufio.NewScanner(file); lines.Scan(); {
		line := lines.Bytes()
		if bytes.IndexByte(line, 0) >= 0 || bytes.Count(line, []byte(`"`))%2 != 0 { // UTF-16 or no text; a cell of several lines
			return false
		}
		if !bytes.ContainsFunc(line, isFilling) {
			continue
		}
		if rows++; rows <= headRows {
			head = append(append(head, line...), '\n')
		} else if rows == MaxRows {
			if start, _ := readText(head, o); len(start.Units) > 0 {
				titles = start.Units[0].Line - 1
			}
		}
		if rows > MaxRows+titles {
			return true
		}
	}
	return false
}

func isNoSheet(file *zip.File) bool {
	return path.Dir(file.Name) != "xl/worksheets" || path.Ext(file.Name) != ".xml"
}

// workbookSurelyTooLong does the same for a workbook of one sheet.
func workbookSurelyTooLong(archive *zip.Reader, o Options) bool {
	sheets := slices.DeleteFunc(slices.Clone(archive.File), isNoSheet)
	if len(sheets) != 1 {
		return false
	}
	rows := filledRows(sheets[0])
	if rows <= MaxRows || rows > MaxRows+maxTitleRows {
		return rows > MaxRows
	}
	start, _ := readSheets(beginning(archive), o)
	return len(start.Units) > 0 && rows > MaxRows+start.Units[0].Line-1
}

// beginning returns the workbook with its sheet and its texts cut short, which is enough to tell where the units
// start. Whatever goes wrong here leaves a workbook without units.
func beginning(archive *zip.Reader) []byte {
	var packed bytes.Buffer
	short := zip.NewWriter(&packed)
	for _, file := range archive.File {
		var itemEnd, ending string
		switch {
		case !isNoSheet(file):
			itemEnd, ending = "</row>", "</sheetData></worksheet>"
		case strings.EqualFold(file.Name, "xl/sharedStrings.xml"):
			itemEnd, ending = "</si>", "</sst>"
		default:
			_ = short.Copy(file)
			continue
		}
		content, err := file.Open()
		if err != nil {
			return nil
		}
		head, _ := io.ReadAll(io.LimitReader(content, 32<<10))
		_ = content.Close()
		if end := bytes.LastIndex(head, []byte(itemEnd)); end >= 0 {
			head = append(head[:end+len(itemEnd)], ending...)
		}
		if part, err := short.CreateHeader(&zip.FileHeader{Name: file.Name}); err == nil {
			_, _ = part.Write(head)
		}
	}
	_ = short.Close()
	return packed.Bytes()
}

// filledRows counts the rows whose last cell has a value, without parsing XML. It stops once no titles could excuse
// them, and skips a sheet too small to pass the limit.
func filledRows(file *zip.File) (filled int) {
	const rowEnd, leastRow = "</c></row>", len("<row><c><v>0</v></c></row>")
	if file.UncompressedSize64 < uint64(MaxRows*leastRow) {
		return 0
	}
	content, err := file.Open()
	if err != nil {
		return 0
	}
	defer content.Close()
	rows := bufio.NewScanner(content)
	rows.Buffer(make([]byte, 256<<10), 256<<10)
	rows.Split(func(data []byte, _ bool) (int, []byte, error) {
		if i := bytes.Index(data, []byte(rowEnd)); i >= 0 {
			return i + len(rowEnd), data[:i], nil
		}
		return 0, nil, nil
	})
	for filled <= MaxRows+maxTitleRows && rows.Scan() {
		cell := bytes.TrimSuffix(rows.Bytes(), []byte("</is>"))
		if bytes.Contains(cell[max(len(cell)-16, 0):], []byte("></")) || bytes.HasSuffix(cell, []byte("/>")) { // a formula that gives nothing
			continue
		}
		filled++
	}
	return filled
}

func isFilling(r rune) bool {
	return r >= '0' && r <= '9' || r >= 'a' && r <= 'z' || r >= 'A' && r <= 'Z'
}
