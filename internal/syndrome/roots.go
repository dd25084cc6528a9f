package syndrome

import (
	"fmt"
	"math/bits"
	"slices"

	"github.com/winnow/winnow/field"
)

var errNoLocators = fmt.Errorf("%w: no distinct non-zero locators fit them", ErrUndecodable)

// golden is 2^64 over the golden ratio. It scatters the splitting attempts, so
// that regular sets of locators split as evenly as random ones.
const golden = 0x9e3779b97f4a7c15

// factor is a monic factor of the polynomial whose roots are sought.
type factor struct {
	poly    poly
	divisor divisor
	parent  *factor
	// traces holds the trace polynomials modulo this factor, by attempt.
	traces []poly
}

func newFactor(monic poly, parent *factor) *factor {
	return &factor{poly: monic, divisor: newDivisor(monic), parent: parent}
}

// A separator returns a polynomial that vanishes on about half of the field,
// modulo a factor. For any two elements, some attempt vanishes on exactly one.
// It fails unless the factor is a product of distinct linear ones.
type separator func(g *factor, attempt int) (poly, error)

// Roots returns the roots of a monic polynomial, ascending, if they are distinct
// and all in the field.
func Roots(f *field.Field, monic []uint64) ([]uint64, error) {
	whole := newFactor(monic, nil)
	var separate separator
	if f.Characteristic() == 2 {
		separate = (&traceSeparator{f: f}).separate
	} else {
		separate = characterSeparator{f}.separate
	}
	found, err := split(f, make([]uint64, 0, len(monic)-1), whole, separate, 0)
	slices.Sort(found)
	return found, err
}

// split appends the roots of g, which no attempt before the given one separates.
func split(f *field.Field, found []uint64, g *factor, separate separator, attempt int) ([]uint64, error) {
	for ; g.poly.degree() > 1; attempt++ {
		half, err := separate(g, attempt)
		if err != nil {
			return nil, err
		}
		common := gcd(f, g.poly, half)
		if len(common) == 1 || len(common) == len(g.poly) {
			continue
		}
		part := newFactor(common, g)
		if found, err = split(f, found, part, separate, attempt+1); err != nil {
			return nil, err
		}
		rest, _ := part.divisor.divide(f, slices.Clone(g.poly))
		g = newFactor(rest, g)
	}
	if g.poly.degree() == 1 {
		found = append(found, f.Neg(g.poly[0]))
	}
	return found, nil
}

// characterSeparator is the method of Cantor and Zassenhaus, for odd q.
type characterSeparator struct{ f *field.Field }

// separate returns (x + shift)^((q−1)/2) − 1, which vanishes where x + shift is a
// non-zero square. The shifts run through the whole field, and no translation
// maps the squares onto themselves.
func (s characterSeparator) separate(g *factor, attempt int) (poly, error) {
	f, degree := s.f, g.poly.degree()
	shift := s.shift(attempt)
	linear := make(poly, degree)
	linear[0], linear[1] = shift, 1

	squared, shifted := make(poly, 2*degree-1), make(poly, 2*degree)
	// step sets power to power², times x + shift if odd.
	step := func(power poly, odd bool) {
		base := power.trimmed()
		if len(base) == 0 {
			return
		}
		product := squared[:2*len(base)-1]
		square(f, product, base)
		if odd {
			mulLinear(f, shifted, product, shift)
			product = shifted[:len(product)+1]
		}
		_, remainder := g.divisor.divide(f, product)
		copy(power, remainder)
	}
	exponent := f.Max() / 2
	power := slices.Clone(linear)
	for bit := bits.Len64(exponent) - 2; bit >= 0; bit-- {
		step(power, exponent>>bit&1 == 1)
	}
	if g.parent == nil {
		// One more step gives (x + shift)^q, and x^q − x is the product of all
		// linear factors, once each.
		full := slices.Clone(power)
		if step(full, true); !slices.Equal(full, linear) {
			return nil, errNoLocators
		}
	}
	power[0] = f.Sub(power[0], 1)
	return power, nil
}

// shift returns a multiple of a stride that is prime to q.
func (s characterSeparator) shift(attempt int) uint64 {
	q := s.f.Max() + 1
	stride, _ := bits.Mul64(q, golden)
	if stride%s.f.Characteristic() == 0 {
		stride++
	}
	high, low := bits.Mul64(stride, uint64(attempt)+1)
	return bits.Rem64(high, low, q)
}

// traceSeparator is Berlekamp's trace method, for q = 2^m.
type traceSeparator struct {
	f *field.Field
	// conjugates[i] is x^(2^i) modulo the whole polynomial, for i < m.
	conjugates []poly
}

// separate returns the trace of β·x. The first m values of β are a basis, so one
// of them tells any two elements apart. Only the whole polynomial pays for
// squarings: each factor reduces its parent's result.
func (s *traceSeparator) separate(g *factor, attempt int) (poly, error) {
	if s.conjugates == nil {
		if err := s.conjugate(g); err != nil {
			return nil, err
		}
	}
	return s.trace(g, attempt), nil
}

func (s *traceSeparator) conjugate(whole *factor) error {
	f, degree := s.f, whole.poly.degree()
	power, squared := make(poly, degree), make(poly, 2*degree-1)
	power[1] = 1
	for range f.Degree() {
		s.conjugates = append(s.conjugates, power)
		clear(squared)
		for i, c := range power {
			squared[2*i] = f.Mul(c, c)
		}
		whole.divisor.divide(f, squared.trimmed())
		power = slices.Clone(squared[:degree])
	}
	// x^q − x is the product of all linear factors, once each.
	if !slices.Equal(power, s.conjugates[0]) {
		return errNoLocators
	}
	return nil
}

func (s *traceSeparator) trace(g *factor, attempt int) poly {
	f := s.f
	if missing := attempt + 1 - len(g.traces); missing > 0 {
		g.traces = append(g.traces, make([]poly, missing)...)
	}
	if g.traces[attempt] != nil {
		return g.traces[attempt]
	}
	var trace poly
	if g.parent != nil {
		_, trace = g.divisor.divide(f, slices.Clone(s.trace(g.parent, attempt)))
	} else {
		trace = make(poly, g.poly.degree())
		beta := f.Mul(golden&f.Max(), 1<<attempt) // golden is odd, so not 0 here
		for _, conjugate := range s.conjugates {
			f.MulAdd(trace, conjugate, beta)
			beta = f.Mul(beta, beta)
		}
	}
	g.traces[attempt] = trace
	return trace
}
