package bfv

import (
	"fmt"

	"github.com/tuneinsight/lattigo/v5/core/rlwe"
	"github.com/tuneinsight/lattigo/v5/ring"

	"github.com/winnow/winnow/he"
)

// checkResidues reports why poly is not reduced modulo the first of primes.
func (s *Scheme) checkResidues(poly ring.Poly, primes []uint64) error {
	if len(poly.Coeffs) > len(primes) {
		return fmt.Errorf("%w: it has %d primes, and the parameters have %d", he.ErrMismatch, len(poly.Coeffs), len(primes))
	}
	for i, residues := range poly.Coeffs {
		if len(residues) != s.params.N() {
			return fmt.Errorf("%w: its ring degree is %d, and the parameters' is %d", he.ErrMismatch, len(residues), s.params.N())
		}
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

// checkInput reports why ct is no ciphertext of degree 1 under s.
func (s *Scheme) checkInput(ct *rlwe.Ciphertext) error {
	switch {
	case ct == nil || ct.MetaData == nil || len(ct.Value) == 0 || len(ct.Value[0].Coeffs) == 0:
		return fmt.Errorf("%w: it is nil or empty", he.ErrCiphertext)
	case len(ct.Value) != 2:
		return fmt.Errorf("%w: its degree is %d: relinearize it first", he.ErrCiphertext, len(ct.Value)-1)
	case len(ct.Value[0].Coeffs) != len(ct.Value[1].Coeffs):
		return fmt.Errorf("%w: its halves have different levels", he.ErrCiphertext)
	case ct.IsMontgomery:
		return fmt.Errorf("%w: it is in Montgomery form", he.ErrCiphertext)
	}
	if _, err := s.scaleOf(ct.MetaData); err != nil {
		return err
	}
	for _, half := range ct.Value {
		if err := s.checkResidues(half, s.params.Q()); err != nil {
			return err
		}
	}
	return nil
}

// checkKeyShape reports why q and p are not a key's polynomial under s.
func (s *Scheme) checkKeyShape(q, p ring.Poly) error {
	if len(q.Coeffs) != s.params.QCount() || len(p.Coeffs) != s.params.PCount() {
		return fmt.Errorf("%w: it has %d+%d primes, and the parameters have %d+%d", he.ErrMismatch, len(q.Coeffs), len(p.Coeffs), s.params.QCount(), s.params.PCount())
	}
	if err := s.checkResidues(q, s.params.Q()); err != nil {
		return err
	}
	return s.checkResidues(p, s.params.P())
}
