package bfv

import (
	"github.com/tuneinsight/lattigo/v5/core/rlwe"
	"github.com/tuneinsight/lattigo/v5/he/heint"
	lattigobfv "github.com/tuneinsight/lattigo/v5/schemes/bfv"
	"github.com/tuneinsight/lattigo/v5/schemes/bgv"
)

// This file holds what differs between lattigo's versions. Package lattigo6 is
// generated from the others, but for doc.go.

// NewScheme wraps lattigo's BGV or BFV parameters, of ring degree 2^12 to 2^16.
// It returns ErrInsecure for those that it cannot place at 128 bits of security.
func NewScheme[P bgv.Parameters | lattigobfv.Parameters | heint.Parameters](params P, options Options) (*Scheme, error) {
	var inner bgv.Parameters
	switch p := any(params).(type) {
	case bgv.Parameters:
		inner = p
	case lattigobfv.Parameters:
		inner = p.Parameters
	case heint.Parameters:
		inner = p.Parameters
	}
	return newScheme(inner, options)
}

// isBitReversed reads a flag that v5 lacks.
func isBitReversed(*rlwe.MetaData) bool { return false }
