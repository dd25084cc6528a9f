package main

import (
	"math/bits"

	"github.com/tuneinsight/lattigo/v5/core/rlwe"
	"github.com/tuneinsight/lattigo/v5/schemes/bgv"
)

const (
	// x^(p−1) is this many squarings, then a cube.
	squarings = 18
	// Modulo p, x² = nonResidue · y² holds only for x = y = 0.
	nonResidue = 5
	// The range polynomial's factors are multiplied out in groups of this many.
	groupSize = 8
)

// allInRange returns a ciphertext at the given level, whose slot is 1 where all
// the noises lie in [−r, r], and otherwise 0.
//
// A polynomial takes the range, and nothing else, to zero. Its values are joined
// into one that is zero only if all are, and by Fermat's little theorem
// 1 − x^(p−1) tells zero from the rest.
func (d *detector) allInRange(noises []*rlwe.Ciphertext, level int) (*rlwe.Ciphertext, error) {
	joins := len(noises) - 1
	tail := joins + squarings + 2
	rangeDepth := 1 + bits.Len(uint(d.clue.radius))

	d.clock.begin(stepRange, len(noises)*(groupSize+d.clue.radius/groupSize))
	values := make([]*rlwe.Ciphertext, len(noises))
	err := together(len(noises), func(j int) error {
		c := circuit{detector: d, evaluator: d.evaluators[j], products: rangeDepth + tail, last: level}
		values[j] = c.vanishInRange(noises[j])
		return c.err
	})
	if err != nil {
		return nil, err
	}

	d.clock.begin(stepFermat, tail+joins)
	c := circuit{detector: d, evaluator: d.evaluators[0], products: tail, last: level}
	x := values[0]
	for _, y := range values[1:] {
		x = c.zeroIfBoth(x, y)
	}
	for range squarings {
		x = c.multiply(x, x)
		c.products--
	}
	square := c.multiply(x, x)
	c.products--
	x = c.multiply(square, x)
	c.lower(x, level)
	c.try(func() error { return c.evaluator.Mul(x, -1, x) })
	c.try(func() error { return c.evaluator.Add(x, 1, x) })
	return x, c.err
}

// A circuit multiplies ciphertexts as BFV does, and drops primes as their noise
// grows, which makes later products cheaper. After an error it does nothing.
type circuit struct {
	*detector
	evaluator *bgv.Evaluator
	products  int // still to come, one after another
	last      int // the level to end at
	err       error
}

func (c *circuit) try(operation func() error) {
	if c.err == nil {
		c.err = operation()
	}
}

func (c *circuit) lower(x *rlwe.Ciphertext, level int) {
	for c.err == nil && x.Level() > level {
		c.err = c.evaluator.Rescale(x, x)
	}
}

// multiply may lower the level of x and y.
func (c *circuit) multiply(x, y *rlwe.Ciphertext) *rlwe.Ciphertext {
	level := c.levelFor(c.products, c.last)
	c.lower(x, level)
	c.lower(y, level)
	product := bgv.NewCiphertext(c.bgv, 1, x.Level())
	c.try(func() error { return c.evaluator.MulRelinScaleInvariant(x, y, product) })
	c.clock.tick()
	return product
}

// vanishInRange returns Π (x² − i²) over i from 0 to r.
// Multiplied out, a group of factors is a sum of powers of x² that all groups
// share, so 64 factors take 15 products.
func (c *circuit) vanishInRange(x *rlwe.Ciphertext) *rlwe.Ciphertext {
	powers := [groupSize + 1]*rlwe.Ciphertext{1: c.multiply(x, x)}
	c.products--
	for known := 1; known < groupSize; known *= 2 {
		for k := 1; k <= known; k++ {
			powers[known+k] = c.multiply(powers[known], powers[k])
		}
		c.products--
	}
	var factors []*rlwe.Ciphertext
	for first := 0; first <= c.clue.radius; first += groupSize {
		factors = append(factors, c.evaluate(groupPolynomial(first), powers[:]))
	}
	for ; len(factors) > 1; factors = factors[:len(factors)/2] {
		for i := range len(factors) / 2 {
			factors[i] = c.multiply(factors[2*i], factors[2*i+1])
		}
		c.products--
	}
	return factors[0]
}

// evaluate returns Σ coefficients[k] · powers[k], where powers[0] stands for 1.
func (c *circuit) evaluate(coefficients []uint64, powers []*rlwe.Ciphertext) *rlwe.Ciphertext {
	sum := bgv.NewCiphertext(c.bgv, 1, powers[len(powers)-1].Level())
	for k := 1; k < len(powers); k++ {
		c.lower(powers[k], sum.Level())
		c.try(func() error { return c.evaluator.MulThenAdd(powers[k], coefficients[k], sum) })
	}
	c.try(func() error { return c.evaluator.Add(sum, coefficients[0], sum) })
	return sum
}

// zeroIfBoth returns a value that is zero just where x and y both are.
func (c *circuit) zeroIfBoth(x, y *rlwe.Ciphertext) *rlwe.Ciphertext {
	level := c.levelFor(c.products, c.last)
	c.lower(x, level)
	c.lower(y, level)
	// A wrong scale multiplies the slots by a constant, which keeps their
	// zeros, and equal scales subtract without added noise.
	y.Scale = x.Scale
	x, y = c.multiply(x, x), c.multiply(y, y)
	c.products--
	c.try(func() error { return c.evaluator.Mul(y, nonResidue, y) })
	c.try(func() error { return c.evaluator.Sub(x, y, x) })
	return x
}

// groupPolynomial returns the coefficients of Π (y − i²) over the group of i
// from first on, the constant first.
func groupPolynomial(first int) []uint64 {
	product := []uint64{1}
	for i := uint64(first); i < uint64(first+groupSize); i++ {
		minusRoot := modulus - i*i%modulus
		product = append([]uint64{0}, product...)
		for k := range len(product) - 1 {
			product[k] = (product[k] + minusRoot*product[k+1]) % modulus
		}
	}
	return product
}
