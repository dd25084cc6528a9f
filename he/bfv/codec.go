package bfv

import (
	"bytes"
	"cmp"
	"crypto/sha256"
	"fmt"
	"math/bits"

	"github.com/tuneinsight/lattigo/v5/ring"
	"github.com/tuneinsight/lattigo/v5/ring/ringqp"
	"github.com/tuneinsight/lattigo/v5/schemes/bgv"

	"github.com/winnow/winnow/he"
	"github.com/winnow/winnow/internal/wire"
)

// lattigo's decoders panic or overflow the stack on damaged input, so its
// objects travel in formats of our own. Each starts with this many bytes of the
// hash of its scheme.
const codecBindingSize = 16

// A codec writes and reads polynomials for one scheme, each residue at the
// width of its prime.
type codec struct {
	scheme  *Scheme
	params  bgv.Parameters
	q, p    []uint64
	binding []byte
}

func newCodec(s *Scheme) (*codec, error) {
	if err := s.valid(); err != nil {
		return nil, err
	}
	params, hash := s.params, sha256.Sum256(s.Info().Encoding)
	return &codec{scheme: s, params: params, q: params.Q(), p: params.P(), binding: hash[:codecBindingSize]}, nil
}

// codecSeal returns the envelope of the binding and what write appends to it.
func codecSeal[T any](s *Scheme, format wire.Format, object *T, write func(*codec, []byte, *T) ([]byte, error)) ([]byte, error) {
	c, err := newCodec(s)
	if err != nil {
		return nil, err
	}
	if object == nil {
		return nil, fmt.Errorf("%w: no %s", he.ErrParams, format.Name)
	}
	body, err := write(c, bytes.Clone(c.binding), object)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", format.Name, err)
	}
	if len(body) > wire.MaxBody {
		return nil, fmt.Errorf("%w: the %s is above the limit of 2 GiB", he.ErrParams, format.Name)
	}
	return format.Seal(body), nil
}

// codecOpen is the inverse of codecSeal.
func codecOpen[T any](s *Scheme, format wire.Format, data []byte, read func(*codec, *wire.Reader) *T) (*T, error) {
	c, err := newCodec(s)
	if err != nil {
		return nil, err
	}
	r, err := format.Open(data)
	if err != nil {
		return nil, err
	}
	if binding := r.Bytes(codecBindingSize); r.Err() == nil && !bytes.Equal(binding, c.binding) {
		return nil, fmt.Errorf("%w: the %s was made for other parameters or another packing", he.ErrMismatch, format.Name)
	}
	object := read(c, r)
	if err := r.Close(); err != nil {
		return nil, err
	}
	return object, nil
}

// appendPoly reduces residues on the way, as lattigo's lazy operations leave
// them above their primes.
func (c *codec) appendPoly(out []byte, poly ring.Poly, primes []uint64) ([]byte, error) {
	if len(poly.Coeffs) != len(primes) {
		return nil, fmt.Errorf("%w: a polynomial has %d primes, not %d", he.ErrMismatch, len(poly.Coeffs), len(primes))
	}
	reduced := make([]uint64, c.params.N())
	for i, prime := range primes {
		if len(poly.Coeffs[i]) != len(reduced) {
			return nil, fmt.Errorf("%w: a polynomial has %d coefficients, not %d", he.ErrMismatch, len(poly.Coeffs[i]), len(reduced))
		}
		for j, residue := range poly.Coeffs[i] {
			if residue >= prime {
				residue %= prime
			}
			reduced[j] = residue
		}
		out = wire.AppendPacked(out, reduced, bits.Len64(prime))
	}
	return out, nil
}

// readPoly allocates only once it knows that r holds a whole polynomial.
func (c *codec) readPoly(r *wire.Reader, primes []uint64) ring.Poly {
	size := 0
	for _, prime := range primes {
		size += wire.PackedSize(c.params.N(), bits.Len64(prime))
	}
	if size > r.Len() {
		r.Failf("a polynomial needs %d bytes and %d are left", size, r.Len())
	}
	if r.Err() != nil || len(primes) == 0 {
		return ring.Poly{}
	}
	poly := ring.NewPoly(c.params.N(), len(primes)-1)
	for i, prime := range primes {
		r.Packed(poly.Coeffs[i], bits.Len64(prime))
		for _, residue := range poly.Coeffs[i] {
			if residue >= prime {
				r.Failf("a residue is not below its prime %d", prime)
				return ring.Poly{}
			}
		}
	}
	return poly
}

// appendPolysQP appends count polynomials over the primes q and p.
func (c *codec) appendPolysQP(out []byte, polys []ringqp.Poly, count int, q, p []uint64) ([]byte, error) {
	if len(polys) != count {
		return nil, fmt.Errorf("%w: %d polynomials stand where %d belong", he.ErrMismatch, len(polys), count)
	}
	for _, poly := range polys {
		var errQ, errP error
		out, errQ = c.appendPoly(out, poly.Q, q)
		out, errP = c.appendPoly(out, poly.P, p)
		if err := cmp.Or(errQ, errP); err != nil {
			return nil, err
		}
	}
	return out, nil
}

func (c *codec) readPolysQP(r *wire.Reader, count int, q, p []uint64) []ringqp.Poly {
	polys := make([]ringqp.Poly, count)
	for i := range polys {
		polys[i] = ringqp.Poly{Q: c.readPoly(r, q), P: c.readPoly(r, p)}
	}
	return polys
}
