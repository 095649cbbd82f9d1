package sakke

import (
	"errors"
	"slices"
)

const (
	uncompressed = 4
	pointSize    = 1 + 2*elementSize
)

// affine is a point other than infinity.
type affine struct{ x, y element }

func parsePoint(b []byte) (affine, error) {
	var a affine
	if len(b) != pointSize || b[0] != uncompressed {
		return a, errors.New("not an uncompressed point of 257 octets")
	}
	inRange := a.x.setBytes(b[1:1+elementSize]) && a.y.setBytes(b[1+elementSize:])
	var left, right, three element
	right.mul(right.sub(right.mul(&a.x, &a.x), three.triple(&one)), &a.x)
	if !inRange || !left.mul(&a.y, &a.y).equal(&right) || a.y.equal(&element{}) {
		return a, errors.New("not a usable point of the curve")
	}
	return a, nil
}

func (a *affine) bytes() []byte { return slices.Concat([]byte{uncompressed}, a.x.bytes(), a.y.bytes()) }

// point is (x/z, y/z), or infinity if z is zero.
type point struct{ x, y, z element }

func infinity() point { return point{y: one} }

func (a *affine) point() point { return point{a.x, a.y, one} }

// scaled returns the point's coordinates, given 1/z.
func (c *point) scaled(inverse *element) (a affine) {
	a.x.mul(&c.x, inverse)
	a.y.mul(&c.y, inverse)
	return a
}

func (c *point) affine() affine { return c.scaled(new(element).invert(&c.z)) }

// add uses the formulas of Renes, Costello and Batina, which within a group of odd order have no special case: they
// double and take infinity too. d may be c.
func (c *point) add(d *point) {
	var xx, yy, zz element
	xx.mul(&c.x, &d.x)
	yy.mul(&c.y, &d.y)
	zz.mul(&c.z, &d.z)
	xy := cross(&c.x, &c.y, &d.x, &d.y, &xx, &yy)
	yz := cross(&c.y, &c.z, &d.y, &d.z, &yy, &zz)
	xz := cross(&c.x, &c.z, &d.x, &d.z, &xx, &zz)
	c.combine(&xx, &yy, &zz, &xy, &yz, &xz)
}

func (c *point) addAffine(d *affine) {
	var xx, yy, yz, xz element
	xx.mul(&c.x, &d.x)
	yy.mul(&c.y, &d.y)
	zz := c.z
	xy := cross(&c.x, &c.y, &d.x, &d.y, &xx, &yy)
	yz.add(yz.mul(&d.y, &c.z), &c.y)
	xz.add(xz.mul(&d.x, &c.z), &c.x)
	c.combine(&xx, &yy, &zz, &xy, &yz, &xz)
}

// cross returns a1·b2 + a2·b1, given aa = a1·a2 and bb = b1·b2.
func cross(a1, b1, a2, b2, aa, bb *element) (sum element) {
	var t element
	sum.mul(sum.add(a1, b1), t.add(a2, b2))
	sum.sub(sum.sub(&sum, aa), bb)
	return sum
}

// combine ends an addition on a curve with a = -3 and b = 0. It spoils its arguments.
func (c *point) combine(xx, yy, zz, xy, yz, xz *element) {
	var e, f, h, k, t element
	xx.triple(xx)
	zz.triple(zz)
	xz.triple(xz)
	e.add(yy, xz)
	f.sub(yy, xz)
	h.add(xx, t.triple(zz))
	k.sub(xx, zz)
	c.x.add(c.x.mul(xy, &e), t.mul(yz, &h))
	c.y.sub(c.y.mul(&e, &f), t.mul(&k, &h))
	c.z.add(c.z.mul(yz, &f), t.mul(xy, &k))
}
