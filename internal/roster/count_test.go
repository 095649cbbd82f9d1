package roster

import (
	"archive/zip"
	"bytes"
	"strings"
	"testing"
)

func TestOnlyLinesThatAreRowsCountTowardsAnEarlyRefusal(t *testing.T) {
	for name, c := range map[string]struct {
		text string
		want bool
	}{
		"too many rows":         {strings.Repeat("a,\"b\"\r\n", 2*MaxRows), true},
		"the most, with titles": {"sep=,\n" + strings.Repeat("a,b\n", MaxRows+maxTitleRows), false},
		"the most":              {"Units\n\nID\n" + strings.Repeat("a@b.example\n", MaxRows), false},
		"one more":              {"Units\n\nID\n" + strings.Repeat("a@b.example\n", MaxRows+1), true},
		"empty rows":            {strings.Repeat("a,b\n,,\n\"\", \n", MaxRows), false},
		"cells of two lines":    {strings.Repeat("a,\"b\nc\"\n", MaxRows), false},
	} {
		if got := surelyTooLong(strings.NewReader(c.text), Options{}); got != c.want {
			t.Errorf("%s: got %v", name, got)
		}
	}
}

func TestOnlyRowsWithAValueCountInAWorksheet(t *testing.T) {
	for row, want := range map[string]bool{
		`<row><c t="s"><v>7</v></c></row>`:                     true,
		`<row><c t="inlineStr"><is><t>unit</t></is></c></row>`: true,
		`<row><c t="str"><f>A1</f><v></v></c></row>`:           false,
		`<row><c t="str"><f>A1</f><v/></c></row>`:              false,
		`<row r="1" spans="1:1"><c s="3"/></row>`:              false,
	} {
		packed := zipOf("xl/worksheets/sheet1.xml", []byte(strings.Repeat(row, 2*MaxRows)))
		if got := filledRows(must(zip.NewReader(strings.NewReader(packed), int64(len(packed)))).File[0]) > MaxRows; got != want {
			t.Errorf("%s: got %v", row, got)
		}
	}
}

func TestWorkbookOneRowPastTheLimitIsToldByItsBeginning(t *testing.T) {
	const (
		relations = `<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">`
		office    = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
		title     = `<row><c t="s"><v>0</v></c></row>`
		header    = `<row><c t="s"><v>1</v></c></row>`
		unit      = `<row><c t="s"><v>2</v></c></row>`
	)
	for name, c := range map[string]struct {
		rows string
		want bool
	}{
		"the most":              {header + strings.Repeat(unit, MaxRows), false},
		"one more":              {header + strings.Repeat(unit, MaxRows+1), true},
		"the most, with titles": {title + title + header + strings.Repeat(unit, MaxRows), false},
		"one more, with titles": {title + title + header + strings.Repeat(unit, MaxRows+1), true},
		"no header":             {strings.Repeat(title, MaxRows+2), false},
	} {
		var packed bytes.Buffer
		book := zip.NewWriter(&packed)
		for part, content := range map[string]string{
			"_rels/.rels":                relations + `<Relationship Id="r" Type="` + office + `/officeDocument" Target="xl/workbook.xml"/></Relationships>`,
			"xl/_rels/workbook.xml.rels": relations + `<Relationship Id="r" Type="` + office + `/worksheet" Target="worksheets/sheet1.xml"/></Relationships>`,
			"xl/workbook.xml":            `<workbook xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main" xmlns:r="` + office + `"><sheets><sheet name="A" sheetId="1" r:id="r"/></sheets></workbook>`,
			"xl/worksheets/sheet1.xml":   "<worksheet><sheetData>" + c.rows + "</sheetData></worksheet>",
			"xl/sharedStrings.xml":       `<sst xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"><si><t>Units</t></si><si><t>ID</t></si>` + strings.Repeat("<si><t>a@b.example</t></si>", 5000) + "</sst>",
		} {
			must(must(book.CreateHeader(&zip.FileHeader{Name: part})).Write([]byte(content)))
		}
		if err := book.Close(); err != nil {
			t.Fatal(err)
		}
		if got := workbookSurelyTooLong(must(zip.NewReader(bytes.NewReader(packed.Bytes()), int64(packed.Len()))), Options{}); got != c.want {
			t.Errorf("%s: got %v", name, got)
		}
	}
}
