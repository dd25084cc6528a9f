// Package residues checks and copies polynomials that are given by prime and then
// by position, and knows what their primes must be.
package residues

import (
	"fmt"
	"slices"

	"github.com/winnow/winnow/he"
)

// CheckShape reports why poly is not of degree n over the first of primes.
func CheckShape(poly [][]uint64, primes []uint64, n int) error {
	if len(poly) > len(primes) {
		return fmt.Errorf("%w: it has %d primes, and the parameters have %d", he.ErrMismatch, len(poly), len(primes))
	}
	for _, residues := range poly {
		if len(residues) != n {
			return fmt.Errorf("%w: its ring degree is %d, and the parameters' is %d", he.ErrMismatch, len(residues), n)
		}
	}
	return nil
}

// Check is CheckShape, and also reports a residue that is not reduced.
func Check(poly [][]uint64, primes []uint64, n int) error {
	if err := CheckShape(poly, primes, n); err != nil {
		return err
	}
	for i, residues := range poly {
		if !allBelow(residues, primes[i]) {
			return fmt.Errorf("%w: it has a residue that is not below the prime %d", he.ErrMismatch, primes[i])
		}
	}
	return nil
}

// allBelow takes values four at a time and a bound below 2^63.
func allBelow(values []uint64, bound uint64) bool {
	var signs uint64
	for last := bound - 1; len(values) >= 4; values = values[4:] {
		a, b, c, d := values[0], values[1], values[2], values[3]
		signs |= a | b | c | d | (last - a) | (last - b) | (last - c) | (last - d)
	}
	return signs>>63 == 0
}

// Copy returns a copy of poly, in the memory of spare as far as that goes.
func Copy(spare, poly [][]uint64) [][]uint64 {
	spare = Resized(spare, len(poly))
	for i, residues := range poly {
		spare[i] = append(spare[i][:0], residues...)
	}
	return spare
}

// Resized keeps what s holds beyond its length, for its memory.
func Resized[S ~[]E, E any](s S, length int) S { return slices.Grow(s[:0], length)[:length] }
