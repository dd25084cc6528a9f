//go:build !(386 || arm || mips || mipsle)

package lattigo6

import (
	"github.com/tuneinsight/lattigo/v6/core/rlwe"
	"github.com/tuneinsight/lattigo/v6/schemes/bgv"
)

// This file holds what differs between lattigo's versions.

// NewScheme wraps lattigo's parameters, which in v6 serve BGV and BFV alike, of ring
// degree 2^12 to 2^16. It returns ErrInsecure for those that it cannot place at 128
// bits of security. It is generic so that any call of he/bfv's compiles.
func NewScheme[P bgv.Parameters](params P, options Options) (*Scheme, error) {
	return newScheme(bgv.Parameters(params), options)
}

func isBitReversed(meta *rlwe.MetaData) bool { return meta.IsBitReversed }
