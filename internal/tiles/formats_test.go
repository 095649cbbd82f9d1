package tiles

import (
	"bytes"
	"image/color"
	"image/jpeg"
	"net/http"
	"os"
	"strings"
	"testing"
	"time"
)

func TestTemplates(t *testing.T) {
	for text, want := range map[string]string{
		"https://{s}.tiles.example/{z}/{x}/{y}{r}.png":  "https://b.tiles.example/3/5/2.png",
		"http://tiles.example/${Z}/${X}/{-y}?k=1":       "http://tiles.example/3/5/5?k=1",
		"https://tiles.example/%7Bz%7D/%7By%7D/%7Bx%7D": "https://tiles.example/3/2/5",
	} {
		if got, err := ParseTemplate(" " + text + "\r\n"); err != nil || got.url(key{3, 5, 2}) != want || got.String() != "tiles.example" {
			t.Errorf("%q: %v, %v", text, got, err)
		}
	}
	for text, want := range map[string]string{
		"tiles.example/{z}/{x}/{y}":                      "must start with",
		"file:///tiles/{z}/{x}/{y}":                      "must start with",
		"https://tiles.example/{z}/{x}":                  "lacks {y}",
		"https://tiles.example/#{z}/{x}/{y}":             "lacks {z}",
		"https://tiles.example/{z}/{x}/{y":               "without its partner",
		"https://tiles.example/{z}/{x}/{y}/{key}":        "has {key}",
		"https://t.example/{z}/{x}/{y}/{" + secret + "}": "something other than",
		"https://tiles.example:port/{z}/{x}/{y}":         "host and port",
		"https://tiles.example/{z}/{x}/{y}.pbf":          "vector",
		strings.Repeat("x", maxTemplate):                 "limit",
	} {
		if _, err := ParseTemplate(text + "?key=" + secret); err == nil || !strings.Contains(err.Error(), want) || strings.Contains(strings.ToUpper(err.Error()), secret) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestImageFormats(t *testing.T) {
	blue := color.RGBA{0x20, 0x60, 0xc0, 255}
	webp, err := os.ReadFile("testdata/blue512.webp")
	must(t, err)
	source, err := decode(flatPNG(256, 256, blue))
	must(t, err)
	var photo bytes.Buffer
	must(t, jpeg.Encode(&photo, source, nil))
	for name, c := range map[string]struct {
		data []byte
		side int
	}{"WebP": {webp, 512}, "JPEG": {photo.Bytes(), 256}, "one pixel": {flatPNG(1, 1, blue), 256}} {
		tile, err := decode(c.data)
		must(t, err)
		near := func(a, b uint8) bool { return max(a, b)-min(a, b) < 4 }
		if got := tile.RGBAAt(200, 200); tile.Rect.Dx() != c.side || !near(got.R, blue.R) || !near(got.G, blue.G) || !near(got.B, blue.B) {
			t.Errorf("%s: %v, %v", name, tile.Rect, got)
		}
	}
}

func TestLifetimes(t *testing.T) {
	const noon, one = "Mon, 02 Mar 2026 12:00:00 GMT", "Mon, 02 Mar 2026 13:00:00 GMT"
	for _, c := range []struct {
		header http.Header
		want   time.Duration
	}{
		{http.Header{}, defaultLife},
		{http.Header{"Cache-Control": {"public, Max-Age=600"}, "Age": {"60"}, "Expires": {one}}, 9 * time.Minute},
		{http.Header{"Date": {noon}, "Expires": {one}}, time.Hour},
		{http.Header{"Expires": {"0"}}, 0},
		{http.Header{"Cache-Control": {"no-cache, max-age=60"}}, 0},
	} {
		if got, _ := lifetime(c.header, time.Unix(0, 0)); got != c.want {
			t.Errorf("%v: got %v, want %v", c.header, got, c.want)
		}
	}
}

func TestTheCacheSampleIsRead(t *testing.T) {
	sample, err := os.ReadFile("testdata/cache-v1.tile")
	must(t, err)
	d := newDisk(t.TempDir(), &Template{})
	must(t, os.MkdirAll(d.folder, 0o700))
	must(t, os.WriteFile(d.path(place), sample, 0o600))
	got := d.read(place)
	if tile, err := decode(got.data); err != nil || tile.At(0, 0) != (color.RGBA{1, 2, 3, 255}) || got.etag != `"abc"` || got.expires.Unix() != 1_800_000_000 {
		t.Errorf("got %+v, %v", got, err)
	}
}
