package lattice

import (
	"math"
	"math/bits"
)

// The noise model is the usual heuristic one: errors are independent, and sums
// of many are Gaussian. Sizes are in half-steps, Q/2p, beyond which a sum
// decrypts wrongly.
const (
	// c0 keeps this many bits beyond p's, so its rounding errs by at most 1/8.
	c0GuardBits  = 3
	gaussianRoom = 7.0 / 8

	// How the variance that the tail bound allows is shared.
	c1Share      = 1.0 / 2 // rounding c1 for the wire
	packingShare = 1.0 / 4 // switching rings and packing, over all shards
	workingShare = 1.0 / 8 // importing and rotating
	inputShare   = 1.0 / 8 // the user's noise

	// minTail keeps sound noise well apart from spent noise at any κ.
	minTail = 8
	// noisyAbove is a root mean square that sound sums stay well under.
	noisyAbove = 0.19

	keyErrorVariance     = keyErrorFlips / 2.0
	digestSecretVariance = 2.0 / 3

	// A noise budget counts the bits between a half-step and this many
	// standard deviations, about the largest error of a ciphertext.
	budgetDeviations = 4
	// No ciphertext has less noise than a fresh symmetric one.
	leastDeviation = 3.2
	// One that is fresh under a public key, or just rescaled, has less than this.
	usualDeviation = 512

	maxPieces = 1 << 20
)

// A tolerance is the standard deviation at which all of a digest's coefficients
// decrypt rightly, but for the probability that its sketch allows.
type tolerance float64

func newTolerance(coefficients, failureBits int) tolerance {
	tail := math.Sqrt(2 * (math.Log(2*float64(coefficients)) + float64(failureBits)*math.Ln2))
	return tolerance(gaussianRoom / max(tail, minTail))
}

// shareLog2 returns log2 of the deviation allowed to a share of the variance.
func (t tolerance) shareLog2(share float64) float64 { return math.Log2(float64(t) * math.Sqrt(share)) }

func (e *Engine) stepLog2() float64 { return math.Log2(2 * float64(e.plain.Q)) }

func (e *Engine) c0Bits() int { return bits.Len64(e.plain.Q) + c0GuardBits }

func (e *Engine) c1Bits(t tolerance) int {
	rounding := math.Log2(float64(e.digest.n)*digestSecretVariance/12) / 2
	return int(math.Ceil(rounding + e.stepLog2() - t.shareLog2(c1Share)))
}

// pieceLimit returns how many evaluations' sums can be added.
func (e *Engine) pieceLimit(t tolerance) int {
	r := e.digest
	// A sum passes one ring switch, and a key switch on each level of packing.
	keyed := float64(r.terms()*(e.n+r.logN*r.n)) * keyErrorVariance
	secret := float64(e.n)*e.SecretVariance + float64(r.logN*r.n)*digestSecretVariance
	each := (keyed*math.Exp2(float64(2*r.width)) + secret*(math.Exp2(float64(2*r.drop))+float64(maxWorkingLimbs))) / 12
	// Digits average −1/2, and that part of the error is the same every time.
	coherent := keyed / 4
	allowed := math.Exp2(2 * (float64(r.limbs)*primeLog2 - e.stepLog2() + t.shareLog2(packingShare)))
	return int(min(2*allowed/(each+math.Sqrt(each*each+4*coherent*allowed)), maxPieces))
}

// growthLog2 returns log2 of the factor by which a method multiplies noise.
func (e *Engine) growthLog2(m method, fold, blocks int) float64 {
	scalar := float64(e.plain.Q) * float64(e.plain.Q) / 12
	plaintext := scalar * float64(e.Slots)
	terms := float64(blocks) * float64(fold)
	variance := terms * plaintext
	switch m {
	case factored:
		variance *= plaintext
	case coefficients: // the last block may be masked
		variance = terms*scalar + plaintext
	case records:
		variance = terms * scalar
	}
	return math.Log2(variance) / 2
}

// budgetNeeded returns the noise budget that a method spends.
func (e *Engine) budgetNeeded(m method, fold, blocks int, t tolerance) int {
	return int(math.Ceil(e.growthLog2(m, fold, blocks) - t.shareLog2(inputShare) - math.Log2(budgetDeviations)))
}

// limbsNeeded returns how many working primes keep our own noise in its share.
func (e *Engine) limbsNeeded(m method, fold, blocks int, t tolerance) int {
	rounding := (1 + float64(e.n)*e.SecretVariance) / 12
	variance := float64(len(e.Primes)) * rounding
	if fold > 1 { // the mean length of the chain of rotations
		variance += (float64(fold)/4 + 1) * (rounding + float64(e.rotationLimbs*e.n)*keyErrorVariance/12)
	}
	needed := math.Log2(variance)/2 + e.growthLog2(m, fold, blocks) + e.stepLog2() - t.shareLog2(workingShare)
	return int(math.Ceil(needed / primeLog2))
}

// Budget returns the noise budget of a ciphertext at a level, given log2 of the
// standard deviation of its error.
func (e *Engine) Budget(level int, deviationLog2 float64) int {
	return int(math.Floor(e.modulusLog2(level) - e.stepLog2() - math.Log2(budgetDeviations) - deviationLog2))
}

func (e *Engine) usualBudget(level int) int { return e.Budget(level, math.Log2(usualDeviation)) }

func (e *Engine) bestBudget(level int) int { return e.Budget(level, math.Log2(leastDeviation)) }
