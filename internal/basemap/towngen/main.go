//go:build ignore

// Towngen writes Alderwick, the invented town of training mode, to the file named. Every run gives the same town.
package main

import (
	"bytes"
	"log"
	"math"
	"os"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/geojson"

	"muster/internal/basemap"
)

const (
	centreLat, centreLon = 48.10, 7.85
	metresPerDegree      = 111_195
)

func main() {
	if len(os.Args) != 2 {
		log.Fatal("usage: towngen FILE")
	}
	all := []feature{{basemap.BuiltUp, "", oldTown}}
	for _, d := range districts {
		all = append(all, feature{basemap.BuiltUp, "", d.outline})
	}
	for _, b := range buildings {
		all = append(all, feature{basemap.Building, "", b})
	}
	network := streets()
	var rows [][]byte
	for _, f := range slices.Concat(all, land, bridges(network), network, railway(), areas) {
		rows = append(rows, encode(f, ""))
	}
	for _, l := range landmarks {
		rows = append(rows, encode(feature{basemap.Landmark, l.name, line{l.at}}, l.use))
	}
	file := slices.Concat([]byte(`{"type":"FeatureCollection","features":[`+"\n"), bytes.Join(rows, []byte(",\n")), []byte("\n]}\n"))
	if err := os.WriteFile(os.Args[1], file, 0o644); err != nil {
		log.Fatal(err)
	}
}

func encode(f feature, use basemap.Use) []byte {
	var geometry orb.Geometry
	switch f.kind {
	case basemap.Landmark:
		geometry = degrees(f.line)[0]
	case basemap.River, basemap.Street, basemap.Road, basemap.Bridge, basemap.Rail, basemap.Siding:
		geometry = orb.LineString(degrees(f.line))
	default:
		ring := orb.Ring(degrees(f.line.closed()))
		if ring.Orientation() == orb.CW { // RFC 7946 §3.1.6
			ring.Reverse()
		}
		geometry = orb.Polygon{ring}
	}
	out := geojson.NewFeature(geometry)
	for key, value := range map[string]string{"kind": string(f.kind), "name": f.name, "use": string(use)} {
		if value != "" {
			out.Properties[key] = value
		}
	}
	row, err := out.MarshalJSON()
	if err != nil {
		log.Fatal(err)
	}
	return row
}

func degrees(l line) (points []orb.Point) {
	round := func(v float64) float64 { return math.Round(v*1e5) / 1e5 }
	for _, p := range l {
		lon := centreLon + p.x/metresPerDegree/math.Cos(centreLat*math.Pi/180)
		points = append(points, orb.Point{round(lon), round(centreLat + p.y/metresPerDegree)})
	}
	return slices.Compact(points)
}
