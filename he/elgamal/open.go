package elgamal

import (
	"slices"
	"sync"

	"github.com/winnow/winnow/he"
	"github.com/winnow/winnow/internal/secret"
)

// An opener is the secret key's part of a group.
type opener interface {
	// value returns c's value if that is at most limit.
	value(c pair, limit uint64) (uint64, bool)
	// signedValue returns c's value if its magnitude is at most limit.
	signedValue(c pair, limit uint64) (int64, bool)
	// exponents opens sums, which have the size of count pairs.
	exponents(count int, sums []byte, failureBits int) (he.Exponents, error)
}

// A searcher finds m from m·B, where B is G times the cofactor.
type searcher[P any] struct {
	*groupOf[P]

	mu   sync.Mutex
	logs *logTable[P] // to the base B
}

func (g *groupOf[P]) newSearcher() *searcher[P] {
	base := g.generator()
	g.clearCofactor(&base, &base)
	return &searcher[P]{groupOf: g, logs: newLogTable(g.curve, base)}
}

func (s *searcher[P]) log(target *P, limit uint64) (uint64, bool) {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.logs.find(target, limit)
}

// An openerOf opens a pair to m·B.
type openerOf[P any] struct {
	*searcher[P]
	key secret.Box[scalar]
}

func (g *groupOf[P]) newOpener(key secret.Box[scalar]) opener {
	return &openerOf[P]{g.newSearcher(), key}
}

// clearCofactors comes before the key: torsion times the key would show the key
// modulo 8.
func (o *openerOf[P]) clearCofactors(halves *[2]P) {
	o.clearCofactor(&halves[0], &halves[0])
	o.clearCofactor(&halves[1], &halves[1])
}

// unmask takes a pair whose cofactors are cleared.
func (o *openerOf[P]) unmask(dst *P, halves *[2]P) {
	var mask P
	o.mul(&mask, o.key.Get(), &halves[0])
	o.sub(dst, &halves[1], &mask)
}

func (o *openerOf[P]) open(c pair) *P {
	halves := *halvesOf[P](c)
	o.clearCofactors(&halves)
	o.unmask(&halves[1], &halves)
	return &halves[1]
}

func (o *openerOf[P]) value(c pair, limit uint64) (uint64, bool) { return o.log(o.open(c), limit) }

// signedValue widens its search on both sides in turn, so that a small value is
// found soon whatever the limit is.
func (o *openerOf[P]) signedValue(c pair, limit uint64) (int64, bool) {
	opened := o.open(c)
	negative := o.negative(opened)
	for reach := uint64(1 << 12); ; reach <<= 4 {
		if magnitude, ok := o.log(opened, min(reach, limit)); ok {
			return int64(magnitude), true
		}
		if magnitude, ok := o.log(&negative, min(reach, limit)); ok || reach >= limit {
			return -int64(magnitude), ok
		}
	}
}

func (o *openerOf[P]) exponents(count int, sums []byte, failureBits int) (he.Exponents, error) {
	pairs := make([][2]P, count)
	if err := o.decodeSums(pairs, sums, 0); err != nil {
		return nil, err
	}
	for i := range pairs {
		o.clearCofactors(&pairs[i])
	}
	return &exponents[P]{
		searcher: o.searcher, opener: o, pairs: pairs, sealed: slices.Repeat([]bool{true}, count), zero: o.identity(),
		sent: count, scratch: map[int]bool{}, testBits: testBits(failureBits), nextTest: leastOpened,
	}, nil
}
