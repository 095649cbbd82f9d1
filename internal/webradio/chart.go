package webradio

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"html/template"
	"math"
	"slices"
	"strings"

	"muster/internal/basemap"
	"muster/internal/mcptt/geo"
)

// chartHeight is the map's height in the units of its picture, which the page's style takes for about a pixel.
const chartHeight = 640

var pageTemplate = template.Must(template.ParseFS(files, "page/index.html"))

// layers are what is drawn, from the bottom up.
var layers = []basemap.Kind{
	basemap.BuiltUp, basemap.Industry, basemap.Park, basemap.Wood, basemap.Water, basemap.River, basemap.Building,
	basemap.Street, basemap.Road, basemap.Siding, basemap.Rail, basemap.Area,
}

// chart is the town as the page draws it. Both axes are linear in degrees, which is true enough across a town.
type chart struct {
	Width, Height float64
	// North and West are its corner, and Down and Across the degrees that it spans.
	North, West, Down, Across float64
	Shapes                    []shape
	Areas, Landmarks          []label
}

type shape struct {
	Kind basemap.Kind
	Path string
}

type label struct {
	Name string
	X, Y int
	At   geo.Point
}

func renderPage(geoJSON []byte) ([]byte, error) {
	var data struct{ Chart *chart }
	if len(geoJSON) > 0 {
		town, err := basemap.Read(geoJSON)
		if err != nil {
			return nil, err
		}
		if data.Chart, err = drawChart(town); err != nil {
			return nil, err
		}
	}
	var page bytes.Buffer
	err := pageTemplate.Execute(&page, data)
	return page.Bytes(), err
}

func drawChart(town *basemap.Map) (*chart, error) {
	sw, ne := town.Bounds.SouthWest, town.Bounds.NorthEast
	c := &chart{Height: chartHeight, North: ne.Lat, West: sw.Lon, Down: ne.Lat - sw.Lat, Across: eastOf(sw.Lon, ne.Lon)}
	if c.Down <= 0 || c.Across <= 0 {
		return nil, errors.New("it covers no ground")
	}
	c.Width = math.Round(chartHeight * c.Across / c.Down * math.Cos((sw.Lat+ne.Lat)/2*math.Pi/180))
	for _, kind := range layers {
		var path strings.Builder
		for _, f := range town.Features {
			if f.Kind == kind {
				c.trace(&path, f)
			}
		}
		c.Shapes = append(c.Shapes, shape{kind, path.String()})
	}
	for _, f := range town.Features {
		if f.Kind == basemap.Landmark && f.Name != "" {
			c.Landmarks = append(c.Landmarks, c.label(f.Name, f.Point))
		}
	}
	for _, f := range town.Features {
		if f.Kind == basemap.Area && len(f.Polygons) > 0 {
			c.Areas = append(c.Areas, c.heading(f.Name, f.Polygons[0][0]))
		}
	}
	slices.SortFunc(c.Landmarks, func(a, b label) int { return cmp.Compare(a.Name, b.Name) })
	return c, nil
}

func eastOf(west, lon float64) float64 { return math.Mod(lon-west+360, 360) }

func (c *chart) project(p geo.Point) (x, y float64) {
	return eastOf(c.West, p.Lon) / c.Across * c.Width, (c.North - p.Lat) / c.Down * c.Height
}

func (c *chart) label(name string, p geo.Point) label {
	x, y := c.project(p)
	return label{Name: name, X: int(math.Round(x)), Y: int(math.Round(y)), At: p}
}

// heading places an area's name in the middle of the box round its outline, or above any landmark that is there.
func (c *chart) heading(name string, outline geo.Ring) label {
	left, top, right, bottom := c.Width, c.Height, 0.0, 0.0
	for _, p := range outline {
		x, y := c.project(p)
		left, top, right, bottom = min(left, x), min(top, y), max(right, x), max(bottom, y)
	}
	const wide, high = 90, 30 // about what two names take
	l := label{Name: name, X: int(left+right) / 2, Y: int(top+bottom) / 2}
	for slices.ContainsFunc(c.Landmarks, func(m label) bool { return max(m.X-l.X, l.X-m.X) < wide && l.Y > m.Y-high/2 && l.Y < m.Y+high }) {
		l.Y--
	}
	return l
}

func (c *chart) trace(path *strings.Builder, f basemap.Feature) {
	line := func(points []geo.Point) {
		pen := 'M'
		for _, p := range points {
			x, y := c.project(p)
			fmt.Fprintf(path, "%c%.1f %.1f", pen, x, y)
			pen = 'L'
		}
	}
	for _, points := range f.Lines {
		line(points)
	}
	for _, ring := range slices.Concat(f.Polygons...) {
		line(ring)
		path.WriteByte('Z')
	}
}
