package lattice

import (
	cryptorand "crypto/rand"
	"math"
	"math/rand/v2"
)

// newRandom returns a generator of secret noise.
func newRandom() *rand.ChaCha8 {
	var seed [32]byte
	cryptorand.Read(seed[:])
	return rand.NewChaCha8(seed)
}

// conceal leaves nothing in the job's sums but their plaintexts. A fresh encryption of
// zero replaces the masks, and a flood drowns the noise. Each piece floods by its
// share of the blocks, so that any way to shard gives the whole.
func (j *job) conceal(flood float64) {
	source := newRandom()
	s, r, random := j.tree.sums, j.digest, rand.New(source)
	_, each := r.sharing()
	ternary, product := make([]int64, r.n), make([]uint64, r.n)
	for mask := range s.c1.n / r.n {
		for k := range ternary {
			ternary[k] = random.Int64N(3) - 1
		}
		u, e := transformSigned(s.basis, ternary), transformSigned(s.basis, sampleErrors(source, r.n))
		for i, l := range s.basis {
			l.MulScalar(u.at(i), u.at(i), l.Inv(l.undoShift(1))) // which the key has
			for k := 0; k < each && (mask*each+k)*r.n < s.c0.n; k++ {
				l.MulVec(product, u.at(i), j.keys.zero.at(k*r.limbs+i))
				s.addBody(i, mask*each+k, product)
			}
			l.MulVec(product, u.at(i), j.keys.zero.at(each*r.limbs+i))
			l.Add(product, product, e.at(i))
			l.ntt.Inverse(product, product, 1)
			c1 := s.c1.at(i)[mask*r.n:][:r.n]
			l.Add(c1, c1, product)
		}
	}
	j.addFlood(s.c0, flood*float64(len(j.blocks))/float64(j.blockCount(j.sketch)), random)
}

// addFlood adds to each coefficient the sum of three uniform integers, of about a
// variance in half-steps. Unlike a Gaussian, that can be drawn exactly.
func (e *Engine) addFlood(c0 polys, variance float64, random *rand.Rand) {
	// Each is below steps·2^shift.
	const stepBits = 40
	width := 2 * math.Sqrt(variance/e.unit())
	shift := max(0, math.Ilogb(max(1, width))-stepBits)
	steps, basis := uint64(math.Ceil(math.Ldexp(max(1, width), -shift))), e.digest.basis()
	for k := range c0.n {
		var high, low uint64
		for range 3 {
			high, low = high+random.Uint64N(steps), low+random.Uint64()&(1<<shift-1)
		}
		for i, l := range basis {
			c0.at(i)[k] = l.plus(c0.at(i)[k], l.plus(l.Mul(l.plus(high, l.neg(3*steps/2)), 1<<shift), low))
		}
	}
}
