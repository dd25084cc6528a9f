package gf2

import "math/bits"

// Masks of every fourth bit. In an integer product of two words so masked, the
// carries stay in the gaps, and the bits between them are the carry-less
// product's.
const (
	comb0 = 0x1111111111111111
	comb1 = comb0 << 1
	comb2 = comb0 << 2
	comb3 = comb0 << 3
)

// clmulLow returns the low word of the carry-less product. A column can reach
// 16 terms only in the top four bits, whose carry leaves the word.
func clmulLow(a, b uint64) uint64 {
	a0, a1, a2, a3 := a&comb0, a&comb1, a&comb2, a&comb3
	b0, b1, b2, b3 := b&comb0, b&comb1, b&comb2, b&comb3
	return (a0*b0^a1*b3^a2*b2^a3*b1)&comb0 |
		(a0*b1^a1*b0^a2*b3^a3*b2)&comb1 |
		(a0*b2^a1*b1^a2*b0^a3*b3)&comb2 |
		(a0*b3^a1*b2^a2*b1^a3*b0)&comb3
}

// clmulHigh returns the high word of the carry-less product.
func clmulHigh(a, b uint64) uint64 {
	return bits.Reverse64(clmulLow(bits.Reverse64(a), bits.Reverse64(b))) >> 1
}

// isNarrow reports whether a product of two operands fits one word.
func (m *Modulus) isNarrow() bool { return m.shift >= 32 }

// reduce returns high·x^64 + low modulo P.
func (m *Modulus) reduce(high, low uint64) uint64 {
	top := high<<m.shift | low>>(64-m.shift)
	quotient := top
	if m.isNarrow() {
		quotient ^= clmulLow(top, m.reciprocal>>32) >> 32
	} else {
		quotient ^= clmulHigh(top, m.reciprocal)
	}
	return (low<<m.shift ^ clmulLow(quotient, m.aligned)) >> m.shift
}

func mulGeneric(m *Modulus, a, b uint64) uint64 {
	if m.isNarrow() {
		return m.reduce(0, clmulLow(a, b))
	}
	return m.reduce(clmulHigh(a, b), clmulLow(a, b))
}

func mulAddGeneric(m *Modulus, dst, src []uint64, scalar uint64) {
	const tableFrom = 12 // the length that pays for the table
	if len(src) < tableFrom {
		for i, a := range src {
			dst[i] ^= mulGeneric(m, a, scalar)
		}
		return
	}
	// table[k][n] is scalar·n·x^(4k).
	var table [16][16]uint64
	rows := table[:(64-m.shift+3)/4]
	power := scalar << m.shift
	for k := range rows {
		for bit := 1; bit < 16; bit *= 2 {
			for n := range bit {
				rows[k][bit+n] = rows[k][n] ^ power>>m.shift
			}
			power = power<<1 ^ m.aligned&-(power>>63)
		}
	}
	for i, a := range src {
		sum := dst[i]
		for k := range rows {
			sum ^= rows[k][a&15]
			a >>= 4
		}
		dst[i] = sum
	}
}

func dotGeneric(m *Modulus, a, b []uint64) uint64 {
	var high, low uint64
	for i, x := range a {
		low ^= clmulLow(x, b[i])
		if !m.isNarrow() {
			high ^= clmulHigh(x, b[i])
		}
	}
	return m.reduce(high, low)
}
