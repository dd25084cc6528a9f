// Package adapter is all that he/bfv and he/lattigo6 do beyond naming lattigo's
// types. It sees lattigo's objects as plain structs that share their residues,
// and imports neither version.
package adapter

import (
	"fmt"
	"slices"

	"github.com/winnow/winnow/he"
	"github.com/winnow/winnow/he/internal/residues"
	"github.com/winnow/winnow/he/rns"
)

// A Scheme is an rns.Scheme of lattigo's parameters. Its methods refuse a nil one.
type Scheme struct {
	*rns.Scheme
	logN, n, slots int
	modulus        uint64
	q, p           []uint64
}

// Wrap returns the Scheme of lattigo's parameters.
func Wrap(scheme *rns.Scheme) *Scheme {
	params, info := scheme.Parameters(), scheme.Info()
	return &Scheme{scheme, params.LogN, 1 << params.LogN, max(info.Slots, info.Record), params.PlaintextModulus, params.Primes, params.SpecialPrimes}
}

// Valid refuses a nil scheme.
func (s *Scheme) Valid() error {
	if s == nil {
		return fmt.Errorf("%w: no BFV scheme: make one with NewScheme", he.ErrParams)
	}
	return nil
}

// Batched reports whether plaintexts are in slots.
func (s *Scheme) Batched() bool { return s.Packing() != rns.RecordInCoefficients }

// NewClient takes the one polynomial of a secret key, or nil.
func (s *Scheme) NewClient(key []KeyPoly) (*rns.Client, error) {
	if err := s.checkKey("secret", key); err != nil {
		return nil, err
	}
	return rns.NewClient(s.Scheme, key[0].Q[:1], rns.MontgomeryNTT)
}

// NewParty is NewClient for one term of a secret key.
func (s *Scheme) NewParty(index int, seed [32]byte, key []KeyPoly) (rns.Party, error) {
	if err := s.checkKey("secret", key); err != nil {
		return nil, err
	}
	return rns.NewParty(s.Scheme, index, seed, key[0].Q[:1], rns.MontgomeryNTT)
}

// CheckEncryption spares lattigo a key that it would panic on, and values that it
// would reduce.
func (s *Scheme) CheckEncryption(key []KeyPoly, values []uint64) error {
	if err := s.checkKey("secret or public", key); err != nil {
		return err
	}
	if i := slices.IndexFunc(values, func(v uint64) bool { return v >= s.modulus }); i >= 0 {
		return fmt.Errorf("%w: value %d is %d, and the plaintext modulus is %d", he.ErrValueRange, i, values[i], s.modulus)
	}
	return nil
}

func (s *Scheme) checkKey(kind string, key []KeyPoly) error {
	if err := s.Valid(); err != nil {
		return err
	}
	if key == nil {
		return fmt.Errorf("%w: no %s key", he.ErrParams, kind)
	}
	for _, poly := range key {
		if err := s.checkKeyPoly(poly); err != nil {
			return fmt.Errorf("%s key: %w", kind, err)
		}
	}
	return nil
}

func (s *Scheme) checkKeyPoly(poly KeyPoly) error {
	if len(poly.Q) != len(s.q) || len(poly.P) != len(s.p) {
		return fmt.Errorf("%w: it has %d+%d primes, and the parameters have %d+%d", he.ErrMismatch, len(poly.Q), len(poly.P), len(s.q), len(s.p))
	}
	if err := residues.Check(poly.Q, s.q, s.n); err != nil {
		return err
	}
	return residues.Check(poly.P, s.p, s.n)
}

// Map returns the image of each element, in a slice that is not nil.
func Map[From, To any](from []From, image func(From) To) []To {
	to := make([]To, len(from))
	for i, element := range from {
		to[i] = image(element)
	}
	return to
}
