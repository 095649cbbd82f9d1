// Package geo holds positions, their encoding on the wire, and shapes on a spherical Earth.
package geo

import "math"

// Point is a position in decimal degrees (WGS 84).
type Point struct {
	Lat float64 `json:"lat"`
	Lon float64 `json:"lon"`
}

const (
	southBit = 1 << 23
	fullTurn = 1 << 24
)

// Encode returns the two 24-bit values of TS 23.032 §6.1.
func Encode(p Point) (lat, lon uint32) {
	lat = uint32(min(math.Abs(p.Lat)*southBit/90, southBit-1))
	if p.Lat < 0 {
		lat |= southBit
	}
	return lat, uint32(int64(math.Floor(p.Lon*fullTurn/360)) & (fullTurn - 1))
}

// Decode returns the middle of the cell that two 24-bit values name, so that encoding it again changes nothing.
func Decode(lat, lon uint32) Point {
	p := Point{
		Lat: (float64(lat&(southBit-1)) + 0.5) * 90 / southBit,
		Lon: (float64(lon&(fullTurn-1)) + 0.5) * 360 / fullTurn,
	}
	if lat&southBit != 0 {
		p.Lat = -p.Lat
	}
	if p.Lon > 180 {
		p.Lon -= 360
	}
	return p
}
