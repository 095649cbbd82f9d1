package mapview

import (
	"image/color"
	"math"
	"slices"

	"fyne.io/fyne/v2/theme"
	"golang.org/x/image/font"
	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"

	"muster/internal/basemap"
)

const (
	letterSize  = 10.5
	nameSpacing = 520 // between repeats of a name along its line
)

// lettering writes names along streets and rivers, which Fyne's text cannot follow.
type lettering struct {
	font    *sfnt.Font
	letters map[rune]letter
}

// letter is an outline around the middle of its width and of a small letter's height.
type letter struct {
	contours [][]vec
	advance  float64
}

func (l *lettering) letter(r rune) letter {
	if known, ok := l.letters[r]; ok {
		return known
	}
	const em = 1024
	scaled := func(v fixed.Int26_6) float64 { return float64(v) / 64 / em * letterSize }
	var out letter
	// A letter that the font cannot give is left blank.
	index, _ := l.font.GlyphIndex(nil, r)
	advance, _ := l.font.GlyphAdvance(nil, index, fixed.I(em), font.HintingNone)
	segments, _ := l.font.LoadGlyph(nil, index, fixed.I(em), nil)
	out.advance = scaled(advance) + 0.2
	at := func(p fixed.Point26_6) vec { return vec{scaled(p.X) - out.advance/2, scaled(p.Y) + letterSize*0.32} }
	for _, s := range segments {
		if s.Op == sfnt.SegmentOpMoveTo {
			out.contours = append(out.contours, nil)
		}
		contour := &out.contours[len(out.contours)-1]
		if s.Op == sfnt.SegmentOpQuadTo { // at this size, one point in the middle makes a curve
			from, to := (*contour)[len(*contour)-1], at(s.Args[1])
			*contour = append(*contour, from.plus(to).times(0.25).plus(at(s.Args[0]).times(0.5)), to)
		} else {
			*contour = append(*contour, at(s.Args[0]))
		}
	}
	l.letters[r] = out
	return out
}

func (l *lettering) drawNames(p *painter, v viewport, c *palette, a atlas, taken []rect) {
	if l.font == nil {
		parsed, err := sfnt.Parse(theme.DefaultTextFont().Content())
		if err != nil {
			return // built without Fyne's fonts
		}
		l.font, l.letters = parsed, map[rune]letter{}
	}
	for _, layer := range []struct {
		kind      basemap.Kind
		within    float64 // metres to a pixel
		ink, halo color.NRGBA
	}{
		{basemap.River, 6, c.waterName, c.water},
		{basemap.Road, 6, c.text, c.road},
		{basemap.Street, 2.8, c.streetName, c.street},
	} {
		if v.metresPerPixel() > layer.within {
			continue
		}
		var contours, spines [][]vec
		for _, f := range a[layer.kind] {
			for _, line := range v.place(f) {
				length := lengthOf(line)
				repeats := math.Ceil(length / nameSpacing)
				for i := 0.5; i < repeats && f.name != ""; i++ {
					for _, aside := range []float64{0, -70, 70} {
						letters, spine := l.along(f.name, line, length*i/repeats+aside, v.bounds())
						if box := boundsOf(spine).grown(7); len(spine) > 0 && !slices.ContainsFunc(taken, box.overlaps) {
							taken, contours, spines = append(taken, box), append(contours, letters...), append(spines, spine)
							break
						}
					}
				}
			}
		}
		p.stroke(solid(layer.halo, letterSize+1.5), spines...)
		p.fill(faded(layer.ink, 0.9), contours...)
	}
}

// along sets a name upright around a distance along a line. It gives nothing where the line is too short or too bent.
func (l *lettering) along(name string, line []vec, middle float64, screen rect) (contours [][]vec, spine []vec) {
	var width float64
	for _, r := range name {
		width += l.letter(r).advance
	}
	if min(middle, lengthOf(line)-middle) < width/2+8 || !screen.grown(width).contains(pointAlong(line, middle)) {
		return nil, nil
	}
	first, last, way := pointAlong(line, middle-width/2), pointAlong(line, middle+width/2), 1.0
	if first.distance(last) < 0.95*width {
		return nil, nil
	}
	if last.x < first.x {
		way = -1
	}
	at := middle - way*width/2
	spine = []vec{pointAlong(line, at+way*2)}
	for _, r := range name {
		letter := l.letter(r)
		at += way * letter.advance / 2
		centre, behind, ahead := pointAlong(line, at), pointAlong(line, at-way*8), pointAlong(line, at+way*8)
		right := ahead.minus(behind).times(1 / max(ahead.distance(behind), 1))
		for _, contour := range letter.contours {
			turned := make([]vec, len(contour))
			for i, v := range contour {
				turned[i] = centre.plus(right.times(v.x)).plus(vec{-right.y, right.x}.times(v.y))
			}
			contours = append(contours, turned)
		}
		spine = append(spine, centre)
		at += way * letter.advance / 2
	}
	return contours, spine
}

func lengthOf(line []vec) (length float64) {
	for i := 1; i < len(line); i++ {
		length += line[i].distance(line[i-1])
	}
	return length
}

func pointAlong(line []vec, distance float64) vec {
	for i := 1; i < len(line); i++ {
		step := line[i].distance(line[i-1])
		if distance < step && step > 0 {
			return line[i-1].plus(line[i].minus(line[i-1]).times(distance / step))
		}
		distance -= step
	}
	return line[len(line)-1]
}
