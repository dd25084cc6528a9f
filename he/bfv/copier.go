package bfv

import (
	"math/big"
	"slices"

	"github.com/tuneinsight/lattigo/v5/core/rlwe"
)

// copier is the he.Copier of lattigo's ciphertexts.
type copier struct{}

func (copier) Copy(spare, ct *rlwe.Ciphertext) (*rlwe.Ciphertext, error) {
	if ct == nil {
		return nil, nil // a server that wraps ours may give nil a meaning
	}
	if spare == nil {
		spare = new(rlwe.Ciphertext)
	}
	spare.MetaData, spare.Value = copyMetaData(ct.MetaData), resized(spare.Value, len(ct.Value))
	for i, poly := range ct.Value {
		limbs := resized(spare.Value[i].Coeffs, len(poly.Coeffs))
		for j, residues := range poly.Coeffs {
			limbs[j] = append(limbs[j][:0], residues...)
		}
		spare.Value[i].Coeffs = limbs
	}
	return spare, nil
}

// copyMetaData copies the scale's digits too. lattigo's CopyNew shares them, so
// setting one Scale.Value would change the other.
func copyMetaData(meta *rlwe.MetaData) *rlwe.MetaData {
	if meta == nil {
		return nil
	}
	own := *meta
	own.Scale = rlwe.Scale{Value: *new(big.Float).Copy(&meta.Scale.Value)}
	if meta.Scale.Mod != nil {
		own.Scale.Mod = new(big.Int).Set(meta.Scale.Mod)
	}
	return &own
}

// resized keeps what s holds beyond its length, for its memory.
func resized[S ~[]E, E any](s S, length int) S { return slices.Grow(s[:0], length)[:length] }
