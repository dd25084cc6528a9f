package seal

import (
	"encoding/binary"
	"fmt"
	"io"
	"math/bits"
	"slices"

	"golang.org/x/crypto/blake2b"

	"github.com/winnow/winnow/he"
	"github.com/winnow/winnow/he/internal/residues"
	"github.com/winnow/winnow/he/rns"
)

// The values of SEAL's scheme_type.
const (
	bfv  = 1
	ckks = 2
	bgv  = 3
)

// ReadParameters reads saved EncryptionParameters. The last of several primes is
// the special one, which SEAL's keys have and its ciphertexts do not.
func ReadParameters(r io.Reader) (rns.Parameters, error) {
	var params rns.Parameters
	if err := readRequired(r, func(o *object) { params = o.parameters() }); err != nil {
		return rns.Parameters{}, fmt.Errorf("SEAL parameters: %w", err)
	}
	return params, nil
}

func (o *object) parameters() (params rns.Parameters) {
	kind, degree, count := o.byte(), o.number(), o.number()
	switch {
	case kind < bfv || kind > bgv || bits.OnesCount64(degree) != 1 || count < 1 || count > residues.MaxPrimes:
		o.failf(he.ErrCorrupt, "these are no EncryptionParameters, or ones that were not filled in")
		return params
	case kind == ckks:
		o.failf(he.ErrParams, "they are for CKKS, whose slots are never exactly zero: use BFV or BGV")
	}
	modulus := func() uint64 {
		if o.nested() != 8 {
			o.failf(he.ErrCorrupt, "a modulus is not of 8 bytes")
		}
		return o.number()
	}
	for range count {
		params.Primes = append(params.Primes, modulus())
	}
	if last := count - 1; last > 0 {
		params.Primes, params.SpecialPrimes = params.Primes[:last:last], params.Primes[last:]
	}
	params.Conventions, params.LogN, params.PlaintextModulus = rns.SEALBFV(), bits.TrailingZeros64(degree), modulus()
	if kind == bgv {
		params.Conventions = rns.SEALBGV()
	}
	return params
}

// A context is what SEAL's objects are checked against.
type context struct {
	rns.Parameters
	kind uint64
	// keyPrimes end with the special prime.
	keyPrimes []uint64
}

func newContext(scheme *rns.Scheme) (*context, error) {
	c := &context{Parameters: scheme.Parameters()}
	c.kind = map[rns.Conventions]uint64{rns.SEALBFV(): bfv, rns.SEALBGV(): bgv}[c.Conventions]
	if c.kind == 0 || len(c.SpecialPrimes) > 1 {
		return nil, fmt.Errorf("%w: the scheme is not one of SEAL's: make it from what ReadParameters returns", he.ErrParams)
	}
	c.keyPrimes = slices.Concat(c.Primes, c.SpecialPrimes)
	return c, nil
}

// A parmsID names parameters at one level.
type parmsID [blake2b.Size256]byte

func (c *context) id(primes []uint64) parmsID {
	var fields []byte
	for _, field := range slices.Concat([]uint64{c.kind, 1 << c.LogN}, primes, []uint64{c.PlaintextModulus}) {
		fields = binary.LittleEndian.AppendUint64(fields, field)
	}
	return blake2b.Sum256(fields)
}

func (o *object) parmsID() parmsID { return parmsID(o.bytes(len(parmsID{}))) }
