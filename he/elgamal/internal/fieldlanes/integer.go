package fieldlanes

import "math/bits"

const (
	limbBits = 51
	limbMask = 1<<limbBits - 1
)

// plain is the twin of the vector engines. Like the IFMA engine, it holds an
// element as five limbs of radix 2^51, each below 2^52.
var plain = Engine{
	Name: "go", Lanes: 1, pack: packIntegers, unpack: unpackIntegers,
	Mul: mulPlain, Square: squarePlain, Add: addPlain, Sub: subPlain, Spread: spreadPlain,
}

func packIntegers(dst *Element, w0, w1, w2, w3 uint64) {
	*dst = Element{
		w0 & limbMask, (w0>>51 | w1<<13) & limbMask, (w1>>38 | w2<<26) & limbMask,
		(w2>>25 | w3<<39) & limbMask, w3 >> 12,
	}
}

func unpackIntegers(x *Element) words { return reduce(x[0], x[1], x[2], x[3], x[4]) }

func (b *Batch) integers(lane int) (l0, l1, l2, l3, l4 uint64) {
	return b[0][lane], b[1][lane], b[2][lane], b[3][lane], b[4][lane]
}

// carry takes any limbs to ones below 2^51 + 2^18.
func carry(l0, l1, l2, l3, l4 uint64) (_, _, _, _, _ uint64) {
	return l0&limbMask + 19*(l4>>limbBits), l1&limbMask + l0>>limbBits, l2&limbMask + l1>>limbBits,
		l3&limbMask + l2>>limbBits, l4&limbMask + l3>>limbBits
}

func (b *Batch) setCarried(lane int, l0, l1, l2, l3, l4 uint64) {
	b[0][lane], b[1][lane], b[2][lane], b[3][lane], b[4][lane] = carry(l0, l1, l2, l3, l4)
}

// reduce returns the residue below p of any limbs.
func reduce(l0, l1, l2, l3, l4 uint64) words {
	l0, l1, l2, l3, l4 = carry(l0, l1, l2, l3, l4)
	// That is below 2p, and at least p just if 19 more reaches 2^255.
	over := (l4 + (l3+(l2+(l1+(l0+19)>>limbBits)>>limbBits)>>limbBits)>>limbBits) >> limbBits
	l0 += 19 * over
	l1 += l0 >> limbBits
	l2 += l1 >> limbBits
	l3 += l2 >> limbBits
	l4 += l3 >> limbBits
	return words{l0&limbMask | l1<<51, l1&limbMask>>13 | l2<<38, l2&limbMask>>26 | l3<<25, l3&limbMask>>39 | l4&limbMask<<12}
}

func addPlain(dst, a, b *Batch, n int) {
	for lane := range dst[0][:n] {
		x0, x1, x2, x3, x4 := a.integers(lane)
		y0, y1, y2, y3, y4 := b.integers(lane)
		dst.setCarried(lane, x0+y0, x1+y1, x2+y2, x3+y3, x4+y4)
	}
}

func subPlain(dst, a, b *Batch, n int) {
	const lowest, other = 4 * (limbMask - 18), 4 * limbMask // the limbs of 4p
	for lane := range dst[0][:n] {
		x0, x1, x2, x3, x4 := a.integers(lane)
		y0, y1, y2, y3, y4 := b.integers(lane)
		dst.setCarried(lane, x0+lowest-y0, x1+other-y1, x2+other-y2, x3+other-y3, x4+other-y4)
	}
}

func spreadPlain(sum, difference, a, b *Batch, n int) {
	var kept Batch // since difference may be a or b
	subPlain(&kept, a, b, n)
	addPlain(sum, a, b, n)
	for limb := range kept {
		copy(difference[limb][:n], kept[limb][:n])
	}
}

// A column is a sum of products of limbs, below 2^111.
type column struct{ high, low uint64 }

func times(x, y uint64) column {
	high, low := bits.Mul64(x, y)
	return column{high, low}
}

func (c column) plus(x, y uint64) column {
	high, low := bits.Mul64(x, y)
	low, carry := bits.Add64(low, c.low, 0)
	high, _ = bits.Add64(high, c.high, carry)
	return column{high, low}
}

func (c column) split() (kept, carried uint64) {
	return c.low & limbMask, c.high<<(64-limbBits) | c.low>>limbBits
}

func mulPlain(dst, a, b *Batch, n int) {
	for lane := range dst[0][:n] {
		x0, x1, x2, x3, x4 := a.integers(lane)
		y0, y1, y2, y3, y4 := b.integers(lane)
		k0, c0 := times(x0, y0).plus(19*x1, y4).plus(19*x2, y3).plus(19*x3, y2).plus(19*x4, y1).split()
		k1, c1 := times(x0, y1).plus(x1, y0).plus(19*x2, y4).plus(19*x3, y3).plus(19*x4, y2).split()
		k2, c2 := times(x0, y2).plus(x1, y1).plus(x2, y0).plus(19*x3, y4).plus(19*x4, y3).split()
		k3, c3 := times(x0, y3).plus(x1, y2).plus(x2, y1).plus(x3, y0).plus(19*x4, y4).split()
		k4, c4 := times(x0, y4).plus(x1, y3).plus(x2, y2).plus(x3, y1).plus(x4, y0).split()
		dst.setCarried(lane, k0+19*c4, k1+c0, k2+c1, k3+c2, k4+c3)
	}
}

func squarePlain(dst, a *Batch, n int) {
	for lane := range dst[0][:n] {
		x0, x1, x2, x3, x4 := a.integers(lane)
		k0, c0 := times(x0, x0).plus(38*x1, x4).plus(38*x2, x3).split()
		k1, c1 := times(2*x0, x1).plus(38*x2, x4).plus(19*x3, x3).split()
		k2, c2 := times(2*x0, x2).plus(x1, x1).plus(38*x3, x4).split()
		k3, c3 := times(2*x0, x3).plus(2*x1, x2).plus(19*x4, x4).split()
		k4, c4 := times(2*x0, x4).plus(2*x1, x3).plus(x2, x2).split()
		dst.setCarried(lane, k0+19*c4, k1+c0, k2+c1, k3+c2, k4+c3)
	}
}
