package lattice

import (
	"math"
	"math/bits"
	"math/cmplx"
)

// A spread is the size of a secret, in steps coarse enough to publish. The mean
// square of its coefficients is at most variance, and its squared value at every
// complex root of X^N + 1 at most peakRatio·N times that.
type spread int

const (
	// MaxSecretVariance is that of the widest secret: a Gaussian of deviation 32,
	// or a sum of 1,500 ternary shares.
	MaxSecretVariance = 1 << maxSpread

	maxSpread = 10
	peakRatio = 32
	// spreadMargin lets a sample exceed its distribution's variance a little.
	spreadMargin = 1.25
)

func (s spread) variance() float64 { return spreadMargin * math.Exp2(float64(s)) }

// spreadOf returns the spread of a typical secret of some variance.
func spreadOf(variance float64) spread { return spread(math.Ceil(math.Log2(max(1, variance)))) }

// measureSpread returns the least spread that covers a secret.
func measureSpread(secret []int64) spread {
	n := float64(len(secret))
	var squares, peak float64
	for _, v := range valuesAtRoots(secret) {
		square := real(v)*real(v) + imag(v)*imag(v)
		squares, peak = squares+square, max(peak, square)
	}
	// The roots that are left out have the conjugate values.
	return spreadOf(max(2*squares/n/n, peak/n/peakRatio) / spreadMargin)
}

// valuesAtRoots evaluates a polynomial at the N/2 roots of X^(N/2) = i.
func valuesAtRoots(coefficients []int64) []complex128 {
	half := len(coefficients) / 2
	values := make([]complex128, half)
	for i := range values {
		values[i] = complex(float64(coefficients[i]), float64(coefficients[half+i]))
	}
	// Each node splits X^size − ζ into X^(size/2) ∓ √ζ.
	for nodes, size := 1, half; size > 1; nodes, size = 2*nodes, size/2 {
		for node := range nodes {
			turns := float64(bits.Reverse32(uint32(node)))/(1<<32) + 1/float64(4*nodes)
			root, run := cmplx.Rect(1, math.Pi*turns), values[node*size:][:size]
			for i, low := range run[:size/2] {
				high := root * run[size/2+i]
				run[i], run[size/2+i] = low+high, low-high
			}
		}
	}
	return values
}
