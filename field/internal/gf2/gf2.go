// Package gf2 multiplies binary polynomials modulo one of degree at most 64.
// Bit i of a word is the coefficient of x^i.
package gf2

import "math/bits"

//go:generate go run -C ../../../tools/asm ./clmul -out ../../field/internal/gf2/clmul_amd64.s

// Modulus is a monic binary polynomial P, prepared for Barrett reduction. It is
// immutable. Operands must have lower degree than P.
//
// Reduction is modulo P·x^shift, which has degree 64, so that for every degree
// the quotient comes from the high word of a product. The assembly kernels read
// the fields by offset.
type Modulus struct {
	reciprocal uint64 // ⌊x^128 / (P·x^shift)⌋ without its leading term
	aligned    uint64 // P·x^shift without its leading term
	shift      uint64 // 64 − deg P
}

// NewModulus returns x^degree + tail, for a degree from 1 to 64 that exceeds
// the tail's.
func NewModulus(degree int, tail uint64) Modulus {
	m := Modulus{shift: uint64(64 - degree)}
	m.aligned = tail << m.shift
	remainder := m.aligned
	for range 64 {
		top := remainder >> 63
		m.reciprocal = m.reciprocal<<1 | top
		remainder = remainder<<1 ^ m.aligned&-top
	}
	return m
}

// Mul returns a·b.
func (m *Modulus) Mul(a, b uint64) uint64 { return mul(m, a, b) }

// MulAdd adds scalar·src to dst, up to the end of the shorter.
func (m *Modulus) MulAdd(dst, src []uint64, scalar uint64) {
	n := min(len(dst), len(src))
	mulAdd(m, dst[:n], src[:n], scalar)
}

// Dot returns the sum of a[i]·b[i], up to the end of the shorter.
func (m *Modulus) Dot(a, b []uint64) uint64 {
	n := min(len(a), len(b))
	return dot(m, a[:n], b[:n])
}

// Inv returns the inverse of a, or 0 if there is none.
func (m *Modulus) Inv(a uint64) uint64 {
	if a <= 1 {
		return a
	}
	// Euclid's algorithm, keeping u = s·a and v = t·a modulo P. The first step
	// stands apart because P may have 65 bits.
	degree := 64 - m.shift
	step := (degree + 1 - uint64(bits.Len64(a))) & 63
	u, s := (1<<degree|m.aligned>>m.shift)^a<<step, uint64(1)<<step
	v, t := a, uint64(1)
	for u > 1 {
		// Swap by masks: a branch here is mispredicted half of the time.
		gap := int64(bits.Len64(u) - bits.Len64(v))
		swap := uint64(gap >> 63)
		step = ((uint64(gap) ^ swap) - swap) & 63
		values, factors := (u^v)&swap, (s^t)&swap
		v, t = v^values, t^factors
		u, s = u^values^v<<step, s^factors^t<<step
	}
	return s * u
}
