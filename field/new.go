package field

import (
	"fmt"
	"math"
	"math/big"
	"math/bits"
	"slices"

	"github.com/winnow/winnow/field/internal/gf2"
	"github.com/winnow/winnow/internal/errs"
)

// ErrParams means that the arguments name no field that this package serves.
var ErrParams = errs.ErrParams

const maxPrimeBits = 62

// New returns GF(p^degree).
//
// The modulus is the smallest monic irreducible polynomial of that degree, when
// coefficients are read as the digits of a base-p number: x^8 + x^4 + x^3 + x + 1
// for GF(2^8). It need not be primitive. This choice will not change.
func New(p uint64, degree int) (*Field, error) {
	largest, err := largestElement(p, degree)
	if err != nil {
		return nil, err
	}
	base := newPrime(p)
	if degree == 1 {
		return &Field{arithmetic: kindPrime, degree: 1, max: largest, prime: base}, nil
	}
	tail := uint64(1)
	if !hasIrreducibleBinomial(p, degree) {
		tail = p
	}
	modulus := make([]uint64, degree+1)
	modulus[degree] = 1
	// About one polynomial in degree is irreducible.
	for ; ; tail++ {
		base.split(modulus[:degree], tail)
		if modulus[0] == 0 {
			continue
		}
		if f := quotientRing(base, modulus, largest); f.isField() {
			return f, nil
		}
	}
}

// NewWithModulus returns F_p[x] modulo a monic irreducible polynomial, given by
// all of its coefficients, the constant term first. One of degree 1 gives the
// prime field.
func NewWithModulus(p uint64, modulus []uint64) (*Field, error) {
	if len(modulus) < 2 {
		return nil, fmt.Errorf("%w: a modulus needs at least 2 coefficients, not %d", ErrParams, len(modulus))
	}
	degree := len(modulus) - 1
	largest, err := largestElement(p, degree)
	if err != nil {
		return nil, err
	}
	if c := slices.Max(modulus); c >= p {
		return nil, fmt.Errorf("%w: the modulus has coefficient %d, which is not below %d", ErrParams, c, p)
	}
	if modulus[degree] != 1 {
		return nil, fmt.Errorf("%w: the modulus is not monic: its last coefficient is %d", ErrParams, modulus[degree])
	}
	if degree == 1 {
		return New(p, 1)
	}
	f := quotientRing(newPrime(p), slices.Clone(modulus), largest)
	if !f.isField() {
		return nil, fmt.Errorf("%w: the modulus %v is reducible modulo %d", ErrParams, modulus, p)
	}
	return f, nil
}

// largestElement returns p^degree − 1, if that field is within the limits.
func largestElement(p uint64, degree int) (uint64, error) {
	switch {
	case bits.Len64(p) > maxPrimeBits:
		return 0, fmt.Errorf("%w: characteristic %d is not below 2^%d", ErrParams, p, maxPrimeBits)
	case !new(big.Int).SetUint64(p).ProbablyPrime(0): // exact below 2^64
		return 0, fmt.Errorf("%w: characteristic %d is not prime", ErrParams, p)
	case degree < 1:
		return 0, fmt.Errorf("%w: degree %d is not positive", ErrParams, degree)
	}
	var largest uint64
	for range degree {
		if largest > (math.MaxUint64-(p-1))/p {
			return 0, fmt.Errorf("%w: GF(%d^%d) has more than 2^64 elements", ErrParams, p, degree)
		}
		largest = largest*p + p - 1
	}
	return largest, nil
}

// hasIrreducibleBinomial reports whether any x^degree + c is irreducible. Where
// none is, the search would otherwise try all p of them.
func hasIrreducibleBinomial(p uint64, degree int) bool {
	for _, r := range primeFactors(degree) {
		if (p-1)%uint64(r) != 0 {
			return false
		}
	}
	return degree%4 != 0 || p%4 == 1
}

func primeFactors(n int) []int {
	var factors []int
	for r := 2; n > 1; r++ {
		if n%r == 0 {
			factors = append(factors, r)
		}
		for n%r == 0 {
			n /= r
		}
	}
	return factors
}

// quotientRing returns F_p[x] modulo a monic polynomial of degree at least 2.
// All but Inv works whether or not that is a field.
func quotientRing(base prime, modulus []uint64, largest uint64) *Field {
	degree := len(modulus) - 1
	f := &Field{degree: degree, max: largest, modulus: modulus, prime: base}
	switch {
	case base.p == 2:
		f.arithmetic, f.binary = kindBinary, gf2.NewModulus(degree, base.join(modulus[:degree]))
	case degree == 2:
		f.arithmetic, f.quadratic = kindQuadratic, newQuadratic(base, modulus)
	default:
		f.arithmetic, f.extension = kindExtension, newExtension(base, modulus)
	}
	return f
}

// isField is Rabin's irreducibility test. If x^q = x, the ring is a product of
// subfields of GF(q), so a power q − 1 tells units from the rest, and none of
// the subfields is proper if each x^(p^(m/r)) − x is a unit.
func (f *Field) isField() bool {
	p := f.prime.p
	x := p
	conjugates := []uint64{x}
	for i := range f.degree {
		conjugates = append(conjugates, f.Pow(conjugates[i], p))
	}
	if conjugates[f.degree] != x {
		return false
	}
	for _, r := range primeFactors(f.degree) {
		if f.Pow(f.Sub(conjugates[f.degree/r], x), f.max) != 1 {
			return false
		}
	}
	return true
}
