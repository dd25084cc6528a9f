package main

import "math"

// falsePositiveRate returns the probability that another recipient's clue is
// taken as pertinent, given that it decrypts to uniform values.
func (p clueParameters) falsePositiveRate() float64 {
	return math.Pow(float64(2*p.radius+1)/modulus, float64(p.checks))
}

// falseNegativeRate bounds the probability, over the key and the clue, that a
// pertinent clue is missed. Each check decrypts to a coefficient of
// e·u + e″ − e′·s, the sum of 2h + 1 independent errors. Its tail is summed
// exactly, and the checks are joined by the union bound.
func (p clueParameters) falseNegativeRate() float64 {
	terms := 2*p.weight + 1
	sum := []float64{1} // the distribution, from its least value up
	for range terms {
		next := make([]float64, len(sum)+2)
		for i, probability := range sum {
			next[i] += probability * errorProbability
			next[i+1] += probability * (1 - 2*errorProbability)
			next[i+2] += probability * errorProbability
		}
		sum = next
	}
	var lowerTail float64
	for _, probability := range sum[:max(0, terms-p.radius)] {
		lowerTail += probability
	}
	return float64(p.checks) * 2 * lowerTail
}

// sieveBits is the core-SVP model: BKZ with blocks of β costs 2^(0.292·β).
const sieveBits = 0.292

// An lweProblem is an instance of learning with errors.
type lweProblem struct {
	dimension, samples      int
	modulus                 float64
	secretSigma, errorSigma float64
}

// primalBlockSize returns the least BKZ block size at which the primal attack
// finds the secret, by the condition of Alkim, Ducas, Pöppelmann and Schwabe.
// The attacker picks the number of samples, and scales the secret to the size
// of the errors.
func (l lweProblem) primalBlockSize() int {
	const smallest = 50 // the formula for δ does not hold below
	logModulus, logScale := math.Log(l.modulus), math.Log(l.errorSigma/l.secretSigma)
	for block := smallest; block < l.dimension+l.samples; block++ {
		beta := float64(block)
		logDelta := math.Log(math.Pow(math.Pi*beta, 1/beta)*beta/(2*math.Pi*math.E)) / (2 * (beta - 1))
		logProjection := math.Log(l.errorSigma * math.Sqrt(beta))
		for samples := max(1, block-l.dimension); samples <= l.samples; samples++ {
			rank := float64(l.dimension + samples + 1)
			logVolume := float64(samples)*logModulus + float64(l.dimension)*logScale
			if logProjection <= (2*beta-rank)*logDelta+logVolume/rank {
				return block
			}
		}
	}
	return l.dimension + l.samples
}

// coreSVPBits returns log2 of the core-SVP cost of the primal attack on a clue
// or a clue key. As the secret is sparse, the attacker may bet that some of its
// coefficients are zero and drop them. Attacks that search for the non-zero ones
// are not covered.
func (p clueParameters) coreSVPBits() float64 {
	best, betBits := math.Inf(1), 0.0
	for kept := p.dimension; kept > p.weight && betBits < best; kept-- {
		block := lweProblem{
			dimension:   kept,
			samples:     p.coefficients(),
			modulus:     modulus,
			secretSigma: math.Sqrt(float64(p.weight) / float64(kept)),
			errorSigma:  math.Sqrt(2 * errorProbability),
		}.primalBlockSize()
		// Each of the n rotations of the secret is a chance to win the bet.
		best = min(best, sieveBits*float64(block)+max(0, betBits-math.Log2(float64(p.dimension))))
		betBits -= math.Log2(1 - float64(p.weight)/float64(kept))
	}
	return best
}
