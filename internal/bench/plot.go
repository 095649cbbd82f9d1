//go:build linux

package main

import (
	"bytes"
	"fmt"
	"html"
	"math"
	"slices"
)

// panel is one graph, with both axes logarithmic.
type panel struct {
	title  string
	curves []curve
}

// curve has a figure for each x.
type curve struct {
	name   string
	points []*figure
}

const (
	panelWidth, plotHeight = 310.0, 350.0
	// The edges of the graph inside a panel.
	graphLeft, graphRight, graphTop, graphBottom = 58.0, 295.0, 40.0, 265.0
)

var curveColours = []string{"#0b62a4", "#b8500a"}

type svg struct{ bytes.Buffer }

func (s *svg) text(x, y float64, anchor, colour, text string) {
	fmt.Fprintf(s, `<text x="%.1f" y="%.1f" text-anchor="%s" fill="%s">%s</text>`+"\n", x, y, anchor, colour, html.EscapeString(text))
}

func (s *svg) line(x1, y1, x2, y2 float64, colour string, width int) {
	fmt.Fprintf(s, `<path d="M%.1f %.1fL%.1f %.1f" stroke="%s" stroke-width="%d"/>`+"\n", x1, y1, x2, y2, colour, width)
}

// plot draws panels side by side, as SVG. They have the same curves, in the same order.
func plot(xName string, xs []float64, panels []panel) []byte {
	var s svg
	fmt.Fprintf(&s, `<svg xmlns="http://www.w3.org/2000/svg" width="%v" height="%v" font-family="sans-serif" font-size="12">`+"\n", panelWidth*float64(len(panels)), plotHeight)
	s.WriteString(`<rect width="100%" height="100%" fill="white"/>` + "\n")
	for i, p := range panels {
		fmt.Fprintf(&s, `<g transform="translate(%v)">`+"\n", panelWidth*float64(i))
		p.draw(&s, xName, xs)
		s.WriteString("</g>\n")
	}
	x, y := graphLeft, plotHeight-18
	for i, c := range panels[0].curves {
		s.line(x, y-4, x+24, y-4, curveColours[i], 2)
		s.text(x+30, y, "start", "black", c.name)
		x += 240
	}
	s.text(x, y, "start", "#555", "Medians, with bars for the range. Both axes are logarithmic.")
	s.WriteString("</svg>\n")
	return s.Bytes()
}

func (p panel) draw(s *svg, xName string, xs []float64) {
	var all []float64
	for _, c := range p.curves {
		for _, f := range c.points {
			all = append(all, f.values...)
		}
	}
	low, high := math.Floor(math.Log10(slices.Min(all))), math.Floor(math.Log10(slices.Max(all)))+1
	yOf := func(v float64) float64 { return graphBottom - (graphBottom-graphTop)*(math.Log10(v)-low)/(high-low) }
	xOf := func(v float64) float64 {
		const inset = 36
		return graphLeft + inset + (graphRight-graphLeft-2*inset)*math.Log(v/xs[0])/math.Log(xs[len(xs)-1]/xs[0])
	}
	middle := (graphLeft + graphRight) / 2
	s.text(middle, graphTop-18, "middle", "black", p.title)
	s.text(middle, graphBottom+36, "middle", "#555", xName)
	for power := low; power <= high; power++ {
		v := math.Pow(10, power)
		s.line(graphLeft, yOf(v), graphRight, yOf(v), "#ddd", 1)
		s.text(graphLeft-6, yOf(v)+4, "end", "#555", number(v))
	}
	for _, x := range xs {
		s.text(xOf(x), graphBottom+20, "middle", "#555", number(x))
	}
	for i, c := range p.curves {
		colour := curveColours[i]
		for j, f := range c.points {
			x, y := xOf(xs[j]), yOf(f.median())
			if j > 0 {
				s.line(xOf(xs[j-1]), yOf(c.points[j-1].median()), x, y, colour, 2)
			}
			s.line(x, yOf(slices.Min(f.values)), x, yOf(slices.Max(f.values)), colour, 1)
			fmt.Fprintf(s, `<circle cx="%.1f" cy="%.1f" r="3" fill="%s"/>`+"\n", x, y, colour)
			if i == 0 { // the first curve is the lower
				s.text(x+6, y+13, "start", colour, number(f.median()))
			} else {
				s.text(x-6, y-5, "end", colour, number(f.median()))
			}
		}
	}
}
