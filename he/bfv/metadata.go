package bfv

import (
	"fmt"
	"math/big"

	"github.com/tuneinsight/lattigo/v5/core/rlwe"
	"github.com/tuneinsight/lattigo/v5/ring"

	"github.com/winnow/winnow/he"
)

// filledIn gives the blank metadata of lattigo's EncryptZeroNew those of a fresh
// encryption, and returns any other as it is.
//
// A scale of zero is not enough to tell. An evaluator that writes a sum into such
// a ciphertext leaves the scale at zero, and one that adds it to another
// multiplies the other by zero. Both set the dimensions or the scale's modulus.
func (s *Scheme) filledIn(meta *rlwe.MetaData) *rlwe.MetaData {
	if meta.Scale.Value.Sign() != 0 || meta.Scale.Mod != nil || meta.IsBatched || meta.LogDimensions != (ring.Dimensions{}) {
		return meta
	}
	filled := *meta
	filled.Scale, filled.LogDimensions = s.params.DefaultScale(), s.params.LogMaxDimensions()
	filled.IsBatched = s.packing != RecordInCoefficients
	return &filled
}

// scaleOf returns a scale as a non-zero residue of the plaintext modulus.
func (s *Scheme) scaleOf(meta *rlwe.MetaData) (uint64, error) {
	scale, p := s.filledIn(meta).Scale, new(big.Int).SetUint64(s.params.PlaintextModulus())
	switch {
	case scale.Mod != nil && scale.Mod.Cmp(p) != 0:
		return 0, fmt.Errorf("%w: its plaintext modulus is %d, and the parameters' is %d", he.ErrMismatch, scale.Mod, p)
	case !scale.Value.IsInt():
		return 0, fmt.Errorf("%w: its scale, %g, is no integer", he.ErrCiphertext, scale.Float64())
	}
	whole, _ := scale.Value.Int(nil)
	if whole.Mod(whole, p).Sign() == 0 {
		return 0, fmt.Errorf("%w: its scale is zero, as after computing with a ciphertext from EncryptZeroNew or rlwe.NewCiphertext: "+
			"make that one with bgv.NewCiphertext, and then EncryptZero", he.ErrCiphertext)
	}
	return whole.Uint64(), nil
}

// checkPacking reports a plaintext that is encoded otherwise than s expects.
func (s *Scheme) checkPacking(meta *rlwe.MetaData) error {
	switch batched := s.filledIn(meta).IsBatched; {
	case batched && s.packing == RecordInCoefficients:
		return fmt.Errorf("%w: its plaintext is in slots, and the scheme's Packing is RecordInCoefficients: "+
			"clear the plaintext's IsBatched before encoding, or choose EntryPerSlot or RecordInSlots", he.ErrMismatch)
	case !batched && s.packing != RecordInCoefficients:
		return fmt.Errorf("%w: its plaintext is in coefficients, and the scheme's Packing is for slots: "+
			"set the plaintext's IsBatched before encoding, or choose RecordInCoefficients, where each ciphertext is one entry", he.ErrMismatch)
	}
	return nil
}
