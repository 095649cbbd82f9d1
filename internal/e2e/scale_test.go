package e2e

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"muster/internal/mcptt/body"
	"muster/internal/mcptt/criteria"
	"muster/internal/mcptt/geo"
	"muster/internal/roster"
)

func repeated(n int, separator string, item func(int) string) string {
	items := make([]string, n)
	for i := range items {
		items[i] = item(i)
	}
	return strings.Join(items, separator)
}

// BenchmarkTenfold reads each kind of input near its limit, and a tenth as much.
func BenchmarkTenfold(b *testing.B) {
	tenfold := func(name string, most int, prepare func(n int) func() error) {
		for _, n := range []int{most / 10, most} {
			b.Run(fmt.Sprint(name, "/", n), func(b *testing.B) {
				b.ReportAllocs()
				for read := prepare(n); b.Loop(); {
					if err := read(); err != nil {
						b.Fatal(err)
					}
				}
			})
		}
	}
	parse := func(text string) func() error {
		return func() error { _, err := criteria.Parse(text, criteria.Env{}); return err }
	}
	tenfold("entries", 5000, func(n int) func() error {
		parts := body.Parts{{Type: body.TypeList, Data: []byte(list(strings.Fields(repeated(n, " ", func(i int) string { return fmt.Sprint("unit", i) }))...))}}
		return func() error { _, err := parts.List(); return err }
	})
	tenfold("xml-kB", 1000, func(n int) func() error {
		parts := body.Parts{{Type: body.TypeInfo, Data: []byte(info(strings.Repeat("<a>text</a>", n*91)))}}
		return func() error { _, err := parts.Info(); return err }
	})
	tenfold("terms", 6500, func(n int) func() error {
		return parse(repeated(n, ",", func(i int) string { return fmt.Sprintf("tag:%05d", i) }))
	})
	tenfold("corners", 1000, func(n int) func() error {
		return parse("polygon:" + repeated(n, ";", func(i int) string {
			p := yard.Move(float64(i)*360/float64(n), 5000)
			return fmt.Sprintf("%f;%f", p.Lat, p.Lon)
		}))
	})
	tenfold("rows", 100_000, func(n int) func() error {
		path := filepath.Join(b.TempDir(), "units.csv")
		text := "ID,Name,Tags\n" + repeated(n, "\n", func(i int) string { return fmt.Sprintf("unit%d@mc.example,Unit %[1]d,fire", i) })
		if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
			return func() error { return err }
		}
		return func() error { _, err := roster.ReadFile(path, roster.Options{}); return err }
	})
	tenfold("areas", 100_000, func(n int) func() error {
		data := []byte(`{"type":"FeatureCollection","features":[` + repeated(n, ",", func(i int) string {
			return fmt.Sprintf(`{"properties":{"name":%d},"geometry":{"type":"Polygon","coordinates":[[[8,48],[8.1,48],[8.1,48.1],[8,48]]]}}`, i)
		}) + "]}")
		return func() error { _, err := geo.ReadAreas("areas", data); return err }
	})
}
