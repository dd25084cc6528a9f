package adapter

import (
	"bytes"
	"cmp"
	"crypto/sha256"
	"fmt"
	"math/bits"

	"github.com/winnow/winnow/he"
	"github.com/winnow/winnow/internal/wire"
)

// lattigo's decoders panic or overflow the stack on damaged input, so its
// objects travel in formats of our own. Each starts with this many bytes of the
// hash of its scheme.
const bindingSize = 16

// A KeyPoly is a polynomial over primes of Q and of P.
type KeyPoly struct{ Q, P [][]uint64 }

func (s *Scheme) binding() []byte {
	hash := sha256.Sum256(s.Info().Encoding)
	return hash[:bindingSize]
}

// seal returns the envelope of the binding and what write appends to it.
func (s *Scheme) seal(format wire.Format, given bool, write func([]byte) ([]byte, error)) ([]byte, error) {
	if err := s.Valid(); err != nil {
		return nil, err
	}
	if !given {
		return nil, fmt.Errorf("%w: no %s", he.ErrParams, format.Name)
	}
	body, err := write(s.binding())
	if err != nil {
		return nil, fmt.Errorf("%s: %w", format.Name, err)
	}
	if len(body) > wire.MaxBody {
		return nil, fmt.Errorf("%w: the %s is above the limit of 2 GiB", he.ErrParams, format.Name)
	}
	return format.Seal(body), nil
}

// open is the inverse of seal.
func open[T any](s *Scheme, format wire.Format, data []byte, read func(*wire.Reader) T) (none T, _ error) {
	if err := s.Valid(); err != nil {
		return none, err
	}
	r, err := format.Open(data)
	if err != nil {
		return none, err
	}
	if binding := r.Bytes(bindingSize); r.Err() == nil && !bytes.Equal(binding, s.binding()) {
		return none, fmt.Errorf("%w: the %s was made for other parameters or another packing", he.ErrMismatch, format.Name)
	}
	object := read(r)
	if err := r.Close(); err != nil {
		return none, err
	}
	return object, nil
}

// appendPoly reduces residues on the way, as lattigo's lazy operations leave
// them above their primes.
func (s *Scheme) appendPoly(out []byte, poly [][]uint64, primes []uint64) ([]byte, error) {
	if len(poly) != len(primes) {
		return nil, fmt.Errorf("%w: a polynomial has %d primes, not %d", he.ErrMismatch, len(poly), len(primes))
	}
	reduced := make([]uint64, s.n)
	for i, prime := range primes {
		if len(poly[i]) != len(reduced) {
			return nil, fmt.Errorf("%w: a polynomial has %d coefficients, not %d", he.ErrMismatch, len(poly[i]), len(reduced))
		}
		for j, residue := range poly[i] {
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
func (s *Scheme) readPoly(r *wire.Reader, primes []uint64) [][]uint64 {
	size := 0
	for _, prime := range primes {
		size += wire.PackedSize(s.n, bits.Len64(prime))
	}
	if size > r.Len() {
		r.Failf("a polynomial needs %d bytes and %d are left", size, r.Len())
	}
	if r.Err() != nil || len(primes) == 0 {
		return nil
	}
	poly := make([][]uint64, len(primes))
	for i, prime := range primes {
		poly[i] = make([]uint64, s.n)
		r.Packed(poly[i], bits.Len64(prime))
		for _, residue := range poly[i] {
			if residue >= prime {
				r.Failf("a residue is not below its prime %d", prime)
				return nil
			}
		}
	}
	return poly
}

// appendKeyPolys appends count polynomials over the primes q and p.
func (s *Scheme) appendKeyPolys(out []byte, polys []KeyPoly, count int, q, p []uint64) ([]byte, error) {
	if len(polys) != count {
		return nil, fmt.Errorf("%w: %d polynomials stand where %d belong", he.ErrMismatch, len(polys), count)
	}
	for _, poly := range polys {
		var errQ, errP error
		out, errQ = s.appendPoly(out, poly.Q, q)
		out, errP = s.appendPoly(out, poly.P, p)
		if err := cmp.Or(errQ, errP); err != nil {
			return nil, err
		}
	}
	return out, nil
}

func (s *Scheme) readKeyPolys(r *wire.Reader, count int, q, p []uint64) []KeyPoly {
	polys := make([]KeyPoly, count)
	for i := range polys {
		polys[i] = KeyPoly{Q: s.readPoly(r, q), P: s.readPoly(r, p)}
	}
	return polys
}
