package elgamal

import (
	"context"
	"errors"
	"math/big"
	"slices"
	"sync/atomic"

	"github.com/winnow/winnow/he"
	"github.com/winnow/winnow/internal/secret"
)

// A group is ElGamal over one curve, with the type of its points hidden, so
// that the exported types need no type parameter. Its only implementation is
// groupOf. Callers make sure that what they pass belongs to this group.
type group interface {
	order() *big.Int
	pointSize() int
	uncompressedSize() int
	randomScalar() scalar
	isScalar(encoded []byte) bool

	publicPoint(key scalar) point
	parsePublicPoint(encoded []byte) (point, error)
	// parsePairs reads whole pairs of points of that size. With an error, it
	// returns the pairs before the bad one.
	parsePairs(encoded []byte, size int) ([]pair, error)

	encrypt(key point, value integer) pair
	rerandomize(key point, c pair) pair
	addPairs(a, b pair) pair
	subPairs(a, b pair) pair
	scalePair(c pair, k uint64) pair
	scalePairSigned(c pair, k int64) pair
	newOpener(key secret.Box[scalar]) opener

	sumPoints(points []point) point
	// extrapolate takes a polynomial's values at 1, 2 and so on.
	extrapolate(points []point) (atZero point, coefficients int)
	// share returns a party's decryption share of sums, which are count pairs.
	share(part keyPart, count int, sums []byte) ([]byte, error)
	newCombiner() combiner

	// evaluate rerandomizes every sum under a key, unless that is nil.
	evaluate(ctx context.Context, part *he.Part, blocks []he.Block[*Ciphertext], key point, run he.Run) ([]byte, error)
	// merge adds sums, each of which has the size of count pairs.
	merge(count int, partials [][]byte) ([]byte, error)
}

// A point is a *pointOf[P], and a pair is a *pairOf[P]. Both are immutable, and
// encode their points in either of the group's sizes.
type (
	point interface{ bytes(size int) []byte }
	pair  interface{ bytes(size int) []byte }
)

// An integer is a plaintext or a factor plus 2^64, which is positive for every
// uint64 and int64 alike.
type integer struct {
	high byte
	low  uint64
}

func unsigned(value uint64) integer { return integer{1, value} }
func signed(value int64) integer    { return integer{byte(1 + value>>63), uint64(value)} }

type groupOf[P any] struct {
	curve[P]
	lanes lanes[P] // nil where the library does all of the work
	// Encryption takes (m + 2^64)·G and subtracts this, 2^64·G. So it meets no
	// sign, and no identity where m = 0, on which a library might branch.
	offset P
}

func newGroup[P any](c curve[P], l lanes[P]) group {
	g := &groupOf[P]{curve: c, lanes: l}
	c.mulGenerator(&g.offset, c.smallScalar(1, 0))
	return g
}

type pointOf[P any] struct {
	curve curve[P]
	p     P
}

func (p *pointOf[P]) bytes(size int) []byte {
	encoded := make([]byte, size)
	p.curve.encode(encoded, &p.p)
	return encoded
}

func coordinatesOf[P any](p point) *P { return &p.(*pointOf[P]).p }

func (g *groupOf[P]) negative(p *P) P {
	result := g.identity()
	g.sub(&result, &result, p)
	return result
}

// A pairOf is (r·G, m·G + r·H).
type pairOf[P any] struct {
	group  *groupOf[P]
	halves [2]P
	// encoded is kept on the NIST curves, where it costs two slow inversions.
	encoded atomic.Pointer[string]
}

func (c *pairOf[P]) bytes(size int) []byte {
	if known := c.encoded.Load(); known != nil && len(*known) == 2*size {
		return []byte(*known)
	}
	encoded := make([]byte, 2*size)
	c.group.encodePair(encoded, &c.halves)
	c.remember(encoded)
	return encoded
}

func (c *pairOf[P]) remember(encoded []byte) {
	if c.group.uncompressedSize() > 0 {
		c.encoded.Store(new(string(encoded)))
	}
}

func halvesOf[P any](c pair) *[2]P { return &c.(*pairOf[P]).halves }

func (g *groupOf[P]) encodePair(dst []byte, halves *[2]P) {
	g.encode(dst[:len(dst)/2], &halves[0])
	g.encode(dst[len(dst)/2:], &halves[1])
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
	g.mul(&c.halves[1], r, coordinatesOf[P](key))
	return c
}

func (g *groupOf[P]) encrypt(key point, value integer) pair {
	c := g.encryptZero(key)
	var shifted P
	g.mulGenerator(&shifted, g.smallScalar(value.high, value.low))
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

func (g *groupOf[P]) addPairs(a, b pair) pair { return g.combinePairs(g.add, a, b) }
func (g *groupOf[P]) subPairs(a, b pair) pair { return g.combinePairs(g.sub, a, b) }

func (g *groupOf[P]) combinePairs(op func(dst, a, b *P), a, b pair) pair {
	result := &pairOf[P]{group: g}
	for half := range result.halves {
		op(&result.halves[half], &halvesOf[P](a)[half], &halvesOf[P](b)[half])
	}
	return result
}

func (g *groupOf[P]) scalePair(c pair, k uint64) pair { return g.mulPair(c, g.smallScalar(0, k)) }

// scalePairSigned pays for a second product so as not to branch on k's sign.
func (g *groupOf[P]) scalePairSigned(c pair, k int64) pair {
	shifted := signed(k)
	return g.subPairs(g.mulPair(c, g.smallScalar(shifted.high, shifted.low)), g.mulPair(c, g.smallScalar(1, 0)))
}

func (g *groupOf[P]) mulPair(c pair, k scalar) pair {
	product := &pairOf[P]{group: g}
	for half := range product.halves {
		g.mul(&product.halves[half], k, &halvesOf[P](c)[half])
	}
	return product
}

func (g *groupOf[P]) merge(count int, partials [][]byte) ([]byte, error) {
	// A few sums at a time, since points take five times the room of their bytes.
	const sumsAtOnce = 1024
	size := 2 * g.pointSize()
	merged, terms := make([]byte, count*size), make([][2]P, min(count, sumsAtOnce))
	for first := 0; first < count; first += sumsAtOnce {
		terms = terms[:min(sumsAtOnce, count-first)]
		totals := slices.Repeat([][2]P{{g.identity(), g.identity()}}, len(terms))
		for _, partial := range partials {
			if err := g.decodeSums(terms, partial, first); err != nil {
				return nil, err
			}
			for i := range terms {
				g.add(&totals[i][0], &totals[i][0], &terms[i][0])
				g.add(&totals[i][1], &totals[i][1], &terms[i][1])
			}
		}
		for i := range totals {
			g.encodePair(merged[(first+i)*size:][:size], &totals[i])
		}
	}
	return merged, nil
}
