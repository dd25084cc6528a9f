// Package pointlanes adds and decodes points of edwards25519, many at once, on
// an engine of package fieldlanes. Its time depends on its inputs, which must be
// public. Every point that it returns has passed the library's check that it is
// on the curve.
package pointlanes

import (
	"filippo.io/edwards25519"
	"filippo.io/edwards25519/field"

	"github.com/winnow/winnow/he/elgamal/internal/fieldlanes"
)

// Width is the number of points that are worked on at once.
const Width = fieldlanes.Width

type (
	batch   = fieldlanes.Batch
	element = fieldlanes.Element
	places  = fieldlanes.Places
)

// The coordinates of a point are Y − X, Y + X, Z and T, for the extended ones of
// Hisil, Wong, Carter and Dawson, "Twisted Edwards Curves Revisited". A term is a
// point made ready to be added: it has 2Z and 2d·T in place of Z and T.
const (
	atMinus = iota
	atPlus
	atZ
	atT
	coordinates
)

// points has a point, or a term, in each lane.
type points [coordinates]batch

// gather takes each lane's coordinates from the pool, from its place on.
func (p *points) gather(pool []element, at *places, n int) {
	for c := range p {
		p[c].Gather(pool[c:], at, n)
	}
}

func (p *points) scatter(pool []element, at *places, n int) {
	for c := range p {
		p[c].Scatter(pool[c:], at, n)
	}
}

// A unit holds the constants and the scratch space of the group law. Its
// formulas are complete: they hold for equal points, the identity and torsion.
type unit struct {
	*fieldlanes.Engine
	*unitBatches
	identity [coordinates]element
	// wanted is memory to bring into the cache, a little beside each product.
	wanted [][]element
}

// unitBatches is apart from any pointer, so that Go's allocator puts no header
// before it. Vectors that straddle cache lines are far slower.
type unitBatches struct {
	a, b, c, d                        batch
	sum, next                         points
	zero, half, twiceD, inverseTwiceD batch
}

func (u *unit) setUp(e *fieldlanes.Engine) {
	u.Engine, u.unitBatches = e, new(unitBatches)
	twiceD := new(field.Element).Add(D, D)
	e.Fill(&u.half, ratio(1, 2))
	e.Fill(&u.twiceD, twiceD)
	e.Fill(&u.inverseTwiceD, twiceD.Invert(twiceD))
	for _, c := range []int{atMinus, atPlus, atZ} {
		e.Set(&u.identity[c], one)
	}
}

// mul is Mul, during which the processor has time to fetch.
func (u *unit) mul(dst, a, b *batch, n int) {
	if last := len(u.wanted) - 1; last >= 0 {
		fieldlanes.Prefetch(u.wanted[last])
		u.wanted = u.wanted[:last]
	}
	u.Mul(dst, a, b, n)
}

// toTerm replaces p by its term.
func (u *unit) toTerm(p *points, n int) {
	u.Add(&p[atZ], &p[atZ], &p[atZ], n)
	u.mul(&p[atT], &p[atT], &u.twiceD, n)
}

// add adds a term to p.
func (u *unit) add(p, term *points, n int) {
	u.Mul(&u.a, &p[atMinus], &term[atMinus], n)
	u.Mul(&u.b, &p[atPlus], &term[atPlus], n)
	u.Mul(&u.c, &p[atT], &term[atT], n)
	u.Mul(&u.d, &p[atZ], &term[atZ], n)
	u.Spread(&u.b, &u.a, &u.b, &u.a, n)
	u.Spread(&u.c, &u.d, &u.d, &u.c, n)
	u.complete(p, &u.a, &u.c, &u.b, &u.d, n)
}

// double replaces a term by twice its point.
func (u *unit) double(term *points, n int) {
	// x = 2XY/(Y² − X²) and y = (Y² + X²)/(2Z² − Y² + X²), with each part doubled.
	u.Square(&u.a, &term[atMinus], n)
	u.Square(&u.b, &term[atPlus], n)
	u.Mul(&u.c, &term[atMinus], &term[atPlus], n)
	u.Square(&u.d, &term[atZ], n)
	u.Spread(&u.b, &u.a, &u.b, &u.a, n)
	u.Add(&u.c, &u.c, &u.c, n)
	u.Sub(&u.d, &u.d, &u.c, n)
	u.complete(term, &u.a, &u.c, &u.b, &u.d, n)
}

// complete sets p to the point with x = e/g and y = h/f.
func (u *unit) complete(p *points, e, g, h, f *batch, n int) {
	u.mul(&p[atMinus], e, f, n)
	u.mul(&p[atPlus], g, h, n)
	u.mul(&p[atZ], f, g, n)
	u.mul(&p[atT], e, h, n)
	u.Spread(&p[atPlus], &p[atMinus], &p[atPlus], &p[atMinus], n)
}

// load sets the first lanes of p to the library's points.
func (u *unit) load(p *points, from []*edwards25519.Point) {
	var pool [Width * coordinates]element
	var at places
	for lane, point := range from {
		at[lane] = lane * coordinates
		x, y, z, t := point.ExtendedCoordinates()
		for c, coordinate := range [coordinates]*field.Element{x, y, z, t} {
			u.Set(&pool[at[lane]+c], coordinate)
		}
	}
	p.gather(pool[:], &at, len(from))
	u.Spread(&p[atPlus], &p[atMinus], &p[atPlus], &p[atMinus], len(from))
}

// store sets dst to the point at the start of pool.
func (u *unit) store(dst *edwards25519.Point, pool []element) error {
	var minus, plus, x, y, z, t field.Element
	for c, coordinate := range [coordinates]*field.Element{&minus, &plus, &z, &t} {
		u.Get(coordinate, &pool[c])
	}
	_, err := dst.SetExtendedCoordinates(x.Subtract(&plus, &minus), y.Add(&plus, &minus), z.Add(&z, &z), t.Add(&t, &t))
	return err
}
