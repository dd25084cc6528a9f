package elgamal

import (
	"math"
	"slices"
	"sync"

	"github.com/winnow/winnow/he"
	"github.com/winnow/winnow/internal/secret"
)

// An opener is the secret key's part of a group.
type opener interface {
	// value returns c's value if that is at most limit.
	value(c pair, limit uint64) (uint64, bool)
	// exponents opens sums, which have the size of count pairs.
	exponents(count int, sums []byte) (he.Exponents, error)
}

// An openerOf opens a pair to m·B, where B is G times the cofactor.
type openerOf[P any] struct {
	*groupOf[P]
	key secret.Box[scalar]

	mu   sync.Mutex
	logs *logTable[P] // to the base B
}

func (g *groupOf[P]) newOpener(key secret.Box[scalar]) opener {
	base := g.generator()
	g.clearCofactor(&base, &base)
	return &openerOf[P]{groupOf: g, key: key, logs: newLogTable(g.curve, base)}
}

func (o *openerOf[P]) open(dst *P, halves *[2]P) {
	// Torsion goes first: times the key, it would show the key modulo 8.
	var mask P
	o.clearCofactor(&mask, &halves[0])
	o.mul(&mask, o.key.Get(), &mask)
	o.clearCofactor(dst, &halves[1])
	o.sub(dst, dst, &mask)
}

func (o *openerOf[P]) log(target *P, limit uint64) (uint64, bool) {
	o.mu.Lock()
	defer o.mu.Unlock()
	return o.logs.find(target, limit)
}

func (o *openerOf[P]) value(c pair, limit uint64) (uint64, bool) {
	var opened P
	o.open(&opened, halvesOf[P](c))
	return o.log(&opened, limit)
}

func (o *openerOf[P]) exponents(count int, sums []byte) (he.Exponents, error) {
	e := &exponents[P]{o, make([]P, count), o.identity()}
	var halves [2]P
	for i := range e.points {
		if err := o.decodeSum(&halves, sums, i); err != nil {
			return nil, err
		}
		o.open(&e.points[i], &halves)
	}
	return e, nil
}

// exponents implements he.Exponents.
type exponents[P any] struct {
	*openerOf[P]
	points []P
	zero   P
}

func (e *exponents[P]) Grow(count int) {
	e.points = append(e.points, slices.Repeat([]P{e.zero}, count)...)
}

func (e *exponents[P]) IsZero(i int) bool { return e.equal(&e.points[i], &e.zero) }

func (e *exponents[P]) Add(dst, src int) { e.add(&e.points[dst], &e.points[dst], &e.points[src]) }

func (e *exponents[P]) Sub(dst, src int) { e.sub(&e.points[dst], &e.points[dst], &e.points[src]) }

// directRange is how far a search goes in less time than a division takes.
const directRange = 1 << 20

func (e *exponents[P]) Log(i int, factor, limit uint64) (uint64, bool) {
	target := e.points[i]
	switch {
	case factor == 0:
		return 0, e.IsZero(i)
	case factor == 1 || limit <= directRange/factor:
		product, ok := e.log(&target, factor*limit)
		return product / factor, ok && product%factor == 0
	}
	e.divVarTime(&target, factor, &target)
	return e.log(&target, limit)
}

func (e *exponents[P]) Ratio(i, j int, limit uint64) (uint64, bool) {
	if e.IsZero(j) {
		return 0, e.IsZero(i)
	}
	logs := newLogTable(e.curve, e.points[j])
	logs.grow(int(min(math.Sqrt(float64(limit))+1, mostBabySteps)))
	return logs.find(&e.points[i], limit)
}

func (e *exponents[P]) IsMultiple(i, j int, x uint64) bool {
	var product P
	e.mulVarTime(&product, x, &e.points[j])
	return e.equal(&product, &e.points[i])
}
