package sakke

import (
	"crypto/subtle"
	"sync"
)

// A scalar is cut into rows·columns digits of window bits. A table has a row of multiples for every columns-th digit,
// and the digits between are reached by doubling.
const (
	window  = 6
	columns = 9
	rows    = 19
	entries = 1 << window
)

// digit returns one digit of a scalar of elementSize octets.
func digit(scalar []byte, row, column int) (d int32) {
	for i := range window {
		if bit := (row*columns+column)*window + i; bit < 8*elementSize {
			d |= int32(scalar[elementSize-1-bit/8]>>(bit%8)&1) << i
		}
	}
	return d
}

// maskIf is all ones if a is b, and otherwise zero.
func maskIf(a, b int32) uint64 { return -uint64(subtle.ConstantTimeEq(a, b)) }

// multiples is the table of a point. Entry 0 of each row is unused.
type multiples [rows][entries]affine

var baseMultiples = sync.OnceValue(func() *multiples { return newMultiples(&base) })

func newMultiples(of *affine) *multiples {
	var points []point
	step := of.point()
	for range rows {
		sum := infinity()
		for range entries - 1 {
			sum.add(&step)
			points = append(points, sum)
		}
		for range columns * window {
			step.add(&step)
		}
	}
	inverses := make([]*element, len(points))
	for i := range points {
		inverses[i] = &points[i].z
	}
	invertAll(inverses...)
	table := new(multiples)
	for i := range points {
		table[i/(entries-1)][1+i%(entries-1)] = points[i].scaled(inverses[i])
	}
	return table
}

// term is a scalar times a point.
type term struct {
	scalar []byte
	of     *multiples
}

// sumOf reads every entry and does every addition, whatever the scalars are.
func sumOf(terms ...term) point {
	sum := infinity()
	for column := columns - 1; column >= 0; column-- {
		for _, t := range terms {
			for row := range rows {
				d := digit(t.scalar, row, column)
				var entry affine
				for i := int32(1); i < entries; i++ {
					entry.x.take(&t.of[row][i].x, maskIf(i, d))
					entry.y.take(&t.of[row][i].y, maskIf(i, d))
				}
				next, wanted := sum, ^maskIf(0, d)
				next.addAffine(&entry)
				sum.x.take(&next.x, wanted)
				sum.y.take(&next.y, wanted)
				sum.z.take(&next.z, wanted)
			}
		}
		for i := 0; column > 0 && i < window; i++ {
			sum.add(&sum)
		}
	}
	return sum
}

// powers is the table of g. Entry 0 of each row is zero, which stands for 1.
var powers = sync.OnceValue(func() *[rows][entries]element {
	table := new([rows][entries]element)
	var inverses []*element
	step := extended{one, g}
	for row := range rows {
		product := extended{u: one}
		for i := range entries {
			table[row][i], inverses = product.v, append(inverses, new(product.u))
			product.mul(&step)
		}
		for range columns * window {
			step.square()
		}
	}
	invertAll(inverses...)
	for i, inverse := range inverses {
		entry := &table[i/entries][i%entries]
		entry.mul(entry, inverse)
	}
	return table
})

func powerOfG(scalar []byte) extended {
	table, product := powers(), extended{u: one}
	for column := columns - 1; column >= 0; column-- {
		for row := range rows {
			d := digit(scalar, row, column)
			var entry element
			for i := range int32(entries) {
				entry.take(&table[row][i], maskIf(i, d))
			}
			product.mulRatio(&entry)
		}
		for i := 0; column > 0 && i < window; i++ {
			product.square()
		}
	}
	return product
}
