package bfv

import (
	"math/big"

	"github.com/tuneinsight/lattigo/v5/core/rlwe"

	"github.com/winnow/winnow/he/internal/residues"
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
	spare.MetaData, spare.Value = copyMetaData(ct.MetaData), residues.Resized(spare.Value, len(ct.Value))
	for i, poly := range ct.Value {
		spare.Value[i].Coeffs = residues.Copy(spare.Value[i].Coeffs, poly.Coeffs)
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
