package field

import (
	"math"
	"math/bits"
)

// prime is arithmetic modulo p < 2^62 by precomputed reciprocals.
type prime struct {
	p          uint64
	reciprocal uint64 // ⌊(2^64 − 1) / p⌋, for dividing one word
	// For dividing two words, as in Möller and Granlund's "Improved division by
	// invariant integers".
	shift             uint
	aligned           uint64 // p << shift, whose top bit is set
	alignedReciprocal uint64 // ⌊(2^128 − 1) / aligned⌋ − 2^64
	// lazyTerms products and one residue can be summed in a word. It is 0
	// unless p is small.
	lazyTerms int
}

func newPrime(p uint64) prime {
	m := prime{p: p, reciprocal: math.MaxUint64 / p, shift: uint(bits.LeadingZeros64(p))}
	m.aligned = p << m.shift
	m.alignedReciprocal, _ = bits.Div64(^m.aligned, math.MaxUint64, m.aligned)
	if m.isSmall() {
		m.lazyTerms = int(min((math.MaxUint64-p)/((p-1)*(p-1)), math.MaxInt32))
	}
	return m
}

// isSmall reports whether a product and a residue fit one word.
func (m *prime) isSmall() bool { return m.p < 1<<32 }

// fold reduces a < 2p. It has no branch to mispredict.
func (m *prime) fold(a uint64) uint64 {
	a -= m.p
	return a + m.p&uint64(int64(a)>>63)
}

func (m *prime) add(a, b uint64) uint64 { return m.fold(a + b) }

func (m *prime) divide(a uint64) (quotient, remainder uint64) {
	quotient, _ = bits.Mul64(a, m.reciprocal)
	remainder = a - quotient*m.p - m.p
	under := uint64(int64(remainder) >> 63)
	return quotient + 1 + under, remainder + m.p&under
}

func (m *prime) reduce(a uint64) uint64 {
	quotient, _ := bits.Mul64(a, m.reciprocal)
	return m.fold(a - quotient*m.p)
}

// divideWide divides high·2^64 + low by p, for high < p.
func (m *prime) divideWide(high, low uint64) (quotient, remainder uint64) {
	shift := m.shift & 63
	high, low = high<<shift|low>>(-shift&63), low<<shift
	quotient, fraction := bits.Mul64(high, m.alignedReciprocal)
	fraction, carry := bits.Add64(fraction, low, 0)
	quotient += high + carry + 1
	remainder = low - quotient*m.aligned
	_, over := bits.Sub64(fraction, remainder, 0)
	quotient, remainder = quotient-over, remainder+m.aligned&-over
	if remainder >= m.aligned {
		quotient, remainder = quotient+1, remainder-m.aligned
	}
	return quotient, remainder >> shift
}

func (m *prime) mul(a, b uint64) uint64 {
	_, product := m.divideWide(bits.Mul64(a, b))
	return product
}

// inv is the extended Euclidean algorithm.
func (m *prime) inv(a uint64) uint64 {
	u, v := m.p, a
	var s, t int64 = 0, 1
	for v > 1 {
		quotient := u / v
		u, v = v, u-quotient*v
		s, t = t, s-int64(quotient)*t
	}
	return m.fold(uint64(t) + m.p)
}

func (m *prime) mulAdd(dst, src []uint64, scalar uint64) {
	dst = dst[:len(src)]
	if m.isSmall() {
		for i, a := range src {
			dst[i] = m.reduce(dst[i] + a*scalar)
		}
		return
	}
	// Shoup's multiplication: the scalar's ratio to p gives each quotient.
	ratio, _ := m.divideWide(scalar, 0)
	for i, a := range src {
		quotient, _ := bits.Mul64(a, ratio)
		dst[i] = m.add(dst[i], m.fold(a*scalar-quotient*m.p))
	}
}

func (m *prime) dot(a, b []uint64) uint64 {
	b = b[:len(a)]
	if len(a) <= m.lazyTerms {
		var sum uint64
		for ; len(a) >= 4 && len(b) >= 4; a, b = a[4:], b[4:] {
			sum += a[0]*b[0] + a[1]*b[1] + a[2]*b[2] + a[3]*b[3]
		}
		for i, x := range a {
			sum += x * b[i]
		}
		return m.reduce(sum)
	}
	var top, middle, bottom uint64
	for i, x := range a {
		high, low := bits.Mul64(x, b[i])
		var carry uint64
		bottom, carry = bits.Add64(bottom, low, 0)
		middle, carry = bits.Add64(middle, high, carry)
		top, _ = bits.Add64(top, 0, carry)
	}
	_, sum := m.divideWide(m.reduce(top), middle)
	_, sum = m.divideWide(sum, bottom)
	return sum
}

// split writes the lowest base-p digits of a.
func (m *prime) split(digits []uint64, a uint64) {
	for i := range digits {
		a, digits[i] = m.divide(a)
	}
}

// join reduces each digit, and returns the number that they spell in base p.
func (m *prime) join(digits []uint64) uint64 {
	var a uint64
	for i := len(digits) - 1; i >= 0; i-- {
		a = a*m.p + m.reduce(digits[i])
	}
	return a
}

// addDigits returns a + scalar·b, digit by digit, for a small p.
func (m *prime) addDigits(a, b, scalar uint64, digits int) uint64 {
	var sum, x, y uint64
	place := uint64(1)
	for range digits {
		a, x = m.divide(a)
		b, y = m.divide(b)
		sum += place * m.reduce(x+scalar*y)
		place *= m.p
	}
	return sum
}
