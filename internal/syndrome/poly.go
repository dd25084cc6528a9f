package syndrome

import (
	"slices"

	"github.com/winnow/winnow/field"
)

// poly is a polynomial, the constant term first. Products and divisions are
// arranged as dot products, which the field reduces once and not for each term.
type poly []uint64

// degree is exact for a polynomial without leading zeros.
func (a poly) degree() int { return len(a) - 1 }

func (a poly) trimmed() poly {
	for len(a) > 0 && a[len(a)-1] == 0 {
		a = a[:len(a)-1]
	}
	return a
}

func reversed(a []uint64) []uint64 {
	b := slices.Clone(a)
	slices.Reverse(b)
	return b
}

// scaled returns scalar·a.
func scaled(f *field.Field, a []uint64, scalar uint64) []uint64 {
	b := make([]uint64, len(a))
	f.MulAdd(b, a, scalar)
	return b
}

// divisor is a monic polynomial, the leading term first.
type divisor []uint64

func newDivisor(monic poly) divisor { return reversed(monic) }

// divide overwrites a with its remainder and quotient, and returns those parts.
func (d divisor) divide(f *field.Field, a poly) (quotient, remainder poly) {
	degree := len(d) - 1
	if len(a) <= degree {
		return nil, a
	}
	for i := len(a) - 2; i >= 0; i-- {
		known := max(i+1, degree)
		a[i] = f.Sub(a[i], f.Dot(a[known:], d[known-i:]))
	}
	return a[degree:], a[:degree:degree]
}

// square writes a² to dst, which has 2·len(a) − 1 coefficients.
func square(f *field.Field, dst, a poly) {
	n := len(a)
	doubled := scaled(f, a, f.Add(1, 1))
	slices.Reverse(doubled)
	for k := range dst {
		first := max(0, k-n+1)
		dst[k] = f.Dot(a[first:(k+1)/2], doubled[n-1-k+first:])
		if k%2 == 0 {
			dst[k] = f.Add(dst[k], f.Mul(a[k/2], a[k/2]))
		}
	}
}

// mulLinear writes a·(x + c) to dst, which has len(a) + 1 coefficients.
func mulLinear(f *field.Field, dst, a poly, c uint64) {
	dst[0] = 0
	copy(dst[1:], a)
	f.MulAdd(dst, a, c)
}

// gcd returns the monic greatest common divisor of a monic a and of b.
func gcd(f *field.Field, a, b poly) poly {
	a, b = slices.Clone(a), slices.Clone(b.trimmed())
	inverse := uint64(1) // of a's leading coefficient
	for len(b) > 1 {
		inverse = f.Inv(b[b.degree()])
		for len(a) >= len(b) {
			f.MulAdd(a[len(a)-len(b):], b[:b.degree()], f.Neg(f.Mul(a[a.degree()], inverse)))
			a = a[:a.degree()].trimmed()
		}
		a, b = b, a
	}
	if len(b) == 1 {
		return poly{1}
	}
	return scaled(f, a, inverse)
}
