package rns

import (
	"fmt"

	"github.com/winnow/winnow/he"
	"github.com/winnow/winnow/he/internal/lattice"
	"github.com/winnow/winnow/he/internal/residues"
)

// A Ciphertext is a view of a library's ciphertext of two polynomials. Its slices
// may be the library's own memory, which Winnow only reads.
type Ciphertext struct {
	// C0 and C1 have N residues for each of the first few of the parameters'
	// Primes. Each residue is below its prime.
	C0, C1 [][]uint64
	// NTT says that they are values at the roots, and not coefficients.
	NTT bool
	// Scale is the factor by which the message is multiplied, below the plaintext
	// modulus: lattigo's scale, or SEAL's correction factor. Under HighBits, 0
	// means 1. The other forms change it with the level, so they must state it.
	Scale uint64
}

func (ct *Ciphertext) forEngine() lattice.Ciphertext {
	return lattice.Ciphertext{Halves: [2][][]uint64{ct.C0, ct.C1}, NTT: ct.NTT, Scale: max(1, ct.Scale)}
}

// checkShape is checkInput without reading the residues.
func (s *Scheme) checkShape(ct *Ciphertext) error {
	switch p := &s.params; {
	case ct == nil || len(ct.C0) == 0:
		return fmt.Errorf("%w: it is nil or empty", he.ErrCiphertext)
	case len(ct.C0) != len(ct.C1):
		return fmt.Errorf("%w: its halves have different levels", he.ErrCiphertext)
	case ct.Scale == 0 && p.Conventions.Form != HighBits:
		return fmt.Errorf("%w: its scale is zero: give the library's scale or correction factor, which is 1 in a fresh ciphertext", he.ErrCiphertext)
	case ct.Scale >= p.PlaintextModulus:
		return fmt.Errorf("%w: its scale, %d, is not below the plaintext modulus %d", he.ErrCiphertext, ct.Scale, p.PlaintextModulus)
	}
	return s.checkHalves(ct, residues.CheckShape)
}

// checkInput reports why ct is no ciphertext under s.
func (s *Scheme) checkInput(ct *Ciphertext) error {
	if err := s.checkShape(ct); err != nil {
		return err
	}
	return s.checkHalves(ct, residues.Check)
}

func (s *Scheme) checkHalves(ct *Ciphertext, check func(poly [][]uint64, primes []uint64, n int) error) error {
	if err := check(ct.C0, s.params.Primes, s.params.degree()); err != nil {
		return err
	}
	return check(ct.C1, s.params.Primes, s.params.degree())
}

// copier is the he.Copier of ciphertexts.
type copier struct{}

func (copier) Copy(spare, ct *Ciphertext) (*Ciphertext, error) {
	if ct == nil {
		return nil, nil // a server that wraps ours may give nil a meaning
	}
	if spare == nil {
		spare = new(Ciphertext)
	}
	*spare = Ciphertext{residues.Copy(spare.C0, ct.C0), residues.Copy(spare.C1, ct.C1), ct.NTT, ct.Scale}
	return spare, nil
}
