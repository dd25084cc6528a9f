package rns

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/winnow/winnow/he/internal/residues"
)

// ErrInsecure reports parameters that are not known to have 128 bits of
// security. See Options.AllowInsecure.
var ErrInsecure = errors.New("insecure parameters")

// The tables assume this error, and a uniform ternary secret.
const (
	minErrorDeviation = 3.19
	minSecretVariance = 0.5
)

func checkSecurity(params *Parameters, options Options) error {
	if reason := whyInsecure(params, options); reason != "" && !options.AllowInsecure {
		return fmt.Errorf("%w: %s (tests may set AllowInsecure)", ErrInsecure, reason)
	}
	return nil
}

func whyInsecure(params *Parameters, options Options) string {
	// Primes lie a little to either side of their power of two.
	const slack = 0.01
	logQP := residues.ProductLog2(slices.Concat(params.Primes, params.SpecialPrimes))
	switch limit, noise := residues.MaxModulusBits(params.LogN), params.Error; {
	case params.LogN < residues.MinSecureLogN:
		return fmt.Sprintf("the ring degree is 2^%d, below 2^%d", params.LogN, residues.MinSecureLogN)
	case logQP > float64(limit)+slack:
		return fmt.Sprintf("log QP is %.1f, and 128 bits of security at ring degree 2^%d allow %d", logQP, params.LogN, limit)
	case params.Secret.variance(params.degree()) < minSecretVariance && !options.AllowSparseSecret:
		return fmt.Sprintf("the secret, %+v, is sparse, and the security tables are for dense ones: with an estimate of your own, set AllowSparseSecret", params.Secret)
	case noise.Deviation < minErrorDeviation || noise.Bound < 3*noise.Deviation:
		return fmt.Sprintf("the error is %+v, and the security tables are for a Gaussian of deviation 3.2", noise)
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
