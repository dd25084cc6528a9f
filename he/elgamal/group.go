package elgamal

import (
	"context"
	"errors"
	"fmt"

	"github.com/winnow/winnow/he"
	"github.com/winnow/winnow/internal/secret"
)

// A group is ElGamal over one curve, with the type of its points hidden, so
// that the exported types need no type parameter. Its only implementation is
// groupOf. Callers make sure that what they pass belongs to this group.
type group interface {
	pointSize() int
	randomScalar() scalar
	isScalar(encoded []byte) bool

	publicPoint(key scalar) point
	parsePublicPoint(encoded []byte) (point, error)
	parsePair(encoded []byte) (pair, error)

	encrypt(key point, value uint64) pair
	rerandomize(key point, c pair) pair
	addPairs(a, b pair) pair
	scalePair(c pair, k uint64) pair
	newOpener(key secret.Box[scalar]) opener

	evaluate(ctx context.Context, part *he.Part, blocks []he.Block[*Ciphertext], run he.Run) ([]byte, error)
	// merge adds sums, each of which has the size of count pairs.
	merge(count int, partials [][]byte) ([]byte, error)
}

// A point is a *pointOf[P], and a pair is a *pairOf[P]. Both are immutable.
type (
	point interface{ bytes() []byte }
	pair  interface{ bytes() []byte }
)

type groupOf[P any] struct {
	curve[P]
	// Encryption takes (m + 2^64)·G and subtracts this, 2^64·G. Plain m·G would
	// be the identity just when m = 0, and a library may branch on that.
	offset P
}

func newGroup[P any](c curve[P]) group {
	g := &groupOf[P]{curve: c}
	c.mulGenerator(&g.offset, c.smallScalar(1, 0))
	return g
}

type pointOf[P any] struct {
	curve curve[P]
	p     P
}

func (p *pointOf[P]) bytes() []byte {
	encoded := make([]byte, p.curve.pointSize())
	p.curve.encode(encoded, &p.p)
	return encoded
}

// A pairOf is (r·G, m·G + r·H).
type pairOf[P any] struct {
	group  *groupOf[P]
	halves [2]P
}

func (c *pairOf[P]) bytes() []byte {
	encoded := make([]byte, 2*c.group.pointSize())
	c.group.encodePair(encoded, &c.halves)
	return encoded
}

func halvesOf[P any](c pair) *[2]P { return &c.(*pairOf[P]).halves }

func (g *groupOf[P]) encodePair(dst []byte, halves *[2]P) {
	size := g.pointSize()
	g.encode(dst[:size], &halves[0])
	g.encode(dst[size:][:size], &halves[1])
}

// decodePair reads the pair at the start of encoded.
func (g *groupOf[P]) decodePair(dst *[2]P, encoded []byte) error {
	size := g.pointSize()
	for half, name := range [2]string{"first", "second"} {
		if err := g.decode(&dst[half], encoded[half*size:][:size]); err != nil {
			return fmt.Errorf("the %s point %w", name, err)
		}
	}
	return nil
}

func (g *groupOf[P]) parsePair(encoded []byte) (pair, error) {
	c := &pairOf[P]{group: g}
	return c, g.decodePair(&c.halves, encoded)
}

func (g *groupOf[P]) publicPoint(key scalar) point {
	public := &pointOf[P]{curve: g.curve}
	g.mulGenerator(&public.p, key)
	return public
}

func (g *groupOf[P]) parsePublicPoint(encoded []byte) (point, error) {
	key := &pointOf[P]{curve: g.curve}
	if err := g.decode(&key.p, encoded); err != nil {
		return nil, err
	}
	var inSubgroup P
	if g.dropTorsion(&inSubgroup, &key.p); !g.equal(&inSubgroup, &key.p) {
		return nil, errors.New("is outside the subgroup of prime order")
	}
	if identity := g.identity(); g.equal(&identity, &key.p) {
		return nil, errors.New("is the identity, which would hide nothing")
	}
	return key, nil
}

// encryptZero returns (r·G, r·H) for a fresh r.
func (g *groupOf[P]) encryptZero(key point) *pairOf[P] {
	c, r := &pairOf[P]{group: g}, g.randomScalar()
	g.mulGenerator(&c.halves[0], r)
	g.mul(&c.halves[1], r, &key.(*pointOf[P]).p)
	return c
}

func (g *groupOf[P]) encrypt(key point, value uint64) pair {
	c := g.encryptZero(key)
	var shifted P
	g.mulGenerator(&shifted, g.smallScalar(1, value))
	g.add(&c.halves[1], &c.halves[1], &shifted)
	g.sub(&c.halves[1], &c.halves[1], &g.offset)
	return c
}

func (g *groupOf[P]) rerandomize(key point, c pair) pair {
	fresh := g.encryptZero(key)
	for half, p := range halvesOf[P](c) {
		g.dropTorsion(&p, &p) // it would survive, and link the two
		g.add(&fresh.halves[half], &fresh.halves[half], &p)
	}
	return fresh
}

func (g *groupOf[P]) addPairs(a, b pair) pair {
	sum := &pairOf[P]{group: g}
	for half := range sum.halves {
		g.add(&sum.halves[half], &halvesOf[P](a)[half], &halvesOf[P](b)[half])
	}
	return sum
}

func (g *groupOf[P]) scalePair(c pair, k uint64) pair {
	product := &pairOf[P]{group: g}
	for half := range product.halves {
		g.mul(&product.halves[half], g.smallScalar(0, k), &halvesOf[P](c)[half])
	}
	return product
}

// decodeSum reads pair i of sums.
func (g *groupOf[P]) decodeSum(dst *[2]P, sums []byte, i int) error {
	if err := g.decodePair(dst, sums[2*g.pointSize()*i:]); err != nil {
		return fmt.Errorf("%w: sum %d: %w", he.ErrCorrupt, i, err)
	}
	return nil
}

func (g *groupOf[P]) merge(count int, partials [][]byte) ([]byte, error) {
	size := 2 * g.pointSize()
	merged := make([]byte, count*size)
	var total, term [2]P
	for i := range count {
		total = [2]P{g.identity(), g.identity()}
		for _, partial := range partials {
			if err := g.decodeSum(&term, partial, i); err != nil {
				return nil, err
			}
			g.add(&total[0], &total[0], &term[0])
			g.add(&total[1], &total[1], &term[1])
		}
		g.encodePair(merged[i*size:], &total)
	}
	return merged, nil
}
