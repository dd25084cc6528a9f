package lattice

import (
	"cmp"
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
	c1Share           = 1.0 / 2  // at most, for rounding c1
	leastPackingShare = 1.0 / 4  // for steps 3 and 4, over all pieces
	sharedC1Share     = 1.0 / 16 // at most, where masks are shared and so cheap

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
	// pieces is how many evaluations' sums can be added.
	pieces int
	// In a roomy ring, flood is the variance of each flood, and hidden that of all the
	// noise that must vanish in it.
	flood, hidden float64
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
	t.pieces = e.worstPiece().limit(t.packing)
	return t
}

// compactTail is t for a compact form. It allows as many pieces, unless the vector
// has fewer blocks.
func (e *Engine) compactTail(t tail, form *compactForm, blocks int) tail {
	t.room, t.pieces = 1-float64(e.plain.Q)/float64(form.c0.modulus), min(blocks, t.pieces)
	t.packing, t.c1 = e.sharedPiece().of(float64(t.pieces)), e.c1Variance(form.c1Bits)
	return t
}

// roughVariance is about what the tail bound allows to all noise together.
func roughVariance(coefficients, failureBits int) float64 {
	const room = 1 - 1.0/(1<<c0GuardBits)
	return room * room / (2 * tailExponent(coefficients, failureBits))
}

func (e *Engine) c0Bits() int { return bits.Len64(e.plain.Q) + c0GuardBits }

func (e *Engine) c1Variance(c1Bits int) float64 {
	return float64(e.digest.n) * e.digest.secretVariance() / 12 * math.Exp2(2*(e.stepLog2()-float64(c1Bits)))
}

// c1Bits returns the least precision at which rounding c1 has at most a variance.
func (e *Engine) c1Bits(variance float64) int {
	return int(math.Ceil(math.Log2(e.c1Variance(0)/variance) / 2))
}

// variance is what the bound allows to all noise together.
func (t tail) variance() float64 { return t.room * t.room / (2 * t.exponent) }

// oneProduct returns the variance that is left for a sum of dithered products.
func (t tail) oneProduct() float64 { return cmp.Or(t.hidden, t.variance()) - t.packing - t.c1 }

// twoProducts is oneProduct where each of some blocks is first multiplied by a
// dithered polynomial of its own. Then E exp(λ·noise) is at most
// (1 − λ²·variance/2·blocks)^−blocks, and every λ gives a valid answer.
func (t tail) twoProducts(blocks float64) (variance float64) {
	if t.hidden > 0 { // where only the variance matters
		return t.oneProduct()
	}
	for lambda := t.exponent / t.room; lambda < 2.5*t.exponent/t.room; lambda *= 1.04 {
		spare := lambda*t.room - lambda*lambda*(t.packing+t.c1)/2 - t.exponent
		variance = max(variance, -2*blocks/(lambda*lambda)*math.Expm1(-spare/blocks))
	}
	return variance
}

// keyExcess bounds, for all blocks at once, the ratio of the squared error from
// the rotation keys to its expectation. One block exceeds x with probability at
// most x·e^(1−x).
func (t tail) keyExcess(blocks float64) float64 {
	exponent := math.Log(blocks) + float64(t.failureBits+1)*math.Ln2
	return exponent + 1 + math.Log(2*exponent+4)
}
