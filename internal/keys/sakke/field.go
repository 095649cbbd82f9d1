package sakke

import (
	"encoding/binary"
	"math/big"
	"math/bits"

	"filippo.io/bigmod"
)

const (
	limbs       = 16
	elementSize = 8 * limbs
)

// element is a number below p in Montgomery form, least significant limb first. No operation branches on a value or
// indexes by one, and results may overlap operands.
//
// bigmod converts to and from this form in each product, which would double the cost of everything here. The inner
// loops are marked norace as they are many times slower under the race detector.
type element [limbs]uint64

var (
	p        = limbsOf(prime.Bytes())
	one      = powerOfTwo(64 * limbs)
	rSquared = powerOfTwo(2 * 64 * limbs)
	// pInverse is -1/p mod 2⁶⁴.
	pInverse = -new(big.Int).ModInverse(prime, new(big.Int).Lsh(big.NewInt(1), 64)).Uint64()
)

func powerOfTwo(n uint) element {
	power := new(big.Int).Lsh(big.NewInt(1), n)
	return limbsOf(power.Mod(power, prime).FillBytes(make([]byte, elementSize)))
}

func limbsOf(b []byte) (e element) {
	for i := range e {
		e[i] = binary.BigEndian.Uint64(b[elementSize-8*(i+1):])
	}
	return e
}

// setBytes reads elementSize octets, and reports whether they are below p.
func (z *element) setBytes(b []byte) bool {
	x := limbsOf(b)
	var borrow uint64
	for i := range x {
		_, borrow = bits.Sub64(x[i], p[i], borrow)
	}
	z.mul(&x, &rSquared)
	return borrow == 1
}

func (z *element) bytes() []byte {
	var x element
	x.mul(z, &element{1})
	b := make([]byte, 0, elementSize)
	for i := range x {
		b = binary.BigEndian.AppendUint64(b, x[limbs-1-i])
	}
	return b
}

func (z *element) equal(x *element) bool {
	var difference uint64
	for i := range z {
		difference |= z[i] ^ x[i]
	}
	return difference == 0
}

// take sets z to x if mask is all ones, and leaves it if mask is zero.
//
//go:norace
func (z *element) take(x *element, mask uint64) {
	for i := 0; i < limbs; i += 4 {
		z[i] ^= (z[i] ^ x[i]) & mask
		z[i+1] ^= (z[i+1] ^ x[i+1]) & mask
		z[i+2] ^= (z[i+2] ^ x[i+2]) & mask
		z[i+3] ^= (z[i+3] ^ x[i+3]) & mask
	}
}

// plainAdd sets z to x + y mod 2¹⁰²⁴, and returns the carry. Going by fours keeps the carry in the processor's flag.
//
//go:norace
func (z *element) plainAdd(x, y *element) (carry uint64) {
	for i := 0; i < limbs; i += 4 {
		a, c := bits.Add64(x[i], y[i], carry)
		b, c := bits.Add64(x[i+1], y[i+1], c)
		d, c := bits.Add64(x[i+2], y[i+2], c)
		e, c := bits.Add64(x[i+3], y[i+3], c)
		z[i], z[i+1], z[i+2], z[i+3], carry = a, b, d, e, c
	}
	return carry
}

//go:norace
func (z *element) plainSub(x, y *element) (borrow uint64) {
	for i := 0; i < limbs; i += 4 {
		a, c := bits.Sub64(x[i], y[i], borrow)
		b, c := bits.Sub64(x[i+1], y[i+1], c)
		d, c := bits.Sub64(x[i+2], y[i+2], c)
		e, c := bits.Sub64(x[i+3], y[i+3], c)
		z[i], z[i+1], z[i+2], z[i+3], borrow = a, b, d, e, c
	}
	return borrow
}

// reduce sets z to carry·2¹⁰²⁴ + x, which is below 2p, mod p. x must not be z.
//
//go:norace
func (z *element) reduce(x *element, carry uint64) {
	borrow := z.plainSub(x, &p)
	z.take(x, -(borrow &^ carry))
}

