package main

import (
	cryptorand "crypto/rand"
	"fmt"
	"math/rand/v2"

	"github.com/tuneinsight/lattigo/v5/ring"
)

// Clues are RLWE public-key encryptions of zero in Z_p[X]/(X^n + 1):
//
//	clue key  (α, β = α·s + e)
//	clue      (a = α·u + e′, b = the first ℓ coefficients of β·u + e″)
//
// Under s, each coefficient of b − a·s is small. Under any other secret it is
// as good as uniform, and without a secret a clue looks random whatever its key.
type clueParameters struct {
	dimension int // n, a power of two up to a quarter of BFV's slots
	weight    int // h: s and u have this many coefficients ±1, and the rest 0
	checks    int // ℓ
	radius    int // r, a power of two less 1: a clue is pertinent if all ℓ lie in [−r, r]
}

// An error coefficient is 1 or −1 with this probability each, and otherwise 0.
const errorProbability = 1.0 / 8

// A clueScheme is safe for concurrent use. It is not constant-time.
type clueScheme struct {
	clueParameters
	ring *ring.SubRing
}

func newClueScheme(p clueParameters) (*clueScheme, error) {
	r, err := ring.NewRing(p.dimension, []uint64{modulus})
	if err != nil {
		return nil, err
	}
	return &clueScheme{p, r.SubRings[0]}, nil
}

// newRandom returns a cryptographically strong generator for one goroutine.
func newRandom() *rand.Rand {
	var seed [32]byte
	cryptorand.Read(seed[:])
	return rand.New(rand.NewChaCha8(seed))
}

// A clueKey is a parsed clue key, in the NTT domain.
type clueKey struct{ alpha, beta []uint64 }

// generateKey returns a secret and the bytes of its clue key.
func (c *clueScheme) generateKey(random *rand.Rand) (secret []uint64, key []byte) {
	alpha := make([]uint64, c.dimension)
	for i := range alpha {
		alpha[i] = random.Uint64N(modulus)
	}
	secret = c.sparse(random)
	beta := c.multiply(c.transform(alpha), c.transform(secret))
	addErrors(random, beta)
	return secret, pack(append(alpha, beta...))
}

func (c *clueScheme) parseKey(data []byte) (clueKey, error) {
	key := packed(data)
	if err := key.check(2 * c.dimension); err != nil {
		return clueKey{}, fmt.Errorf("clue key: %w", err)
	}
	both := make([]uint64, 2*c.dimension)
	for i := range both {
		both[i] = key.at(i)
	}
	return clueKey{c.transform(both[:c.dimension]), c.transform(both[c.dimension:])}, nil
}

// newClue returns a fresh clue for the owner of key: a, then b.
func (c *clueScheme) newClue(random *rand.Rand, key clueKey) packed {
	u := c.transform(c.sparse(random))
	clue := append(c.multiply(key.alpha, u), c.multiply(key.beta, u)[:c.checks]...)
	addErrors(random, clue)
	return pack(clue)
}

func (p clueParameters) coefficients() int { return p.dimension + p.checks }

// wrap finds the coefficient of X^k for any integer k: as X^n = −1, it is the
// one at index, negated or not.
func (p clueParameters) wrap(k int) (index int, negated bool) {
	return k & (p.dimension - 1), k&p.dimension != 0
}

func negateIf(negated bool, x uint64) uint64 {
	if negated && x != 0 {
		return modulus - x
	}
	return x
}

func (c *clueScheme) sparse(random *rand.Rand) []uint64 {
	poly := make([]uint64, c.dimension)
	for placed := 0; placed < c.weight; {
		if i := random.IntN(c.dimension); poly[i] == 0 {
			poly[i] = negateIf(random.IntN(2) == 0, 1)
			placed++
		}
	}
	return poly
}

func addErrors(random *rand.Rand, poly []uint64) {
	errors := [1 / errorProbability]uint64{1, modulus - 1}
	for i := range poly {
		poly[i] = (poly[i] + errors[random.IntN(len(errors))]) % modulus
	}
}

func (c *clueScheme) transform(poly []uint64) []uint64 {
	out := make([]uint64, c.dimension)
	c.ring.NTT(poly, out)
	return out
}

// multiply returns the coefficients of the product of two transforms.
func (c *clueScheme) multiply(x, y []uint64) []uint64 {
	out := make([]uint64, c.dimension, c.coefficients())
	c.ring.MulCoeffsBarrett(x, y, out)
	c.ring.INTT(out, out)
	return out
}
