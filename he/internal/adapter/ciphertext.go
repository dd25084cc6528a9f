package adapter

import (
	"fmt"
	"math/big"
	"math/bits"

	"github.com/winnow/winnow/he"
	"github.com/winnow/winnow/he/rns"
)

// A Ciphertext is an rlwe.Ciphertext. One that lacks metadata has no Polys.
type Ciphertext struct {
	Polys                    [][][]uint64
	Scale                    *big.Float
	ScaleModulus             *big.Int
	LogRows, LogColumns      int
	NTT, Montgomery, Batched bool
	// BitReversed is a flag that v6 has for CKKS.
	BitReversed bool
}

// filledIn gives the blank metadata of lattigo's EncryptZeroNew those of a fresh
// encryption, and returns any other as it is.
//
// A scale of zero is not enough to tell. An evaluator that writes a sum into such
// a ciphertext leaves the scale at zero, and one that adds it to another
// multiplies the other by zero. Both set the dimensions or the scale's modulus.
func (s *Scheme) filledIn(ct Ciphertext) Ciphertext {
	if ct.Scale.Sign() == 0 && ct.ScaleModulus == nil && !ct.Batched && ct.LogRows == 0 && ct.LogColumns == 0 {
		ct.Scale, ct.Batched = big.NewFloat(1), s.Batched()
		ct.LogRows, ct.LogColumns = 1, bits.TrailingZeros(uint(s.slots))-1
	}
	return ct
}

// scaleOf returns a scale as a non-zero residue of the plaintext modulus.
func (s *Scheme) scaleOf(ct Ciphertext) (uint64, error) {
	ct, p := s.filledIn(ct), new(big.Int).SetUint64(s.modulus)
	switch {
	case ct.BitReversed:
		return 0, fmt.Errorf("%w: its slots are bit-reversed, as only those of CKKS can be", he.ErrCiphertext)
	case ct.ScaleModulus != nil && ct.ScaleModulus.Cmp(p) != 0:
		return 0, fmt.Errorf("%w: its plaintext modulus is %d, and the parameters' is %d", he.ErrMismatch, ct.ScaleModulus, p)
	case !ct.Scale.IsInt():
		return 0, fmt.Errorf("%w: its scale, %g, is no integer", he.ErrCiphertext, ct.Scale)
	}
	whole, _ := ct.Scale.Int(nil)
	if whole.Mod(whole, p).Sign() == 0 {
		return 0, fmt.Errorf("%w: its scale is zero, as after computing with a ciphertext from EncryptZeroNew or rlwe.NewCiphertext: "+
			"make that one with bgv.NewCiphertext, and then EncryptZero", he.ErrCiphertext)
	}
	return whole.Uint64(), nil
}

// Residues returns ct as package rns takes it, which checks the rest.
func (s *Scheme) Residues(ct Ciphertext) (*rns.Ciphertext, error) {
	switch err := s.Valid(); {
	case err != nil:
		return nil, err
	case len(ct.Polys) == 0 || len(ct.Polys[0]) == 0:
		return nil, fmt.Errorf("%w: it is nil or empty", he.ErrCiphertext)
	case len(ct.Polys) != 2:
		return nil, fmt.Errorf("%w: its degree is %d: relinearize it first", he.ErrCiphertext, len(ct.Polys)-1)
	case ct.Montgomery:
		return nil, fmt.Errorf("%w: it is in Montgomery form", he.ErrCiphertext)
	}
	scale, err := s.scaleOf(ct)
	if err != nil {
		return nil, err
	}
	return &rns.Ciphertext{C0: ct.Polys[0], C1: ct.Polys[1], NTT: ct.NTT, Scale: scale}, nil
}

// Input is Residues for a server, which also refuses a plaintext that is encoded
// otherwise than s expects.
func (s *Scheme) Input(ct Ciphertext) (*rns.Ciphertext, error) {
	input, err := s.Residues(ct)
	if err != nil {
		return nil, err
	}
	switch batched := s.filledIn(ct).Batched; {
	case batched && !s.Batched():
		return nil, fmt.Errorf("%w: its plaintext is in slots, and the scheme's Packing is RecordInCoefficients: "+
			"clear the plaintext's IsBatched before encoding, or choose EntryPerSlot or RecordInSlots", he.ErrMismatch)
	case !batched && s.Batched():
		return nil, fmt.Errorf("%w: its plaintext is in coefficients, and the scheme's Packing is for slots: "+
			"set the plaintext's IsBatched before encoding, or choose RecordInCoefficients, where each ciphertext is one entry", he.ErrMismatch)
	}
	return input, nil
}
