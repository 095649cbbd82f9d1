package mapview

import (
	"image"
	"image/color"
	"math"
	"slices"

	"muster/internal/basemap"
)

// drawing is rings or lines around the origin.
type drawing [][]vec

func trace(coordinates ...float64) (line []vec) {
	for pair := range slices.Chunk(coordinates, 2) {
		line = append(line, vec{pair[0], pair[1]})
	}
	return line
}

func (d drawing) at(centre vec, scale float64) drawing {
	out := make(drawing, len(d))
	for i, line := range d {
		for _, v := range line {
			out[i] = append(out[i], centre.plus(v.times(scale)))
		}
	}
	return out
}

var (
	bodies = map[Service]drawing{
		ServiceFire:   {disc(vec{}, 9.5)},
		ServiceMedic:  {trace(-7, -8.5, 7, -8.5, 8.5, -7, 8.5, 7, 7, 8.5, -7, 8.5, -8.5, 7, -8.5, -7)},
		ServicePolice: {trace(0, -10, 8.7, -7.5, 8.7, 1, 7.3, 5, 4.3, 8.2, 0, 10.5, -4.3, 8.2, -7.3, 5, -8.7, 1, -8.7, -7.5)},
		ServiceRail:   {trace(-5.5, -9, 5.5, -9, 10.5, 0, 5.5, 9, -5.5, 9, -10.5, 0)},
		ServiceOther:  {regular(vec{}, 11, 4)},
	}
	glyphs = map[Service]drawing{
		ServiceFire: {
			trace(-0.4, -7, 1.2, -4.2, 3.6, -1.6, 4.7, 1.4, 4, 4, 2.2, 5.6, 0, 6, -2.2, 5.6, -4, 4, -4.7, 1.4, -4.1, -0.8, -2.9, -2.5, -1.7, -0.6, -0.6, -3.4),
			trace(0.2, 0.8, -1.6, 3.2, -1, 4.6, 1, 4.6, 1.7, 3.2),
		},
		ServiceMedic:  {trace(-2, -6, 2, -6, 2, -2, 6, -2, 6, 2, 2, 2, 2, 6, -2, 6, -2, 2, -6, 2, -6, -2, -2, -2)},
		ServicePolice: {trace(0, -6.3, 1.6, -2.3, 5.9, -2, 2.6, 0.8, 3.6, 5, 0, 2.7, -3.6, 5, -2.6, 0.8, -5.9, -2, -1.6, -2.3)},
		ServiceRail: {
			trace(-3, -6, 3, -6, 4.5, -4.5, 4.5, 3.5, 3, 3.5, 4.8, 6.2, 3, 6.2, 1.3, 3.5, -1.3, 3.5, -3, 6.2, -4.8, 6.2, -3, 3.5, -4.5, 3.5, -4.5, -4.5),
			trace(-3, -4, -3, -0.7, 3, -0.7, 3, -4),
		},
		ServiceOther: {disc(vec{}, 3.2)},
	}
	landmarkServices = map[basemap.Use]Service{
		basemap.FireStation: ServiceFire, basemap.Hospital: ServiceMedic,
		basemap.PoliceStation: ServicePolice, basemap.RailwayStation: ServiceRail,
	}

	speaker     = drawing{trace(-3.4, -1.5, -1.2, -1.5, 2, -3.8, 2, 3.8, -1.2, 1.5, -3.4, 1.5)}
	exclamation = drawing{trace(-1, -4, 1, -4, 0.8, 1, -0.8, 1), disc(vec{0, 3}, 1.1)}
	flag        = drawing{trace(-2.8, 4.2, -2.8, -4, 4.2, -1.4, -1.4, 1, -1.4, 4.2)}
	tick        = drawing{trace(-2.6, 0.2, -0.8, 2.1, 2.7, -2)}
	crossHairs  = drawing{trace(0, -26, 0, -15), trace(0, 26, 0, 15), trace(-26, 0, -15, 0), trace(26, 0, 15, 0), closed(disc(vec{}, 21))}
)

// symbol is a small square picture. Equal symbols look the same, so each is drawn once.
type symbol interface {
	side() float64
	draw(p *painter, c *palette, centre vec)
}

