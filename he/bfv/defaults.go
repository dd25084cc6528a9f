package bfv

import (
	"fmt"

	"github.com/tuneinsight/lattigo/v5/core/rlwe"
	"github.com/tuneinsight/lattigo/v5/schemes/bgv"

	"github.com/winnow/winnow/he"
	"github.com/winnow/winnow/he/internal/adapter"
)

// Defaults says what DefaultParameters is for. The zero value is the default.
type Defaults struct {
	// LogN is log2 of the ring degree, from 12 to 16. The default is 13.
	LogN int
	// PlaintextModulus is a prime of up to 60 bits that is 1 modulo 16, and
	// modulo twice the ring degree to fill every slot. The default is 786433.
	PlaintextModulus uint64
	// Depth is how many multiplications of ciphertexts come before compression,
	// each followed by as many BGV rescalings as [Defaults.Rescalings] says.
	Depth int
	// Private leaves the further noise budget that private digests and shared keys
	// spend. It takes a LogN of 13 or more.
	Private bool
}

// Rescalings returns how many times to call Rescale after each product, under
// the parameters for d. It is 1 for a plaintext modulus of up to 30 bits, and
// rises to 2 for larger ones, whose products add more noise than one prime removes.
func (d Defaults) Rescalings() int { return adapter.Defaults(d).Rescalings() }

// DefaultParameters returns parameters with 128 bits of security that leave
// room for the fastest methods of compression, or as much of it as is secure.
func DefaultParameters(d Defaults) (bgv.Parameters, error) {
	chosen, err := adapter.Defaults(d).Choose(rlwe.GenModuli)
	if err != nil {
		return bgv.Parameters{}, err
	}
	params, err := parametersOf(chosen)
	if err != nil {
		return bgv.Parameters{}, fmt.Errorf("%w: %w", he.ErrParams, err)
	}
	return params, nil
}
