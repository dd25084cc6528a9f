package lattice

import (
	"math"
	"math/bits"
)

// This file shares a half-step, Q/2p, among the noises of steps 2 to 5, so that
// no sum decrypts wrongly. Sizes are in half-steps, and a variance is the proxy
// of a sub-Gaussian tail. docs/noise.md derives it.

const (
	// c0 keeps this many bits beyond p's, so its rounding errs by at most 1/8.
	c0GuardBits = 3

	// Shares of the variance that the tail bound allows. Step 2 gets the rest.
	c1Share           = 1.0 / 2 // at most, for rounding c1
	leastPackingShare = 1.0 / 4 // for steps 3 and 4, over all pieces

	// leastPieces evaluations can always be added.
	leastPieces = 1000
	maxPieces   = 1 << 20

	// minDeviations keeps sound noise well apart from spent noise at any κ.
	minDeviations = 8

	keyErrorVariance     = keyErrorFlips / 2.0
	digestSecretVariance = 2.0 / 3
)

// A tail is the bound on a coefficient's noise that keeps all of a digest's right,
// but for the probability that its sketch allows.
type tail struct {
	// Each side of a coefficient may exceed room with probability e^−exponent.
	room, exponent float64
	failureBits    int
	// The variances of steps 3 and 4, and of rounding c1.
	packing, c1 float64
}

func tailExponent(coefficients, failureBits int) float64 {
	return max(math.Log(2*float64(coefficients))+float64(failureBits)*math.Ln2, minDeviations*minDeviations/2)
}

func (e *Engine) newTail(l *layout, failureBits int) tail {
	t := tail{
		room: 1 - float64(e.plain.Q)/math.Exp2(float64(e.c0Bits())),
		// Half of the probability is for the errors of the rotation keys.
		exponent: tailExponent(l.total, failureBits+1), failureBits: failureBits,
		c1: min(e.c1Variance(l.c1Bits), c1Share*roughVariance(l.total, failureBits)),
	}
	t.packing = max(leastPackingShare*roughVariance(l.total, failureBits), e.worstPiece().of(leastPieces))
	return t
}

// roughVariance is about what the tail bound allows to all noise together.
func roughVariance(coefficients, failureBits int) float64 {
	const room = 1 - 1.0/(1<<c0GuardBits)
	return room * room / (2 * tailExponent(coefficients, failureBits))
}

func (e *Engine) c0Bits() int { return bits.Len64(e.plain.Q) + c0GuardBits }

func (e *Engine) c1Variance(c1Bits int) float64 {
	return float64(e.digest.n) * digestSecretVariance / 12 * math.Exp2(2*(e.stepLog2()-float64(c1Bits)))
}

// c1Bits returns the least precision at which rounding c1 stays in its share.
func (e *Engine) c1Bits(coefficients, failureBits int) int {
	return int(math.Ceil(math.Log2(e.c1Variance(0)/(c1Share*roughVariance(coefficients, failureBits))) / 2))
}

// oneProduct returns the variance that is left for a sum of dithered products.
func (t tail) oneProduct() float64 { return t.room*t.room/(2*t.exponent) - t.packing - t.c1 }

// twoProducts is oneProduct where each of some blocks is first multiplied by a
// dithered polynomial of its own. Then E exp(λ·noise) is at most
// (1 − λ²·variance/2·blocks)^−blocks, and every λ gives a valid answer.
func (t tail) twoProducts(blocks int) (variance float64) {
	b := float64(blocks)
	for lambda := t.exponent / t.room; lambda < 2.5*t.exponent/t.room; lambda *= 1.04 {
		spare := lambda*t.room - lambda*lambda*(t.packing+t.c1)/2 - t.exponent
		variance = max(variance, -2*b/(lambda*lambda)*math.Expm1(-spare/b))
	}
	return variance
}

// keyExcess bounds, for all blocks at once, the ratio of the squared error from
// the rotation keys to its expectation. One block exceeds x with probability at
// most x·e^(1−x).
func (t tail) keyExcess(blocks int) float64 {
	exponent := math.Log(float64(blocks)) + float64(t.failureBits+1)*math.Ln2
	return exponent + 1 + math.Log(2*exponent+4)
}

// A pieceNoise is the variance that steps 3 and 4 add to one evaluation's sums:
// a part that is independent among evaluations, and one that may be the same.
type pieceNoise struct{ independent, coherent float64 }

func (p pieceNoise) of(pieces float64) float64 { return pieces * (p.independent + pieces*p.coherent) }

// limit is the inverse of of, rounded down but for rounding errors.
func (p pieceNoise) limit(variance float64) int {
	pieces := 2 * variance / (p.independent + math.Sqrt(p.independent*p.independent+4*p.coherent*variance))
	return int(min(pieces+1e-6, maxPieces))
}

// pieceNoise is for a secret of some spread, and a ring switch with some digits.
func (e *Engine) pieceNoise(s spread, switching digestRing) pieceNoise {
	r := e.digest
	keySwitch := func(r digestRing, degree int, secretVariance float64) float64 {
		keyed := float64(r.terms()) * keyErrorVariance * math.Exp2(float64(2*r.width))
		return float64(degree) * (keyed + secretVariance*math.Exp2(float64(2*r.drop))) / 12
	}
	// Dithering doubles the ring switch's variance, and makes it independent.
	independent := 2*keySwitch(switching, e.n, s.variance()) + keySwitch(r, r.logN*r.n, digestSecretVariance)
	// Rounding to the digest's primes, from up to three working ones for each, is
	// not dithered. Nor are the tree's digits, which average −1/2.
	coherent := float64(3*r.limbs*e.n)*s.variance()/12 + float64(r.terms()*r.logN*r.n)*keyErrorVariance/4
	scale := math.Exp2(2 * (e.stepLog2() - float64(r.limbs)*primeLog2))
	return pieceNoise{independent * scale, coherent * scale}
}

// worstPiece bounds pieceNoise under the keys of every secret that is accepted,
// since Merge has no key.
func (e *Engine) worstPiece() pieceNoise {
	narrow, wide := e.pieceNoise(0, e.digest), e.pieceNoise(maxSpread, e.digest.forSpread(maxSpread))
	return pieceNoise{max(narrow.independent, wide.independent), wide.coherent}
}

// pieceLimit returns how many evaluations' sums can be added.
func (e *Engine) pieceLimit(t tail) int { return e.worstPiece().limit(t.packing) }

// pieceWeight returns how many pieces an evaluation under keys counts as. It is
// above 1 only for keys of version 1, whose digits do not follow the secret.
func (e *Engine) pieceWeight(t tail, keys *Keys) int {
	return ceilDiv(e.pieceLimit(t), max(1, e.pieceNoise(keys.spread, keys.switching.digestRing).limit(t.packing)))
}