func rasterise(s symbol, c *palette, density float64) *image.RGBA {
	var p painter
	pixels := int(math.Round(s.side() * density))
	p.resize(image.Pt(pixels, pixels), density)
	s.draw(&p, c, vec{s.side() / 2, s.side() / 2})
	return p.image
}

type unitSymbol struct {
	service                Service
	state                  State
	picked, stale, partner bool
}

func (unitSymbol) side() float64 { return 40 }

func (s unitSymbol) draw(p *painter, c *palette, centre vec) {
	fill, ink := c.text, c.onFill
	var badge drawing
	switch s.state {
	case StateOffline:
		fill, ink = c.card, c.muted
	case StateInCall:
		fill, badge = c.blue, drawing{regular(vec{}, 3.4, 4)}
	case StateTalking:
		fill, badge = c.green, speaker
	case StateEmergency:
		fill, badge = c.red, exclamation
		p.fill(faded(c.red, 0.35), disc(centre, 19))
	}
	if s.picked {
		p.fill(faded(c.card, 0.8), disc(centre, 14))
		p.stroke(solid(c.blue, 2.2), closed(disc(centre, 14)))
	}
	body := bodies[s.service].at(centre, 1)
	p.fill(c.card, bodies[s.service].at(centre, 1.18)...)
	if s.stale && s.state != StateEmergency { // an emergency is never dimmed
		p.fill(faded(fill, 0.45), body...)
	} else {
		p.fill(fill, body...)
	}
	p.fill(ink, glyphs[s.service].at(centre, 1)...)
	if s.state == StateOffline {
		slash := drawing{trace(-8, 8, 8, -8)}.at(centre, 1)
		p.stroke(solid(c.card, 4), slash...)
		p.stroke(solid(c.muted, 1.4), append(slash, closed(body[0]))...)
	}
	button := func(at vec, fill color.NRGBA) {
		p.fill(c.card, disc(at, 6.8))
		p.fill(fill, disc(at, 5.6))
	}
	if at := centre.plus(vec{9, -10}); badge != nil {
		button(at, fill)
		p.fill(c.onFill, badge.at(at, 1)...)
	}
	if at := centre.plus(vec{-10, 10}); s.partner {
		button(at, c.text)
		p.fill(c.card, flag.at(at, 1)...)
	}
	if at := centre.plus(vec{-10, -10}); s.picked {
		button(at, c.blue)
		p.stroke(solid(c.onFill, 1.7), tick.at(at, 1)...)
	}
}

// landmarkSymbol is a bare glyph, smaller and quieter than a unit.
type landmarkSymbol basemap.Use

func (landmarkSymbol) side() float64 { return 16 }

func (s landmarkSymbol) draw(p *painter, c *palette, centre vec) {
	p.fill(faded(c.ground, 0.85), disc(centre, 7.5))
	p.fill(c.streetName, glyphs[landmarkServices[basemap.Use(s)]].at(centre, 0.8)...)
}

type handleSymbol struct{}

func (handleSymbol) side() float64 { return 16 }

func (handleSymbol) draw(p *painter, c *palette, centre vec) {
	p.fill(c.card, disc(centre, 7))
	p.fill(c.blue, disc(centre, 5.5))
	p.fill(c.card, disc(centre, 3.5))
}

type locatedSymbol struct{}

func (locatedSymbol) side() float64 { return 60 }

func (locatedSymbol) draw(p *painter, c *palette, centre vec) {
	p.stroke(solid(c.card, 5), crossHairs.at(centre, 1)...)
	p.stroke(solid(c.amber, 2.4), crossHairs.at(centre, 1)...)
	p.fill(c.amber, disc(centre, 2.5))
}

// iconSymbol is a toolbar button's icon.
type iconSymbol struct {
	lines *drawing
	ink   color.NRGBA
}

func (iconSymbol) side() float64 { return 16 }

func (s iconSymbol) draw(p *painter, _ *palette, centre vec) {
	p.stroke(solid(s.ink, 1.5), s.lines.at(centre, 1)...)
}
