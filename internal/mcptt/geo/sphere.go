package geo

import "math"

const (
	earthRadius = 6371008.8 // metres: the mean radius of WGS 84
	radians     = math.Pi / 180
)

// Distance returns the metres from a to b along the great circle.
func Distance(a, b Point) float64 {
	return a.vector().angle(b.vector()) * earthRadius
}

// Bearing returns the direction in which b lies from a, in degrees clockwise from north, from 0 up to 360.
func Bearing(a, b Point) float64 {
	north, east := a.compass()
	to := b.vector().minus(a.vector())
	return math.Mod(math.Atan2(to.dot(east), to.dot(north))/radians+360, 360)
}

// Move returns the point reached by setting off from p on a bearing and following the great circle.
func (p Point) Move(bearing, metres float64) Point {
	north, east := p.compass()
	sinB, cosB := math.Sincos(bearing * radians)
	sinD, cosD := math.Sincos(metres / earthRadius)
	v := p.vector().times(cosD).plus(north.times(cosB * sinD)).plus(east.times(sinB * sinD))
	return Point{Lat: math.Atan2(v.z, math.Hypot(v.x, v.y)) / radians, Lon: math.Atan2(v.y, v.x) / radians}
}

// vector is a direction from the Earth's centre. In these terms the poles and the antimeridian are ordinary places.
type vector struct{ x, y, z float64 }

func (p Point) vector() vector {
	sinLat, cosLat := math.Sincos(p.Lat * radians)
	sinLon, cosLon := math.Sincos(p.Lon * radians)
	return vector{cosLat * cosLon, cosLat * sinLon, sinLat}
}

func (p Point) compass() (north, east vector) {
	sinLon, cosLon := math.Sincos(p.Lon * radians)
	east = vector{-sinLon, cosLon, 0}
	return p.vector().cross(east), east
}

func (a vector) plus(b vector) vector   { return vector{a.x + b.x, a.y + b.y, a.z + b.z} }
func (a vector) minus(b vector) vector  { return vector{a.x - b.x, a.y - b.y, a.z - b.z} }
func (a vector) times(k float64) vector { return vector{a.x * k, a.y * k, a.z * k} }
func (a vector) dot(b vector) float64   { return a.x*b.x + a.y*b.y + a.z*b.z }
func (a vector) length() float64        { return math.Sqrt(a.dot(a)) }
func (a vector) unit() vector           { return a.times(1 / a.length()) }
func (a vector) angle(b vector) float64 { return math.Atan2(a.cross(b).length(), a.dot(b)) }

func (a vector) cross(b vector) vector {
	return vector{a.y*b.z - a.z*b.y, a.z*b.x - a.x*b.z, a.x*b.y - a.y*b.x}
}

// chord returns the straight distance through the unit sphere that spans so many metres of its surface. Chords order
// as distances do, need no trigonometry to compare, and keep their precision when short.
func chord(metres float64) float64 {
	return 2 * math.Sin(min(metres/earthRadius, math.Pi)/2)
}
