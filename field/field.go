// Package field implements the finite fields whose elements fit 64 bits: F_p for
// primes below 2^62, GF(2^m) for m up to 64, and GF(p^m) for p^m below 2^64.
//
// An element of a field of order q is a uint64 in [0, q), whose base-p digits
// are the coefficients of a polynomial, the constant term lowest. So 0 to p − 1
// are the prime subfield in every field.
//
// Arithmetic does not check its operands: on a value that [Field.Contains]
// refuses, the result is unspecified, though nothing panics. Nothing here runs
// in constant time.
package field

import (
	"fmt"
	"slices"

	"github.com/winnow/winnow/field/internal/gf2"
)

// kind selects the arithmetic. A switch on it, unlike an interface, keeps the
// callers' slices off the heap.
type kind uint8

const (
	kindNone      kind = iota // a nil or zero Field
	kindPrime                 // degree 1
	kindBinary                // characteristic 2, degree 2 and up
	kindQuadratic             // odd characteristic, degree 2
	kindExtension             // odd characteristic, degree 3 and up
)

// Field is a finite field. It is immutable and safe for concurrent use. A nil
// or zero Field has degree 0 and no elements, and its arithmetic returns 0.
type Field struct {
	arithmetic kind
	degree     int
	max        uint64
	modulus    []uint64

	prime     prime
	binary    gf2.Modulus
	quadratic quadratic
	extension extension
}

func (f *Field) kind() kind {
	if f == nil {
		return kindNone
	}
	return f.arithmetic
}

// Characteristic returns p.
func (f *Field) Characteristic() uint64 {
	if f == nil {
		return 0
	}
	return f.prime.p
}

// Degree returns m, the degree over the prime field.
func (f *Field) Degree() int {
	if f == nil {
		return 0
	}
	return f.degree
}

// Modulus returns a copy of the m + 1 coefficients of the field's polynomial,
// the constant term first, or nil for a prime field.
func (f *Field) Modulus() []uint64 {
	if f == nil {
		return nil
	}
	return slices.Clone(f.modulus)
}

// Max returns the largest element, q − 1. The order itself may be 2^64.
func (f *Field) Max() uint64 {
	if f == nil {
		return 0
	}
	return f.max
}

// Contains reports whether a is an element.
func (f *Field) Contains(a uint64) bool { return f.kind() != kindNone && a <= f.max }

// String names the field by its order, as in "GF(7)" or "GF(2^8)".
func (f *Field) String() string {
	switch f.kind() {
	case kindNone:
		return "no field"
	case kindPrime:
		return fmt.Sprintf("GF(%d)", f.prime.p)
	}
	return fmt.Sprintf("GF(%d^%d)", f.prime.p, f.degree)
}

// Add returns a + b.
func (f *Field) Add(a, b uint64) uint64 {
	switch f.kind() {
	case kindPrime:
		return f.prime.add(a, b)
	case kindBinary:
		return a ^ b
	case kindQuadratic, kindExtension:
		return f.prime.addDigits(a, b, 1, f.degree)
	}
	return 0
}

// Sub returns a − b.
func (f *Field) Sub(a, b uint64) uint64 {
	switch f.kind() {
	case kindPrime:
		return f.prime.add(a, f.prime.p-b)
	case kindBinary:
		return a ^ b
	case kindQuadratic, kindExtension:
		return f.prime.addDigits(a, b, f.prime.p-1, f.degree)
	}
	return 0
}

// Neg returns −a.
func (f *Field) Neg(a uint64) uint64 { return f.Sub(0, a) }

// Mul returns a·b.
func (f *Field) Mul(a, b uint64) uint64 {
	switch f.kind() {
	case kindPrime:
		if f.prime.isSmall() {
			return f.prime.reduce(a * b)
		}
		return f.prime.mul(a, b)
	case kindBinary:
		return f.binary.Mul(a, b)
	case kindQuadratic:
		return f.quadratic.mul(a, b)
	case kindExtension:
		return f.extension.dot([]uint64{a}, []uint64{b})
	}
	return 0
}

// Inv returns 1/a, and 0 for a = 0.
func (f *Field) Inv(a uint64) uint64 {
	if a == 0 {
		return 0
	}
	switch f.kind() {
	case kindPrime:
		return f.prime.inv(a)
	case kindBinary:
		return f.binary.Inv(a)
	case kindQuadratic:
		return f.quadratic.inv(a)
	case kindExtension:
		return f.Pow(a, f.max-1)
	}
	return 0
}

// Pow returns a^e, with 0^0 = 1.
func (f *Field) Pow(a, e uint64) uint64 {
	if f.kind() == kindNone {
		return 0
	}
	power := uint64(1)
	for ; e > 0; e >>= 1 {
		if e&1 == 1 {
			power = f.Mul(power, a)
		}
		if e > 1 {
			a = f.Mul(a, a)
		}
	}
	return power
}

// MulAdd adds scalar·src[i] to each dst[i]. Like copy, it stops at the end of
// the shorter slice. The two may be the same slice, but must not otherwise
// overlap.
func (f *Field) MulAdd(dst, src []uint64, scalar uint64) {
	n := min(len(dst), len(src))
	dst, src = dst[:n], src[:n]
	switch f.kind() {
	case kindPrime:
		f.prime.mulAdd(dst, src, scalar)
	case kindBinary:
		f.binary.MulAdd(dst, src, scalar)
	case kindQuadratic:
		f.quadratic.mulAdd(dst, src, scalar)
	case kindExtension:
		f.extension.mulAdd(dst, src, scalar)
	}
}

// Dot returns the sum of a[i]·b[i], up to the end of the shorter slice. It
// reduces the sum, not each product, so it is the fastest way to multiply.
func (f *Field) Dot(a, b []uint64) uint64 {
	n := min(len(a), len(b))
	a, b = a[:n], b[:n]
	switch f.kind() {
	case kindPrime:
		return f.prime.dot(a, b)
	case kindBinary:
		return f.binary.Dot(a, b)
	case kindQuadratic:
		return f.quadratic.dot(a, b)
	case kindExtension:
		return f.extension.dot(a, b)
	}
	return 0
}
