package sakke

import "slices"

// loop is q-1 in non-adjacent form, from below its top digit down. It needs a third fewer additions than the bits do.
var loop = func() (digits []int64) {
	for n := plus(order, -1); n.Sign() > 0; n.Rsh(n, 1) {
		d := int64(n.Bit(0)) * (1 - 2*int64(n.Bit(1)))
		digits, n = append(digits, d), plus(n, -d)
	}
	slices.Reverse(digits)
	return digits[1:]
}()

// pair returns <r,q> (RFC 6508 §3.2). Its steps depend on neither point. If r is not of order q the result means
// nothing.
func pair(r, q *affine) element {
	negative := affine{x: r.x}
	negative.y.sub(&element{}, &r.y)
	c, v := jacobian{r.x, r.y, one}, extended{u: one}
	for _, d := range loop {
		v.square()
		line := c.double(q)
		v.mul(&line)
		switch d {
		case 1:
			line = c.add(r, q)
		case -1:
			line = c.add(&negative, q)
		default:
			continue
		}
		v.mul(&line)
	}
	v.square()
	v.square()
	return v.ratio()
}

// jacobian is the point (x/z², y/z³). Its steps return their line's value at the image of q, less a factor in F_p,
// which the ratio cancels.
type jacobian struct{ x, y, z element }

func (c *jacobian) double(q *affine) (line extended) {
	var zz, yy, m, s, t element
	zz.mul(&c.z, &c.z)
	m.triple(m.mul(m.sub(&c.x, &zz), t.add(&c.x, &zz)))
	t.add(&c.y, &c.y)
	c.z.mul(&c.z, &t)
	yy.mul(&c.y, &t) // 2y²

	line.u.sub(t.mul(&m, t.add(t.mul(&q.x, &zz), &c.x)), &yy)
	line.v.mul(t.mul(&c.z, &zz), &q.y)

	t.add(&yy, &yy)
	s.mul(&c.x, &t)
	yy.mul(&yy, &t) // 8y⁴
	c.x.sub(c.x.sub(c.x.mul(&m, &m), &s), &s)
	c.y.sub(t.mul(&m, t.sub(&s, &c.x)), &yy)
	return line
}

func (c *jacobian) add(r, q *affine) (line extended) {
	var zz, run, rise, square, cube, t element
	zz.mul(&c.z, &c.z)
	run.sub(run.mul(&r.x, &zz), &c.x)
	rise.sub(rise.mul(rise.mul(&r.y, &zz), &c.z), &c.y)
	c.z.mul(&c.z, &run)

	line.u.sub(line.u.mul(&rise, t.add(&q.x, &r.x)), zz.mul(&r.y, &c.z))
	line.v.mul(&c.z, &q.y)

	cube.mul(square.mul(&run, &run), &run)
	square.mul(&square, &c.x)
	c.x.sub(c.x.sub(c.x.sub(c.x.mul(&rise, &rise), &cube), &square), &square)
	c.y.sub(t.mul(&rise, t.sub(&square, &c.x)), cube.mul(&cube, &c.y))
	return line
}
