package bfv

import (
	"encoding/binary"
	"fmt"

	"github.com/tuneinsight/lattigo/v5/core/rlwe"
	"github.com/tuneinsight/lattigo/v5/ring"

	"github.com/winnow/winnow/he"
	"github.com/winnow/winnow/internal/wire"
)

var codecCiphertextFormat = wire.Format{Name: "BFV ciphertext", Magic: "WNBC", Version: 1}

// codecMaxDegree leaves room for products that are not yet relinearised.
const codecMaxDegree = 15

// MarshalCiphertext encodes a ciphertext of degree at most 15 with its level,
// scale and flags, in about N × log Q bits for each polynomial. One from
// lattigo's EncryptZeroNew, which has no scale, gets that of a fresh encryption.
func (s *Scheme) MarshalCiphertext(ciphertext *rlwe.Ciphertext) ([]byte, error) {
	return codecSeal(s, codecCiphertextFormat, ciphertext, (*codec).appendCiphertext)
}

// UnmarshalCiphertext is the inverse of MarshalCiphertext. Unlike lattigo's own
// decoder, it is safe on untrusted data. A ciphertext of another Scheme is
// he.ErrMismatch, and a damaged one he.ErrCorrupt.
func (s *Scheme) UnmarshalCiphertext(data []byte) (*rlwe.Ciphertext, error) {
	return codecOpen(s, codecCiphertextFormat, data, (*codec).readCiphertext)
}

func (c *codec) appendCiphertext(out []byte, ct *rlwe.Ciphertext) ([]byte, error) {
	if ct.MetaData == nil || len(ct.Value) == 0 || len(ct.Value) > codecMaxDegree+1 {
		return nil, fmt.Errorf("%w: it needs metadata and a degree from 0 to %d", he.ErrCiphertext, codecMaxDegree)
	}
	primes := len(ct.Value[0].Coeffs)
	if primes < 1 || primes > len(c.q) {
		return nil, fmt.Errorf("%w: its level is %d, outside 0 to %d", he.ErrMismatch, primes-1, len(c.q)-1)
	}
	meta := c.scheme.filledIn(ct.MetaData)
	rows, columns := meta.LogDimensions.Rows, meta.LogDimensions.Cols
	if min(rows, columns) < 0 || max(rows, columns) > c.params.LogN() {
		return nil, fmt.Errorf("%w: its dimensions are 2^%d by 2^%d", he.ErrCiphertext, rows, columns)
	}
	scale, err := c.scheme.scaleOf(meta)
	if err != nil {
		return nil, err
	}
	out = binary.AppendUvarint(wire.AppendInt(out, len(ct.Value)-1, primes-1, rows, columns), scale)
	for _, flag := range []bool{meta.IsNTT, meta.IsMontgomery, meta.IsBatched} {
		out = wire.AppendBool(out, flag)
	}
	for _, poly := range ct.Value {
		if out, err = c.appendPoly(out, poly, c.q[:primes]); err != nil {
			return nil, err
		}
	}
	return out, nil
}

func (c *codec) readCiphertext(r *wire.Reader) *rlwe.Ciphertext {
	degree, level := r.Int("the degree", 0, codecMaxDegree), r.Int("the level", 0, len(c.q)-1)
	meta := new(rlwe.MetaData)
	meta.LogDimensions.Rows = r.Int("log2 of the rows", 0, c.params.LogN())
	meta.LogDimensions.Cols = r.Int("log2 of the columns", 0, c.params.LogN())
	scale, modulus := r.Uint(), c.params.PlaintextModulus()
	if scale == 0 || scale >= modulus {
		r.Failf("the scale is %d, outside 1 to %d", scale, modulus-1)
	}
	meta.Scale = rlwe.NewScaleModT(scale, modulus)
	meta.IsNTT = r.Bool("the NTT flag")
	meta.IsMontgomery = r.Bool("the Montgomery flag")
	meta.IsBatched = r.Bool("the batching flag")
	polys := make([]ring.Poly, degree+1)
	for i := range polys {
		polys[i] = c.readPoly(r, c.q[:level+1])
	}
	return &rlwe.Ciphertext{Element: rlwe.Element[ring.Poly]{MetaData: meta, Value: polys}}
}
