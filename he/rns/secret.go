package rns

import (
	"fmt"
	"slices"

	"github.com/winnow/winnow/he"
	"github.com/winnow/winnow/he/internal/kernel"
	"github.com/winnow/winnow/he/internal/lattice"
	"github.com/winnow/winnow/he/internal/residues"
)

// A SecretForm says how a library keeps its secret key modulo each prime.
type SecretForm int

// The forms of a secret key.
const (
	// NTT is the values at the roots, as in SEAL and OpenFHE.
	NTT SecretForm = iota
	// MontgomeryNTT is those values times 2^64, as in lattigo.
	MontgomeryNTT
	// Coefficients is the coefficients, with −1 as the prime less one.
	Coefficients
)

var secretFormNames = [...]string{NTT: "NTT", MontgomeryNTT: "MontgomeryNTT", Coefficients: "Coefficients"}

func (s *Scheme) newSecret(key [][]uint64, form SecretForm) (*lattice.Secret, error) {
	if err := s.valid(); err != nil {
		return nil, err
	}
	coefficients, err := s.secretCoefficients(key, form)
	if err != nil {
		return nil, err
	}
	if err := checkSecret(coefficients, s.options); err != nil {
		return nil, err
	}
	return s.engine.NewSecret(coefficients)
}

// secretCoefficients returns the small polynomial that key is modulo every prime.
func (s *Scheme) secretCoefficients(key [][]uint64, form SecretForm) ([]int64, error) {
	if len(key) == 0 {
		return nil, fmt.Errorf("%w: no secret key", he.ErrParams)
	}
	if form < NTT || form > Coefficients {
		return nil, fmt.Errorf("%w: unknown SecretForm %d", he.ErrParams, form)
	}
	if err := residues.Check(key, s.params.Primes, s.params.degree()); err != nil {
		return nil, fmt.Errorf("secret key: %w", err)
	}
	coefficients := s.smallCoefficients(key, 0, form)
	if coefficients == nil {
		for other, name := range secretFormNames {
			if s.smallCoefficients(key, 0, SecretForm(other)) != nil {
				return nil, fmt.Errorf("%w: the secret key's form is %s, not %s", he.ErrMismatch, name, secretFormNames[form])
			}
		}
		return nil, fmt.Errorf("%w: the secret key is not small modulo these primes, so it belongs to other parameters", he.ErrMismatch)
	}
	// Under a wrong root a key is still small, but its coefficients are permuted.
	for i := 1; i < len(key); i++ {
		if !slices.Equal(coefficients, s.smallCoefficients(key, i, form)) {
			return nil, fmt.Errorf("%w: the secret key is one polynomial modulo %d and another modulo %d: a root or a prime is not the library's, or the key is damaged",
				he.ErrMismatch, s.params.Primes[0], s.params.Primes[i])
		}
	}
	return coefficients, nil
}

// smallCoefficients returns the centred coefficients of key modulo one of the
// primes, or nil if they do not fit 16 bits.
func (s *Scheme) smallCoefficients(key [][]uint64, prime int, form SecretForm) []int64 {
	q, values := s.params.Primes[prime], slices.Clone(key[prime])
	if m, scale := kernel.NewModulus(q), uint64(1); form != Coefficients {
		if form == MontgomeryNTT {
			scale = m.Inv(m.Pow(2, 64))
		}
		kernel.NewNTT(m, s.params.LogN, s.params.Roots[prime]).Inverse(values, values, scale)
	}
	coefficients := make([]int64, len(values))
	for i, v := range values {
		c := int64(v) - int64(q)&(int64(q/2-v)>>63)
		if coefficients[i] = c; c != int64(int16(c)) {
			return nil
		}
	}
	return coefficients
}
