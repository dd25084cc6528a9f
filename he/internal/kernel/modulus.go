package kernel

import (
	"math/bits"

	"github.com/winnow/winnow/internal/isa"
)

// A Modulus is an odd prime below 2^62 with the constants that spare its
// arithmetic any division.
type Modulus struct {
	Q uint64

	inverse    uint64 // 1/Q modulo 2^64
	reciprocal uint64 // ⌊2^64 / Q⌋
	fraction   uint64 // the next 64 bits of 2^64 / Q
	barrett    uint64 // ⌊2^(64+shift) / Q⌋
	shift      uint   // two less than the bit length of Q
	unshift    uint64 // 2^−DotShift modulo Q

	path         isa.Level
	engine       engine
	sumConstants [8]uint64 // for the engine to finish Dot and Combine
}

// NewModulus prepares arithmetic modulo q, an odd prime below 2^62.
func NewModulus(q uint64) *Modulus { return newModulus(q, isa.Best()) }

func newModulus(q uint64, p isa.Level) *Modulus {
	if q < 3 || q%2 == 0 || q >= 1<<62 {
		panic("kernel: the modulus must be an odd prime below 2^62")
	}
	m := &Modulus{Q: q, inverse: q, shift: uint(bits.Len64(q) - 2), path: p}
	for range 5 { // Newton's iteration doubles the 3 correct bits each time.
		m.inverse *= 2 - q*m.inverse
	}
	var rest uint64
	m.reciprocal, rest = bits.Div64(1, 0, q)
	m.fraction, _ = bits.Div64(rest, 0, q)
	m.barrett, _ = bits.Div64(1<<m.shift, 0, q)
	m.unshift = m.Pow(q/2+1, DotShift)
	m.engine = engineFor(p, q, q)
	m.sumConstants = m.engine.sumConstants(m)
	return m
}

// Reduce returns a mod Q.
func (m *Modulus) Reduce(a uint64) uint64 { return reduce(a, m.Q, m.reciprocal) }

// reduce is Reduce for loops that keep the constants in registers.
func reduce(a, q, reciprocal uint64) uint64 {
	quotient, _ := bits.Mul64(a, reciprocal)
	return fold(a-quotient*q, q)
}

// Mul returns a·b mod Q. It is quickest when a and b are reduced.
func (m *Modulus) Mul(a, b uint64) uint64 {
	if a >= m.Q || b >= m.Q {
		a, b = m.Reduce(a), m.Reduce(b)
	}
	return fold(fold(barrettProduct(a, b, m.Q, m.barrett, m.shift), m.Q), m.Q)
}

// barrettProduct returns a value in [0, 3q) congruent to a·b, for a and b below q.
func barrettProduct(a, b, q, barrett uint64, shift uint) uint64 {
	hi, lo := bits.Mul64(a, b)
	// The left shift is split so that shift may be 0.
	quotient, _ := bits.Mul64(hi<<1<<(^shift&63)|lo>>(shift&63), barrett)
	return lo - quotient*q
}

// Pow returns a^e mod Q.
func (m *Modulus) Pow(a, e uint64) uint64 {
	power := uint64(1)
	for ; e > 0; e >>= 1 {
		if e&1 == 1 {
			power = m.Mul(power, a)
		}
		a = m.Mul(a, a)
	}
	return power
}

// Inv returns the inverse of a modulo Q, or 0 if Q divides a.
func (m *Modulus) Inv(a uint64) uint64 { return m.Pow(a, m.Q-2) }

// A factor is a residue w with Shoup's quotient ⌊w·2^64 / q⌋. The quotient for
// a narrower word is a prefix of it.
type factor struct{ value, quotient uint64 }

// factor prepares the reduced residue w for many multiplications.
func (m *Modulus) factor(w uint64) factor {
	quotient, _ := bits.Mul64(w, m.fraction)
	quotient += w * m.reciprocal
	if -(quotient * m.Q) >= m.Q {
		quotient++
	}
	return factor{w, quotient}
}

// times returns a value in [0, 2q) congruent to w·x, for any x.
func (w factor) times(x, q uint64) uint64 {
	quotient, _ := bits.Mul64(x, w.quotient)
	return x*w.value - quotient*q
}

// fold subtracts bound from x if x is at least that.
func fold(x, bound uint64) uint64 { return min(x, x-bound) }
