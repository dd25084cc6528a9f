package adapter

import (
	"encoding/binary"
	"fmt"
	"math/big"

	"github.com/winnow/winnow/he"
	"github.com/winnow/winnow/internal/wire"
)

var ciphertextFormat = wire.Format{Name: "BFV ciphertext", Magic: "WNBC", Version: 1}

// maxDegree leaves room for products that are not yet relinearised.
const maxDegree = 15

// MarshalCiphertext encodes ct, if one was given.
func (s *Scheme) MarshalCiphertext(ct Ciphertext, given bool) ([]byte, error) {
	return s.seal(ciphertextFormat, given, func(out []byte) ([]byte, error) { return s.appendCiphertext(out, ct) })
}

// UnmarshalCiphertext is the inverse of MarshalCiphertext.
func (s *Scheme) UnmarshalCiphertext(data []byte) (Ciphertext, error) {
	return open(s, ciphertextFormat, data, s.readCiphertext)
}

func (s *Scheme) appendCiphertext(out []byte, ct Ciphertext) ([]byte, error) {
	if len(ct.Polys) == 0 || len(ct.Polys) > maxDegree+1 {
		return nil, fmt.Errorf("%w: it needs metadata and a degree from 0 to %d", he.ErrCiphertext, maxDegree)
	}
	primes := len(ct.Polys[0])
	if primes < 1 || primes > len(s.q) {
		return nil, fmt.Errorf("%w: its level is %d, outside 0 to %d", he.ErrMismatch, primes-1, len(s.q)-1)
	}
	ct = s.filledIn(ct)
	if min(ct.LogRows, ct.LogColumns) < 0 || max(ct.LogRows, ct.LogColumns) > s.logN {
		return nil, fmt.Errorf("%w: its dimensions are 2^%d by 2^%d", he.ErrCiphertext, ct.LogRows, ct.LogColumns)
	}
	scale, err := s.scaleOf(ct)
	if err != nil {
		return nil, err
	}
	out = binary.AppendUvarint(wire.AppendInt(out, len(ct.Polys)-1, primes-1, ct.LogRows, ct.LogColumns), scale)
	for _, flag := range []bool{ct.NTT, ct.Montgomery, ct.Batched} {
		out = wire.AppendBool(out, flag)
	}
	for _, poly := range ct.Polys {
		if out, err = s.appendPoly(out, poly, s.q[:primes]); err != nil {
			return nil, err
		}
	}
	return out, nil
}

func (s *Scheme) readCiphertext(r *wire.Reader) (ct Ciphertext) {
	degree, level := r.Int("the degree", 0, maxDegree), r.Int("the level", 0, len(s.q)-1)
	ct.LogRows = r.Int("log2 of the rows", 0, s.logN)
	ct.LogColumns = r.Int("log2 of the columns", 0, s.logN)
	scale := r.Uint()
	if scale == 0 || scale >= s.modulus {
		r.Failf("the scale is %d, outside 1 to %d", scale, s.modulus-1)
	}
	ct.Scale, ct.ScaleModulus = new(big.Float).SetUint64(scale), new(big.Int).SetUint64(s.modulus)
	ct.NTT = r.Bool("the NTT flag")
	ct.Montgomery = r.Bool("the Montgomery flag")
	ct.Batched = r.Bool("the batching flag")
	for range degree + 1 {
		ct.Polys = append(ct.Polys, s.readPoly(r, s.q[:level+1]))
	}
	return ct
}
