package seal

import (
	"errors"
	"fmt"
	"io"
	"math"

	"github.com/winnow/winnow/he"
	"github.com/winnow/winnow/he/rns"
)

// ReadCiphertext reads a saved Ciphertext, or returns io.EOF if r is at its end.
// One that is seeded, not relinearised or for CKKS is he.ErrCiphertext, one of
// other parameters he.ErrMismatch, and a damaged one he.ErrCorrupt. SEAL's format
// has no checksum and names no key, so a changed residue or a stranger's
// ciphertext shows only at decompression, as he.ErrNoise.
func ReadCiphertext(scheme *rns.Scheme, r io.Reader) (*rns.Ciphertext, error) {
	c, err := newContext(scheme)
	if err != nil {
		return nil, err
	}
	var ct *rns.Ciphertext
	switch err := read(r, func(o *object) { ct = o.ciphertext(c) }); {
	case errors.Is(err, io.EOF):
		return nil, io.EOF
	case err != nil:
		return nil, fmt.Errorf("SEAL ciphertext: %w", err)
	}
	return ct, nil
}

func (o *object) ciphertext(c *context) *rns.Ciphertext {
	id, ntt := o.parmsID(), o.byte()
	polys, degree, count := o.number(), o.number(), o.number()
	scale, correction := math.Float64frombits(o.number()), o.number()
	primes := c.Primes[:min(count, uint64(len(c.Primes)))]
	switch known := id == c.id(primes); {
	case id == c.id(c.keyPrimes) && (count != uint64(len(primes)) || len(c.SpecialPrimes) > 0):
		o.failf(he.ErrCiphertext, "it is a key")
	case !known && ntt == 1 && scale > 1 && correction == 1:
		o.failf(he.ErrCiphertext, "it is for CKKS, whose slots are never exactly zero: use BFV or BGV")
	case !known:
		o.failf(he.ErrMismatch, "its parms_id is of other parameters, or it is no ciphertext")
	case degree != 1<<c.LogN || count == 0 || count != uint64(len(primes)) || ntt > 1 || scale != 1:
		o.failf(he.ErrCorrupt, "its degree, primes, scale or NTT flag do not fit its parms_id")
	case correction == 0 || correction >= c.PlaintextModulus || c.kind == bfv && correction != 1:
		o.failf(he.ErrCorrupt, "its correction factor is %d", correction)
	case polys > 2:
		o.failf(he.ErrCiphertext, "it has %d polynomials: relinearize it first", polys)
	case polys < 2:
		o.failf(he.ErrCiphertext, "it has %d polynomials, not 2", polys)
	}
	switch length := o.array(); length {
	case 2 * count * degree:
	case count * degree:
		o.failf(he.ErrCiphertext, "it is seeded, with a seed in place of its second polynomial: load it in SEAL, and save that")
	default:
		o.failf(he.ErrCorrupt, "it has %d residues, not %d", length, 2*count*degree)
	}
	return &rns.Ciphertext{C0: o.poly(primes, 1<<c.LogN), C1: o.poly(primes, 1<<c.LogN), NTT: ntt == 1, Scale: correction}
}

// NoiseBudget turns SEAL's invariant_noise_budget into a compress.Params.NoiseBudget
// that holds whatever shape the noise has. Like rns.Client's, it is −1 for less than
// one bit.
func NoiseBudget(invariant int) int {
	// SEAL takes the largest error, where we take four times the root mean square,
	// and its difference of two bit lengths may be almost a bit above the logarithm.
	const margin = 2 + 1
	if invariant <= margin {
		return -1
	}
	return invariant - margin
}
