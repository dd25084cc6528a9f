package pointlanes

import (
	"math/bits"

	"filippo.io/edwards25519"

	"github.com/winnow/winnow/he/elgamal/internal/fieldlanes"
)

// Digits are a multiplier, Plus − Minus. The two share no bit, and each bit that
// is set costs an addition.
type Digits struct{ Plus, Minus uint64 }

func (d Digits) weight() int { return bits.OnesCount64(d.Plus | d.Minus) }

// A power is a term and then its −2d·T, so that its negative can be gathered too.
const powerSize = coordinates + 1

// A multiplier multiplies each of some points by several short numbers, which
// share the point's doublings.
type multiplier struct {
	unit

	powers   []element // the identity, and then the points times 2^i, by i and lane
	products []element // terms, in the order of the digits
	order    []int
}

func (m *multiplier) setUp(e *fieldlanes.Engine) {
	m.unit.setUp(e)
	m.powers = append(m.identity[:], element{})
	e.Set(&m.powers[atZ], ratio(2, 1))
}

func powerAt(bit, lane int) int { return (1 + bit*Width + lane) * powerSize }

// multiply sets product i to digits[i] times point i mod len(from).
func (m *multiplier) multiply(from []*edwards25519.Point, digits []Digits) {
	var all uint64
	for _, d := range digits {
		all |= d.Plus | d.Minus
	}
	m.setPowers(from, bits.Len64(all))
	m.products = extend(m.products, len(digits)*coordinates)

	// Lanes that take as many additions go together, the longest first.
	var starts [64 + 2]int
	for _, d := range digits {
		starts[64-d.weight()+1]++
	}
	for i := range starts[1:] {
		starts[i+1] += starts[i]
	}
	m.order = extend(m.order, len(digits))
	for i, d := range digits {
		m.order[starts[64-d.weight()]] = i
		starts[64-d.weight()]++
	}
	for first := 0; first < len(digits); first += Width {
		m.sumPowers(m.order[first:min(first+Width, len(digits))], digits, len(from))
	}
}

// extend returns s with at least the given length.
func extend[T any](s []T, length int) []T {
	return append(s, make([]T, max(0, length-len(s)))...)
}

func (m *multiplier) setPowers(from []*edwards25519.Point, count int) {
	m.powers = extend(m.powers, powerAt(count, 0))
	p, n := &m.sum, len(from)
	m.load(p, from)
	var at places
	for lane := range at {
		at[lane] = lane * powerSize
	}
	for bit := range count {
		if bit > 0 {
			m.double(p, n)
		}
		m.toTerm(p, n)
		pool := m.powers[powerAt(bit, 0):]
		p.scatter(pool, &at, n)
		m.Sub(&p[atT], &m.zero, &p[atT], n)
		p[atT].Scatter(pool[coordinates:], &at, n)
	}
}

// sumPowers sets the given products, which descend by weight.
func (m *multiplier) sumPowers(products []int, digits []Digits, points int) {
	var left [Width]Digits
	var source, at places
	for lane, product := range products {
		left[lane], source[lane], at[lane] = digits[product], product%points, product*coordinates
	}
	n := len(products)
	m.takePowers(&m.sum, &left, &source, n)
	m.Mul(&m.sum[atZ], &m.sum[atZ], &m.half, n)
	m.Mul(&m.sum[atT], &m.sum[atT], &m.inverseTwiceD, n)
	for busy := n; busy > 0; {
		if left[busy-1] == (Digits{}) {
			busy--
			continue
		}
		// Lanes that are done, but share a vector with others, add the identity.
		whole := (busy + m.Lanes - 1) / m.Lanes * m.Lanes
		m.takePowers(&m.next, &left, &source, whole)
		m.add(&m.sum, &m.next, whole)
	}
	m.toTerm(&m.sum, n)
	m.sum.scatter(m.products, &at, n)
}

// takePowers takes a digit off each lane, and gathers its term: the identity's,
// if none is left.
func (m *multiplier) takePowers(dst *points, left *[Width]Digits, source *places, n int) {
	var at [coordinates]places
	for lane := range left[:n] {
		d := &left[lane]
		bit, power := bits.TrailingZeros64(d.Plus|d.Minus), 0
		if bit < 64 {
			power = powerAt(bit, source[lane])
		}
		negative := int(d.Minus >> bit & 1)
		at[atMinus][lane], at[atPlus][lane] = power+atMinus+negative, power+atPlus-negative
		at[atZ][lane], at[atT][lane] = power+atZ, power+atT+negative
		d.Plus, d.Minus = d.Plus&^(1<<bit), d.Minus&^(1<<bit)
	}
	for c := range dst {
		dst[c].Gather(m.powers, &at[c], n)
	}
}