//go:norace
func (z *element) add(x, y *element) *element {
	var sum element
	z.reduce(&sum, sum.plainAdd(x, y))
	return z
}

//go:norace
func (z *element) sub(x, y *element) *element {
	var wrapped element
	borrow := z.plainSub(x, y)
	wrapped.plainAdd(z, &p)
	z.take(&wrapped, -borrow)
	return z
}

func (z *element) triple(x *element) *element {
	var twice element
	return z.add(twice.add(x, x), x)
}

// accumulate adds x·y to a number of three limbs.
func accumulate(x, y, low, middle, high uint64) (_, _, _ uint64) {
	upper, lower := bits.Mul64(x, y)
	low, carry := bits.Add64(low, lower, 0)
	middle, carry = bits.Add64(middle, upper, carry)
	high, _ = bits.Add64(high, 0, carry)
	return low, middle, high
}

// mul is Montgomery's multiplication, column by column.
//
//go:norace
func (z *element) mul(x, y *element) *element {
	// Each step reads one limb of x and m, and one of y and p, so these lie side by side.
	var up, down [limbs][2]uint64
	for i := range limbs {
		up[i][0], down[i] = x[i], [2]uint64{y[i], p[i]}
	}
	var result element
	var low, middle, high uint64
	for i := range limbs {
		for j := range i {
			a, b := &up[j], &down[(i-j)&(limbs-1)]
			low, middle, high = accumulate(a[0], b[0], low, middle, high)
			low, middle, high = accumulate(a[1], b[1], low, middle, high)
		}
		low, middle, high = accumulate(up[i][0], down[0][0], low, middle, high)
		up[i][1] = low * pInverse
		_, middle, high = accumulate(up[i][1], down[0][1], low, middle, high)
		low, middle, high = middle, high, 0
	}
	for i := range limbs {
		for j := i + 1; j < limbs; j++ {
			a, b := &up[j&(limbs-1)], &down[(i-j)&(limbs-1)]
			low, middle, high = accumulate(a[0], b[0], low, middle, high)
			low, middle, high = accumulate(a[1], b[1], low, middle, high)
		}
		result[i], low, middle, high = low, middle, high, 0
	}
	z.reduce(&result, low)
	return z
}

// invert sets z to 1/x by Fermat's theorem, and to zero if x is zero.
func (z *element) invert(x *element) *element {
	n := must(bigmod.NewNat().SetBytes(x.bytes(), modP))
	z.setBytes(bigmod.NewNat().Exp(n, plus(prime, -2).Bytes(), modP).Bytes(modP))
	return z
}

// invertAll inverts each element, none of which may be zero, for the price of one.
func invertAll(all ...*element) {
	before := make([]element, len(all))
	product := one
	for i, e := range all {
		before[i] = product
		product.mul(&product, e)
	}
	product.invert(&product)
	for i := len(all) - 1; i >= 0; i-- {
		before[i].mul(&before[i], &product)
		product.mul(&product, all[i])
		*all[i] = before[i]
	}
}

// extended is u + vi in F_p², where i² = -1. As a value of the pairing only v/u counts (RFC 6508 §2.1).
type extended struct{ u, v element }

func (z *extended) mul(x *extended) {
	var uu, vv, a, b element
	uu.mul(&z.u, &x.u)
	vv.mul(&z.v, &x.v)
	a.mul(a.add(&z.u, &z.v), b.add(&x.u, &x.v))
	z.u.sub(&uu, &vv)
	z.v.sub(a.sub(&a, &uu), &vv)
}

// mulRatio multiplies by 1 + ai.
func (z *extended) mulRatio(a *element) {
	var ua, va element
	ua.mul(&z.u, a)
	va.mul(&z.v, a)
	z.u.sub(&z.u, &va)
	z.v.add(&z.v, &ua)
}

func (z *extended) square() {
	var sum, difference, uv element
	uv.mul(&z.u, &z.v)
	z.u.mul(sum.add(&z.u, &z.v), difference.sub(&z.u, &z.v))
	z.v.add(&uv, &uv)
}

func (z *extended) ratio() (a element) {
	a.mul(a.invert(&z.u), &z.v)
	return a
}
