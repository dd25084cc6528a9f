package bfv

import (
	"errors"
	"fmt"
	"math"

	"github.com/tuneinsight/lattigo/v5/ring"
	"github.com/tuneinsight/lattigo/v5/schemes/bgv"

	"github.com/winnow/winnow/he"
	"github.com/winnow/winnow/he/internal/lattice"
)

// ErrInsecure reports parameters that are not known to have 128 bits of
// security. See Options.AllowInsecure.
var ErrInsecure = errors.New("insecure parameters")

const (
	minSecureLogN = 12
	maxPrimes     = 64
	maxPrimeBits  = 62

	// The tables assume this error, and a uniform ternary secret.
	minErrorDeviation = 3.19
	minSecretVariance = 0.5
)

// secureModulusBits is the largest log QP with 128 bits of classical security,
// from degree 2^12 up. SECURITY.md gives the sources.
var secureModulusBits = [...]int{109, 218, 438, 881, 1747}

// maxModulusBits bounds the modulus of our own keys too. Degrees that are only
// for tests get room for rotation keys.
func maxModulusBits(logN int) int {
	if logN < minSecureLogN {
		return secureModulusBits[1]
	}
	return secureModulusBits[logN-minSecureLogN]
}

func variance(distribution ring.DistributionParameters, n int) float64 {
	switch d := distribution.(type) {
	case ring.Ternary:
		return d.P + float64(d.H)/float64(n) // one of them is zero
	case ring.DiscreteGaussian:
		return d.Sigma * d.Sigma
	}
	return math.Inf(1)
}

func checkParameters(params bgv.Parameters, options Options) error {
	switch {
	case options.Packing < EntryPerSlot || options.Packing > RecordInCoefficients:
		return fmt.Errorf("%w: unknown packing %d", he.ErrParams, options.Packing)
	case params.RingT() == nil:
		return fmt.Errorf("%w: the lattigo parameters are empty", he.ErrParams)
	case params.RingType() != ring.Standard:
		return fmt.Errorf("%w: the ring is not the standard one", he.ErrParams)
	case params.LogN() < lattice.MinLogN || params.LogN() > lattice.MaxLogN:
		return fmt.Errorf("%w: the ring degree is 2^%d, outside 2^%d to 2^%d", he.ErrParams, params.LogN(), minSecureLogN, lattice.MaxLogN)
	case params.QCount() > maxPrimes || params.PCount() > maxPrimes:
		return fmt.Errorf("%w: a modulus has more than %d primes", he.ErrParams, maxPrimes)
	case !(variance(params.Xs(), params.N()) > 0 && variance(params.Xs(), params.N()) <= lattice.MaxSecretVariance):
		return fmt.Errorf("%w: the secret's distribution, %+v, is neither ternary nor a small Gaussian", he.ErrParams, params.Xs())
	}
	for _, q := range params.QP() {
		if q>>maxPrimeBits != 0 {
			return fmt.Errorf("%w: the prime %d has more than %d bits", he.ErrParams, q, maxPrimeBits)
		}
	}
	if reason := whyInsecure(params, options); reason != "" && !options.AllowInsecure {
		return fmt.Errorf("%w: %s (tests may set AllowInsecure)", ErrInsecure, reason)
	}
	return nil
}

func whyInsecure(params bgv.Parameters, options Options) string {
	// Primes lie a little to either side of their power of two.
	const slack = 0.01
	noise, gaussian := params.Xe().(ring.DiscreteGaussian)
	switch limit := maxModulusBits(params.LogN()); {
	case params.LogN() < minSecureLogN:
		return fmt.Sprintf("the ring degree is 2^%d, below 2^%d", params.LogN(), minSecureLogN)
	case params.LogQP() > float64(limit)+slack:
		return fmt.Sprintf("log QP is %.1f, and 128 bits of security at ring degree 2^%d allow %d", params.LogQP(), params.LogN(), limit)
	case variance(params.Xs(), params.N()) < minSecretVariance && !options.AllowSparseSecret:
		return fmt.Sprintf("the secret, %+v, is sparse, and the security tables are for dense ones: with an estimate of your own, set AllowSparseSecret", params.Xs())
	case !gaussian || !(noise.Sigma >= minErrorDeviation && noise.Bound >= 3*noise.Sigma):
		return fmt.Sprintf("the error is %+v, and the security tables are for a Gaussian of deviation 3.2", params.Xe())
	}
	return ""
}

// checkSecret refuses a key that no dense distribution gives. No test proves a
// key random: this one finds those in which one value prevails, among all the
// coefficients or, as in a subring, among every other one.
func checkSecret(coefficients []int64, options Options) error {
	// A sparser key can be guessed, in any ring, with under 2^128 tries.
	const leastWeight = 8
	var zeros, repeats [2]int // by parity
	for i, c := range coefficients {
		zeros[i%2] += isZero(c)
		repeats[i%2] += isZero(c-coefficients[(i+2)%len(coefficients)]) &^ isZero(c)
	}
	// Half of a dense key's coefficients may be alike, give or take ten deviations.
	prevails := func(count, of int) bool { return float64(count) > float64(of)/2+5*math.Sqrt(float64(of)) }
	n := len(coefficients)
	switch {
	case options.AllowInsecure:
	case n-zeros[0]-zeros[1] < leastWeight || prevails(max(repeats[0], repeats[1]), n/2):
		return fmt.Errorf("%w: the secret key is zero, or too regular to be random: draw it with a key generator", ErrInsecure)
	case !options.AllowSparseSecret && (prevails(zeros[0]+zeros[1], n) || prevails(max(zeros[0], zeros[1]), n/2)):
		return fmt.Errorf("%w: the secret key is sparse, and the security tables are for dense ones: with an estimate of your own, set AllowSparseSecret", ErrInsecure)
	}
	return nil
}

// isZero returns 1 or 0, without a branch on a secret.
func isZero(c int64) int { return int(1 - uint64(c|-c)>>63) }
