package roster

import (
	"archive/zip"
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"
	"golang.org/x/text/encoding/unicode"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func readBytes(t *testing.T, content string) (Roster, error) {
	t.Helper()
	path := filepath.Join(t.TempDir(), "roster")
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return ReadFile(path, Options{Domain: "mc.example"})
}

func workbook(t *testing.T, fill func(*excelize.File) []error) string {
	t.Helper()
	book := excelize.NewFile()
	defer book.Close()
	for _, err := range fill(book) {
		if err != nil {
			t.Fatal(err)
		}
	}
	return must(book.WriteToBuffer()).String()
}

func zipOf(name string, content []byte) string {
	var out bytes.Buffer
	archive := zip.NewWriter(&out)
	must(must(archive.Create(name)).Write(content))
	must(0, archive.Close())
	return out.String()
}

func unitsWorkbook(t *testing.T) string {
	return workbook(t, func(f *excelize.File) []error {
		must(f.NewSheet("Units"))
		return []error{
			f.SetCellStr("Sheet1", "A1", "Read me first"),
			f.SetCellStr("Units", "A1", "Night shift"),
			f.SetSheetRow("Units", "B3", &[]string{"Call sign", "MCPTT ID", "Tags"}),
			f.SetSheetRow("Units", "B4", &[]string{"Équipe 7", "", "fire\nfirst aid"}),
			f.SetCellInt("Units", "C4", 7),
			f.SetCellStyle("Units", "C4", "C4", must(f.NewStyle(&excelize.Style{CustomNumFmt: new("000")}))),
			f.SetSheetRow("Units", "B6", &[]string{"Medic 2", "medic2@mc.example"}),
		}
	})
}

func TestEveryWayOfSavingGivesTheSameUnits(t *testing.T) {
	const plain = "id,name,tags\nsip:007@mc.example,Équipe 7,fire;first aid\nsip:medic2@mc.example,Medic 2,\n"
	want := []Unit{{ID: "sip:007@mc.example", Name: "Équipe 7", Tags: []string{"fire", "first aid"}}, {ID: "sip:medic2@mc.example", Name: "Medic 2"}}
	for name, content := range map[string]string{
		"plain":          plain,
		"BOM and CRLF":   "\ufeff" + strings.ReplaceAll(plain, "\n", "\r\n"),
		"UTF-16, tabs":   must(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(strings.ReplaceAll(plain, ",", "\t"))),
		"Windows-1252":   strings.ReplaceAll(plain, "É", "\xc9"),
		"sep line":       "sep=;\nURI;Name;Tags\n007;Équipe 7;fire, first aid\nmedic2;Medic 2\n",
		"titles":         "Shift, north, nights\nID;2026-17\n;;\n\nTAGS;Call Sign;MCPTT-ID\nfire|first aid|Fire;Équipe 7;007\n;;\n;Medic 2;SIP:medic2@MC.example\n",
		"line breaks":    "id,name,tags\n007,\"Équipe\n7\",\"fire\nfirst aid\"\nmedic2,Medic 2,\n",
		"spaces":         " id , name , tags \n=\"007\", \"Équipe 7\" , \"fire, first aid\" \n medic2\u00a0, Medic 2 ,,,\n",
		"no header":      "007@mc.example;Équipe 7;fire,first aid\nmedic2@mc.example;Medic 2\n",
		"two ID columns": "ID,MCPTT ID,Name,Tag,Skills\n1,007,Équipe 7,fire,first aid\nID,MCPTT ID,Name,Tag,Skills\n2,medic2,Medic 2,,\n",
		"workbook":       unitsWorkbook(t),
	} {
		got, err := readBytes(t, content)
		for i := range got.Units {
			got.Units[i].Line = 0
		}
		if err != nil || len(got.Problems) > 0 || !reflect.DeepEqual(got.Units, want) {
			t.Errorf("%s: %+v, %v", name, got, err)
		}
	}
}

func TestWorkbookRowsKeepTheirNumbers(t *testing.T) {
	got := must(readBytes(t, unitsWorkbook(t)))
	if got.Units[0].Line != 4 || got.Units[1].Line != 6 || got.Format != `xlsx, sheet "Units"` {
		t.Errorf("%+v", got)
	}
}

func TestBadRowsAreListedByLineAndSpareTheRest(t *testing.T) {
	got := must(readBytes(t, `sep=,
id,name,profile,phone
a,"Two
lines",field

a,Again
,Nobody
b c,Space
d,"Never closed
e,5" hose
1.23457E+11,Rounded
f,Smith, John,field,555
g,=cmd() <b> ../x
`))
	wantUnits := []Unit{
		{ID: "sip:a@mc.example", Name: "Two lines", Profile: "field", Line: 3},
		{ID: "sip:e@mc.example", Name: `5" hose`, Line: 10},
		{ID: "sip:g@mc.example", Name: "=cmd() <b> ../x", Line: 13},
	}
	if !reflect.DeepEqual(got.Units, wantUnits) || !reflect.DeepEqual(got.Ignored, []string{"phone"}) {
		t.Errorf("units %+v, ignored %q", got.Units, got.Ignored)
	}
	want := []Problem{{6, "duplicate of line 3"}, {7, "no ID"}, {8, "not an identity"}, {9, "not closed"}, {11, "rounded"}, {12, "5 cells"}}
	if len(got.Problems) != len(want) {
		t.Fatalf("problems %+v", got.Problems)
	}
	for i, p := range got.Problems {
		if p.Line != want[i].Line || !strings.Contains(p.Text, want[i].Text) {
			t.Errorf("problem %+v, want %+v", p, want[i])
		}
	}
}

func TestWhatIsNoRosterIsRefusedByName(t *testing.T) {
	book := unitsWorkbook(t)
	inSheet := strings.Index(book, "xl/worksheets/sheet2.xml") + 200
	for _, c := range []struct{ content, want string }{
		{"", "empty"},
		{"id,name\n", "no units"},
		{"date,amount\n2026-01-01,3\n", "not a roster"},
		{"id,name,ID\na,b,c\n", "two columns"},
		{"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", ".xls"},
		{"%PDF-1.7", "PDF"},
		{"<html><table>", "web page"},
		{"{\n\"id\": \"a\"\n}", "JSON"},
		{"id,name\na,\xcf\xee\xe6\xe0\xf0\xed\xfb\xe9\n", "line 2: byte 0xCF"}, // Windows-1251
		{"id,name\na,Zoë\nb,Zo\xeb\n", "line 3: byte 0xEB"},
		{zipOf("content.xml", nil), ".ods"},
		{zipOf("xl/workbook.xml", make([]byte, MaxBytes+1)), "unpacked, it is larger than the limit of 64 MiB"},
		{book[:len(book)/2], "damaged"},
		{book[:inSheet] + "XXXX" + book[inSheet+4:], "damaged"},
		{"id" + strings.Repeat(",x", 2000), "columns"},
	} {
		if _, err := readBytes(t, c.content); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%.30q: %v, want %q", c.content, err, c.want)
		}
	}
}

func TestLimits(t *testing.T) {
	var rows strings.Builder
	rows.WriteString("id\n")
	for i := range MaxRows {
		fmt.Fprintf(&rows, "u%d\n", i)
	}
	if got, err := readBytes(t, rows.String()); err != nil || len(got.Units) != MaxRows {
		t.Errorf("%d units, %v", len(got.Units), err)
	}
	if _, err := readBytes(t, rows.String()+"more\n"); err == nil || !strings.Contains(err.Error(), "100000") {
		t.Errorf("one row too many: %v", err)
	}
	file := must(os.Create(filepath.Join(t.TempDir(), "large.csv")))
	defer file.Close()
	must(0, file.Truncate(MaxBytes+1))
	if _, err := ReadFile(file.Name(), Options{}); err == nil || !strings.Contains(err.Error(), "64 MiB") {
		t.Errorf("one byte too many: %v", err)
	}
}
